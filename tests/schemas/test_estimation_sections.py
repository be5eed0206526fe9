import pytest
from pydantic import ValidationError

from otolith.schemas.stock.life_history import LifeHistory
from otolith.schemas.stock.production import Production
from otolith.schemas.stock.standardisation import Standardisation

VALID = {
    Production: {
        "b1_over_k": 0.9,
        "indices": {"headboat": {"creep": {"rate": 0.02, "since": 1979}}},
        "projections": {"cut": {"fishing": {2005: {"catch": 500}, 2008: {"f_over_fmsy": 0.75}}}},
    },
    LifeHistory: {
        "conversions": [{"given": "fork_length_mm", "wanted": "total_length_mm"}],
        "growth": {"size_limits": {"handline": {1962: {}, 1992: {"min_mm": 508}}}},
        "sex_change": {"link": "probit", "periods": [[1977, 1982], [1994, 1995]]},
    },
    Standardisation: {
        "from_trips": {"handline": {"species": 1423, "terms": ["area:month"]}},
        "merged": {"survey": {"indices": ["trap", "video"]}},
    },
}


@pytest.mark.parametrize("section", VALID)
def test_a_section_survives_being_written_out_and_read_again(section):
    settings = section.model_validate(VALID[section])
    assert section.model_validate(settings.model_dump(mode="json")) == settings
    assert VALID[section].keys() <= section.model_json_schema()["properties"].keys()


@pytest.mark.parametrize(
    ("section", "settings", "message"),
    [
        (Production, {"k_bounds": [4e4, 1200]}, "the smaller first"),
        (Production, {"bootstrap": {"trials": 1}}, "no interval"),
        (Production, {"projections": {"a": {"fishing": {"f": 0, "catch": 1}}}}, "exactly one of"),
        (LifeHistory, {"sex_change": {"periods": [[1, 5], [5, 9]]}}, "both hold 5"),
        (LifeHistory, {"growth": {"size_limits": {"a": {"min_mm": 9, "max_mm": 5}}}}, "above min"),
        (Standardisation, {"from_trips": {"a": {"species": 1, "terms": ["a:a"]}}}, "two different"),
        (Standardisation, {"merged": {"a": {"indices": ["a", "b"]}}}, "itself merged"),
    ],
)
def test_a_mistake_gets_one_message(section, settings, message):
    with pytest.raises(ValidationError, match=message) as caught:
        section.model_validate(settings)
    assert caught.value.error_count() == 1
