"""The command line.

A command is a function in a module of this folder, listed in `app.py`. It imports what it needs
when it is called, so that no command waits for another's libraries.
"""

from otolith.flows.cli.process import main

__all__ = ["main"]
