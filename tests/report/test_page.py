import base64
import json
import re
import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pyarrow.compute as pc
import pytest

from otolith.report.blocks import Figure
from otolith.report.page import reported_run, write_report
from otolith.report.sections import (
    biology,
    compositions,
    population,
    retrospective,
    selectivity,
    series,
    status,
)
from otolith.warehouse.lake import querying
from otolith.warehouse.runs.stored_run import StoredRun
from tests.reference import system_program

# Browsers' windows cannot be as narrow as a phone, but a frame can.
PHONE = """<iframe src="report.html" width="360" height="700" onload="
  const page = this.contentDocument;
  page.querySelectorAll('details').forEach(part => part.open = true);
  const boxes = [page.documentElement, ...page.querySelectorAll('.table')];
  document.body.textContent = JSON.stringify({
    overflowing: boxes.filter(box => box.scrollWidth > box.clientWidth).length,
    drawn: [...page.images].map(image => image.naturalWidth > 0),
  })"></iframe>"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.path, self.tags, self.text = path, [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def all(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]


@pytest.fixture(scope="module")
def subject(stored):
    with querying(stored.lake) as reader:
        yield reported_run(StoredRun(reader, stored.id))


@pytest.fixture(scope="module")
def page(subject, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "report.html"
    write_report(subject, path)
    return Page(path)


def figures(section, subject):
    return [block for block in section.blocks(subject) if isinstance(block, Figure)]


def drawn(figure, label):
    axes = figure.axes
    return next(one for one in [*axes.lines, *axes.collections] if one.get_label() == label)


def column(stored, table, name, **equal):
    rows = stored.results[table]
    for key, value in equal.items():
        rows = rows.filter(pc.field(key) == value)
    return rows[name].to_numpy()


def test_the_page_needs_no_other_file(page):
    addresses = [one[key] for _, one in page.tags for key in ("src", "href") if key in one]
    anchors = {f"#{section['id']}" for section in page.all("section")}
    assert len(anchors) >= 8
    assert all(address.startswith("data:") or address in anchors for address in addresses)


def test_every_figure_has_a_caption_and_alt_text_with_its_numbers(page):
    assert len(page.all("figure")) == len(page.all("figcaption")) == len(page.all("img")) > 20
    for image in page.all("img"):
        assert re.search(r"\d", image["alt"]) and "n/a" not in image["alt"]
        assert ElementTree.fromstring(base64.b64decode(image["src"].partition(",")[2])).get("width")


def test_users_text_stays_text(page, stored):
    assert stored.description in page.text and f"{stored.fleet} landings" in page.text
    assert not page.all("script") and not page.all("b")


def test_spawning_output_is_drawn_with_the_ensembles_band(subject, stored):
    figure = figures(population, subject)[0]
    assert figure.axes.get_ylabel() == "SSB (t whole)"
    base = column(stored, "timeseries", "ssb", analysis="base")
    np.testing.assert_array_equal(drawn(figure, "Base fit").get_ydata(), base)
    outline = drawn(figure, "90% interval").get_paths()[0].vertices
    last = outline[outline[:, 0] == 2024, 1]
    replicates = column(stored, "timeseries", "ssb", analysis="ensemble", year=2024)
    np.testing.assert_allclose([last.min(), last.max()], np.quantile(replicates, [0.05, 0.95]))


def test_abundance_adds_up_to_the_stored_numbers(subject, stored):
    outline = drawn(figures(population, subject)[-1], "1").get_paths()[0].vertices
    top = outline[outline[:, 0] == 2010, 1].max()
    assert top == pytest.approx(column(stored, "population", "fish", year=2010).sum())


def test_biology_is_drawn_as_the_stock_file_gives_it(subject):
    length, weight, *_, mortality = figures(biology, subject)
    expected_mm = 700 * (1 - np.exp(-0.25 * (np.arange(1, 11) + 0.5 + 0.5)))
    np.testing.assert_allclose(drawn(length, "Length").get_ydata(), expected_mm)
    assert weight.axes.get_ylabel() == "Weight (kg whole)"
    np.testing.assert_allclose(drawn(weight, "Weight").get_ydata(), 1.2e-8 * expected_mm**3)
    assert set(drawn(mortality, "M").get_ydata()) == {0.25}


def test_the_phase_plot_marks_the_base_fits_status(subject, stored):
    (figure,) = figures(status, subject)
    ratios = ("ssb_over_msst", "f_over_reference")
    expected = [column(stored, "reference_points", name, analysis="base")[0] for name in ratios]
    assert drawn(figure, "Current").get_xydata().tolist() == [expected]


def test_an_index_is_drawn_as_observed_and_predicted(subject, stored):
    figure = figures(series, subject)[0]
    for name in ("observed", "predicted"):
        expected = column(stored, "series_fits", name, kind="index")
        np.testing.assert_array_equal(drawn(figure, name.capitalize()).get_ydata(), expected)


def test_pearson_residuals_are_drawn_at_their_year_and_age(subject, stored):
    grid = figures(compositions, subject)[1].axes.images[0].get_array()
    observed, predicted, size = (
        column(stored, "composition_fits", name, fleet=stored.fleet, year=2010, bin=4)[0]
        for name in ("observed", "predicted", "effective_sample_size")
    )
    expected = (observed - predicted) / np.sqrt(predicted * (1 - predicted) / size)
    assert grid[4 - 1, 2010 - 2000] == pytest.approx(expected)


def test_selectivity_and_peels_are_drawn_as_stored(subject, stored):
    curve = column(stored, "catch_at_age", "selectivity", fleet=stored.fleet, year=2024)
    assert list(drawn(figures(selectivity, subject)[0], "2000-2024").get_ydata()) == list(curve)
    peel = column(stored, "timeseries", "ssb", analysis="retrospective", member=2)
    assert drawn(figures(retrospective, subject)[0], "To 2022").get_ydata()[-1] == peel[-1]


def test_without_refits_bands_come_from_the_hessian_and_a_section_goes(stored, tmp_path):
    base_only = {
        name: rows.filter(pc.field("analysis") == "base")
        for name, rows in stored.results.items()
        if "analysis" in rows.column_names
    }
    run_id = stored.store(base_only)
    with querying(stored.lake) as reader:
        subject = reported_run(StoredRun(reader, run_id))
        write_report(subject, tmp_path / "report.html")
    text = Page(tmp_path / "report.html").text
    assert "Intervals are from the Hessian" in text and "Retrospective" not in text
    estimate, error = (
        column(stored, "standard_errors", name, quantity="msy")[0]
        for name in ("estimate", "standard_error")
    )
    low, high = subject.status.intervals["msy"]
    assert low < estimate < high and high - low == pytest.approx(2 * 1.645 * error, rel=0.01)


@pytest.mark.system
def test_a_browser_draws_every_figure_and_cuts_nothing_off_on_a_phone(page, tmp_path):
    phone = page.path.with_name("phone.html")
    phone.write_text(PHONE)
    flags = "--headless --no-sandbox --disable-background-networking --allow-file-access-from-files"
    browser = [system_program("chromium"), *flags.split(), f"--user-data-dir={tmp_path}"]
    done = subprocess.run(
        [*browser, "--enable-logging=stderr", "--dump-dom", phone.as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
    )
    seen = json.loads(re.search(r"<body>(.*)</body>", done.stdout)[1])
    assert seen == {"overflowing": 0, "drawn": [True] * len(page.all("img"))}
    assert "CONSOLE" not in done.stderr
