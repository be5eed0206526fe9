"""Finds the trips that fished a species' habitat (Stephens and MacCall 2004)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from scipy.sparse import csr_array, hstack
from scipy.special import expit

from otolith.assess.indices.glm import NotEstimableError, fit_glm
from otolith.assess.indices.labels import MISSING, encode
from otolith.assess.statistics.columns import Flags, Floats, column
from otolith.assess.statistics.estimates import Estimates, announce
from otolith.schemas.errors import InputError, suggest

_FEWEST_OF_EACH = 20


@dataclass(frozen=True, eq=False)
class TripSelection:
    """The trips that fished a species' habitat, from `select_trips`."""

    trips: pa.Array
    """Each trip's identifier, sorted. The arrays below are in this order."""
    probability: Floats
    """Of catching the target, judged by the other species caught."""
    caught_target: Flags
    """Whether the trip did catch it."""
    threshold: float
    """The lowest probability that is selected."""
    estimates: Estimates
    """The `intercept`, and each species' effect on the log odds as `species NAME`."""
    warnings: tuple[str, ...]
    """The doubts about the selection, each of which was also issued as an `EstimationWarning`."""

    @property
    def is_selected(self) -> Flags:
        """For each trip, whether its probability reaches the threshold."""
        return self.probability >= self.threshold

    def keep(self, table: pa.Table, trip: str = "trip") -> pa.Table:
        """The rows of a `table` that belong to selected trips.

        `trip` names its column of their identifiers, and is `trip` by default.
        """
        import pyarrow.compute as pc

        # As text, because two tables may hold the same identifiers in different types.
        selected = self.trips.filter(self.is_selected).cast(pa.large_string())
        return table.filter(pc.is_in(column(table, trip).cast(pa.large_string()), selected))


def select_trips(
    catches: pa.Table,
    target: str | int,
    *,
    trip: str = "trip",
    species: str = "species",
    min_share: float = 0.01,
    leave_out: Iterable[str | int] = (),
) -> TripSelection:
    """Finds the trips that fished a species' habitat, from what else they caught.

    The method is that of Stephens and MacCall (2004), a logistic regression on the other species:

        logit(chance of the target) = intercept + Σ effect[species] * (1 if it was caught)

    The likeliest trips are selected, as near as can be to as many as caught the target.

    Args:
        catches: A table with a row for each species that a trip caught. A trip with no catch has an
            empty species.
        target: The species' name or code, as in the table.
        trip: The column of the trips' identifiers. By default `trip`.
        species: The column of the species. By default `species`.
        min_share: The least share of trips on which a species must be found to be in the
            regression. By default 0.01.
        leave_out: Species to keep out of the regression. By default none.

    Returns:
        Each trip's probability, and the threshold. Its `keep` picks the selected trips from a
        table.
    """
    if not 0 < min_share < 1:
        raise InputError(f"min_share is {min_share:g}. Give a fraction, such as 0.01 for 1%.")
    trips, names, presence = _presence(catches, trip, species)
    target_place, *left_out = (_place(str(one), names) for one in (target, *leave_out))
    caught = presence[:, [target_place]].toarray().ravel()
    if min(caught.sum(), (1 - caught).sum()) < _FEWEST_OF_EACH:
        raise InputError(
            f"Too few trips for trip selection: {caught.sum():.0f} of {len(caught)} caught "
            f"'{target}', and {_FEWEST_OF_EACH} with it and without it are needed. Give all the "
            "fishery's trips."
        )
    counts = presence.sum(axis=0)
    # A species that every trip caught tells no trip from another.
    is_predictor = (counts >= min_share * len(trips) - 1e-9) & (counts < len(trips))
    is_predictor[[target_place, *left_out]] = False
    if not is_predictor.any():
        raise InputError(f"No other species is on {min_share:.1%} of trips. Lower min_share.")

    places = np.flatnonzero(is_predictor)
    labels = ("intercept", *(f"species {names[place]}" for place in places))
    design = hstack([csr_array(np.ones((len(trips), 1))), presence[:, places]], format="csr")
    try:
        fit = fit_glm(design, labels, "binomial", caught, np.ones(len(trips)))
    except NotEstimableError as error:
        raise InputError(
            f"Trip selection cannot be fitted: {error}. Name those species in leave_out, or "
            "raise min_share."
        ) from None
    probability = expit(fit.predictor)
    threshold = _matching_threshold(probability, int(caught.sum()))
    estimates = Estimates(labels, fit.coefficients, fit.unscaled_covariance)
    doubts = announce(_doubts(probability >= threshold, caught > 0))
    return TripSelection(trips, probability, caught > 0, threshold, estimates, doubts)


def _presence(catches: pa.Table, trip: str, species: str) -> tuple[pa.Array, list[str], csr_array]:
    (rows, trips), (columns, names) = encode(catches, trip), encode(catches, species)
    if (rows == MISSING).any():
        raise InputError(f"Row {rows.argmin() + 1} has no '{trip}'. Give each catch its trip.")
    has_catch = columns != MISSING
    entries = rows[has_catch].astype(np.int32), columns[has_catch].astype(np.int32)
    presence = csr_array((np.ones(len(entries[0])), entries), shape=(len(trips), len(names)))
    presence.data[:] = 1.0  # A species can have several rows in one trip.
    return trips, [str(name) for name in names.to_pylist()], presence


def _place(name: str, names: list[str]) -> int:
    if name not in names:
        raise InputError(f"No trip caught the species '{name}'. {suggest(name, names)}")
    return names.index(name)


def _matching_threshold(probability: Floats, positives: int) -> float:
    levels, counts = np.unique(probability, return_counts=True)
    at_or_above = np.cumsum(counts[::-1])[::-1]
    return float(levels[np.abs(at_or_above - positives).argmin()])


def _doubts(is_selected: Flags, caught: Flags) -> Iterator[str]:
    if (share := is_selected[caught].mean()) < 0.25:
        yield (
            f"Trip selection keeps only {share:.0%} of the trips that caught the target: the "
            "other species say little about it. Select trips by area, depth or gear instead."
        )
