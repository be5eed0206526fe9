"""The policy of each kind of warning about the data."""

from collections.abc import Callable
from typing import NamedTuple

from otolith.report.confidentiality.confidential import Confidential
from otolith.report.confidentiality.settings import SAFE_KEYS, is_public_setting, public_path
from otolith.report.confidentiality.texts import WITHHELD
from otolith.warehouse.runs.stored_run import Row

Condition = Callable[[Row, Confidential], bool]

_NO_REASON = "Acknowledged. The report with --confidential has the reason."
_MRIP = ("mrip_catch", "mrip_estimates", "mrip_query")


class WarningPolicy(NamedTuple):
    """Its kind, subject and years are public."""

    is_shown: Condition
    """Whether its message and score are too, in a run that has anything confidential."""
    gist: str = ""
    """What is said in their place."""
    is_of_setting: bool = False
    """Whether its subject is a path, which is shown only as far as the stock file is."""


def _quotes_no_records(_: Row, __: Confidential) -> bool:
    return True


def _is_of_public_setting(warning: Row, confidential: Confidential) -> bool:
    path = warning["subject"].split(".")
    return path[0] not in SAFE_KEYS and is_public_setting(path, confidential)


def _is_of_open_data(warning: Row, confidential: Confidential) -> bool:
    """Dealers and vessels are counted by series and year, and not by state, gear or delivery.

    So a confidential source's own amounts are never shown. A message may quote any year of its
    series, so one suppressed year is enough to withhold it.
    """
    subject = warning["subject"]
    if confidential.is_hidden_series(subject):
        return False
    source = subject.partition(" ")[0]
    sources = _MRIP if source == "mrip" else (source,)
    return confidential.is_open_series(subject) or all(map(confidential.is_open_source, sources))


def _is_of_open_file(warning: Row, confidential: Confidential) -> bool:
    return confidential.is_open_file(warning["subject"])


def _with_no_catch_hidden(warning: Row, confidential: Confidential) -> bool:
    """For a message that sets its series beside another."""
    return not confidential.catch_years and _is_of_open_data(warning, confidential)


def _with_nothing_hidden(_: Row, confidential: Confidential) -> bool:
    return all(name.startswith("reconciliation.") for name in confidential.data_sets)


def _is_open_gap(warning: Row, confidential: Confidential) -> bool:
    """A series' gap quotes the amounts on either side. That of a whole source has none."""
    return warning["subject"] in confidential.sources or _is_of_open_data(warning, confidential)


def _is_open_slip(warning: Row, confidential: Confidential) -> bool:
    """Without a year, it gives the ratio of the series to another."""
    condition = _with_no_catch_hidden if warning["year"] is None else _is_of_open_data
    return condition(warning, confidential)


_SAFE = WarningPolicy(_quotes_no_records)

WARNING_POLICIES = {
    "missing_year": WarningPolicy(_is_open_gap, "A year has no amount."),
    "missing_state": WarningPolicy(_is_of_open_data, "A state that usually has records has none."),
    "missing_gear": WarningPolicy(_is_of_open_data, "A gear that usually has records has none."),
    "missing_wave": WarningPolicy(_is_of_open_data, "A wave that usually has records has none."),
    "missing_mode": WarningPolicy(_is_of_open_data, "A mode that usually has records has none."),
    "missing_month": WarningPolicy(_is_of_open_data, "Months that usually have records have none."),
    "missing_bin": WarningPolicy(_is_of_open_data, "A bin is absent from every year."),
    "revised_history": WarningPolicy(_is_of_open_data, "The last delivery changed a total."),
    "unit_slip": WarningPolicy(_is_open_slip, "An amount may be in the wrong unit."),
    "price_jump": WarningPolicy(_is_of_open_data, "A price suggests weights in the wrong unit."),
    "length_units": WarningPolicy(_is_of_open_data, "The lengths may not be in millimetres."),
    "weight_units": _SAFE,
    "overlapping_sources": WarningPolicy(_is_of_open_data, "Two surveys count the same headboats."),
    "repeated_records": WarningPolicy(_is_of_open_data, "Some rows are copies of others."),
    "copied_values": WarningPolicy(
        _with_nothing_hidden, "Some numbers may have been pasted twice."
    ),
    "releases_in_landings": WarningPolicy(_with_no_catch_hidden, "They may include the releases."),
    "spike": WarningPolicy(_is_of_open_data, "A year stands far above those around it."),
    "one_interview": WarningPolicy(_is_of_open_data, "A high year rests on one interview."),
    "lone_sampling_units": WarningPolicy(_is_of_open_data, "The CV is too small."),
    "length_and_weight": WarningPolicy(_is_of_open_data, "A fish's length and weight disagree."),
    # The share times the fleet's landings is those of the states without samples.
    "unsampled_landings": WarningPolicy(
        lambda warning, confidential: (
            not any(warning["subject"].startswith(f"{fleet} ") for fleet in confidential.fleets)
            and _is_of_open_data(warning, confidential)
        ),
        "Most of the landings are in strata without a sampled fish.",
    ),
    "lower_bound": _SAFE,
    "unclear_records": WarningPolicy(_is_of_open_data, "Some records have an unclear code."),
    "unread": WarningPolicy(_is_of_open_file, "A part of the file that may be data is not used."),
    "unused_setting": WarningPolicy(_is_of_public_setting, "It has no effect.", is_of_setting=True),
    "implausible_setting": WarningPolicy(
        _is_of_public_setting, "It may be in another unit.", is_of_setting=True
    ),
    "outside_years": _SAFE,
    "unknown_landings": _SAFE,
    "unassigned": WarningPolicy(_is_of_open_data, "No fleet takes some of the records."),
    "ignored_cv": WarningPolicy(_is_of_open_data, "The model does not use the CVs that are given."),
    "large_cv": WarningPolicy(_is_of_open_data, "A CV may be a percentage."),
    "mostly_removed": WarningPolicy(_is_of_open_data, "A rule removes most of the series."),
}


def public_warning(warning: Row, confidential: Confidential) -> Row:
    """A row of `results.warnings`, with what its policy withholds replaced."""
    # An analyst who explains an odd amount will often quote it, or name the dealer.
    reason = _NO_REASON if confidential and warning["reason"] else warning["reason"]
    shown = warning | {"reason": reason}
    policy = WARNING_POLICIES.get(warning["check_name"])
    if policy is None:
        return shown | {"subject": "withheld", "score": 0.0, "message": WITHHELD}
    if not confidential or policy.is_shown(warning, confidential):
        return shown
    if policy.is_of_setting:
        shown["subject"] = public_path(warning["subject"], confidential)
    return shown | {"score": 0.0, "message": f"{policy.gist} {WITHHELD}"}
