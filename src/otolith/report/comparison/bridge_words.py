"""What a bridge says, in words."""

from collections.abc import Iterator

from otolith.report.advice import HEADLINES
from otolith.report.comparison.bridge import Bridge, Step, Values
from otolith.report.comparison.headline import QUANTITIES
from otolith.schemas import words

NO_DIFFERENCE = "The two runs have the same files, settings and software."


def table(bridge: Bridge) -> tuple[list[str], list[list[str]]]:
    """Headings and rows for `bridge`: the runs' values, and between them each step's effects."""
    names = bridge.quantities

    def levels(step: Step) -> list[str]:
        return [f"Run {step.changes[0]}", *(words.number(step.values[name]) for name in names)]

    def changes(title: str, values: Values) -> list[str]:
        return [title, *(signed(bridge, name, values[name]) for name in names)]

    steps = zip(bridge.steps, bridge.effects, strict=True)
    return ["", *(QUANTITIES[name] for name in names)], [
        levels(bridge.first),
        *(changes(f"  {words.listed(step.changes, 3)}", effects) for step, effects in steps),
        levels(bridge.last),
        changes("Whole change", bridge.whole),
    ]


def signed(bridge: Bridge, quantity: str, effect: float | None) -> str:
    """To as many decimals as the quantity itself is shown with."""
    if effect is None:
        return words.MISSING
    shown = (words.number(end.values[quantity] or None) for end in (bridge.first, bridge.last))
    decimals = max(len(each.partition(".")[2]) for each in shown)
    return f"{effect:+,.{decimals}f}" if round(effect, decimals) else "0"


def causes(bridge: Bridge) -> Iterator[str]:
    """A sentence on each measure of status, and on the catch that binds.

    Each gives the change across `bridge`, and the step with the largest effect on it.
    """
    catches = [name for name in HEADLINES if name in bridge.quantities]
    for name in ("f_over_reference", "ssb_over_msst", *catches[-1:]):
        if (cause := bridge.main_cause(name)) and bridge.whole[name] is not None:
            old, new = (words.number(end.values[name]) for end in (bridge.first, bridge.last))
            yield (
                f"{QUANTITIES[name]} went from {old} to {new}. "
                f"The largest cause is {words.listed(cause.changes, 3)}."
            )


def caption(bridge: Bridge) -> str:
    """What a reader needs beside the table of `bridge`, such as its units and year of advice."""
    ends = [end.outcome for end in (bridge.first, bridge.last) if end.outcome]
    units = dict.fromkeys(words.unit(end.catch_unit) for end in ends)
    years = dict.fromkeys(str(end.advice_year) for end in ends if end.advice_year)
    sentences = [
        len(ends) < 2 and "A base fit did not converge, so that run has no status.",
        units and f"Catches are in {', then '.join(units)}.",
        years and f"Advice is for {', then '.join(years)}.",
        bridge.steps[1:] and "Each step builds on the last, so its share depends on the order.",
    ]
    return " ".join(each for each in sentences if isinstance(each, str))
