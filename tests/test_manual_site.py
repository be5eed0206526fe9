"""The manual's site is whole, draws its equations, and loads nothing from another host."""

import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest

from tests.reference import CHECKOUT
from tools.manual.equations import mathml

DOCS = CHECKOUT / "docs"
PAGES = sorted(page.relative_to(DOCS).as_posix() for page in DOCS.rglob("*.md"))
ELSEWHERE = re.compile(r"\s*(https?:)?//")


def build(folder):
    """As `make docs`, of the pages in the folder."""
    shutil.copy(CHECKOUT / "mkdocs.yml", folder)
    shutil.copytree(CHECKOUT / "tools", folder / "tools")
    command = [sys.executable, "-m", "zensical", "build", "--strict"]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    shutil.copytree(DOCS, folder / "docs")
    done = build(folder)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder / "build/manual"


def tags(page):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(page.read_text("utf-8"))
    return found


def equations(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", (DOCS / page).read_text("utf-8"), flags=re.DOTALL)
    return re.findall(r"\$\$[^$]+\$\$|\$[^$]+\$", prose)


def test_the_navigation_lists_every_page():
    listed = re.findall(r"\S+\.md$", (CHECKOUT / "mkdocs.yml").read_text("utf-8"), re.MULTILINE)
    assert sorted(listed) == PAGES


def test_no_page_or_style_names_a_file_on_another_host(site):
    for page in site.rglob("*.html"):
        loaded = [value for tag, given in tags(page) if tag != "a" for value in given.items()]
        loaded = [value for name, value in loaded if value and not name.startswith("xmlns")]
        assert [value for value in loaded if ELSEWHERE.match(value)] == [], page.name
    for style in site.rglob("*.css"):
        named = re.findall(r"(?:url\(|@import )['\"]?(.{8})", style.read_text("utf-8"))
        assert [value for value in named if ELSEWHERE.match(value)] == [], style.name


def test_every_page_forbids_its_scripts_any_other_host(site):
    for page in PAGES:
        found = tags(site / Path(page).with_suffix(".html"))
        first_script = [tag for tag, _ in found].index("script")
        (policy,) = [
            given["content"]
            for _, given in found[:first_script]
            if given.get("http-equiv") == "Content-Security-Policy"
        ]
        directive, *allowed = policy.split()
        assert directive == "default-src"
        assert set(allowed) <= {"'self'", "'unsafe-inline'", "data:", "blob:"}


def test_every_equation_is_drawn(site):
    written = {page: len(equations(page)) for page in PAGES}
    drawn = {
        page: [tag for tag, _ in tags(site / Path(page).with_suffix(".html"))].count("math")
        for page in PAGES
    }
    assert drawn == written and written["explanation/model.md"] > 0


def test_no_equation_has_what_a_repository_host_would_read_as_markdown():
    unsafe = re.compile(r"\\[^a-zA-Z]|[*<]|[})\]]_")
    assert [one for page in PAGES for one in equations(page) if unsafe.search(one)] == []


def test_an_unknown_command_is_refused():
    assert "<mfrac>" in mathml(r"\frac{F}{Z}", is_displayed=True)
    with pytest.raises(ValueError, match="cannot be drawn"):
        mathml(r"\fraction{F}{Z}", is_displayed=True)


def test_the_search_knows_the_pages_words(site):
    index = (site / "search.json").read_text("utf-8")
    assert "explanation/diagnostics.html#retrospective" in index and "Mohn" in index


@pytest.mark.parametrize(("link", "builds"), [("#here", True), ("#gone", False), ("no.md", False)])
def test_a_broken_link_or_anchor_fails_the_build(tmp_path, link, builds):
    (tmp_path / "docs").mkdir()
    for page in PAGES:
        (tmp_path / "docs" / page).parent.mkdir(exist_ok=True)
        (tmp_path / "docs" / page).touch()
    (tmp_path / "docs/index.md").write_text(f"# Here\n\n[A link]({link})\n", encoding="utf-8")
    assert (build(tmp_path).returncode == 0) == builds
