"""BAM's ten reference stocks: their files, their imports, and BAM's results for them."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from otolith.assess.model import build_model
from otolith.exchange.bam import Imported, import_bam
from otolith.exchange.bam.files.dat import read_dat
from otolith.exchange.bam.files.layout import read_layout
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from tests.reference import reference_path


@dataclass(frozen=True)
class Loaded:
    """A stock folder, imported and read back."""

    imported: Imported
    stock: Stock
    inputs: Inputs

    @cached_property
    def model(self):
        return build_model(self.stock, self.inputs)


def reference_file(name, file):
    return reference_path("bam", name, file)


def reference_json(name, file):
    return json.loads(reference_file(name, file).read_text(encoding="utf-8"))


def reference_data(name):
    layout = read_layout(reference_file(name, "layout.json"))
    return read_dat(reference_file(name, "bam.dat"), layout)


def load(name, out: Path, dat=None, **options):
    """Imports the stock, or another bam.dat of its layout, with its wiring unless one is given."""
    imported = import_bam(
        dat or reference_file(name, "bam.dat"),
        layout=reference_file(name, "layout.json"),
        out=out,
        **{"wiring": name} | options,
    )
    stock_file = read_stock_file(out)
    return Loaded(imported, stock_file.stock, read_inputs(stock_file))
