"""The checks that look across records, each with the limit of its score."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Check:
    """A check across records. It scores each subject and year, and one over the limit fails."""

    name: str
    severity: Literal["error", "warning"]
    limit: float
    score: str
    """What is scored."""


_ALL = (
    Check("duplicates", "error", 0, "Records that another file has too"),
    Check("releases_in_records", "error", 0, "MRIP records whose landings are not A + B1"),
    Check("sample_units", "error", 1.7, "Factor by which three quarters of weights are off"),
    Check("missing_year", "warning", 0, "1 for a year that a series or a source lacks"),
    Check("missing_state", "warning", 0.05, "An absent state's usual share in the nearest years"),
    Check("missing_gear", "warning", 0.05, "The same for a gear"),
    Check("missing_wave", "warning", 0.01, "The same for a state's MRIP wave"),
    Check("missing_mode", "warning", 0.05, "The same for a mode of recreational fishing"),
    Check("missing_month", "warning", 0.1, "Absent months' least share in the nearest years"),
    Check("missing_bin", "warning", 10, "Sample size in the lesser bin beside an absent one"),
    Check("revised_history", "warning", 0.01, "Relative change of a total since the last delivery"),
    Check("unit_slip", "warning", 100, "Factor between an amount and those around it"),
    Check("price_jump", "warning", 1.6, "The same for a state's price a pound"),
    Check("length_units", "warning", 5, "Factor between mean length and the asymptotic length"),
    Check("weight_units", "warning", 50, "Factor between a fish's weight and that of most fish"),
    Check("overlapping_sources", "warning", 0, "Fish that MRIP counts beside the headboat survey"),
    Check("repeated_records", "warning", 0.02, "Share of a year's pounds or fish in copied rows"),
    Check("copied_values", "warning", 0, "1 for numbers that repeat others, or their sum"),
    Check("releases_in_landings", "warning", 3, "t of landings' one-for-one rise with releases"),
    Check("spike", "warning", 10, "A year's amount over the most within three years of it"),
    Check("one_interview", "warning", 0.5, "One interview's share of a high year's catch"),
    Check("lone_sampling_units", "warning", 0.5, "Share of a total in strata of one sampling unit"),
    Check("length_and_weight", "warning", 0, "Fish over 3 times or under a third their due weight"),
    Check("unsampled_landings", "warning", 0.5, "Share of landings in strata without a sample"),
    Check("lower_bound", "warning", 0, "Withheld amounts that are left out"),
    Check("unread", "warning", 0, "Parts of a file that look like data, and were not read"),
    Check("unused_setting", "warning", 0, "Settings that have no effect, and were meant to"),
    Check("implausible_setting", "warning", 0, "1 for a setting that seems to be in another unit"),
    Check("outside_years", "warning", 0, "Series with values outside the stock's years"),
    Check("unknown_landings", "warning", 0, "1 for a year whose catch is unknown"),
    Check("unassigned", "warning", 0.1, "Share of a year's fish that no fleet takes"),
    Check("ignored_cv", "warning", 1.25, "Factor between CVs that the model takes for equal"),
    Check("large_cv", "warning", 0.99, "A CV of 2 or more, or in a series whose median CV is 1"),
    Check("mostly_removed", "warning", 0.5, "Share of a year's catch or fish that rules remove"),
    Check("unclear_records", "warning", 0, "The stock's records that the rules cannot place"),
)
CHECKS = {check.name: check for check in _ALL}
