"""From catch records to one row for each trip."""

import pyarrow as pa
import pyarrow.compute as pc

from otolith.schemas.errors import InputError, suggest
from otolith.schemas.sources.estimation import TRIP_FACTORS
from otolith.schemas.stock.standardisation import DeltaGlm


def species_key(name: str) -> str:
    """Case and leading zeros, which spreadsheets drop, do not tell species apart."""
    return name.lower().lstrip("0")


def catches_of(name: str, step: DeltaGlm, records: pa.Table) -> pa.Table:
    """One index's records, with `trip` unique over the years and `species` null if none caught."""
    if step.source == "trips":
        fleets = pc.unique(records["fleet"]).to_pylist()
        if fleets and name not in fleets:
            raise InputError(f"No trip is of the fleet '{name}'. {suggest(name, fleets)}")
        records = records.filter(pc.field("fleet") == name)
    if step.gears:
        gears = pa.array([gear.lower() for gear in step.gears])
        records = records.filter(pc.is_in(pc.utf8_lower(records["gear"]), gears))
    if step.years:
        first, last = step.years
        records = records.filter((pc.field("year") >= first) & (pc.field("year") <= last))
    if not records.num_rows:
        raise InputError(
            f"There are no trips. List their files under data.{step.source}, and check this "
            "step's gears and years."
        )
    trip = pc.binary_join_element_wise(records["trip"], records["year"].cast(pa.string()), " of ")
    species = pc.utf8_ltrim(pc.utf8_lower(records["species"]), "0")
    is_caught = pc.fill_null(pc.greater(records["catch"], 0), True)
    others = records.drop_columns(["trip", "species"])
    return others.append_column("trip", trip).append_column(
        "species", pc.if_else(is_caught, species, None)
    )


def trips_of(catches: pa.Table, step: DeltaGlm) -> pa.Table:
    """`trip`, `year`, `cpue` and the factors that the step's terms name."""
    terms = (*step.terms, *(step.presence_terms or ()))
    named = dict.fromkeys(factor.strip() for term in terms for factor in term.split(":"))
    for factor in sorted(named.keys() - {"year", *TRIP_FACTORS}):
        raise InputError(f"Trips have no factor '{factor}'. {suggest(factor, TRIP_FACTORS)}")
    shared = list(dict.fromkeys(["year", "effort", *named]))
    is_target = pc.fill_null(pc.equal(catches["species"], species_key(step.species)), False)
    if not pc.any(is_target).as_py():
        known = pc.unique(catches["species"]).drop_null().to_pylist()
        advice = suggest(species_key(step.species), known)
        raise InputError(f"No trip caught the species '{step.species}'. {advice}")

    caught = catches.select(["trip", *shared]).append_column(
        "caught", pc.if_else(is_target, catches["catch"], 0.0)
    )
    whole = ("caught", "sum", pc.ScalarAggregateOptions(skip_nulls=False))
    ends = [(name, end) for name in shared for end in ("min", "max")]
    trips = caught.group_by("trip", use_threads=False).aggregate([whole, *ends]).sort_by("trip")
    for name in shared:
        _require_one_value(trips, name)
    cpue = pc.divide(trips["caught_sum"], trips["effort_max"])
    columns = {name: trips[f"{name}_max"] for name in shared}
    return pa.table({"trip": trips["trip"], "cpue": cpue, **columns})


def _require_one_value(trips: pa.Table, name: str) -> None:
    differing = trips.filter(pc.field(f"{name}_min") != pc.field(f"{name}_max"))
    for row in differing.slice(0, 1).to_pylist():
        raise InputError(
            f"Trip {row['trip']} has both {row[f'{name}_min']} and {row[f'{name}_max']} as its "
            f"{name}. Give all its rows the same, or give each part a trip of its own."
        )
