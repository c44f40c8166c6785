"""Run every example in the README, the docs and the docstrings.

A page runs from top to bottom in an empty folder. `pycon` blocks are doctests. In `console` blocks
each `$ pcmgraph ...` line is run, and what follows it is its standard error and then its output.
A block after `<!-- file: NAME -->` is saved under that name. `sh` blocks set up an environment or
run a benchmark, and are not run here.
"""

import doctest
import importlib
import re
import shlex
import sys
from pathlib import Path

import pytest

import pcmgraph as pg

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SOURCE = Path(pg.__file__).parent
MODULES_WITH_EXAMPLES = [
    ".".join(path.relative_to(SOURCE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(SOURCE.rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n+)?^```(\S*)[^\n]*\n(.*?)^```$", re.M | re.S)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


def run_doctest(test):
    report = []
    result = doctest.DocTestRunner(optionflags=FLAGS).run(
        test, out=report.append, clear_globs=False
    )
    assert not result.failed, "".join(report)


def run_console(block, cli):
    for step in re.split(r"^\$ ", block, flags=re.M)[1:]:
        command, _, expected = step.partition("\n")
        program, *argv = shlex.split(command)
        assert program == "pcmgraph"
        status, out, err = cli(*argv)
        assert doctest.OutputChecker().check_output(expected, err + out, FLAGS), err + out
        assert (status == 2) == ("error:" in err)


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, cli):
    names = {}
    for file, language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        assert language != "python", "write Python examples as pycon, so that they run"
        if file:
            Path(file).write_text(block, encoding="utf-8")
        elif language == "console":
            run_console(block, cli)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            run_doctest(test)
            names = test.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_formulas_show_on_github(page):
    """GitHub reads a page as Markdown first, and only then looks for formulas in what is left."""
    text = re.sub("`[^`]*`", "code", BLOCK.sub("", page.read_text(encoding="utf-8")))
    for match in re.finditer(r"\$\$[^$]*\$\$|\$[^$]*\$", text):
        formula, before, after = match[0], text[: match.start()], text[match.end() :]
        assert "*" not in formula, r"two stars make italics, so write \ast"
        if formula.startswith("$$"):
            assert before.endswith("\n\n"), formula
            assert after[:2].isspace(), formula
        else:
            assert before[-1] in " \n(", formula
            assert formula[1:-1] == formula[1:-1].strip()
            is_in_table = before.rpartition("\n")[2].startswith("|")
            assert not (is_in_table and "|" in formula), r"a bar ends the cell, so write \lvert"


@pytest.mark.slow
@pytest.mark.parametrize("module", MODULES_WITH_EXAMPLES)
def test_docstrings(module):
    for test in doctest.DocTestFinder().find(importlib.import_module(module), globs={"pg": pg}):
        run_doctest(test)
