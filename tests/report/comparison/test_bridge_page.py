import pytest

from otolith.report.comparison.bridge import Bridge, Step
from otolith.report.comparison.bridge_page import bridge_figure, write_bridge_page
from otolith.report.comparison.headline import QUANTITIES, Headline


def outcome(f_ratio):
    return Headline(dict.fromkeys(QUANTITIES) | {"f_over_reference": f_ratio}, "t_whole", None)


def bridge_to(last):
    steps = [Step(["<b>trap</b> landings"], outcome(1.3)), Step(["natural_mortality"], last)]
    return Bridge.between(["1", "2"], [outcome(0.8), last], outcome(0.8), steps, [])


def test_each_bar_starts_where_the_last_ended():
    figure = bridge_figure(bridge_to(outcome(1.1)), "f_over_reference")
    ends = [end for bar in figure.axes.patches for end in (bar.get_x(), bar.get_width())]
    assert ends == pytest.approx([0.8, 0.5, 1.3, -0.2])
    assert "Before: 0.800. <b>trap</b> landings: +0.500. natural_mortality: -0.200" in figure.alt


@pytest.mark.parametrize(("last", "figures"), [(outcome(1.1), 1), (None, 0)])
def test_the_page_keeps_names_as_text_and_draws_only_what_converged(tmp_path, last, figures):
    write_bridge_page(bridge_to(last), ["<i>gag", "<i>gag"], tmp_path / "diff.html")
    page = (tmp_path / "diff.html").read_text(encoding="utf-8")
    assert page.count("<figure>") == figures and "<h1>&lt;i&gt;gag</h1>" in page
    assert "&lt;b&gt;trap" in page and "<b>" not in page
