"""The example's folder: records, the truth behind them, and a stock file that reads them."""

from importlib.resources import files
from pathlib import Path
from string import Template

import numpy as np

from otolith.examples.simulated.commercial import write_commercial
from otolith.examples.simulated.fish import Year
from otolith.examples.simulated.mrip import write_mrip
from otolith.examples.simulated.population import AGES, MATURITY, simulate_population
from otolith.examples.simulated.sampling import write_samples
from otolith.examples.simulated.sizes import EXAMPLE, Size
from otolith.examples.simulated.truth import write_truth
from otolith.examples.simulated.writing import Files


def write_simulated(folder: Path, size: Size = EXAMPLE, seed: int = 1) -> dict[str, int]:
    """Write the stock folder, and return the number of records of each source."""
    population = simulate_population(size.years, np.random.default_rng([seed, 0]))
    data = Files(folder / "data", seed)
    for place in range(size.years):
        for stream, write in enumerate((write_commercial, write_mrip, write_samples), start=1):
            write(Year(population, place, size, np.random.default_rng([seed, stream, place])), data)
    data.append("biology", {"age": AGES, "maturity": MATURITY})
    write_truth(population, Files(folder / "truth", seed))
    years = {f"year_{place + 1}": year for place, year in enumerate(population.years)}
    for name in ("stock.yaml", "README.md"):
        template = Template((files(__package__) / "templates" / name).read_text(encoding="utf-8"))
        text = template.substitute(years, seed=seed)
        (folder / name).write_text(text, encoding="utf-8", newline="\n")
    return data.records
