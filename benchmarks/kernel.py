"""One evaluation of the objective: its cost against the twin's, its parts, and how it scales.

python -m benchmarks.kernel
"""

import re
import statistics
from collections import defaultdict

import numba
import numpy as np

from benchmarks.timing import least_cpu_seconds, markdown_row, markdown_table
from otolith.assess.autodiff.engine import minimiser as compiled_search
from otolith.assess.autodiff.engine.steps import Operation, forward, reverse
from otolith.assess.compiled import one_blas_thread
from otolith.assess.inference import fit_model
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.inference.search import Search
from otolith.assess.model import Model, Solution, build_model, evaluate_model
from otolith.schemas import inputs as tables
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from tests.assess.small_stock import small_stock
from tests.assess.twin import Twin
from tests.reference import CHECKOUT

REPEATS = 200
REPLICATES = 300
# An instruction on several floats at once: x86's packed arithmetic, or ARM's.
VECTOR_ARITHMETIC = re.compile(
    r"\bv?(fn?madd\d*|fn?msub\d*|add|sub|mul|div)p[sd]\b|\bv\d+\.(2d|4s)\b"
)


@numba.njit(error_model="numpy")
def _passes(steps, tables, memory, adjoints):
    for _ in range(REPEATS):
        forward(steps, tables, memory)
        reverse(steps, tables, memory, adjoints)


def evaluation_seconds(solution: Solution) -> float:
    search = Search(solution.copy(), solution.model.parameters.matters)
    positions = np.tile(search.position(), (REPEATS, 1))
    return least_cpu_seconds(lambda: search.evaluate(positions)) / REPEATS


def print_parts(solution: Solution) -> None:
    program, is_free = solution.model.program, solution.model.parameters.matters
    memory = solution.copy().objective_function(is_free).memory
    adjoints, seconds = np.zeros_like(memory), {}
    for operation in Operation:
        steps = program.search_steps[program.search_steps["operation"] == operation]
        seconds[operation.name.lower()] = least_cpu_seconds(
            lambda steps=steps: _passes(steps, program.tables, memory, adjoints)
        )
    print(markdown_table("Operation", "Share of an evaluation"))
    for name in sorted(seconds, key=seconds.get, reverse=True):
        print(markdown_row(name, f"{seconds[name] / sum(seconds.values()):.0%}"))


def grown_model(years: int, ages: int) -> Model:
    """Two fleets and a survey, with data in every year and at every age."""
    each_year = {"year": np.arange(2001, 2001 + years), "cv": 0.1, "resampling_cv": None}
    removals = tables.REMOVALS.from_columns(
        fleet=[["line"], ["sport"]],
        kind="landings",
        gear=None,
        value=9.0,
        unit="t_whole",
        **each_year,
    )
    compositions = tables.COMPOSITIONS.from_columns(
        fleet="line",
        kind="landings",
        measure="age",
        year=each_year["year"][:, None],
        bin=np.arange(1, ages + 1),
        proportion=1 / ages,
        sample_size=30,
        fish=None,
    )
    indices = tables.INDICES.from_columns(fleet="trap", value=1.0, **each_year)
    changes = {
        "years": [2001, 2000 + years],
        "ages": [1, ages],
        "natural_mortality": 4 / ages,
        "spawning.female_maturity": 1,
        "fleets.line.discards": None,
    }
    return build_model(small_stock(changes), tables.Inputs(removals, indices, compositions))


def print_scaling() -> None:
    sizes = (40, 16), (400, 16), (40, 160)
    seconds = [evaluation_seconds(evaluate_model(grown_model(*size))) for size in sizes]
    print(f"Ten times the years take {seconds[1] / seconds[0]:.1f} times as long.")
    print(f"Ten times the ages take {seconds[2] / seconds[0]:.1f} times as long.")


def print_vector_instructions(solution: Solution) -> None:
    """Compiles afresh, since numba keeps no assembly of cached code."""
    minimise = numba.njit(error_model="numpy")(compiled_search.minimise.py_func)
    search = Search(solution.copy(), solution.model.parameters.matters)
    position = search.position()
    minimise(
        search.objective,
        position,
        np.eye(position.size, dtype=np.float32),
        1e-3,
        1,
        compiled_search.NO_BASIN,
    )
    counts, function = defaultdict(int), None
    for line in minimise.inspect_asm(minimise.signatures[0]).splitlines():
        if re.match(r"\w+:", line):
            found = re.match(r"_+ZN7otolith6assess6engine\d+[a-z]+\d+([a-z_]+)B", line)
            function = found and found[1]
        elif function:
            counts[function] += bool(VECTOR_ARITHMETIC.search(line))
    print(markdown_table("Compiled function", "Vector instructions"))
    for name, count in sorted(counts.items()):
        print(markdown_row(name, count))


def main() -> None:
    stock_file = read_stock_file(CHECKOUT / "examples" / "gag")
    inputs = read_inputs(stock_file)
    fit = fit_model(build_model(stock_file.stock, inputs))
    twin, values = Twin(fit.model.stock, inputs), fit.parameters
    twin_seconds, seconds = (
        least_cpu_seconds(lambda: twin.objective(values)),
        evaluation_seconds(fit),
    )
    print(f"Gag: value and gradient take {seconds * 1e6:.0f} microseconds.")
    print(f"The twin's value alone takes {twin_seconds / seconds:.0f} times as long.")
    fits = Ensemble(fit, seed=1).tables(range(1, REPLICATES + 1))["fits"]
    evaluations, converged = (fits[name].to_pylist() for name in ("evaluations", "converged"))
    print(f"A replicate takes a median of {statistics.median(evaluations):.0f} evaluations.")
    print(f"{sum(converged)} of {REPLICATES} replicates converged.\n")
    print_scaling()
    print()
    print_parts(fit)
    print()
    print_vector_instructions(fit)


if __name__ == "__main__":
    with one_blas_thread():
        main()
