"""NOAA's public files, against the figures that NOAA publishes."""

import pandas as pd
import pytest
from pytest import approx

from otolith.warehouse.database import hold
from tests.reference import reference_path
from tests.warehouse.rules.support import RELEASED, Built, stock_of, working

pytestmark = pytest.mark.validate

SEA_BASS, TILEFISH, GAG = "8835020301", "8835220201", "8835020501"
NC_SEA_BASS = f"species_code = '{SEA_BASS}' AND state = 'NC'"
PUBLISHED = {
    1990: (5, 76_467.75, 18_735.54, 27_746.93),
    2013: (6, 3_442.47, 273_547.13, 1_969.82),
    2018: (3, 25_620.34, 437_774.46, 15_585.70),
}
RELEASED_SE = {1990: 11_128.34, 2013: 112_043.55, 2018: 281_980.95}


def real(pattern):
    return sorted(reference_path("sources", "real").glob(pattern))


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    recreational = {"source": "mrip_catch"}
    fleets = {"anglers": {"landings": None, "discards": RELEASED | {"source": "recreational"}}}
    stock_file = stock_of(
        tmp_path_factory.mktemp("real"),
        fleets,
        {"species": {"mrip": SEA_BASS}, "states": ["NC"], "recreational": recreational},
        mrip_catch=real("*/catch_*"),
        mrip_size=real("*/size_*"),
        mrip_trip=real("*/trip_*"),
        mrip_estimates=real("*/BSB_*"),
        mrip_query=real("*/mrip_BLACK*"),
        foss=real("foss/*"),
    )
    with working(stock_file) as work:
        hold(work.connection, "catch", work.query("FROM staging.recreational_catch"))
        yield work


def rows(work, sql):
    return [tuple(row.values()) for row in work.query(sql).to_pylist()]


def test_interviews_give_the_published_estimates_in_every_cell(work):
    cells = rows(
        work,
        f"""SELECT year, ours.landed_fish, ours.released_fish, ours.landed_kg, ours.observed_fish,
            theirs.landed_fish AS a, theirs.released_fish AS b, theirs.landed_kg AS c,
            theirs.observed_fish AS d
        FROM (FROM catch WHERE source = 'mrip_catch' AND {NC_SEA_BASS}) AS ours
        JOIN (FROM catch WHERE source = 'mrip_estimates') AS theirs
            USING (year, wave, mode, area)""",
    )
    for cell in cells:
        assert [value or 0 for value in cell[1:5]] == approx([v or 0 for v in cell[5:]], abs=0.001)
    for year, published in PUBLISHED.items():
        its = [cell[1:4] for cell in cells if cell[0] == year]
        sums = [sum(filter(None, column)) for column in zip(*its, strict=True)]
        assert (len(its), *sums) == approx(published, abs=0.005)


def test_size_files_give_the_same_landings(work):
    found = rows(
        work,
        f"""SELECT year, sum(survey_weight), sum(survey_weight * weight_kg) FROM staging.samples
        WHERE {NC_SEA_BASS} AND (year, wave) IN ((2013, 6), (2018, 1))
        GROUP BY ALL ORDER BY year""",
    )
    assert found == [approx((year, *PUBLISHED[year][1::2]), abs=0.005) for year in (2013, 2018)]


def test_a_whole_year_of_interviews_gives_the_query_export(work):
    measures = "sum(observed_fish), sum(landed_fish - observed_fish), sum(released_fish)"
    interviews = f"""
        SELECT * REPLACE (
            survey_weight * observed_fish AS observed_fish,
            survey_weight * landed_fish AS landed_fish,
            survey_weight * released_fish AS released_fish
        ) FROM staging.recreational_interviews
        WHERE species_code = '{SEA_BASS}' AND sub_region IN ('4', '5')"""
    for table in (interviews, "FROM catch WHERE region = 'NORTH AND MID-ATLANTIC'"):
        found = rows(work, f"SELECT {measures} FROM ({table}) WHERE year = 1981")
        assert found == [approx((1_557_828, 829_699, 5_293_328), abs=0.5)]


def test_two_published_formats_agree_in_pounds(work):
    years = rows(
        work,
        """SELECT year, sum(landed_kg) FILTER (source = 'mrip_estimates') * 2.2046 AS estimated,
            sum(landed_kg) FILTER (source = 'mrip_query') * 2.2046 AS exported
        FROM catch WHERE state = 'NC' AND year BETWEEN 1990 AND 2019 GROUP BY ALL ORDER BY year""",
    )
    assert len(years) == 30
    assert [year[1] for year in years] == approx([year[2] for year in years], abs=0.5)
    assert years[-2] == approx((2018, 116_825, 116_825), abs=0.5)


