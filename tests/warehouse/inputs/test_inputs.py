import csv
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from otolith.schemas.errors import InputError
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from tests.reference import CHECKOUT, reference_path
from tests.warehouse.stocks import LANDINGS, write_stock

GAG = CHECKOUT / "examples" / "gag"
BY_GEAR = """\
year,Pot,line,unit
2001,0,0,lb_whole
2002,1000,500,lb_whole
2003,0,0,lb_whole
2004,3000,1500,lb_whole
"""
AGES = "fleet,year,trips,1,2,3\n"


def commercial(more=""):
    return f"fleets: {{Trap: {{landings: {{source: commercial, gears: [pot, line], {more}}}}}}}"


def inputs_of(folder, *settings, **tables):
    return read_inputs(write_stock(folder, *settings, **tables))


def printed(name):
    with reference_path("reports/gag-2006/tables", name).open() as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def gag():
    return read_inputs(read_stock_file(GAG))


@pytest.mark.validate
def test_gag_landings_from_gears_equal_the_reports_to_the_printed_digit(gag):
    rows = [row for row in gag.removals.to_pylist() if row["kind"] == "landings"]
    built = {(row["fleet"], row["year"]): row for row in rows}
    report = {(row["fleet"], int(row["year"])): row for row in printed("landings.csv")}
    assert built.keys() == report.keys()
    for key, row in report.items():
        assert built[key]["unit"] == row["unit"]
        for ours, theirs in (("value", "landings"), ("cv", "cv")):
            decimals = len(row[theirs].partition(".")[2])
            assert round(abs(built[key][ours] - float(row[theirs])) * 10**decimals, 9) <= 0.5, key


@pytest.mark.validate
def test_gag_compositions_and_sex_ratio_are_the_reports(gag):
    built = {
        (row["measure"], row["fleet"], row["year"], row["bin"]): (row["proportion"], row["fish"])
        for row in gag.compositions.to_pylist()
    }
    recovered = {
        (row["fleet"], row["year"], row["bin_mid_mm_if_right_aligned"]): row["proportion"]
        for row in printed("length_comps_damaged_rows.csv")
    }
    lengths = [
        row
        | {
            "proportion": row["proportion"]
            or recovered.get((row["fleet"], row["year"], row["length_bin_mid_mm"]), 0)
        }
        for row in printed("length_comps.csv")
        if row["status"] in ("intact", "lower_bins_unaligned")
    ]
    assert built == {
        (
            measure,
            row["fleet"].replace("recreational", "headboat"),
            int(row["year"]),
            int(row[bin_column]),
        ): (float(row["proportion"]), float(row["n_fish"]))
        for measure, bin_column, rows in (
            ("age", "age", printed("age_comps.csv")),
            ("length", "length_bin_mid_mm", lengths),
        )
        for row in rows
    }
    female = {(row["year"], row["age"]): row["value"] for row in gag.biology.to_pylist()}
    for row in printed("proportion_male.csv"):
        share = female[int(row["year"]), int(row["age"])]
        if row["proportion_male"]:
            assert share == pytest.approx(1 - float(row["proportion_male"]))


