"""From catch records to one row for each trip."""

import re
import unicodedata

import pyarrow as pa
import pyarrow.compute as pc

from otolith.schemas.errors import InputError, suggest
from otolith.schemas.sources.estimation import TRIP_FACTORS
from otolith.schemas.stock.standardisation import DeltaGlm


def species_key(name: str) -> str:
    """Case, punctuation, and the zeros that spreadsheets drop or add, do not tell species apart."""
    folded = unicodedata.normalize("NFKC", name).casefold().removesuffix(".0")
    return " ".join(re.findall(r"\w+", folded)).lstrip("0") or name


def _species_keys(names: pa.ChunkedArray) -> pa.ChunkedArray:
    spellings = pc.unique(names).drop_null()
    keys = pa.array(map(species_key, spellings.to_pylist()), pa.string())
    return keys.take(pc.index_in(names, spellings))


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
    species = _species_keys(records["species"])
    is_caught = pc.fill_null(pc.greater(records["catch"], 0), True)
    others = records.drop_columns(["trip", "species"])
    return others.append_column("trip", trip).append_column(
        "species", pc.if_else(is_caught, species, None)
    )


def trips_of(catches: pa.Table, step: DeltaGlm) -> pa.Table:
    """`trip`, `year`, `cpue` and the factors that the step's terms name."""
    terms = (*step.terms, *(step.presence_terms or ()))
    named = dict.fromkeys(factor.strip() for term in terms for factor in term.split(":"))
    given = [name for name in TRIP_FACTORS if name in catches.column_names]
    given = [name for name in given if catches[name].null_count < catches.num_rows]
    for factor in sorted(named.keys() - {"year", *given}):
        raise InputError(f"These trips have no factor '{factor}'. {suggest(factor, given)}")
    shared = list(dict.fromkeys(["year", "effort", *named]))
    is_target = pc.fill_null(pc.equal(catches["species"], species_key(step.species)), False)
    if not pc.any(is_target).as_py():
        known = pc.unique(catches["species"]).drop_null().to_pylist()
        advice = suggest(species_key(step.species), known)
        raise InputError(f"No trip caught the species '{step.species}'. {advice}")

    levels = {name: _in_one_case(catches[name]) for name in shared}
    amounts = pc.if_else(is_target, catches["catch"], 0.0)
    caught = pa.table({"trip": catches["trip"], **levels, "caught": amounts})
    whole = ("caught", "sum", pc.ScalarAggregateOptions(skip_nulls=False))
    ends = [(name, end) for name in shared for end in ("min", "max")]
    trips = caught.group_by("trip", use_threads=False).aggregate([whole, *ends]).sort_by("trip")
    for name in shared:
        _require_one_value(trips, name)
    cpue = pc.divide(trips["caught_sum"], trips["effort_max"])
    columns = {name: trips[f"{name}_max"] for name in shared}
    return pa.table({"trip": trips["trip"], "cpue": cpue, **columns})


def vessels_by_year(catches: pa.Table, trips: pa.Table) -> dict[int, int]:
    """How many vessels caught the species on these trips, in the years in which any is named."""
    if "vessel" not in catches.column_names:
        return {}
    positive = trips.filter(pc.field("cpue") > 0)["trip"]
    named = catches.select(["trip", "year", "vessel"]).drop_null()
    named = named.filter(pc.is_in(named["trip"], positive))
    vessels = pa.table({"year": named["year"], "vessel": _in_one_case(named["vessel"])})
    counts = vessels.group_by("year").aggregate([("vessel", "count_distinct")]).to_pydict()
    return dict(zip(counts["year"], counts["vessel_count_distinct"], strict=True))


def _in_one_case(values: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.utf8_lower(values) if values.type == pa.string() else values


def _require_one_value(trips: pa.Table, name: str) -> None:
    differing = trips.filter(pc.field(f"{name}_min") != pc.field(f"{name}_max"))
    for row in differing.slice(0, 1).to_pylist():
        raise InputError(
            f"Trip {row['trip']} has both {row[f'{name}_min']} and {row[f'{name}_max']} as its "
            f"{name}. Give all its rows the same, or give each part a trip of its own."
        )
