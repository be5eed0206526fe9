"""A run's catch advice, in the words that terminal and report share."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from otolith.schemas import words
from otolith.warehouse.runs.stored_run import Row, StoredRun

# The scenarios that are advice, as opposed to those that only inform it.
HEADLINES = {
    "overfishing_limit": "Overfishing limit",
    "acceptable_catch": "Acceptable catch",
    "rebuilding": "Rebuilding plan",
}
TITLES = HEADLINES | {
    "no_fishing": "No fishing",
    "f_current": "Current F",
    "f_reference": "Reference F",
    "f_75_percent": "75% of reference F",
}
_MOST_YEARS = 5
# Rejections above this share can move the probabilities that are reported.
_NOTABLE_REJECTIONS = 0.05


class Answer(NamedTuple):
    """Shown like a verdict."""

    question: str
    answer: str
    evidence: str


@dataclass(frozen=True)
class Advice:
    """A run's projected catches by scenario. It is empty if nothing was projected."""

    scenarios: dict[str, Row] = field(default_factory=dict)
    """The rows of `results.scenarios`, by name."""
    rows: list[Row] = field(default_factory=list)
    """Those of `results.advice` in the years of management, in order."""

    @property
    def headlines(self) -> list[str]:
        projected = {row["scenario"] for row in self.rows}
        return [name for name in HEADLINES if name in projected]

    @property
    def own(self) -> list[str]:
        """The scenarios that the stock file adds."""
        return [name for name in self.scenarios if name not in TITLES]

    @property
    def unit(self) -> str:
        return words.unit(self.rows[0]["catch_unit"])

    def of(self, scenario: str) -> list[Row]:
        """The rows of one `scenario`, a year each."""
        return [row for row in self.rows if row["scenario"] == scenario]

    def answer(self) -> Answer:
        """The first year's catch: the lowest of the limits that apply."""
        first = [self.of(name)[0] for name in reversed(self.headlines)]
        question = f"What can be landed in {first[0]['year']}?"
        if not (known := [row for row in first if row["landings"] is not None]):
            return Answer(question, "Unknown", "There is no reference F to set a limit from.")
        row = min(known, key=lambda row: row["landings"])
        evidence = self._purpose(row)
        if row["landings"]:
            evidence = f"That is about {_rounded(row['landed_fish'])} fish. {evidence}"
        if row["scenario"] != "overfishing_limit" and row["overfishing_limit"] is not None:
            evidence += f" The overfishing limit is {self._weight(row['overfishing_limit'])}."
        return Answer(question, self._weight(row["landings"]), evidence)

    def table(self) -> tuple[list[str], list[list[str]]]:
        """Headings and rows: the first years' landings under each headline scenario."""
        by_year = zip(*(self.of(name)[:_MOST_YEARS] for name in self.headlines), strict=False)
        rows = [
            [str(each[0]["year"]), *(words.number(row["landings"]) for row in each)]
            for each in by_year
        ]
        return ["Year", *(HEADLINES[name] for name in self.headlines)], rows

    @property
    def caption(self) -> str:
        rules = (f"{HEADLINES[name]}: {_in_sentence(self.rule(name))}." for name in self.headlines)
        which = " In each year the lowest column binds." * ("rebuilding" in self.headlines)
        return (
            f"Landings, in {self.unit}. {' '.join(rules)} Each column assumes that its own "
            f"earlier years were landed.{which}"
        )

    def rule(self, name: str) -> str:
        """How the scenario `name` fishes, with any F or catch that rebuilding was solved for."""
        row = self.scenarios[name]
        if row["rebuilding_deadline"] is None:
            return str(row["rule"])
        solved = f"F = {words.number(row['rebuilding_f'])}"
        if row["rebuilding_f"] is None:
            solved = f"{words.number(row['rebuilding_landings'])} a year"
        chance = words.percent(row["rebuilding_probability"])
        return f"{row['rule']} ({solved}, for a {chance} chance by {row['rebuilding_deadline']})"

    def _purpose(self, row: Row) -> str:
        if deadline := self.scenarios[row["scenario"]]["rebuilding_deadline"]:
            if not row["landings"]:
                return f"The plan to rebuild by {deadline} leaves no room for fishing."
            return f"It follows the plan to rebuild by {deadline}."
        if row["scenario"] == "overfishing_limit":
            return "It is the overfishing limit, with no buffer for uncertainty."
        chance = words.MISSING if row["p_overfishing"] is None else f"{row['p_overfishing']:.0%}"
        if error := row.get("p_overfishing_error"):
            chance += f" (Monte Carlo error {error:.1%})"
        return f"Its chance of overfishing is {chance}."

    def _weight(self, amount: float) -> str:
        """Such as `203,000 lb whole`. Three digits are more than any assessment can vouch for."""
        mass, basis = self.rows[0]["catch_unit"].split("_")
        amount, mass = (1000 * amount, "lb") if mass == "klb" else (amount, mass)
        return f"{_rounded(amount)} {mass} {basis}"


def _rounded(amount: float) -> str:
    return words.number(float(f"{amount:.3g}"))


def _in_sentence(rule: str) -> str:
    """F, and names that begin with it, keep their capital."""
    return rule if rule.startswith("F") else rule[0].lower() + rule[1:]


def advice_of(run: StoredRun) -> Advice:
    found = {row["scenario"]: row for row in run.table("scenarios")}
    in_order = (*TITLES, *run.settings.get("projections", {}).get("scenarios", ()))
    scenarios = {name: found[name] for name in in_order if name in found}
    managed = [row for row in run.table("advice") if row["period"] == "management"]
    return Advice(
        scenarios, [row for name in scenarios for row in managed if row["scenario"] == name]
    )


def cautions_of_advice(run: StoredRun, advice: Advice) -> Iterator[str]:
    """About the replicates that filters rejected, the benchmarks, and the scenarios shown."""
    for row in run.table("ensemble_filters"):
        tried = run.record["replicates"]
        if row["filter"] != "convergence" and row["rejected"] > _NOTABLE_REJECTIONS * tried:
            remedy = " Raise reference_points.max_f." if row["filter"] == "reference_point" else ""
            yield (
                f"The filter {row['filter']} rejected {row['rejected']:,} of "
                f"{words.counted(tried, 'replicate')}, which shifts the probabilities and the "
                f"advice. Its rule is: {row['rule']}.{remedy}"
            )
    for row in run.table("benchmarks"):
        if row["benchmark"] == "msy" and row["f_full"] is not None and row["note"]:
            yield row["note"]
    for name, title in (HEADLINES | {name: f"Scenario {name}" for name in advice.own}).items():
        if note := advice.scenarios.get(name, {}).get("note"):
            yield f"{title}: {_in_sentence(note)}"
