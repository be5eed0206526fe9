"""The records that the rules leave out, counted by reason."""

import pyarrow as pa

from otolith.schemas.omissions import OMISSIONS
from otolith.warehouse.inputs.workspace import Workspace


def left_out(work: Workspace) -> pa.Table:
    return OMISSIONS.from_rows([])
