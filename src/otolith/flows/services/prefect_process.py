"""The temporary Prefect server's process. Arguments: its home folder, and any cache folder."""

import asyncio
import gc
import os
import secrets
import shutil
import socket
import sqlite3
import sys
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path

from otolith.flows.services.child import LOOPBACK, announce


def serve(home: Path, cache: Path | None = None) -> None:
    os.environ["PREFECT_HOME"] = str(home)
    os.environ["PREFECT_SERVER_UI_STATIC_DIRECTORY"] = str(home / "page")
    # Prefect would read settings from files in the user's working folder.
    os.chdir(home)
    # A third of the start-up would go on searching new, live objects for garbage.
    gc.disable()
    import uvicorn
    from prefect.server.api.server import create_app

    _create_database(home / "prefect.db", (cache or home) / f"prefect-{version('prefect')}.db")
    # An ephemeral server has no page, and follows no schedule.
    app = create_app(ephemeral=os.environ.get("PREFECT_SERVER_UI_ENABLED") != "true")
    server = uvicorn.Server(uvicorn.Config(app, log_level="warning"))
    gc.freeze()
    gc.enable()
    with socket.create_server((LOOPBACK, 0)) as listener:
        announce(f"http://{LOOPBACK}:{listener.getsockname()[1]}/api")
        server.run([listener])


def _create_database(database: Path, empty_copy: Path) -> None:
    """Prefect's migrations take longer than all the rest, so their result is kept."""
    with suppress(OSError):
        shutil.copyfile(empty_copy, database)
        return
    database.unlink(missing_ok=True)
    from prefect.server.database import provide_database_interface

    asyncio.run(provide_database_interface().create_db())
    # A cache that cannot be written only costs time.
    with suppress(OSError, sqlite3.Error), closing(sqlite3.connect(database)) as connection:
        empty_copy.parent.mkdir(parents=True, exist_ok=True)
        unfinished = empty_copy.with_suffix(f".{secrets.token_hex(8)}")
        connection.execute("VACUUM INTO ?", [str(unfinished)])
        unfinished.replace(empty_copy)


if __name__ == "__main__":
    serve(*map(Path, sys.argv[1:]))
