"""What holds for every command: the process's set-up, and how it ends."""

import gc
import io
import os
import signal
import sys
from types import FrameType

from otolith.flows.cli.app import app
from otolith.flows.cli.options import FAILED, INTERRUPTED, MISTAKE
from otolith.flows.progress import messages
from otolith.schemas.errors import InputError

# At Python's default of 700, a quarter of the time of importing goes on looking for garbage.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


class _CtrlC:
    """Notes the key, since some libraries turn the interruption into an error of their own."""

    was_pressed = False

    def __call__(self, number: int, frame: FrameType | None) -> None:
        self.was_pressed = True
        raise KeyboardInterrupt


def main() -> None:
    _set_up()
    ctrl_c = _CtrlC()
    signal.signal(signal.SIGINT, ctrl_c)
    try:
        # On Windows, wildcards and $names would otherwise be expanded even within a query.
        app(prog_name="otolith", windows_expand_args=False)
    except BaseException as error:
        if ctrl_c.was_pressed:
            _leave("Stopped.", INTERRUPTED)
        if isinstance(error, InputError):
            _leave(f"Error: {error}", MISTAKE)
        if isinstance(error, OSError):
            _leave(f"Error: {error}", FAILED)
        raise
    finally:
        # Or Python would search all the libraries for garbage once more as it exits.
        gc.freeze()


def _set_up() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A letter that the console's code page lacks must not cost the user the result.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _leave(message: str, status: int) -> None:
    messages.print(message, style="red")
    sys.exit(status)
