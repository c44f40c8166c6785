"""Choose the command, and turn its errors into a message and an exit status."""

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path

from pcmgraph import __version__
from pcmgraph.cli.output import discard_output, tell
from pcmgraph.errors import InputError, PCMError

# Each command is a module of this package, with `configure(parser)` and `run(args) -> int`.
# Only the one that was asked for is imported, so that no command pays for another's dependencies.
_COMMANDS = {
    "solve": "find the weights whose worst error is least",
    "reconcile": "fit measured differences or ratios, and find the measurement to redo",
    "dominance": "rank by wins, and test for cycles of wins",
    "priorities": "rank the items by any weighting method",
    "compare": "set the weights of all the methods side by side",
    "consistency": "report the consistency ratio and other indices",
    "revisit": "show which judgement to change, and to what",
    "panel": "weigh several people's answers, and the group's",
    "best-worst": "find weights by the Best-Worst Method",
    "hierarchy": "rank alternatives by a hierarchy of criteria",
    "mean-error": "find the weights whose mean error is least",
    "verify": "prove the result in exact arithmetic",
    "inspect": "list the tables in a file, and say how each is read or why it is not",
    "graph": "write the comparisons as a graph, in GraphML or DOT",
    "plot": "draw an overview as PNG, SVG or PDF",
}

_OUTPUT_FLAGS = "output", "plot", "script"  # every flag that names a file to write

_BAD_INPUT, _INTERRUPTED, _BROKEN_PIPE = 2, 130, 141


class _ClosedOutput(io.StringIO):
    """Stands in for a standard output that was closed, so that printing a result is an error."""

    def write(self, text: str) -> int:
        raise OSError(errno.EBADF, "standard output is closed")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label outside the console's code page
    # Python sets a closed stream to None. `print` would then drop the result in silence, and
    # would send the notes to standard output.
    with (
        redirect_stdout(sys.stdout or _ClosedOutput()),
        redirect_stderr(sys.stderr or io.StringIO()),
    ):
        try:
            return _run(sys.argv[1:] if argv is None else argv)
        finally:
            _flush_or_discard()


def _run(argv: Sequence[str]) -> int:
    try:
        try:
            args = _parse(argv)
            _protect_input(args)
            status: int = args.run(args)
        finally:
            sys.stdout.flush()  # also after --help, which ends by raising SystemExit
    except BrokenPipeError:
        return _BROKEN_PIPE
    except PCMError as error:
        return _fail(error._message)
    except OSError as error:
        if error.filename is None:  # a named file's errors become PCMErrors, so this is a stream's
            return _fail(f"Cannot write the output: {error.strerror or error}.")
        return _fail(str(error))
    except MemoryError:
        return _fail("There is not enough memory for this input.")
    except KeyboardInterrupt:
        return _INTERRUPTED
    return status


def _protect_input(args: argparse.Namespace) -> None:
    """Refuse to write over the file that is read, under whatever name or link."""
    source = getattr(args, "file", None)
    outputs = filter(None, (getattr(args, flag, None) for flag in _OUTPUT_FLAGS))
    for output in outputs:
        if source is not None and _is_same_file(source, output):
            raise InputError(
                f"{output} is the file that is read, and writing would replace its data. "
                "Give the output another name."
            )


def _is_same_file(source: str, output: str) -> bool:
    """Whether both exist and are one file. The source "-" is the file behind standard input."""
    try:
        read = os.fstat(sys.stdin.fileno()) if source == "-" else Path(source).stat()
        return os.path.samestat(read, Path(output).stat())
    except (OSError, ValueError, AttributeError):  # reading or writing will say what is wrong
        return False


def _flush_or_discard() -> None:
    """Leave nothing unwritten in the two streams. Python exits with 120 if its own flush fails."""
    for stream in sys.stdout, sys.stderr:
        try:
            stream.flush()
        except OSError:
            discard_output(stream)


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="pcmgraph",
        description="Priority weights from pairwise comparisons, with the least worst error.",
        epilog="To begin: pcmgraph solve --example paper_4x4",
    )
    parser.add_argument("--version", action="version", version=f"pcmgraph {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(
            name, help=summary, description=description, allow_abbrev=False
        )
        if name in argv[:1]:
            module = import_module(f"pcmgraph.cli.{name.replace('-', '_')}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser.parse_args(argv)


def _fail(message: str) -> int:
    tell("pcmgraph: error", message)
    return _BAD_INPUT
