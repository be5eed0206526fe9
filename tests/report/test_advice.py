"""Advice, benchmarks and the ensemble's findings, on the first screen and in their sections."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pyarrow.compute as pc
import pytest

from otolith.assess.advice.projections.advice import advice_tables
from otolith.assess.advice.reference_points.benchmarks import benchmark_tables
from otolith.assess.inference import fit_model, fit_tables
from otolith.assess.inference.ensemble.gathering import Gathering
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.model import build_model
from otolith.assess.results import combine
from otolith.flows.assessment.record import Run
from otolith.flows.cli.summary import conclude
from otolith.report.blocks import Figure, Table
from otolith.report.page import reported_run, write_report
from otolith.report.sections import benchmarks, ensemble, projections
from otolith.stock_file import parse_stock_file
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.lake import lake_at, load_stock, querying
from otolith.warehouse.runs.stored_run import StoredRun
from tests.assess.projections.made_up import described, series
from tests.flows.support import starter
from tests.report.test_page import Page, drawn

SCENARIO = "_<b>$x^$ & 鱈"
SETTINGS = f"""
ensemble:
  replicates: 40
  draw: {{natural_mortality: {{uniform: [0.2, 0.3]}}}}
  filters: {{low_r0: {{of: r0, trim: 0.1}}}}
projections:
  paths: 400
  rebuilding: {{year: 2036, probability: 0.9}}
  scenarios: {{"{SCENARIO}": {{landings: 100000}}}}
