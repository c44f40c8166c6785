r"""Tables in LaTeX and Markdown, as people paste them from papers and notes.

Both are read with regular expressions, and nothing is typeset. The two share a file because a
Markdown cell often holds LaTeX, as in ``$\frac{1}{3}$``. Org mode and database shells draw tables
with the same bars as Markdown, so those are read too.
"""

import re
import unicodedata
from collections.abc import Iterator
from itertools import groupby

from pcmgraph.io.formats.pasted.table import Pasted, computed
from pcmgraph.io.formats.text import with_long_cells_masked
from pcmgraph.io.options import MAX_CELLS, check_limit

_NEARBY = 400  # characters in which a table's name or caption is looked for
_DEEPEST = 4  # tables in cells of tables
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"  # an argument in braces, up to three deep
_OPTION = r"(?:\[[^\[\]\n]*\])?"  # an optional argument, such as [2pt]
# The names of the environments that hold a table or a matrix.
_KIND = r"tabular[xy*]?|tabu|long(?:table|tblr)|tblr|(?:block)?array|\w*[mM]atrix\*?|Nice\w+"
# A table or matrix with no other inside it.
_ENVIRONMENT = re.compile(
    rf"\\begin\{{({_KIND})\}}((?:(?!\\begin\{{(?:{_KIND})\}}).)*?)\\end\{{\1\}}", re.DOTALL
)
# A matrix of plain TeX, such as \bordermatrix{...}.
_COMMAND = re.compile(rf"\\((?:k?border|p)?matrix)\s*+({_GROUP})")
_COLUMN_SETTINGS = re.compile(rf"(?:\s*+{_OPTION}\s*+{_GROUP})")
_ENDS_A_ROW = re.compile(r"\\\\\s*+(\[[^\[\]\n]*\]|\\[a-z]+|\s)*$")
_COMMENT = re.compile(r"(\\.)|%.*")  # the first branch passes over an escaped sign, such as \%
_ROW_END = re.compile(rf"(?:\\\\|\\cr\b|\\tabularnewline\b){_OPTION}")
_CELL_END = re.compile(r"(?<!\\)&")
_SPAN = re.compile(rf"\s*+\\multicolumn\s*+\{{(\d{{1,3}})\}}\s*+{_GROUP}")
# What may follow a matrix and change it: ^T, ^{-1} or a prime.
_POWER = re.compile(r"\s*+(?:\\right\s*+\\?\S|[\])])?\s*+(\^\S+|')")
# The A of "A = \left(", just before a matrix.
_NAME = re.compile(
    r"([^\s$=&\[(]+(?:\([^\s()]*\))?)\s*+&?=\s*+&?\s*+(?:\\left\s*+\\?\S|[\[(])?\s*+$"
)
_CAPTION = re.compile(rf"\\caption\*?{_OPTION}({_GROUP})")

# Commands that show no text, with their arguments: rules, colours, spacing and labels.
_INVISIBLE = re.compile(
    r"\\(?:hline|hdashline|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head|end(?:last)?foot)"
    rf"\b{_OPTION}|\\end\{{block\}}|\\(?:begin\{{block\}}|c(?:line|midrule)(?:\(\w*\))?|hhline|label"
    rf"|noalign|(?:row|cell|text)?color|[hv]?phantom|[hv]space\*?|rotatebox|caption|parbox"
    rf"|multirow{_OPTION}\{{[^{{}}]*\}}){_OPTION}(?:{_GROUP}|\*)"
)
# Commands that only change how their text looks, and the marks of math mode.
_STYLE = re.compile(
    r"\\(?:(?:text|math)(?:bf|it|rm|sf|tt|sc|normal|cal)?|bf|it|rm|em|emph|bm|boldsymbol|bfseries"
    r"|underline|mbox|num|makecell|thead|shortstack|centering|small|footnotesize|(?:display|text"
    r"|script)style)(?![a-zA-Z])|\\[()!]|(?<!\\)\$"
)
_ARGUMENT = r"\s*+(\{[^{}]*\}|\d)"
_ACCENTS = dict(zip("`'^~\"Hvc", "\u0300\u0301\u0302\u0303\u0308\u030b\u030c\u0327", strict=True))
_ACCENTED = re.compile(r"""\\([`'^~"]|[Hvc](?![a-zA-Z]))\s*+\{?([a-zA-Z])""")
# Markup and its plain text, in the order in which they are replaced.
_PLAIN = {
    rf"\\(?:[cdst]|nice)?frac{_ARGUMENT}{_ARGUMENT}": r" \1/\2 ",
    r" ?\\(?:over|slash)(?![a-zA-Z])\s*+": "/",
    r"\\(?:ast|star)\b": "*",
    r"\\[,;: \\]|\\q?quad\b|~": " ",
    r"(?<!\\)[{}]": "",
    r"\\([&%_#${}])": r"\1",
}

