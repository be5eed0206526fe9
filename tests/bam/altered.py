"""BAM's stocks with other data, on which a search has never been tried."""

import numpy as np

from otolith.assess.model import build_model
from otolith.exchange.bam.files.dat import write_dat
from otolith.schemas.stock.paths import with_changes
from tests.bam.replicates import with_natural_mortality
from tests.bam.stocks import load, reference_data

_SERIES = ("obs_L_", "obs_released_", "obs_cpue_")
_COMPOSITIONS = ("obs_agec_", "obs_lenc_")


def altered_data(name, number):
    """Catches and indices move by a log SD of 0.1, and M by up to a fifth.

    In a data set with an even number, each composition is also drawn again from its fish.
    """
    data, random = reference_data(name), np.random.default_rng([number, *name.encode()])
    changes = with_natural_mortality(data, data["set_M_constant"][0] * random.uniform(0.8, 1.2))
    for item in data:
        if item.startswith(_SERIES):
            values = np.array(data[item])
            changes[item] = values * random.lognormal(0, 0.1, values.shape)
        elif item.startswith(_COMPOSITIONS) and number % 2 == 0:
            fish = data[item.replace("obs_", "nfish_", 1)]
            changes[item] = [_drawn(random, *each) for each in zip(fish, data[item], strict=True)]
    return data.with_values(changes)


def altered_stock(name, number, folder, changes):
    """Its model and its inputs, imported into the folder."""
    write_dat(altered_data(name, number), folder / "bam.dat")
    loaded = load(name, folder / "stock", folder / "bam.dat")
    return build_model(with_changes(loaded.stock, changes), loaded.inputs), loaded.inputs


def _drawn(random, fish, proportions):
    if fish < 1 or not sum(proportions) > 0:
        return proportions
    return random.multinomial(int(fish), np.divide(proportions, sum(proportions))) / int(fish)