"""


@pytest.fixture(scope="module")
def advised(tmp_path_factory):
    folder = tmp_path_factory.mktemp("advice")
    path, lake = starter(folder / "stock") / "stock.yaml", lake_at(folder / "lake")
    text = path.read_text(encoding="utf-8").partition("\nensemble:")[0] + SETTINGS
    stock_file = parse_stock_file(text, path)
    loaded = load_stock(lake, stock_file, find_deliveries(stock_file))
    fit = fit_model(build_model(stock_file.stock, loaded.inputs))
    replicates = Ensemble(fit, seed=1)
    gathering = Gathering(replicates)
    parts = [
        fit_tables(fit),
        benchmark_tables(fit, 1),
        gathering.add(replicates.batch(range(1, 41))),
    ]
    summaries, starts, _ = gathering.finish()
    results = combine([*parts, summaries, advice_tables(fit, starts, 1)])
    run = Run(stock_file, flow_run_id=None)
    run.store(lake, loaded.snapshot, {name: rows.to_reader() for name, rows in results.items()})
    with querying(lake) as reader:
        subject = reported_run(StoredRun(reader, run.id))
        write_report(subject, folder / "report.html")
        yield SimpleNamespace(results=results, subject=subject, page=Page(folder / "report.html"))


def blocks(section, advised, kind):
    return [one for one in section.blocks(advised.subject) if isinstance(one, kind)]


def test_the_first_screen_gives_the_lowest_limit_and_a_column_for_each(advised):
    advice, names = (
        advised.subject.status.advice,
        ["overfishing_limit", "acceptable_catch", "rebuilding"],
    )
    stored = np.array([series(advised.results, "landings", scenario=one)[2:7] for one in names]).T
    _, rows = advice.table()
    assert [row[0] for row in rows] == [str(year) for year in range(2027, 2032)]
    shown = [[float(cell.replace(",", "")) for cell in row[1:]] for row in rows]
    assert shown == pytest.approx(stored, rel=0.005)
    answer = advice.answer()
    assert answer.answer == f"{stored[0].min():.0f} t whole"
    in_klb = replace(advice, rows=[row | {"catch_unit": "klb_gutted"} for row in advice.rows])
    assert in_klb.answer().answer == f"{stored[0].min():.0f},000 lb gutted"
    closed = [
        row | {"landings": 0.0} if row["scenario"] == "rebuilding" else row for row in advice.rows
    ]
    assert replace(advice, rows=closed).answer().evidence.startswith("The plan to rebuild by 2036")
    assert f"{answer.question} {answer.answer}" in advised.page.text
    solved = described(advised.results, "rebuilding")["rebuilding_f"]
    assert f"F = {solved:.3f}, for a 90% chance by 2036" in advice.caption


def test_the_run_warns_of_heavy_filtering_and_of_too_few_replicates(advised):
    cautions = " ".join(advised.subject.cautions)
    assert "The filter low_r0 rejected 8 of 40 replicates" in cautions
    assert (
        "Acceptable catch: advice needs at least 200 replicates, and this has only 32" in cautions
    )


def test_a_fan_is_drawn_as_stored(advised):
    figure = projections.fan(advised.subject, "ssb")
    for label in ("Median", "Deterministic"):
        stored = series(advised.results, "ssb", label.lower(), "rebuilding")
        np.testing.assert_array_equal(drawn(figure, label).get_ydata(), stored)


def test_the_yield_curve_peaks_at_its_mark(advised):
    figure = blocks(benchmarks, advised, Figure)[0]
    f, landings = figure.axes.lines[0].get_data()
    assert drawn(figure, "Fmsy").get_xdata()[0] == pytest.approx(f[landings.argmax()], abs=0.01)


def test_the_chance_of_each_status_agrees_with_the_first_screen(advised):
    shown = {row[0]: row[1] for row in blocks(ensemble, advised, Table)[0].rows}
    chances = advised.subject.status.chances
    assert shown["Overfishing"] == f"{chances.overfishing:.1%}"
    assert shown["Overfished"] == f"{chances.overfished:.1%}"


def test_the_ensembles_medians_are_of_the_kept_replicates(advised):
    fits, points = (
        advised.results[name].filter(pc.field("analysis") == "ensemble")
        for name in ("fits", "reference_points")
    )
    shown = {row[0]: row[2:] for row in blocks(ensemble, advised, Table)[1].rows}
    for name, column in (("Fmsy", "fmsy"), ("SSB / MSST", "ssb_over_msst")):
        values = points.filter(fits["kept"])[column].to_numpy()
        expected = np.median(values), values.std(ddof=1)
        assert list(map(float, shown[name])) == pytest.approx(expected, rel=0.005)
    settling = blocks(ensemble, advised, Figure)[2]
    overfishing = advised.subject.status.chances.overfishing
    assert drawn(settling, "Overfishing").get_ydata()[-1] == pytest.approx(overfishing)


def test_the_stock_is_drawn_beside_its_curve_and_its_ages_at_msy(advised):
    *_, against_spawners, ages = blocks(benchmarks, advised, Figure)
    values, recruits = advised.subject.status.values, advised.results["recruitment"]["recruits"]
    ssb, on_curve = drawn(against_spawners, "At equilibrium").get_data()
    at_msy = np.interp(values["ssb_msy"], ssb[::-1], on_curve[::-1])
    assert at_msy == pytest.approx(values["recruits_msy"], rel=0.001)
    assert drawn(against_spawners, "Each year").get_ydata()[-1] == recruits[-1].as_py()
    assert drawn(ages, "At Fmsy").get_ydata()[0] == pytest.approx(values["recruits_msy"])


def test_the_terminal_lists_a_users_scenario(advised, capsys):
    conclude(advised.subject.status, [], as_json=False)
    (line,) = (one for one in capsys.readouterr().out.splitlines() if SCENARIO in one)
    landed = series(advised.results, "landings", scenario=SCENARIO)[2]
    assert line.endswith(f"{landed:,.0f}")


def test_a_users_scenario_keeps_its_name_and_its_shortfall(advised):
    assert f"{SCENARIO}, year by year" in advised.page.text and not advised.page.all("b")
    (caution,) = (one for one in advised.subject.cautions if SCENARIO in one)
    assert "100% of paths cannot give the landings" in caution
    legend = blocks(projections, advised, Figure)[2].axes.get_legend()
    assert SCENARIO in [text.get_text().strip() for text in legend.get_texts()]
