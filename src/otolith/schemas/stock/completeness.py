"""A catch-at-age model has each piece of its biology, and a stock without one asks for none."""

from otolith.schemas.stock.projections import Projections
from otolith.schemas.stock.sections import Sections

_NEEDED = ("natural_mortality", "growth", "length_weight", "female_maturity")


def check_biology(stock: Sections) -> None:
    """Raises `ValueError`, as a validator does."""
    typed, steps = _typed(stock), stock.life_history.steps
    for step, (path, is_typed) in typed.items():
        if is_typed and step in steps:
            raise ValueError(f"{path} is given, and life_history.{step} estimates it. Keep one")
    missing = [typed[step][0] for step in _NEEDED if not typed[step][1] and step not in steps]
    if missing:
        raise ValueError(
            f"the model needs {', '.join(missing)}. Type in what is known, or estimate it from "
            "specimens under life_history"
        )
    spawning = stock.spawning
    counts_eggs = spawning and (spawning.eggs_per_batch or spawning.eggs_at_age is not None)
    if "spawning_frequency" in steps and not (counts_eggs or "batch_fecundity" in steps):
        raise ValueError(
            "life_history.spawning_frequency counts batches of eggs. Add "
            "life_history.batch_fecundity or spawning.eggs_per_batch"
        )


def check_without_fleets(stock: Sections) -> None:
    """Refuses what only the catch-at-age model would read."""
    data, ensemble = stock.data, stock.ensemble
    strays = {
        "data.landings": (data.landings or data.landings_by_gear, "Use data.yields"),
        "data.indices": (data.indices and not stock.surveys, "Use data.other_indices"),
        "projections": (stock.projections != Projections(), "Use production.projections"),
        "ensemble.draw": (ensemble.draw or ensemble.draw_jointly, "Remove it"),
    }
    for path, (is_given, remedy) in strays.items():
        if is_given:
            raise ValueError(f"{path} needs fleets, for a catch-at-age model. {remedy}")


def _typed(stock: Sections) -> dict[str, tuple[str, bool]]:
    """For each step, the setting that it fills, and whether the stock file gives that itself."""
    spawning = {} if stock.spawning is None else stock.spawning.model_dump(exclude_defaults=True)
    outputs = spawning.keys() & {"gonad_weight_g", "eggs_per_batch", "eggs_at_age"}
    return {
        "natural_mortality": ("natural_mortality", stock.natural_mortality is not None),
        "growth": ("growth", stock.growth is not None),
        "length_weight": ("length_weight", stock.length_weight is not None),
        "female_maturity": ("spawning.female_maturity", "female_maturity" in spawning),
        "sex_change": ("spawning.proportion_female", "proportion_female" in spawning),
        "batch_fecundity": (f"spawning.{min(outputs, default='eggs_per_batch')}", bool(outputs)),
        "spawning_frequency": ("spawning.batches", "batches" in spawning),
        "ageing_error": ("data.ageing_error", bool(stock.data.ageing_error)),
    } | {f"growth_curves.{name}": (f"growth_curves.{name}", True) for name in stock.growth_curves}
