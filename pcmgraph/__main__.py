"""The process behind ``pcmgraph`` and ``python -m pcmgraph``."""

import gc

from pcmgraph.cli.main import main


def run() -> int:
    """Run the command line in a process that is about to end."""
    # Imports and files make many objects and little garbage. Searching them for cycles, on the
    # way and again at exit, would take longer than a small solve.
    gc.set_threshold(200_000)
    status = main()
    gc.freeze()
    return status


if __name__ == "__main__":
    raise SystemExit(run())
