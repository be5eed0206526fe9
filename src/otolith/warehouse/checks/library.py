"""Great Expectations, imported without its side effects. Import this before any part of it."""

import logging
import os
import warnings
from importlib import import_module

os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
REPORTS_USAGE = os.environ["GX_ANALYTICS_ENABLED"].lower() == "true"

_showing = warnings.showwarning
import_module("great_expectations")
# It sends every warning of the process to a log that has no handler, and ours would be lost.
if warnings.showwarning is not _showing:
    logging.captureWarnings(False)
