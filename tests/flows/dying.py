"""The command, killed just `before` or `after` it commits its results: `dying.py WHEN run ...`."""

import sys
from contextlib import contextmanager

import psutil

from otolith.flows.cli import main
from otolith.warehouse.lake import append_results


def die_beside_the_commit(when):
    module = sys.modules[append_results.__module__]
    writing = module.writing

    def die_if(now):
        if now == when:
            print(f"Killed {when} the commit.", flush=True)
            psutil.Process().kill()

    @contextmanager
    def dying(*arguments):
        with writing(*arguments) as transaction:
            yield transaction
            die_if("before")
        die_if("after")

    module.writing = dying


if __name__ == "__main__":
    die_beside_the_commit(sys.argv.pop(1))
    main()
