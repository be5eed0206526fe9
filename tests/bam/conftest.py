from dataclasses import dataclass

import pytest

from otolith.assess.inference import Fit, fit_model
from otolith.assess.model import Solution, evaluate_model
from otolith.exchange.bam import shipped_wirings
from tests.bam.comparison import BamResults, base_results
from tests.bam.stocks import Loaded, load, reference_file


@dataclass(frozen=True)
class Case:
    name: str
    loaded: Loaded
    fit: Fit
    at_bam_estimates: Solution
    bam: BamResults


@pytest.fixture(scope="module", params=shipped_wirings())
def case(request, tmp_path_factory):
    name, folder = request.param, tmp_path_factory.mktemp(request.param)
    loaded = load(name, folder / "from_dat")
    at_estimates = load(name, folder / "from_par", par=reference_file(name, "bam.par"))
    fit, solution = fit_model(loaded.model), evaluate_model(at_estimates.model)
    return Case(name, loaded, fit, solution, base_results(name))
