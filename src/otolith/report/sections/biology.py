"""Size, maturity, spawning output and natural mortality by age, as the model has them."""

from collections.abc import Iterator

import numpy as np

from otolith.report.blocks import Block, Figure, Folded, Paragraph, ReportedRun, Table
from otolith.report.drawing import add_legend, line_style, new_axes, start_at_zero
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Columns, split

_SHARES = {
    "proportion_female": "Female",
    "female_maturity": "Mature females",
    "male_maturity": "Mature males",
}


def blocks(reported: ReportedRun) -> Iterator[Block]:
    first, last = reported.run.settings["years"]
    factor, weighed = _unit_of_one_fish(reported.status.values["biomass_unit"])
    by_year = split(
        reported.run.columns(
            f"""SELECT *, weight * $factor AS one_weight,
                spawning_output / max(spawning_output) OVER () AS output
            FROM results.population WHERE {OF_BASE_FIT} AND year IN ($first, $last)
            ORDER BY year, age""",
            factor=factor,
            first=first,
            last=last,
        ),
        "year",
    )
    then, now = by_year[first,], by_year[last,]
    yield Paragraph(f"The base fit's, in {last}. Where {first} differs, it is shown too.")
    shares = {column: name for column, name in _SHARES.items() if now[column].any()}
    figures = (
        ("Length (mm)", "Mean length at mid-year.", {"length_mm": "Length"}),
        (f"Weight ({weighed})", "Mean weight at mid-year.", {"one_weight": "Weight"}),
        (
            "Share",
            "The share that is female, and that of each spawning sex that is mature.",
            shares,
        ),
        ("Relative output", "Spawning output of one fish, over the most.", {"output": "Output"}),
        ("M (per year)", "Natural mortality.", {"natural_mortality": "M"}),
    )
    for label, caption, columns in figures:
        if all(np.nan_to_num(now[column]).any() for column in columns):
            yield _figure(label, caption, columns, then, now)
    yield Folded("Biology as a table", [_table(now, shares, weighed)])


def _unit_of_one_fish(biomass_unit: str) -> tuple[float, str]:
    """The factor to kilograms or pounds, and that unit's name."""
    size, _, condition = biomass_unit.partition("_")
    factor, name = {"t": (1000, "kg"), "klb": (1000, "lb")}.get(size, (1, size))
    return factor, f"{name} {condition}"


def _figure(
    label: str, caption: str, columns: dict[str, str], then: Columns, now: Columns
) -> Figure:
    curves = {}
    for column, name in columns.items():
        if np.allclose(then[column], now[column], rtol=1e-9, atol=0):
            curves[name] = now[column]
        else:
            curves |= {f"{name}, {each['year'][0]}": each[column] for each in (now, then)}
    axes, ages, described = new_axes("Age (years)", label, 1.6), now["age"], []
    for place, (name, values) in enumerate(curves.items()):
        axes.plot(ages, values, label=name, **line_style(place))
        young, old = (f"{words.number(values[end])} at age {ages[end]}" for end in (0, -1))
        described.append(f"{name} goes from {young} to {old}.")
    start_at_zero(axes)
    add_legend(axes)
    return Figure(axes, caption, " ".join([f"{label}.", *described]))


def _table(now: Columns, shares: dict[str, str], weighed: str) -> Table:
    columns = {"length_mm": "Length (mm)", "one_weight": f"Weight ({weighed})", **shares}
    columns |= {"spawning_output": "Output", "natural_mortality": "M"}
    rows = [
        [str(age), *(words.number(now[column][place]) for column in columns)]
        for place, age in enumerate(now["age"])
    ]
    unit = words.unit(now["ssb_unit"][0])
    caption = f"One fish in {now['year'][0]}. Its spawning output is in {unit}."
    return Table(caption, ["Age", *columns.values()], rows, numeric=range(len(columns) + 1))
