"""BAM's file formats, on a small made-up template."""

import codecs
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from otolith.exchange.bam.files.dat import read_dat, write_dat
from otolith.exchange.bam.files.formulas import FormulaError, compute
from otolith.exchange.bam.files.layout import read_layout
from otolith.exchange.bam.files.par import read_par
from otolith.schemas.errors import InputError

TEMPLATE = """\
// The DATA_SECTION comes first.
DATA_SECTION
!!cout << "see http://example.org" << endl;
init_int styr; init_int endyr
//init_int unused;
/* init_number also_unused;
   init_number still_unused; */
number nyrs;
 LOCAL_CALCS
   nyrs=endyr-styr+1.;
 END_CALCS
init_vector obs_L_cHL( styr , endyr );  // landings
init_vector weights(1,nyrs-1);
init_int nyr_agec_cHL;
init_ivector yrs_agec_cHL(1,nyr_agec_cHL);
init_matrix obs_agec_cHL(1,nyr_agec_cHL,1,3);
init_vector set_steep(1,7);
init_int end_of_data_file;
PARAMETER_SECTION
  init_number steep;
"""
DAT = """\
# Años, by José
2001
2003
# Landings
10.5 2e1 30  # klb
# Weights
1 2
# Ages
2
2001 2003
0.2 0.3 0.5
0.1 0.1 0.8
# Steepness
0.8 0.21 0.99 -3 0.8 -0.25 1
999
"""
VALUES = {
    "styr": 2001,
    "endyr": 2003,
    "obs_L_cHL": [10.5, 20, 30],
    "weights": [1, 2],
    "nyr_agec_cHL": 2,
    "yrs_agec_cHL": [2001, 2003],
    "obs_agec_cHL": [[0.2, 0.3, 0.5], [0.1, 0.1, 0.8]],
    "set_steep": [0.8, 0.21, 0.99, -3, 0.8, -0.25, 1],
    "end_of_data_file": 999,
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


def saved(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(folder, dat=DAT, template=TEMPLATE):
    return read_dat(saved(folder, "bam.dat", dat), read_layout(saved(folder, "bam.tpl", template)))


def test_a_template_cuts_the_numbers_into_items(folder):
    data = read(folder)
    assert dict(data) == VALUES
    assert data.by_name["obs_L_cHL"].indices == range(2001, 2004)


def test_a_layout_json_does_the_same(folder):
    items = [
        {"name": "styr", "kind": "int", "range_names": []},
        {"name": "obs", "kind": "vector", "range_names": [["styr", "2002"]]},
    ]
    assert dict(read(folder, "2001 5 6", json.dumps({"items": items}))) == {
        "styr": 2001,
        "obs": [5, 6],
    }


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("Años, by José", "金目鯛の資源評価").encode("cp932"),
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(" ", "\t").encode(),
    ],
)
def test_files_saved_another_way_read_the_same(folder, save):
    assert dict(read(folder, save(DAT), save(TEMPLATE))) == VALUES


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("10.5 2e1 30", "10.5 30", "line 5: obs_L_cHL needs 3 numbers, but has 2"),
        ("10.5 2e1 30", "10.5 20 30 40", "line 5: obs_L_cHL needs 3 numbers, which end partway"),
        ("0.2 0.3 0.5\n", "", "line 11: obs_agec_cHL needs 6 numbers, but has 3"),
        ("0.2 0.3 0.5", "20 30 50", "line 11: obs_agec_cHL has proportions that sum to 100"),
        ("2001\n2003", "2001", "line 4: endyr has 10.5, where a whole number is due"),
        ("2001\n2003", "2003\n2001", "obs_L_cHL would run from 2003 back to 2001"),
        ("2001 2003", "2003 2001", "yrs_agec_cHL goes from 2003 to 2001"),
        ("0.21 0.99", "0.99 0.21", "set_steep has a lower bound of 0.99"),
        ("10.5", "10,5", "line 5: '10,5' in obs_L_cHL is not a number"),
        ("10.5", "NaN", "'NaN' in obs_L_cHL is not a number"),
        ("999", "", "at its end: end_of_data_file has 0 of its 1 numbers"),
        ("999", "1\n999", "line 15: end_of_data_file is 1, where 999 is due"),
    ],
)
def test_a_faulty_dat_is_refused_at_the_first_item_that_looks_wrong(folder, old, new, message):
    with pytest.raises(InputError, match=message):
        read(folder, DAT.replace(old, new, 1))


