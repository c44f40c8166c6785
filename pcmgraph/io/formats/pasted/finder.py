"""The comparisons in the tables that were pasted into a text, as LaTeX, Markdown or code."""

import re
from dataclasses import replace
from typing import NamedTuple

from pcmgraph._support.display import counted
from pcmgraph.errors import InputError, located
from pcmgraph.io.cells import Kind, parse
from pcmgraph.io.formats.pasted.code import script_tables
from pcmgraph.io.formats.pasted.markup import latex_tables, markdown_tables
from pcmgraph.io.formats.pasted.table import Pasted
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.candidates import Candidate, Evidence
from pcmgraph.io.layouts.choose import choose
from pcmgraph.io.options import MAX_CELLS, MAX_MATRICES, Options, check_limit
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import read_labels

# A cell such as 1:3 is a ratio in a spreadsheet, but means something else in code.
_ENTRY = re.compile(r"[-+\d.,/ eE]*")


class _PastedCells(NamedTuple):
    """What was found in a pasted table. `is_square` if the whole table must be one matrix."""

    found: Candidate
    table: Pasted
    where: str
    is_square: bool

    def extract(self, options: Options) -> Judgements:
        with located(self.where):
            data, height = self.found.extract(options), len(self.table.rows)
            if self.is_square and data.n != height:
                raise InputError(
                    f"Only {data.n:,} of its {height:,} rows make a matrix. Write the same entry, "
                    "such as 1, all along its diagonal."
                )
            if self.table.labels:
                data = replace(data, labels=read_labels(self.table.labels, data.n))
        return data.noting(self.table.notes)


def pasted_tables(text: str, options: Options) -> list[Candidate]:
    """The records of all the tables in a text, in order."""
    tables = [*latex_tables(text), *markdown_tables(text), *script_tables(text)]
    check_limit(len(tables), MAX_MATRICES, "matrices")
    check_limit(sum(len(row) for table in tables for row in table.rows), MAX_CELLS, "cells")
    found, line, counted_to = [], 1, 0
    for table in sorted(tables, key=lambda table: table.start):
        line, counted_to = line + text.count("\n", counted_to, table.start), table.start
        found += _records(table, f"the table at line {line}", options)
    return found


def _records(table: Pasted, where: str, options: Options) -> list[Candidate]:
    """The comparisons in one table; or one record with the reason why it has none."""
    is_square = table.is_bare and options.layout not in ("pairs", "counts", "matches", "table")
    decimal = "." if table.is_bare and options.decimal == "auto" else options.decimal
    try:
        if fault := table.fault or (_fault_in_square(table.rows) if is_square else ""):
            raise InputError(fault)
        found = choose({"": Grid(enumerate(table.rows, 1), decimal)}, options)[""]
        if not (kept := [one for one in found if not one.is_left_out]):
            raise InputError(" ".join(found[0].cautions) or found[0].problem)
    except InputError as error:
        # A script has other arrays too. Only one that starts as a matrix does keeps its name.
        is_matrix = table.fault or (is_square and parse(table.rows[0][0]).kind == Kind.ONE)
        record = Candidate("", Evidence.STATED, None, title=table.title, is_left_out=not is_matrix)
        return [record._replace(problem=f"{where}: " + error._message)]
    if is_square or len(kept) == 1:  # a square is one matrix, whatever smaller ones lie in it
        kept = [kept[0]._replace(title=table.title or kept[0].title)]
    if options.layout in ("best-worst", "table"):  # their cells are not read through `extract`
        return [one._replace(cells=None) for one in found if not one.is_left_out]
    return [
        one._replace(cells=None, content=_PastedCells(one, table, where, is_square), problem="")
        for one in kept
    ]


def _fault_in_square(rows: list[list[str]]) -> str:
    """Why the rows of a literal are not a square of numbers, or ""."""
    for i, row in enumerate(rows, 1):
        for j, (text, cell) in enumerate(zip(row, map(parse, row), strict=True), 1):
            is_number = cell.is_number and _ENTRY.fullmatch(text)
            if not (is_number or cell.kind in (Kind.BLANK, Kind.MISSING)):
                return (
                    f"The entry at row {i}, column {j} is {text!r:.40}, and no formula is worked "
                    "out. Write a number or a fraction there."
                )
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows):
            return (
                f"It has {len(rows):,} rows, but row {i} has {counted(len(row), 'cell')}. Give a "
                "square matrix."
            )
    return ""
