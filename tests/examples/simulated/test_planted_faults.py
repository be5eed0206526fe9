"""Faults planted in the records of the very small simulated stock, whose years are 2012-2023."""

import csv
import shutil

import pytest

from otolith.schemas.errors import InputError
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.lake import LakeSnapshot, lake_at, load_stock
from tests.examples.simulated.comparison import examined

pytestmark = pytest.mark.validate


class Records:
    """One data file's rows, by lower-case heading. They are written back on leaving."""

    def __init__(self, folder, source):
        self.path = folder / "data" / f"{source}.csv"
        text = self.path.read_text().splitlines()
        header, *rows = text[text[0].startswith("#") :]
        self.rows = list(csv.DictReader([header.lower(), *rows]))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with self.path.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(self.rows[0]))
            writer.writeheader()
            writer.writerows(self.rows)

    def where(self, **starts):
        wanted = [(name, str(start)) for name, start in starts.items()]
        found = [row for row in self.rows if all(row[n].startswith(start) for n, start in wanted)]
        assert found
        return found

    def drop(self, **starts):
        gone = set(map(id, self.where(**starts)))
        self.rows = [row for row in self.rows if id(row) not in gone]

    def scale(self, column, factor, most=None, **starts):
        for row in self.where(**starts)[:most]:
            row[column] = str(float(row[column]) * factor)


def replace(folder, old, new):
    text = (folder / "stock.yaml").read_text()
    assert old in text
    (folder / "stock.yaml").write_text(text.replace(old, new))


def load(lake, folder):
    stock_file = read_stock_file(folder)
    return load_stock(lake, stock_file, find_deliveries(stock_file))


@pytest.fixture
def stock(tiny, tmp_path):
    return shutil.copytree(tiny, tmp_path / "stock")


@pytest.fixture(scope="module")
def lake(tiny, tmp_path_factory):
    lake = lake_at(tmp_path_factory.mktemp("lake"))
    assert load(lake, tiny).data_tables["warnings"].to_pylist() == []
    return lake


def found(warnings):
    return {(row["check_name"], row["subject"], row["year"]) for row in warnings.to_pylist()}


def test_each_fault_raises_its_warning_and_no_other(stock):
    with Records(stock, "als") as als:
        als.drop(yearland=2017, alsstate=43)
        als.drop(yearland=2019, nmfsgear=676)
        als.drop(yearland=2019, nmfsgear=999)
        als.scale("pounds", 0.45359, yearland=2021, alsstate=36)
        als.scale("pounds", 0.001, yearland=2014, alsstate=10)
        als.rows += als.where(yearland=2022, alsstate=10)
        als.where(yearland=2023, alsstate=13, nmfs_code=9901)[0]["pounds"] = ""
    with Records(stock, "logbook") as logbook:
        logbook.drop(landed=2018, state="GA")
    with Records(stock, "mrip_catch") as catch:
        catch.drop(year=2016, st=37)
        catch.drop(year=2018, st=45, wave=3)
        catch.scale(
            "wp_catch", 2000, 1, year=2021, mode_fx=7, sp_code=9999999901, landing=1, release=0
        )
        for row in catch.where(year=2022, mode_fx=7) + catch.where(year=2022, mode_fx=4):
            row["psu_id"] = row["strat_id"]
    with Records(stock, "headboat") as headboat:
        headboat.drop(year=2020, state="FLE")
    with Records(stock, "tip") as tip:
        tip.drop(year=2018)
        tip.scale("obs_weight_kg", 10, 1, year=2015)
        tip.rows += tip.where(year=2020, state_landed="NC")
    with Records(stock, "survey_samples") as fish:
        fish.scale("length1_mm", 0.1, year=2016)
        for row in fish.where(year=2016):
            row["obs_weight_kg"] = ""
    replace(stock, "    monroe:", "    mrip_headboats: keep\n    monroe:")
    replace(stock, "    unclassified:", "    withheld: leave_out\n    unclassified:")

    assert found(examined(stock)[2]["warnings"]) == {
        ("missing_state", "als SC", 2017),
        ("missing_gear", "als longline", 2019),
        ("missing_year", "longline landings", 2019),
        ("price_jump", "als NC", 2021),
        ("price_jump", "als FL", 2014),
        ("unit_slip", "als FL", 2014),
        ("repeated_records", "als", 2022),
        ("lower_bound", "als GA", 2023),
        ("missing_state", "logbook GA", 2018),
        ("missing_state", "mrip_catch NC", 2016),
        ("missing_wave", "mrip_catch SC wave 3", 2018),
        ("one_interview", "mrip_catch landings", 2021),
        ("lone_sampling_units", "mrip_catch landings", 2022),
        ("lone_sampling_units", "mrip_catch releases", 2022),
        ("missing_state", "headboat FL", 2020),
        ("missing_year", "tip", 2018),
        ("length_and_weight", "tip", 2015),
        ("repeated_records", "tip", 2020),
        ("length_units", "survey_samples", 2016),
        *(("overlapping_sources", "mrip headboat", year) for year in range(2012, 2024)),
    }


def test_a_revised_delivery_is_compared_with_the_last(stock, lake):
    with Records(stock, "als") as als:
        als.scale("pounds", 1.05, yearland=2015)
        als.scale("pounds", 1.005, yearland=2016)
        als.scale("pounds", 1.5, yearland=2017, nmfs_code=9902)
    with Records(stock, "headboat") as headboat:
        for row in headboat.where(year=2020):
            row["ab1"] = str(float(row["ab1"]) + float(row["b2"]))
    assert found(examined(stock, LakeSnapshot(lake))[2]["warnings"]) == {
        ("revised_history", "als", 2015),
        ("revised_history", "headboat", 2020),
    }


def test_errors_stop_the_load_and_leave_the_lake_as_it_was(stock, lake):
    for source, year in (("als", {"yearland": 2023}), ("headboat", {"year": 2022})):
        shutil.copy(stock / "data" / f"{source}.csv", stock / "data" / f"{source}_new.csv")
        replace(stock, f"data/{source}.csv", f"[data/{source}.csv, data/{source}_new.csv]")
        with Records(stock, f"{source}_new") as again:
            again.rows = again.where(**year)
            again.scale("pounds" if source == "als" else "ab1", 1.02)
    with Records(stock, "mrip_catch") as catch:
        for row in catch.where(year=2019):
            row["landing"] = str(int(row["landing"]) + int(row["release"]))
    with Records(stock, "tip") as tip:
        tip.scale("obs_weight_kg", 2.2046, year=2014)
    before = {path: path.read_bytes() for path in lake.folder.rglob("*.parquet")}

    with pytest.raises(InputError) as refusal:
        load(lake, stock)
    assert [line.partition(":")[0] for line in str(refusal.value).splitlines()] == [
        "duplicates in 'data/als_new.csv', 2023",
        "duplicates in 'data/headboat_new.csv', 2022",
        "releases_in_records in 'data/mrip_catch.csv', 2019",
        "sample_units in 'data/tip.csv', 2014",
    ]
    assert "they differ by the releases" in str(refusal.value)
    assert {path: path.read_bytes() for path in lake.folder.rglob("*.parquet")} == before
    with pytest.raises(InputError) as in_a_quick_fit:
        read_inputs(read_stock_file(stock))
    assert str(in_a_quick_fit.value) == str(refusal.value)


def test_two_sources_of_the_same_landings_are_refused(stock):
    replace(stock, "    source: als", "")
    with pytest.raises(InputError, match=r"records\.commercial\.source"):
        read_inputs(read_stock_file(stock))
