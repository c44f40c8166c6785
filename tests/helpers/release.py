"""Record what this version offers and stores, so that the tests hold later versions to it.

Run it once for each release, as docs/architecture.md says, and commit what it writes in
`tests/data`. `interface.txt` only ever gains lines. Use the lowest versions of the dependencies,
since an older numpy cannot open the pickles of a newer one.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import pickle
from argparse import ArgumentParser
from importlib import import_module
from unittest.mock import patch

import pcmgraph as pg
from pcmgraph.cli.main import _COMMANDS, main
from tests.helpers import DATA
from tests.helpers.results import released_results

INTERFACE = DATA / "interface.txt"

_SURVEY = "name,x vs y wrt a,x vs y wrt b,a vs b\nAnn,3,1/2,2\nBob,5,1,4\n"
_EXAMPLE = "--example paper_4x4"
# The arguments and the standard input with which each command prints its JSON.
_RUNS = {
    **dict.fromkeys(["solve", "priorities", "compare", "consistency"], (_EXAMPLE, "")),
    **dict.fromkeys(["revisit", "verify", "mean-error"], (_EXAMPLE, "")),
    "inspect": ("-", "1,2\n1/2,1\n"),
    "panel": ("- --coding ratio --question a", _SURVEY),
    "hierarchy": ("- --coding ratio", _SURVEY),
    "best-worst": ("-", "criterion,best_to_others,others_to_worst\na,1,8\nb,2,5\nc,8,1\n"),
    "reconcile": ("-", "a,b,difference\nx,y,1\ny,z,1\nx,z,3\n"),
    "dominance": ("-", "winner,loser\nx,y\nx,y\ny,z\nz,x\n"),
}


def interface():
    """A line for each public name, parameter with its default, flag and JSON key."""
    return {*_names(), *_flags(), *_json_keys()}


def _names():
    for module in pg, pg.exact, pg.graph, pg.plot, pg.random, pg.examples:
        for name in module.__all__:
            value, name = getattr(module, name), f"{module.__name__}.{name}"
            yield name
            if inspect.isfunction(value) or value is pg.PCM:
                yield from _parameters(name, value)
            if value is pg.PCM or dataclasses.is_dataclass(value):
                members = {*dir(value), *getattr(value, "__dataclass_fields__", ())}
                for member in (one for one in members if not one.startswith("_")):
                    yield f"{name}.{member}"
                    if inspect.isroutine(method := getattr(value, member, None)):
                        yield from _parameters(f"{name}.{member}", method)


def _parameters(name, function):
    if not callable(function):  # a cached property
        return
    parameters = inspect.signature(function).parameters.values()
    for position, one in enumerate(parameters):
        place = "by keyword" if one.kind is one.KEYWORD_ONLY else f"at {position}"
        default = "" if one.default is one.empty else f"={one.default!r}"
        yield f"{name} takes {one.name}{default} {place}"
    yield f"{name} needs only {[one.name for one in parameters if one.default is one.empty]}"


def _flags():
    for command in _COMMANDS:
        parser = ArgumentParser()
        import_module(f"pcmgraph.cli.{command.replace('-', '_')}").configure(parser)
        for action in parser._actions:
            for flag in action.option_strings:
                yield f"pcmgraph {command} {flag}, by default {action.default!r}"
                yield from (f"pcmgraph {command} {flag} {one}" for one in action.choices or ())


def _json_keys():
    for command in _RUNS.keys() & _COMMANDS.keys():
        arguments, text = _RUNS[command]
        out, stdin = io.StringIO(), io.TextIOWrapper(io.BytesIO(text.encode()))
        with contextlib.redirect_stdout(out), patch("sys.stdin", stdin):
            assert main([command, *arguments.split(), "--json"]) == 0
        yield from _keys(f"pcmgraph {command} --json has ", json.loads(out.getvalue()))


def _keys(path, value):
    if isinstance(value, list):
        for entry in value:
            yield from _keys(f"{path}[]", entry)
    elif isinstance(value, dict):
        for key, entry in value.items():
            yield f"{path}.{key}"
            yield from _keys(f"{path}.{key}", entry)


def contents(result):
    """What a stored result holds, as JSON types."""
    if isinstance(result, pg.PCM):
        return [[a, b, str(ratio)] for a, b, ratio in result.pairs()]
    return result.to_dict()


def record():
    lines = interface() | set(INTERFACE.read_text(encoding="utf-8").splitlines())
    INTERFACE.write_text("".join(f"{line}\n" for line in sorted(lines)), encoding="utf-8")
    results = released_results()
    (DATA / f"results-{pg.__version__}.pickle").write_bytes(pickle.dumps(results))
    held = {name: contents(result) for name, result in results.items()}
    (DATA / f"results-{pg.__version__}.json").write_text(json.dumps(held) + "\n", encoding="utf-8")


if __name__ == "__main__":
    record()
