"""Where a stock stands and how sure that is, in the words that terminal and report share."""

import math
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import ClassVar, NamedTuple

from otolith.report.advice import Advice, Answer, advice_of
from otolith.report.estimated import Estimated
from otolith.schemas import words
from otolith.schemas.results import CAUTIONS, SIZE, UNDETERMINED
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Row, StoredRun, kept

TAILS = (0.05, 0.95)
INTERVAL = "90% interval"
NORMAL_QUANTILE = NormalDist().inv_cdf(TAILS[1])

Interval = tuple[float, float]


class Verdict(NamedTuple):
    question: str
    is_so: bool | None
    evidence: str

    @property
    def answer(self) -> str:
        return {True: "Yes", False: "No", None: "Unknown"}[self.is_so]


class Chances(NamedTuple):
    """Shares of the replicates that were kept and have a status."""

    replicates: int = 0
    overfished: float | None = None
    overfishing: float | None = None


@dataclass(frozen=True)
class StockStatus:
    """The base fit against its reference points, with the uncertainty and the advice."""

    stock: str
    last_year: int
    current_years: int
    """How many years current F is the mean of."""
    fit: Row
    """The base fit's row of `results.fits`."""
    values: Row
    """Its row of `results.reference_points`."""
    intervals: dict[str, Interval] = field(default_factory=dict)
    chances: Chances = field(default_factory=Chances)
    is_ssb_of_next_year: bool = False
    probabilities: dict[str, Row] = field(default_factory=dict)
    """The rows of `results.status_probabilities`, by status."""
    drivers: list[Row] = field(default_factory=list)
    """Those of `results.ensemble_drivers`, strongest first."""
    advice: Advice = field(default_factory=Advice)
    estimated: Estimated = field(default_factory=Estimated)
    cautions: list[Row] = field(default_factory=list)
    """The rows of `results.cautions`."""

    has_ages: ClassVar[bool] = True
    """False where the production model is the only one."""
    measure: ClassVar[str] = "Spawning output"
    replicate: ClassVar[str] = "replicate"
    glossary: ClassVar[str] = (
        "F is fishing mortality, SSB spawning output, MSY the maximum sustainable yield, MSST the "
        "SSB below which the stock is overfished, and R0 the median recruits to the unfished stock."
    )

    @property
    def ssb_year(self) -> int:
        return self.last_year + self.is_ssb_of_next_year

    @property
    def basis(self) -> str:
        return str(self.values["basis"])

    @property
    def reference(self) -> str:
        """What follows F or SSB in the names of the reference points: `msy`, or such as `30%`."""
        return self.basis if self.basis == "msy" else f"{self.basis.removeprefix('spr_')}%"

    @property
    def ratios(self) -> dict[str, str]:
        """The names of the two ratios that decide status, by column."""
        return {"f_over_reference": f"F / F{self.reference}", "ssb_over_msst": "SSB / MSST"}

    @property
    def current_span(self) -> str:
        return words.span(self.last_year - self.current_years + 1, self.last_year)

    @property
    def interval_source(self) -> str:
        if self.chances.replicates:
            return f"Intervals are from {words.counted(self.chances.replicates, 'replicate')}."
        return "Intervals are from the Hessian, and take the fixed settings as known."

    @property
    def undetermined(self) -> dict[str, str]:
        """What the data do not determine, each in a sentence: the size, or a status ratio."""
        rows = (row for row in reversed(self.cautions) if row["kind"] == UNDETERMINED)
        return {row["subject"]: row["message"].partition(". ")[0] + "." for row in rows}

    def verdicts(self) -> list[Verdict]:
        """Whether the stock is overfished, and whether it is being overfished."""
        ssb, f = self.values["ssb_over_msst"], self.values["f_over_reference"]
        spawning = self._compared(f"{self.measure} in {self.ssb_year}", "ssb_over_msst", "MSST")
        fishing = self._compared(
            f"Fishing mortality in {self.current_span}", "f_over_reference", f"F{self.reference}"
        )
        overfished = Verdict(
            "Is the stock overfished?",
            None if ssb is None else ssb < 1,
            spawning + self._share("overfished", "below"),
        )
        overfishing = Verdict(
            "Is overfishing occurring?",
            None if f is None else f > 1,
            fishing + self._share("overfishing", "above"),
        )
        return [
            self._if_determined(overfished, "ssb_over_msst"),
            self._if_determined(overfishing, "f_over_reference"),
        ]

    def _if_determined(self, verdict: Verdict, column: str) -> Verdict:
        why = self.undetermined.get(SIZE) or self.undetermined.get(column)
        return Verdict(verdict.question, None, why) if why else verdict

    @property
    def has_advice(self) -> bool:
        """Whether there is a catch that may be shown as advice."""
        return bool(self.advice.headlines) and not self.undetermined

    def catch_answers(self) -> list[Answer]:
        """What can be landed. Empty if no scenario that is advice was projected."""
        if not self.advice.headlines:
            return []
        answer, why = self.advice.answer(), "No catch can be advised from such a fit."
        return [answer if self.has_advice else Answer(answer.question, "Unknown", why)]

    def main_drivers(self) -> str:
        """The draw that moves each status ratio most. Empty if nothing is drawn."""
        found = []
        for column, ratio in self.ratios.items():
            own = (row for row in self.drivers if row["quantity"] == column and row["path"])
            if row := next(own, None):
                share = words.percent(min(max(row["variance_share"], 0), 1))
                found.append(f"{row['path']} explains {share} of the variance in {ratio}")
        return f"Of the draws, {', and '.join(found)}." if found else ""

    def quantities(self) -> list[tuple[str, str, str, str]]:
        """The name, estimate, interval and unit of each main result."""
        return [
            (name, words.number(self.values[column]), self._interval(column), unit)
            for name, column, unit in self.main_results()
        ]

    def main_results(self) -> list[tuple[str, str, str]]:
        """The name, column and unit of each."""
        ssb, catch = (words.unit(self.values[name]) for name in ("ssb_unit", "catch_unit"))
        reference = self.reference
        landings = ("MSY", "msy") if reference == "msy" else (f"Yield at F{reference}", "yield_spr")
        return [
            (f"F, {self.current_span}", "f_current", "per year"),
            (f"F{reference}", "f_reference", "per year"),
            (f"SSB, {self.ssb_year}", "ssb_current", ssb),
            (f"SSB{reference}", "ssb_reference", ssb),
            ("MSST", "msst", ssb),
            (*landings, catch),
            ("R0", "r0", "fish"),
            (f"F / F{reference}", "f_over_reference", ""),
            (f"SSB / SSB{reference}", "ssb_over_reference", ""),
            ("SSB / MSST", "ssb_over_msst", ""),
        ]

    def _interval(self, column: str) -> str:
        return " to ".join(map(words.number, self.intervals.get(column, ())))

    def _compared(self, subject: str, column: str, limit: str) -> str:
        if self.values[column] is None:
            return f"The limit, {limit}, does not exist for this fit."
        sentence = f"{subject} was {words.ratio(self.values[column])} times its limit, {limit}"
        if column not in self.intervals:
            return f"{sentence}."
        return f"{sentence} ({INTERVAL} {' to '.join(map(words.ratio, self.intervals[column]))})."

    def _share(self, status: str, side: str) -> str:
        if (share := getattr(self.chances, status)) is None:
            return ""
        replicates = words.counted(self.chances.replicates, self.replicate)
        how_many = {0.0: "none of", 1.0: "all"}.get(share, f"{words.percent(share)} of")
        error = self.probabilities.get(status, {}).get("monte_carlo_error")
        precision = f" (Monte Carlo error {error:.1%})" if error else ""
        return f" It was {side} the limit in {how_many} {replicates}{precision}."


