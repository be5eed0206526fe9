"""Providers' deliveries in the lake, and stocks that take them."""

from dataclasses import replace

import pytest

from otolith.examples.simulated.example import write_simulated
from otolith.examples.simulated.sizes import TINY
from otolith.schemas.errors import InputError
from otolith.schemas.sources import RECORD_SOURCES, SOURCES
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from otolith.warehouse.intake import deliveries
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.intake.incoming import incoming, read_options, source_named
from otolith.warehouse.lake import LakeSnapshot, ingest_deliveries, lake_at, load_stock, query
from otolith.warehouse.reading import reader
from tests.flows.in_process import otolith
from tests.warehouse.rules.support import stock_of

ALS = "year,month,state,species,pounds\n"
FIRST = ALS + "2001,1,NC,1423,1\n2001,7,NC,1423,2\n2001,7,SC,1423,4\n2001,7,NC,1416,8"
ESTIMATES = "year,wave,st,mode_fx,sp_code,landing,estrel\n2001,3,37,7,7,{},0"


@pytest.fixture
def lake(tmp_path):
    return lake_at(tmp_path / "lake")


def ingest(lake, source, *texts, calibration=None, **how):
    paths = [lake.folder.parent / f"{place}.csv" for place in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    files = incoming(SOURCES[source], [*map(str, paths)], None, calibration)
    return ingest_deliveries(lake, files, **how)


def column(lake, sql, at=None):
    return sorted(query(lake, sql, at=at)[0].to_pylist())


def test_a_revision_replaces_only_what_it_covers_and_the_earlier_stays_readable(lake):
    first = ingest(lake, "als", FIRST)
    assert ingest(lake, "als", FIRST).snapshot == first.snapshot
    revised = ingest(lake, "als", ALS + "2001,7,NC,1423,16\n2002,7,NC,1423,32")
    pounds = "SELECT pounds FROM staging.dealer_landings"
    assert column(lake, pounds) == [1, 4, 8, 16, 32]
    (earlier,) = column(lake, "SELECT last_snapshot FROM raw.deliveries WHERE replaced_records = 1")
    assert column(lake, pounds, at=earlier) == [1, 2, 4, 8]
    changed = revised.revisions.select(["year", "subject", "earlier_total", "total"]).to_pylist()
    assert changed == [{"year": 2001, "subject": "1423", "earlier_total": 2, "total": 16}]

    ingest(lake, "als", FIRST)
    assert column(lake, pounds) == [1, 2, 4, 8, 32]
    ingest(lake, "als", ALS + "2003,13,GA,1423,64", replace_all=True)
    assert column(lake, pounds) == [64]


def test_a_file_read_again_with_other_codes_takes_the_place_of_its_first_reading(lake):
    ingest(lake, "als", FIRST)
    (options := lake.folder.parent / "options.yaml").write_text("codes: {state: {SC: GA}}")
    file = str(lake.folder.parent / "0.csv")
    ingest_deliveries(lake, incoming(SOURCES["als"], [file], str(options), None))
    assert column(lake, "SELECT state || pounds::INT FROM raw.als") == ["GA4", "NC1", "NC2", "NC8"]


def test_calibrations_lie_side_by_side_and_a_stock_takes_one(lake, tmp_path):
    ingest(lake, "mrip_estimates", ESTIMATES.format(30))
    ingest(lake, "mrip_estimates", ESTIMATES.format(10), calibration="chts")
    fleets = {"anglers": {"landings": {"source": "recreational", "cv": 0.1}}}

    def landed(**rules):
        data = {"data": {"ingested": ["mrip-estimates"]}}
        stock_file = stock_of(tmp_path, fleets, {"recreational": rules}, data)
        return read_inputs(stock_file, LakeSnapshot(lake)).removals["value"].to_pylist()

    assert landed(calibration="CHTS") == [10]
    with pytest.raises(InputError, match="CHTS and FES, which are never mixed"):
        landed()


def test_files_of_one_delivery_that_overlap_are_refused_and_nothing_is_stored(lake):
    ingest(lake, "mrip_estimates", ESTIMATES.format(1))
    with pytest.raises(InputError, match=r"1.csv, row 2.*Row 2 of .*0.csv has the same"):
        ingest(lake, "mrip_estimates", ESTIMATES.format(2), ESTIMATES.format(3))
    assert column(lake, "SELECT landing FROM raw.mrip_estimates") == [1]


def assert_alike(found, expected):
    """The compositions' sums follow DuckDB's plan, which goes by where the records lie."""
    assert replace(found, compositions=expected.compositions) == expected
    ours, theirs = found.compositions, expected.compositions
    assert ours.drop_columns("proportion") == theirs.drop_columns("proportion")
    assert ours["proportion"].to_numpy() == pytest.approx(
        theirs["proportion"].to_numpy(), abs=1e-14
    )


@pytest.mark.system
def test_records_give_the_same_inputs_from_the_lake_as_from_the_folder(lake, tmp_path, monkeypatch):
    write_simulated(tmp_path, TINY)
    in_folder = read_stock_file(tmp_path)
    expected = read_inputs(in_folder)
    for module in (deliveries, reader):
        monkeypatch.setattr(module, "LARGE_FILE_BYTES", 0)
    assert_alike(read_inputs(in_folder), expected)

    names = [source.name for source in RECORD_SOURCES]
    for name in names:
        files = incoming(SOURCES[name], [str(tmp_path / "data" / f"{name}.csv")], None, None)
        ingest_deliveries(lake, files)
    stock = in_folder.stock
    data = stock.data.model_copy(update={name: [] for name in names} | {"ingested": names})
    from_lake = replace(in_folder, stock=stock.model_copy(update={"data": data}))
    loaded = load_stock(lake, from_lake, find_deliveries(from_lake))
    assert_alike(loaded.inputs, expected)
    assert sorted(loaded.data_tables["deliveries"]["source"].to_pylist()) == sorted(
        [*names, "biology"]
    )


@pytest.mark.parametrize(
    ("source", "stock", "message"),
    [
        ("mrip-cach", None, "mrip-catch"),
        ("als", "gag", "Omit --stock"),
        ("landings", None, "with --stock"),
    ],
)
def test_a_mistaken_source_is_refused(source, stock, message):
    with pytest.raises(InputError, match=message):
        source_named(source, stock)


def test_a_source_that_the_lake_lacks_says_how_to_load_it(lake, tmp_path):
    stock_file = stock_of(tmp_path, {"boats": {}}, None, {"data": {"ingested": ["als"]}})
    with pytest.raises(InputError, match="otolith ingest als FILE"):
        read_inputs(stock_file, LakeSnapshot(lake))


def test_the_command_maps_a_providers_own_headings_and_codes(lake, tmp_path):
    (tmp_path / "own.csv").write_text("Jahr;st;SPP;LIVE_WT\n2001;07;1423;1,5\n2001;07;1423;-999")
    options = "columns: {year: Jahr, state: st, species: SPP, pounds: LIVE_WT}\nmissing: [-999]\n"
    (tmp_path / "own.yaml").write_text(options + "codes: {state: {'07': NC}}")
    done = otolith("ingest", "als", "own.csv", "--options", "own.yaml", cwd=tmp_path)
    assert "raw.als" in done.stdout
    rows = query(lake, "SELECT state, pounds FROM staging.dealer_landings ORDER BY file_row")
    assert rows.to_pydict() == {"state": ["NC", "NC"], "pounds": [1.5, None]}


def test_a_delivery_of_trips_names_the_species_that_it_takes_away(lake):
    gag, scamp = (f"year,area,gear,species,totlbs\n2001,3477,H,{code},9" for code in (1423, 1424))
    assert ingest(lake, "logbook", gag).warnings() == []
    assert ingest(lake, "logbook", gag := gag + "0").warnings() == []
    (warning,) = ingest(lake, "logbook", scamp).warnings()
    assert "species '1423'" in warning and "in one command" in warning
    assert ingest(lake, "logbook", gag, scamp).warnings() == []
    assert column(lake, "SELECT totlbs FROM raw.logbook") == [9, 90]


@pytest.mark.parametrize("source", ["mrip_trip", "mrip_catch"])
def test_an_interview_that_noaa_imputes_to_a_later_year_counts_in_both(lake, source):
    table = (
        "year,wave,sub_reg,st,mode_fx,area_x,id_code,strat_id,psu_id,sp_code,claim,harvest,release,"
        "cnty,wp_int,wp_catch\n{},2,6,37,7,2,1771520180419010,1,1,7,1,0,0,19,50,50"
    )
    ingest(lake, source, table.format(2018), table.format(2021))
    assert column(lake, f"SELECT year FROM raw.{source}") == [2018, 2021]
    with pytest.raises(InputError, match="has the same"):
        ingest(lake, source, table.format(2022), table.format(2022) + "0")


def test_an_epoch_in_quotes_is_the_same_epoch(tmp_path):
    (path := tmp_path / "options.yaml").write_text('date_epoch: "1960"', encoding="utf-8")
    assert read_options(path, SOURCES["tip"]).date_epoch == 1960