# Markdown's line under a header, such as |---|:-:|.
_RULE = re.compile(r"(?=.*(?:--|==|:-|-:)|\s*\|)(?=.*[|+])(?=.*[-=])[-=|+: \t]+")
_BAR = re.compile(r"(?<!\\)\|")
_MARKDOWN_STYLE = re.compile(r"(\*{1,3}|_{1,3}|`)(?=[^\s*_])(.*?\S)\1")
_TAG = re.compile(r"</?(?:b|i|em|strong|sub)>|(<br ?/?>|&nbsp;)")
_LONGEST_CELL = 1000


# LaTeX


def latex_tables(text: str) -> Iterator[Pasted]:
    """Each table or matrix environment, or else rows that were copied without one."""
    if "&" not in text or "\\" not in text:
        return
    text = with_long_cells_masked(text, r"\\")
    check_limit(text.count("&"), MAX_CELLS, "cells")
    # Comments become spaces, so that offsets into the text stay the same.
    text = _COMMENT.sub(lambda found: found[1] or " " * len(found[0]), text)
    for _ in range(_DEEPEST):
        text = _ENVIRONMENT.sub(_one_column_as_text, text)
    matches = [*_ENVIRONMENT.finditer(text), *_COMMAND.finditer(text)]
    for found in matches:
        rows = _latex_rows(found[2][1:-1] if found.re is _COMMAND else _body(found))
        is_bare = "tab" not in found[1].lower() and bool(rows) and rows[0][0] == "1"
        if is_bare:  # cells at the end of a row can be left out
            rows = [row + [""] * (len(rows) - len(row)) for row in rows]
        power = _POWER.match(text, found.end())
        if len(rows) > 1:
            fault = computed(power[1]) if power else ""
            yield Pasted(found.start(), _latex_title(text, found), rows, is_bare, fault=fault)
    if not matches and (lines := _rows_without_environment(text)):
        yield Pasted(text.index(lines[0]), "", [row for line in lines for row in _latex_rows(line)])


def _latex_text(cell: str) -> str:
    """A cell's text without its styling. An unknown command stays, so it is never a number."""
    if re.search(r"[\\{}$~]", cell):
        cell = _STYLE.sub("", _INVISIBLE.sub("", cell))
        cell = _ACCENTED.sub(lambda found: found[2] + _ACCENTS[found[1]], cell)
        cell = unicodedata.normalize("NFC", re.sub(r"\{(\{[^{}]*\})\}", r"\1", cell))
        for markup, text in _PLAIN.items():
            cell = re.sub(markup, text, cell)
    return " ".join(cell.split())


def _body(environment: re.Match[str]) -> str:
    """The rows of an environment, without the arguments that set its width and its columns."""
    kind, body = environment.groups()
    if "matrix" in kind.lower():
        return re.sub(rf"^{_OPTION}", "", body)
    for _ in range(2 if kind in ("tabularx", "tabulary", "tabular*") else 1):
        if settings := _COLUMN_SETTINGS.match(body):
            body = body[settings.end() :]
    return body