def test_a_fit_imports_nothing_heavy():
    script = f"""
import sys
from otolith.warehouse.startup import without_pandas
from otolith.warehouse.inputs import read_inputs
from otolith.stock_file import read_stock_file
with without_pandas():
    inputs = read_inputs(read_stock_file({str(GAG)!r}))
assert not {{"pandas", "great_expectations", "filelock", "pyarrow.dataset"}} & set(sys.modules)
assert len(inputs.indices.to_pandas()) == 69
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    ("between", "cvs"), [("step", [0.3, 0.3, 0.1]), ("linear", [0.3, 0.2, 0.1])]
)
def test_gears_are_summed_and_gaps_filled(tmp_path, between, cvs):
    more = f"cv: {{2002: 0.3, 2004: 0.1}}, cv_between_years: {between}, interpolate: [2003]"
    removals = inputs_of(tmp_path, commercial(more), landings_by_gear=BY_GEAR).removals.to_pydict()
    assert removals["year"] == [2002, 2003, 2004]
    assert removals["value"] == [1500, 3000, 4500]
    assert removals["cv"] == pytest.approx(cvs)


@pytest.mark.parametrize(
    ("unit", "first"), [("t_whole", 4.5359237), ("lb_whole", 10_000), ("klb_gutted", 8)]
)
def test_units_are_converted(tmp_path, unit, first):
    fleets = f"whole_per_gutted: 1.25\nfleets: {{Trap: {{landings: {{unit: {unit}}}}}}}"
    row = inputs_of(tmp_path, fleets).removals.to_pylist()[0]
    assert (row["value"], row["unit"]) == (pytest.approx(first), unit)


def test_names_take_the_stock_files_spelling_and_stay_text(tmp_path):
    odd = "x'); DROP TABLE raw_landings; --"
    inputs = inputs_of(
        tmp_path,
        f'fleets: {{Trap: {{}}, "{odd}": {{}}}}\nsurveys: {{Video: {{}}}}',
        landings=LANDINGS.replace("Trap", "TRAP") + f"{odd},2001,1,fish,0.1",
        age_compositions=AGES + "video,2001,9,1,0,0",
        biology="age,MATURITY\n1,0.5",
    )
    assert inputs.removals["fleet"].to_pylist() == ["Trap", "Trap", odd]
    assert inputs.compositions.select(["fleet", "kind"]).to_pylist()[0] == {
        "fleet": "Video",
        "kind": "survey",
    }
    assert inputs.biology["quantity"].to_pylist() == ["Maturity"]


def test_proportions_pass_as_read_and_counts_become_proportions(tmp_path):
    long = "fleet,year,age,count,trips\nTrap,2002,3,30,\nTrap,2002,1,10,\n"
    long += "".join(f"Trap,2001,{age},0.321,7\n" for age in (1, 2, 3))
    built = inputs_of(tmp_path, age_compositions=long).compositions.to_pydict()
    assert built["proportion"] == [0.321, 0.321, 0.321, 0.25, 0, 0.75]
    assert built["sample_size"] == [7, 7, 7, 40, 40, 40]
    assert built["fish"] == [None, None, None, 40, 40, 40]


def test_discards_keep_their_gears_and_ageing_error_can_be_a_matrix(tmp_path):
    inputs = inputs_of(
        tmp_path,
        "fleets: {Trap: {discards: {selectivity: 1, mortality_by_gear: {J: 0.4, circle: 0.2},"
        " cv: 0.5, interpolate: [2002]}}}",
        discards="fleet,gear,year,releases,unit\nTrap,J,2001,2,fish\nTrap,J,2003,4,fish\n"
        "Trap,circle,2001,10,fish\nTrap,circle,2003,30,fish",
        ageing_error="true_age,1,2\n1,0.9,0.1\n2,0.3,0.7",
    )
    assert inputs.removals["value"].to_pylist() == [2, 3, 4, 10, 20, 30]
    assert inputs.ageing_error["probability"].to_pylist() == [0.9, 0.1, 0.3, 0.7]


def test_a_blank_year_may_be_left_to_the_model(tmp_path):
    fleets = "fleets: {Trap: {landings: {f_without_data: [{years: [2002, 2002]}]}}}"
    removals = inputs_of(tmp_path, fleets, landings=LANDINGS.replace(",20,", ",,")).removals
    assert removals["year"].to_pylist() == [2001]


@settings(max_examples=5)
@given(st.permutations([f"{g},{y},0.{y}{g}1,kg_whole" for g in (1, 3, 7) for y in (2001, 2002)]))
def test_the_order_of_rows_changes_no_bit(tmp_path_factory, rows):
    fleets = "fleets: {Trap: {landings: {source: commercial, gears: [1, 3, 7], cv: 0.1}}}"
    built = [
        inputs_of(tmp_path_factory.mktemp("order"), fleets, landings_by_gear="\n".join(lines))
        for lines in (["gear,year,value,unit", *rows], ["gear,year,value,unit", *sorted(rows)])
    ]
    assert built[0] == built[1]


TRAP = "fleets: {Trap: {}}"
CV = commercial("cv: 0.1")
REFUSED = {
    "row 2, column 'fleet', value 'Trapp'.* 'Trap'": (
        TRAP,
        "landings",
        LANDINGS.replace("p,", "pp,"),
    ),
    "row 3, .*Row 2 of landings.csv": (
        TRAP,
        "landings",
        LANDINGS.replace("Trap,2002", "trap,2001"),
    ),
    "row 3, .*in 2002 are unknown": (TRAP, "landings", LANDINGS.replace(",20,", ",,")),
    "row 3, .*value '-20'.* at least 0": (TRAP, "landings", LANDINGS.replace(",20,", ",-20,")),
    "line 9: fleets.Trap.landings.cv: .*row 2": (TRAP, "landings", LANDINGS.replace("0.1", "")),
    "no records": (TRAP, "landings", "fleet,year,value,unit"),
    "gives this fleet no discards": (TRAP, "discards", LANDINGS),
    "landings.source: There are no records": (CV, "landings", LANDINGS),
    "without mean weights": ("fleets: {Trap: {landings: {unit: fish}}}", "landings", LANDINGS),
    "whole_per_gutted": ("fleets: {Trap: {landings: {unit: t_gutted}}}", "landings", LANDINGS),
    "'net': No fleet takes": (CV, "landings_by_gear", BY_GEAR.replace("line", "net")),
    "are of 'nett'": (CV.replace("line", "line, nett"), "landings_by_gear", BY_GEAR),
    "row 3, .*Trap in 2002 are unknown": (CV, "landings_by_gear", BY_GEAR.replace(",500", ",")),
    "2004 does not lie between": (
        commercial("cv: 1, interpolate: [2004]"),
        "landings_by_gear",
        BY_GEAR,
    ),
    "count twice": (
        CV[:-1] + ", pot: {landings: {source: commercial}}}",
        "landings_by_gear",
        BY_GEAR,
    ),
    "needs a CV": (TRAP, "indices", "fleet,year,cpue,cv\nTrap,2001,1,"),
    "row 2: .*sums to 0.6": (TRAP, "age_compositions", AGES + "Trap,2001,9,0.1,0.2,0.3"),
    "row 2, column '2', .*never zero": (TRAP, "age_compositions", AGES + "Trap,2001,9,0.5,,0.5"),
    "no sample size": (TRAP, "age_compositions", AGES + "Trap,2001,,0.5,0,0.5"),
    "several sample sizes": (
        TRAP,
        "age_compositions",
        "fleet,year,age,count,fish\nTrap,2001,1,2,2\nTrap,2001,2,3,3",
    ),
    "lacks bins": (
        TRAP,
        "age_compositions",
        "fleet,year,age,prop,fish\nTrap,2001,1,0.95,9\nTrap,2002,2,1,9",
    ),
}


@pytest.mark.parametrize("message", REFUSED)
def test_data_that_would_mislead_the_model_are_refused(tmp_path, message):
    fleets, source, text = REFUSED[message]
    with pytest.raises(InputError, match=message):
        inputs_of(tmp_path, fleets, **{source: text})
