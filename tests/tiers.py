"""The tiers of tests: quick, validate and system. A pytest plugin.

A test is quick unless it, or its file, is marked `validate` or `system`. Plain `pytest` runs the
quick tier, and `pytest PATH` runs every tier under that path but for the slow faults.
"""

import os

import pytest

QUICK, MARKED_TIERS = "quick", ("validate", "system")

# The order of the files, which two processes take in turn. The rest follow, by name.
FIRST = (
    # The longest come first, or one process would be left with them at the end.
    "flows/test_kills.py",
    "flows/test_faults.py",
    "deploy/",
    "bam/",
    "truth/test_coverage.py",
    "flows/test_tasks.py",
    "flows/test_outage.py",
    # The cold run compiles the model. Meanwhile the other process has tests that need none of it.
    "flows/test_run.py",
    "warehouse/reading/",
    "warehouse/rules/",
    "warehouse/sources/",
    "warehouse/compositions/",
    "release/",
    "report/",
    "test_manual.py",
    "flows/",
    "warehouse/",
    "examples/",
)

_quick_test = None


def refuse_in_quick_tier(need):
    """Fails even where the need is met, so that the quick tier stays the same on every machine."""
    if _quick_test:
        pytest.fail(f"{_quick_test} needs {need}. Mark it `validate` or `system`.", pytrace=False)


def pytest_configure(config):
    if not config.option.markexpr:
        names_no_path = config.args_source != pytest.Config.ArgsSource.ARGS
        config.option.markexpr = QUICK if names_no_path else "not slow_fault"


def _place(item):
    places = (place for place, path in enumerate(FIRST) if item.nodeid.startswith(f"tests/{path}"))
    return next(places, len(FIRST))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    items.sort(key=_place)
    for item in items:
        if item.get_closest_marker("slow_fault"):
            item.add_marker("system")
        tiers = [tier for tier in (QUICK, *MARKED_TIERS) if item.get_closest_marker(tier)]
        if len(tiers) > 1:
            raise pytest.UsageError(f"{item.nodeid} is in two tiers: {' and '.join(tiers)}.")
        if not tiers:
            item.add_marker(QUICK)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    global _quick_test
    _quick_test = item.name if item.get_closest_marker(QUICK) else None
    try:
        return (yield)
    finally:
        _quick_test = None


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """The quick tier needs nothing, and CI has everything, so in either a skip is a failure."""
    report = yield
    if report.skipped and (_quick_test or os.environ.get("CI")):
        report.outcome = "failed"
        where = "the quick tier" if _quick_test else "CI"
        report.longrepr = f"Tests may not skip in {where}. {report.longrepr[-1]}"
    return report
