"""Cautions about the settings that the ensemble draws."""

from collections.abc import Iterator

from otolith.assess.cautions.rows import Caution, figure
from otolith.assess.inference.ensemble.drawing import Draws
from otolith.assess.inference.fit import Fit
from otolith.assess.model.model import Model
from otolith.schemas.errors import SettingError
from otolith.schemas.stock import Stock


def off_base(model: Model, fit: Fit | None = None) -> Iterator[Caution]:
    """Base values that their own draws leave out. Without a fit, only those that are fixed."""
    settings = model.stock.ensemble
    if not (settings.replicates and (settings.draw or settings.draw_jointly)):
        return
    try:
        draws = Draws(model, fit)
        found = list(draws.off_base())
    except SettingError as error:
        # A single fit needs no draws, so it goes on. `check` and `run` refuse them earlier.
        yield Caution("draw", error.path, f"A run would refuse the ensemble's draws. {error}")
        return
    estimated = {one.path for one in model.parameters.entries}
    for path, base, (lowest, highest) in found:
        if fit or path not in estimated:
            message = (
                f"{path} is {figure(base)} in the base fit, but 95% of its draws lie between "
                f"{figure(lowest)} and {figure(highest)}. The intervals and the catch advice "
                f"follow the draws, and not the base fit. Centre {draws.asked_at[path]} on the "
                "base value. A `relative` draw about 1 stays there."
            )
            yield Caution("draw", path, message)


def placeholders(stock: Stock) -> Iterator[Caution]:
    """A caution if the ensemble still draws from the starter's stand-in distributions."""
    if paths := [path for path, one in stock.ensemble.draw.items() if one.placeholder]:
        others = f" and {len(paths) - 1} more" if paths[1:] else ""
        message = (
            f"The ensemble draws {paths[0]}{others} from placeholders, on which the intervals and "
            "the catch advice rest. Under ensemble.draw, give each a distribution that you can "
            "defend, and remove `placeholder`."
        )
        yield Caution("placeholder", "ensemble.draw", message)