def _one_column_as_text(environment: re.Match[str]) -> str:
    """Replace a table of one column by its text, padded to the same length.

    Authors put such a table inside a cell to break a long label into lines.
    """
    if _CELL_END.search(environment[2]):
        return environment[0]
    return _ROW_END.sub(" ", _body(environment)).ljust(len(environment[0]))


def _rows_without_environment(text: str) -> list[str]:
    """The lines with an & in them, if all but the last end as a row of a table does."""
    lines = [line for line in text.split("\n") if "&" in line]
    is_ended = [bool(_ENDS_A_ROW.search(line[-_NEARBY:])) for line in lines[:-1]]
    return lines if all(is_ended) and r"\\" in "".join(lines[:1]) else []


def _latex_rows(body: str) -> list[list[str]]:
    """The text of each cell. A cell that spans several columns is followed by blanks."""
    rows = []
    for line in _ROW_END.split(body):
        row = []
        for cell in _CELL_END.split(_INVISIBLE.sub("", line)):
            if span := _SPAN.match(cell):
                row += [_latex_text(cell[span.end() :]), *[""] * (int(span[1]) - 1)]
            else:
                row.append(_latex_text(cell))
        if row != [""]:
            rows.append(row)
    return rows


def _latex_title(text: str, table: re.Match[str]) -> str:
    """The A of "A = ...", or else the caption of the table environment around the table."""
    before = text[max(table.start() - _NEARBY, 0) : table.start()]
    if name := _NAME.search(before[-80:]):
        return _latex_text(name[1])
    _, is_in_float, above = before.rpartition(r"\begin{table")
    below = text[table.end() : table.end() + _NEARBY].partition(r"\end{table")[0]
    caption = _CAPTION.search(above + below) if is_in_float else None
    return _latex_text(caption[1]) if caption and r"\end{table" not in above else ""


# Markdown


def markdown_tables(text: str) -> Iterator[Pasted]:
    """Each run of lines with bars, if its first or second line is a rule such as |---|---|."""
    if "|" not in text or not re.search(r"-[ :]*[|+]|[|+][ :]*-", text):
        return
    text = with_long_cells_masked(text)
    check_limit(text.count("|") - text.count("\n|"), MAX_CELLS, "cells")
    start, above = 0, ""  # `above` is the last line of the prose before the table
    for has_bars, run in groupby(text.split("\n"), lambda line: "|" in line or _is_rule(line)):
        lines = list(run)
        if has_bars and any(map(_is_rule, lines[:2])):
            rows = [_markdown_cells(line) for line in lines if not _is_rule(line)]
            if len(rows) > 1:
                yield Pasted(start, _markdown_title(above), rows)
        above = "" if has_bars else next((line for line in lines[::-1] if line.strip()), "")
        start += sum(map(len, lines)) + len(lines)


def _is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line))


def _markdown_cells(line: str) -> list[str]:
    cells = _BAR.split(line.strip())
    # A bar at the start or the end of the line leaves an empty piece, which is no cell.
    inner = cells[0 if cells[0] else 1 : None if cells[-1] else -1]
    return [_markdown_text(cell.replace("\\|", "|")) for cell in inner]


def _markdown_text(cell: str) -> str:
    """A cell's text without emphasis, code marks, HTML tags or LaTeX."""
    cell = _TAG.sub(lambda tag: " " if tag[1] else "", cell).strip()
    while len(cell) < _LONGEST_CELL and (styled := _MARKDOWN_STYLE.fullmatch(cell)):
        cell = styled[2]
    is_math = re.fullmatch(r"\$.*\$|\\.+", cell)  # between dollars, or starting with a command
    return _latex_text(cell) if is_math else cell.replace("\\_", "_")


def _markdown_title(line: str) -> str:
    """The heading or the short line over a table."""
    title = _markdown_text(line.strip("# \t").removesuffix(":"))
    return title if line.startswith("#") or len(title) <= 60 else ""
