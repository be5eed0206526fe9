"""What a reader must know before trusting a run's numbers."""

from collections.abc import Iterable, Iterator

from otolith.report.advice import cautions_of_advice
from otolith.report.status import StockStatus
from otolith.schemas import words
from otolith.schemas.results import UNDETERMINED
from otolith.schemas.results.data import WARNINGS
from otolith.warehouse.checks.findings import open_warnings
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, StoredRun, kept

# A smaller gain in the objective is within the tolerance of the search.
_BETTER_OPTIMUM = 0.01


def cautions_of_fit(status: StockStatus, on_bounds: Iterable[tuple[str, float]]) -> list[str]:
    """What a reader must be told of the base fit behind `status`, a message each.

    They cover convergence, what the data do not determine, missing reference points and the
    estimators' warnings. `on_bounds` has the path and value of each estimate on a bound.
    """
    cautions = []
    if not status.fit["converged"]:
        cautions.append(
            "The base fit did not converge, so its numbers say nothing of the stock. "
            + status.fit["reason"]
        )
    # What leaves no answer comes first.
    found = sorted(status.cautions, key=lambda row: row["kind"] != UNDETERMINED)
    cautions += [row["message"] for row in found]
    # A high log_theta only says that the composition is as good as its sample size.
    on_bounds = (one for one in on_bounds if not (one[0].endswith(".log_theta") and one[1] > 0))
    if paths := sorted({path for path, _ in on_bounds}):
        cautions.append(
            f"The fit put {words.listed(paths)} on a bound, so the bound and not the data decides "
            "the estimate. Widen the bounds, add a prior, or fix the value."
        )
    if status.values["f_reference"] is None:
        cautions.append(
            f"There is no F{status.reference} below reference_points.max_f, so the stock has no "
            "status. Raise max_f, or spr_percent."
        )
    elif status.values["fmsy"] is None:
        cautions.append(
            "Fmsy is undefined: yield has no peak below reference_points.max_f. Status is judged "
            f"against F{status.reference}, the F that leaves {status.reference} of unfished "
            "spawning output per recruit."
        )
    cautions += status.estimated.warnings
    of_production = [] if status.has_ages else status.estimated.production_warnings
    return cautions + [one for one in of_production if one.partition(": ")[2] not in cautions]


def cautions_of(run: StoredRun, status: StockStatus) -> list[str]:
    on_bounds = run.rows(f"FROM results.parameters WHERE {OF_BASE_FIT} AND on_bound")
    return [
        *cautions_of_fit(status, [(row["path"], row["estimate"]) for row in on_bounds]),
        *_stopped_fleets(run, status),
        *_failed_refits(run, "ensemble", "replicate"),
        *_failed_refits(run, "retrospective", "retrospective peel"),
        *_better_optimum(run),
        *_other_basis(run, status),
        *(() if status.undetermined else cautions_of_advice(run, status.advice)),
        *open_warnings(run.table(WARNINGS.name)),
    ]


def _stopped_fleets(run: StoredRun, status: StockStatus) -> Iterator[str]:
    """A year of catch that is merely late looks just like a fleet that has stopped."""
    # An F that is withheld is null, and never one of zero.
    catches = run.rows(
        f"""SELECT fleet, kind, max(year) AS last_year FROM results.catch_at_age
        WHERE {OF_BASE_FIT} AND kind <> 'survey' AND f IS DISTINCT FROM 0
        GROUP BY ALL ORDER BY ALL"""
    )
    landing = [one["last_year"] for one in catches if one["kind"] == "landings"]
    end = max(landing, default=status.last_year)
    if end < status.last_year:
        yield (
            f"Nothing was landed after {end}, so reference points and projections take the fleets "
            "as they were then. If later landings are missing, add them or shorten years."
        )
    first = end - run.settings["reference_points"]["current_years"] + 1
    for one in catches:
        if first <= one["last_year"] < end:
            yield (
                f"There are no {words.catch_name(one['fleet'], one['kind'])} after "
                f"{one['last_year']}, so reference points and projections assume that they have "
                "stopped for good. If they are only missing, add them."
            )


def _failed_refits(run: StoredRun, analysis: str, noun: str) -> Iterator[str]:
    (fits,) = run.rows(
        """SELECT count(*) AS tried, count(*) FILTER (NOT converged) AS failed,
            min(member) FILTER (NOT converged) AS first,
            arg_min(reason, member) FILTER (NOT converged) AS reason
        FROM results.fits WHERE run_id = $run_id AND analysis = $analysis""",
        analysis=analysis,
    )
    if fits["failed"]:
        yield (
            f"{fits['failed']:,} of {words.counted(fits['tried'], noun)} failed, and no summary "
            f"counts them. The table results.fits has each reason. For number {fits['first']}: "
            f"{fits['reason']}"
        )


def _better_optimum(run: StoredRun) -> Iterator[str]:
    gains = run.columns(
        "SELECT value FROM results.diagnostics WHERE run_id = $run_id AND test = 'cold_start_gain'"
    )["value"]
    if (better := gains[gains > _BETTER_OPTIMUM]).size:
        yield (
            f"Fitted again from the start values, {better.size} of "
            f"{words.counted(gains.size, 'replicate')} found a better optimum, by up to "
            f"{words.number(better.max())} in the objective. The model has several optima, and "
            "the intervals may cover only one. Try other start values, or fewer parameters."
        )


def _other_basis(run: StoredRun, status: StockStatus) -> Iterator[str]:
    (replicates,) = run.rows(
        f"""SELECT count(*) AS kept, count(*) FILTER (basis <> $basis) AS differing
        FROM {kept("reference_points", "ensemble")}""",
        basis=status.values["basis"],
    )
    if replicates["differing"]:
        exists = "is undefined" if status.reference == "msy" else "does exist"
        yield (
            f"Fmsy {exists} in {replicates['differing']:,} of "
            f"{words.counted(replicates['kept'], 'replicate')}, so the intervals mix status "
            "against MSY and against its proxy. To use one, set reference_points.basis: spr."
        )
