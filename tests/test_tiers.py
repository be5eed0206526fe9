"""The tiers stay honest. pytest is run here on a small file of made-up tests."""

import pytest

from tests.reference import CHECKOUT
from tests.tiers import FIRST

TESTS = """
import pytest
from tests.reference import reference_path, system_program

def test_plain(): pass

@pytest.mark.validate
def test_study(): pass

@pytest.mark.system
def test_service(): pass

@pytest.mark.slow_fault
def test_kill(): pass
"""


@pytest.fixture
def run(pytester, monkeypatch):
    monkeypatch.delenv("CI", raising=False)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.setenv("OTOLITH_REFERENCE_DATA", str(pytester.mkdir("reference")))
    pytester.makeini("[pytest]\nmarkers =\n quick\n validate\n system\n slow_fault")

    def run(more, *arguments):
        pytester.makepyfile(test_some=TESTS + more)
        return pytester.inline_run("-p", "tests.tiers", "--assert=plain", *arguments)

    return run


def names(reports):
    return [report.nodeid.partition("::test_")[2] for report in reports]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([], ["plain"]),
        (["-m", "validate"], ["study"]),
        (["-m", "system"], ["service", "kill"]),
        (["-m", "slow_fault"], ["kill"]),
        (["test_some.py"], ["plain", "study", "service"]),
    ],
)
def test_what_each_command_runs(run, arguments, expected):
    assert names(run("", *arguments).listoutcomes()[0]) == expected


@pytest.mark.parametrize("body", ["reference_path()", "system_program('sh')", "pytest.skip('no')"])
def test_a_quick_test_that_needs_anything_fails_even_if_it_is_there(run, body):
    assert names(run(f"def test_needy(): {body}").listoutcomes()[2]) == ["needy"]


def test_another_tier_may_skip_but_not_in_ci(run, monkeypatch):
    needy = "@pytest.mark.validate\ndef test_needy(): reference_path('absent')"
    run(needy, "-m", "validate").assertoutcome(passed=1, skipped=1)
    monkeypatch.setenv("CI", "true")
    run(needy, "-m", "validate").assertoutcome(passed=1, failed=1)


def test_no_test_is_in_two_tiers(run):
    both = "@pytest.mark.validate\n@pytest.mark.slow_fault\ndef test_both(): pass"
    assert run(both).ret == pytest.ExitCode.USAGE_ERROR


def test_the_files_that_go_first_exist():
    assert [path for path in FIRST if not (CHECKOUT / "tests" / path).exists()] == []