def status_of(run: StoredRun) -> StockStatus:
    """The status of `run`, from its stored results.

    Intervals are the 5th and 95th percentiles of the kept replicates. If there are none, they are
    lognormal, from the base fit's standard errors.
    """
    own_columns = "SELECT * EXCLUDE (run_id, analysis, member)"
    (fit,) = run.rows(f"{own_columns} FROM results.fits WHERE {OF_BASE_FIT}")
    (values,) = run.rows(f"{own_columns} FROM results.reference_points WHERE {OF_BASE_FIT}")
    (chances,) = run.rows(
        f"""SELECT count(*) AS replicates, avg((ssb_over_msst < 1)::int) AS overfished,
            avg((f_over_reference > 1)::int) AS overfishing
        FROM {kept("reference_points", "ensemble")}
        WHERE ssb_over_msst IS NOT NULL AND f_over_reference IS NOT NULL"""
    )
    numbers = [name for name, value in values.items() if isinstance(value, float)]
    settings = run.settings["reference_points"]
    return StockStatus(
        stock=run.record["stock"],
        last_year=run.settings["years"][1],
        current_years=settings.get("current_f_years") or settings["current_years"],
        fit=fit,
        values=values,
        intervals=_from_ensemble(run, numbers) if chances["replicates"] else _from_hessian(run),
        chances=Chances(**chances),
        is_ssb_of_next_year=settings.get("current_ssb") == "next_year",
        probabilities={row["status"]: row for row in run.table("status_probabilities")},
        drivers=run.table("ensemble_drivers", order="variance_share DESC, quantity, path"),
        advice=advice_of(run),
        cautions=run.table(CAUTIONS.name, order="rowid"),
    )


def _from_ensemble(run: StoredRun, columns: list[str]) -> dict[str, Interval]:
    (tails,) = run.rows(
        f"""SELECT quantile_cont(COLUMNS({columns}), {list(TAILS)})
        FROM {kept("reference_points", "ensemble")}"""
    )
    return {name: (pair[0], pair[1]) for name, pair in tails.items() if pair}


def _from_hessian(run: StoredRun) -> dict[str, Interval]:
    """Lognormal, since none of these quantities can be negative."""
    rows = run.rows(
        f"""SELECT quantity, estimate, standard_error / estimate AS cv FROM results.standard_errors
        WHERE {OF_BASE_FIT} AND year IS NULL AND estimate > 0 AND isfinite(standard_error)"""
    )
    return {row["quantity"]: _lognormal_interval(row["estimate"], row["cv"]) for row in rows}


def _lognormal_interval(median: float, cv: float) -> Interval:
    factor = math.exp(NORMAL_QUANTILE * math.sqrt(math.log1p(cv * cv)))
    return median / factor, median * factor