@pytest.mark.parametrize(
    ("template", "message"),
    [
        (DAT, "has no DATA_SECTION"),
        ("DATA_SECTION\nint unread;", "declares no data"),
        ("DATA_SECTION\ninit_3darray cube(1,2,1,2,1,2);", "cube is declared as 3darray"),
        ("DATA_SECTION\ninit_vector obs(1,n);", "size of obs: 'n' is neither read nor computed"),
        ('{"items": [', "line 1: not valid JSON"),
        ('{"items": [{"name": "styr"}]}', "each with name, kind and range_names"),
    ],
)
def test_a_faulty_layout_is_refused(folder, template, message):
    with pytest.raises(InputError, match=message):
        read(folder, template=template)


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=3, max_size=3))
def test_changed_values_are_written_exactly(folder, landings):
    write_dat(read(folder).with_values({"obs_L_cHL": landings}), folder / "changed.dat")
    assert dict(read(folder, (folder / "changed.dat").read_bytes())) == VALUES | {
        "obs_L_cHL": landings
    }


def test_a_change_must_fit_an_item(folder):
    with pytest.raises(InputError, match="Did you mean 'obs_L_cHL'"):
        read(folder).with_values({"obs_L_cLH": [1, 2, 3]})
    with pytest.raises(InputError, match="shape"):
        read(folder).with_values({"obs_L_cHL": [1, 2]})


def test_a_par_file_gives_values_by_name(folder):
    text = "# Number of parameters = 3 Objective function value = 1\n# K:\n0.2\n# dev:\n -1 1\n"
    assert read_par(saved(folder, "bam.par", text)) == {"K": [0.2], "dev": [-1, 1]}
    with pytest.raises(InputError, match=r"Is it a bam\.par"):
        read_par(saved(folder, "bam.par", DAT))


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("(endyr - styr) * 3 / -2 + 1", -2),
        ("set_steep[2]", 0.21),
        ("mean(last(obs_L_cHL, 2))", 25),
        ("geomean(last(obs_L_cHL, 2))", 600**0.5),
        ("log(exp(sum(weights)))", 3),
        ("pair(yrs_agec_cHL, obs_L_cHL)", {2001: 10.5, 2003: 20}),
    ],
)
def test_formulas(formula, value):
    assert compute(formula, VALUES.__getitem__) == pytest.approx(value)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("styr.real", "is not allowed"),
        ("'text'", "is not allowed"),
        ("print(styr)", "no function 'print'"),
        ("set_steep + 1", r"Pick one, as in set_steep\[1\]"),
        ("set_steep[0]", "positions run from 1 to 7"),
        ("last(weights, 3)", "there are not 3 values"),
        ("1 / (styr - styr)", "cannot be computed"),
        ("mean(weights", "check its brackets"),
    ],
)
def test_anything_else_is_refused(formula, message):
    with pytest.raises(FormulaError, match=message):
        compute(formula, VALUES.__getitem__)


@pytest.mark.parametrize(
    ("declared", "message"),
    [
        ("init_matrix huge(1,1e12,1,0);", "the limit is 1,000,000"),
        ("init_vector huge(1,1e300);", "the limit is 1,000,000"),
        (
            "".join(f"!! n{n}=n{n + 1}+1;\n" for n in range(900)) + "init_vector deep(1,n0);",
            "over 120 deep",
        ),
    ],
    ids=range(3),
)
def test_a_size_over_its_limit_is_refused(folder, declared, message):
    with pytest.raises(InputError, match=message):
        read(folder, template=TEMPLATE.replace("init_int nyr_", f"{declared}\ninit_int nyr_"))
