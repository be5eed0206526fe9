import json

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ruamel.yaml import YAML

from otolith.schemas.errors import InputError, SettingError
from otolith.stock_file import parse_stock_file, read_stock_file, stock_file_schema
from tests.reference import CHECKOUT

TEXT = """\
name: Mero año
years: [2001, 2004]
ages: [1, 3]
natural_mortality: 0.2
growth:
  linf_mm: 900
  k: 0.2
length_weight: {a: 1e-8, b: 3}
spawning: {female_maturity: [0, 0.5, 1]}
fleets:
  trap:
    selectivity:
      2001: {form: logistic}
      2003:
        form: difference
        of: {form: logistic, a50: {start: 2}}
        minus: 0.1
"""


def mistakes(text):
    with pytest.raises(InputError) as caught:
        parse_stock_file(text)
    return str(caught.value).splitlines()


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.encode("cp1252"),
        TEXT.replace("  ", "\t").replace("k: ", "k:\t").encode(),
        TEXT.replace(" ", "\u00a0").encode(),
        f"---\n{TEXT}...\n".encode(),
        (TEXT + "surveys:\n").encode(),
        TEXT.replace("  k: 0.2", "  <<: [{k: 0.2, linf_mm: 1}, {k: 9}]").encode(),
        TEXT.replace("mortality: 0.2", "mortality: &m 0.2").replace("k: 0.2", "k: *m").encode(),
        TEXT.replace("logistic", "Logistic").replace("b: 3", "b: 3, unit: KG").encode(),
        (TEXT + "reference_points: {msst: '0.75'}\n").encode(),
    ],
    ids=range(11),
)
def test_the_same_stock_however_it_is_saved(tmp_path, content):
    (tmp_path / "stock.yaml").write_bytes(content)
    stock = read_stock_file(tmp_path).stock
    assert stock == parse_stock_file(TEXT).stock
    assert (stock.name, stock.length_weight.a) == ("Mero año", 1e-8)


@pytest.mark.parametrize("name", ["2024", "1.10", "007", "no", "true", "2024-01-01"])
def test_a_name_stays_as_typed(name):
    text = TEXT.replace("Mero año", name).replace("trap", "12")
    stock_file = parse_stock_file(text)
    assert (stock_file.stock.name, list(stock_file.stock.fleets)) == (name, ["12"])
    assert stock_file.text == text


@pytest.mark.parametrize(
    ("right", "wrong", "line", "words"),
    [
        ("linf_mm", "linf", 6, "growth.linf: There is no such key. Did you mean 'linf_mm'?"),
        ("start", "strat", 16, "2003.of.a50.strat: There is no such key. Did you mean 'start'?"),
        ("name:", "Name:", 1, "Did you mean 'name'?"),
        ("difference", "diference", 15, "value 'diference': There is no such form. Did you mean"),
        ("k: 0.2", "k: 0,2", 7, "growth.k, value '0,2': Write a number"),
        ("k: 0.2", "k: true", 7, "value 'true': Write a number"),
        ("start: 2", "start: 2,5", 16, "use a decimal point"),
        ("b: 3", "b: -3", 8, "value '-3': This should be greater than 0."),
        ("b: 3", "b: 3, unit: lbs", 8, "Did you mean 'lb'?"),
        ("  k: 0.2\n", "", 5, "growth.k: This is needed"),
        ("  k: 0.2", "  k: 0.2\n  k: 0.3", 8, "'k' is given twice, here and on line 7"),
        ("  k", "\tk", 7, "indented with a tab"),
        ("[1, 3]", "[3, 1]", 3, "Put the smaller value first."),
        ("[1, 3]", "[1, 3", 4, "from line 3"),
        ("[1, 3]", "[" * 5000, 3, "nest over 40 deep"),
        ("[1, 3]", "&loop [*loop]", 3, "No &loop"),
        ("[1, 3]", "!custom x", 3, "needs quotes"),
        ("fleets:", "---\nfleets:", 11, "second document"),
    ],
    ids=range(18),
)
def test_one_mistake_gets_one_message_with_its_line(right, wrong, line, words):
    (message,) = mistakes(TEXT.replace(right, wrong))
    assert message.startswith(f"stock.yaml, line {line}: ")
    assert words in message


def test_a_word_or_number_is_taken_in_capitals_or_in_quotes():
    typed = "recruitment: {bias_correction: '1.1'}\nprojections: {interim: {f: '0.2'}}\n"
    stock = parse_stock_file(TEXT + typed).stock
    assert (stock.recruitment.bias_correction, stock.projections.interim.f) == (1.1, 0.2)
    stock = parse_stock_file(TEXT + "projections: {interim: {f: MSY}}").stock
    assert stock.projections.interim.f == "msy"


def test_a_code_fence_is_named():
    assert "line 1: ``` marks code" in mistakes(f"```yaml\n{TEXT}```\n")[0]


def test_all_mistakes_are_reported_in_order():
    found = mistakes(TEXT.replace("minus", "minsu").replace("900", "big").replace("ages", "age"))
    assert [message.split(":")[0][-2:] for message in found] == [" 3", " 6", "17"]


def test_aliases_cannot_multiply_without_end():
    levels = [f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]" for n in range(12)]
    assert "over 200,000 values" in mistakes("\n".join(["a0: &a0 1", *levels]))[0]


def test_a_missing_or_huge_file(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_stock_file(tmp_path)
    (tmp_path / "stock.yaml").write_text("#" * 1_000_001)
    with pytest.raises(InputError, match="over 1,000,000 bytes"):
        read_stock_file(tmp_path)


@pytest.mark.parametrize(
    ("path", "line"),
    [("fleets.trap.selectivity.2003.minus", 17), ("growth.t0", 5), ("ensemble.draw.growth.k", 20)],
)
def test_a_later_error_gets_its_line(path, line):
    stock_file = parse_stock_file(TEXT + "ensemble:\n draw:\n  growth.k: {uniform: [0, 1]}")
    expected = f"stock.yaml, line {line}: {path}: too high"
    with pytest.raises(InputError, match=expected), stock_file.locating_errors():
        raise SettingError(path, "too high")


@given(st.integers(0, len(TEXT)), st.text("{}[]:,-&*!|>'\"%@`?#\n\t\x07 a1", max_size=3))
def test_a_slip_of_the_keys_never_crashes(place, typed):
    try:
        assert parse_stock_file(TEXT[:place] + typed + TEXT[place + 1 :]).stock.fleets
    except InputError as error:
        assert str(error).startswith("stock.yaml, line ")


def test_the_json_schema_accepts_valid_files_and_no_misspelt_key():
    schema = stock_file_schema()
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)

    def as_an_editor_sees(text):
        return json.loads(json.dumps(YAML(typ="safe").load(text)))

    examples = [path.read_text("utf-8") for path in CHECKOUT.glob("examples/*/stock.yaml")]
    for text in (TEXT, TEXT.replace("{start: 2}", "{}"), *examples):
        validator.validate(as_an_editor_sees(text))
    assert not validator.is_valid(as_an_editor_sees(TEXT.replace("start", "strat")))
