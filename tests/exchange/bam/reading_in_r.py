"""An .rdat as real R reads it."""

import subprocess
from pathlib import Path

import numpy as np

_SCRIPT = Path(__file__).with_name("flatten.R")


def read_in_r(rscript, path):
    """Each element by its path, such as `t.series$SSB`: text, or numbers by their labels.

    A label is the name of a value or a row, or `row,column` in a matrix.
    """
    done = subprocess.run([rscript, _SCRIPT, path], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    elements = {}
    for line in done.stdout.splitlines():
        name, kind, labels, values = line.split("\t")
        if kind == "character":
            elements[_text(name)] = _text(values)
        else:
            numbers = [np.nan if word == "NA" else float(word) for word in values.split()]
            keys = [_text(label) for label in labels.split(";")]
            elements[_text(name)] = dict(zip(keys, numbers, strict=True))
        elements.setdefault("classes", {})[_text(name)] = kind
    return elements


def _text(code_points):
    return "".join(chr(int(point)) for point in code_points.split())
