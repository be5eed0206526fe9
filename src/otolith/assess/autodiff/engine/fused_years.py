"""The fast path: all the years of one group of fish in a single operation.

It repeats `dynamics.year.Year`, to which a test holds its values and its derivatives.
"""

from enum import IntEnum
from typing import NamedTuple

from otolith.assess.autodiff.engine import special
from otolith.assess.autodiff.engine.elementwise import add_scaled, dot
from otolith.assess.autodiff.engine.rearranging import Places
from otolith.assess.compiled import Floats, inline_kernel, kernel


class StockRecruit(IntEnum):
    """The forms of the stock-recruit curve."""

    BEVERTON_HOLT = 0
    RICKER = 1
    MEAN = 2


class Operands(NamedTuple):
    """The operands, or their adjoints. Matrices are years by ages, row after row."""

    first_numbers: Floats
    survival: Floats
    spawning_per_fish: Floats
    # The curve's coefficients for each year after the first. Alpha holds that year's deviation.
    alpha: Floats
    beta: Floats


@inline_kernel
def _operands(memory: Floats, table: Places) -> Operands:
    return Operands(
        memory[table[2] : table[3]],
        memory[table[4] : table[5]],
        memory[table[6] : table[7]],
        memory[table[8] : table[9]],
        memory[table[10] : table[11]],
    )


@inline_kernel
def _recruits_per_alpha(curve: int, beta: float, spawning: float) -> tuple[float, float, float]:
    """Recruits over alpha, and its slopes with respect to beta and to spawning output."""
    if curve == StockRecruit.BEVERTON_HOLT:
        surviving = 1 / (1 + beta * spawning)
        value = spawning * surviving
        return value, -value * value, surviving * surviving
    if curve == StockRecruit.RICKER:
        surviving = special.exp(-beta * spawning)
        value = spawning * surviving
        return value, -spawning * value, surviving - beta * value
    return 1.0, 0.0, 0.0


@inline_kernel
def _parent_year(recruit_year: int, lag_years: int, years: int) -> int:
    return min(max(recruit_year - lag_years, 0), years - 1)


@kernel
def run_years(memory: Floats, table: Places, ages: int, out: Floats) -> None:
    """Numbers at age in every year and one more, followed by spawning output in every year.

    The table holds the curve, the lag, and the first and last place of each operand. With no lag,
    the first age must not spawn, because its numbers follow from that year's spawning.
    """
    curve, lag_years, given = table[0], table[1], _operands(memory, table)
    years = given.alpha.size
    spawning = out[(years + 1) * ages :]
    for age in range(ages):
        out[age] = given.first_numbers[age]
    spawning[0] = dot(out[:ages], given.spawning_per_fish)

    for year in range(years):
        now, later = out[year * ages :], out[(year + 1) * ages : (year + 2) * ages]
        survival = given.survival[year * ages :]
        for age in range(1, ages):
            later[age] = now[age - 1] * survival[age - 1]
        later[ages - 1] += now[ages - 1] * survival[ages - 1]

        per_fish = given.spawning_per_fish[min(year + 1, years - 1) * ages :]
        if year + 1 < years:
            spawning[year + 1] = dot(later[1:], per_fish[1:])
        parents = spawning[_parent_year(year + 1, lag_years, years)]
        later[0] = given.alpha[year] * _recruits_per_alpha(curve, given.beta[year], parents)[0]
        if year + 1 < years:
            spawning[year + 1] += later[0] * per_fish[0]


@kernel
def run_years_reverse(
    memory: Floats, adjoints: Floats, table: Places, ages: int, out: Floats, d_out: Floats
) -> None:
    curve, lag_years = table[0], table[1]
    given, d_given = _operands(memory, table), _operands(adjoints, table)
    years = given.alpha.size
    spawning, d_spawning = out[(years + 1) * ages :], d_out[(years + 1) * ages :]

    for year in range(years - 1, -1, -1):
        row, next_row = year * ages, (year + 1) * ages
        later, d_later = out[next_row:], d_out[next_row : next_row + ages]
        if year + 1 < years:
            d_later[0] += d_spawning[year + 1] * given.spawning_per_fish[next_row]
            d_given.spawning_per_fish[next_row] += d_spawning[year + 1] * later[0]

        parent = _parent_year(year + 1, lag_years, years)
        value, by_beta, by_spawning = _recruits_per_alpha(curve, given.beta[year], spawning[parent])
        d_given.alpha[year] += d_later[0] * value
        d_given.beta[year] += d_later[0] * given.alpha[year] * by_beta
        d_spawning[parent] += d_later[0] * given.alpha[year] * by_spawning

        if year + 1 < years:
            older = slice(next_row + 1, next_row + ages)
            add_scaled(d_out[older], d_spawning[year + 1], given.spawning_per_fish[older])
            add_scaled(d_given.spawning_per_fish[older], d_spawning[year + 1], out[older])

        now, d_now = out[row:], d_out[row:]
        survival, d_survival = given.survival[row:], d_given.survival[row:]
        for age in range(ages):
            d_survivors = d_later[min(age + 1, ages - 1)]
            d_now[age] += d_survivors * survival[age]
            d_survival[age] += d_survivors * now[age]

    add_scaled(d_out[:ages], d_spawning[0], given.spawning_per_fish)
    add_scaled(d_given.spawning_per_fish[:ages], d_spawning[0], out)
    add_scaled(d_given.first_numbers, 1.0, d_out)
