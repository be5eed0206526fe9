"""Fits of the simulated stock, and ways to read the diagnostics' tables."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from otolith.assess.diagnostics.figures import read_figures, rows_of
from otolith.assess.diagnostics.suite import DiagnosticSuite
from otolith.assess.inference import fit_model
from otolith.assess.model import build_model
from otolith.schemas.stock.diagnostics import Diagnostics
from tests.truth.operating_model import assumed_stock, simulate

DATA = simulate(1).inputs
ALL_OFF = dict.fromkeys(Diagnostics.model_fields, False)


def fitted(changes=None, data=DATA):
    return fit_model(build_model(assumed_stock(changes), data))


def diagnose(base, inputs, seed=1, rebuilt=None):
    """All of a fit's diagnostics, run one after another."""
    suite = DiagnosticSuite(base, inputs, seed, rebuilt)
    return suite.conclude([suite.run(job) for job in range(len(suite.jobs))])


def only(data=DATA, changes=None, peels=0, **parts):
    """The base fit, and the tables and figures of these parts alone."""
    switches = {"diagnostics": ALL_OFF | parts, "retrospective.peels": peels}
    fit = fitted(switches | (changes or {}), data)
    tables = diagnose(fit, data)
    return fit, tables, read_figures(tables)


def column(tables, table, name, /, **where):
    rows = rows_of(tables, table)
    return np.array([row[name] for row in rows if where.items() <= row.items()])


def edited(data, table, edit):
    """The data with each row of one table passed through `edit`, which may drop it with None."""
    rows = [edit(row) for row in getattr(data, table).to_pylist()]
    schema = getattr(data, table).schema
    return replace(data, **{table: pa.Table.from_pylist([row for row in rows if row], schema)})