@pytest.mark.parametrize(
    ("species", "mode", "area", "published"),
    [
        (SEA_BASS, "private", "federal_waters", (47_666, 238_404, 27_792)),
        (TILEFISH, "charter", "federal_waters", (293, 0, 732)),
        (GAG, "private", "inland", (0, 20_933, 0)),
    ],
)
def test_east_florida(work, species, mode, area, published):
    found = rows(
        work,
        f"""SELECT landed_fish, released_fish, coalesce(landed_kg, 0) FROM catch
        WHERE (year, state, coast) = (2018, 'FL', 'atlantic')
            AND (species_code, mode, area) = ('{species}', '{mode}', '{area}')""",
    )
    assert found == [approx(published, abs=0.5)]


def test_standard_errors_follow_the_design(work):
    found = rows(
        work,
        f"""SELECT state, year, sqrt(released_variance), released_in_lone_units / released_fish
        FROM staging.recreational_totals WHERE species_code = '{SEA_BASS}'""",
    )
    errors = {(state, year): rest for state, year, *rest in found}
    assert {year: errors["NC", year][0] for year in RELEASED_SE} == approx(RELEASED_SE, abs=0.005)
    assert errors["SC", 2013][0] == approx(390.4, abs=0.05)
    assert errors["SC", 2013][1] == approx(0.99, abs=0.005)


def test_the_rules_give_a_fleet_the_same_standard_errors(work):
    found = rows(work, "SELECT year, value * cv FROM rule_removals WHERE year > 1981")
    assert dict(found) == approx(RELEASED_SE, abs=0.005)


def test_alternative_weights_and_strata_are_used(work):
    found = rows(
        work,
        """WITH units AS (
            SELECT stratum,
                sum(if(alt_flag = '1', survey_weight * (landed_fish + released_fish), 0)) AS z
            FROM staging.recreational_interviews JOIN raw.mrip_catch USING (file, file_row, year)
            WHERE year = 2013 GROUP BY stratum, sampling_unit
        )
        SELECT sum(total), sqrt(sum(variance)) FROM (
            SELECT sum(z) AS total, count(*) * var_samp(z) AS variance FROM units GROUP BY stratum
        )""",
    )
    assert found == [approx((106_173.4, 54_075.4), abs=0.05)]


@pytest.mark.parametrize(
    ("tsn", "pounds"), [(168546, 327_693), (167759, 191_326), (168853, 119_608), (167687, 197_554)]
)
def test_foss_gives_lower_bounds(tmp_path, tsn, pounds):
    records = {"species": {"foss": tsn}, "states": ["NC", "SC", "GA", "FL"], "coast": "atlantic"}
    records["commercial"] = {"withheld": "leave_out"}
    fleets = {"boats": {"landings": {"source": "commercial", "cv": 0.1}}}
    made = Built(tmp_path, fleets, records, foss=real("foss/*"), reconciled=False)
    assert made.series("boats") == {2022: pounds}


@pytest.mark.parametrize(
    ("source", "pattern", "amount", "in_noaas_columns"),
    [
        ("mrip_catch", "*/catch_*", "wp_catch * landing", lambda it: it.WP_CATCH * it.LANDING),
        ("mrip_size", "*/size_*", "wp_size", lambda it: it.WP_SIZE),
        ("mrip_trip", "*/trip_*", "wp_int", lambda it: it.WP_INT),
    ],
)
def test_every_row_of_noaas_files_counts(work, source, pattern, amount, in_noaas_columns):
    """With their repeated keys, blank weights and stubs, against pandas."""
    files = (pd.read_csv(file, low_memory=False) for file in real(pattern))
    tables = [table.rename(columns=str.upper) for table in files if len(table)]
    expected = sum(map(len, tables)), sum(in_noaas_columns(table).sum() for table in tables)
    assert rows(work, f"SELECT count(*), sum({amount}) FROM raw.{source}") == [approx(expected)]


def test_repeated_rows_count_in_the_catch(work):
    table = pd.read_csv(*real("*/catch_19971.csv"), low_memory=False).rename(columns=str.upper)
    assert table.dropna(subset="SP_CODE").duplicated(["ID_CODE", "SP_CODE"]).any()
    found = rows(
        work, "SELECT sum(landed_fish) FROM catch WHERE source = 'mrip_catch' AND year = 1997"
    )
    assert found == [approx(((table.WP_CATCH * table.LANDING).sum(),))]
