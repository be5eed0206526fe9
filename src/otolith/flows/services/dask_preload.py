"""What a local worker does as it starts, while the base fit is still under way."""

import gc
from importlib import import_module


def dask_setup(worker: object) -> None:
    """Dask calls this by its name."""
    gc.disable()
    import_module("otolith.flows.fan_out")
    gc.freeze()
    gc.enable()
