"""Files in formats that pcmgraph does not read, which are refused by name.

The numbers in such a file can look like comparisons. Without this check, some of them would be read
as a matrix or a list, and the result would be wrong with no warning.
"""

import re

from pcmgraph.errors import InputError
from pcmgraph.io.formats.text import start_of, with_long_cells_masked

_AS_CSV = "Copy the table into a spreadsheet, and save that as CSV."
_AS_GRAPHML = "Save the graph as GraphML or GML."
_SAMPLE = 2**16

# For each format: the pattern of a line near the start of the file, its name, and the way out.
_SIGNS = [
    (
        r"set (top_net \[|SAVED_WITH_VERSION )|make(Cluster|Node) \$net |c-network readAllCompares",
        "a SuperDecisions model",
        "Copy each matrix into a spreadsheet, where a judgement for the column's item is 1/x.",
    ),
    (
        r"(pairwise|preferences):\s*(#[^\n]*\n\s*){0,99}- *\[|Alternatives: &"
        r"|%YAML |(\w[^\n:,;]*:[ \t]*\n *)(\w[^\n:,;]*:[ \t]*\n *){0,9}- +(\[|\w+: )",
        "a YAML model, such as those for R's package ahp",
        "Save one node's judgements, such as [tea, milk, 3], as rows a,b,ratio of a CSV file. For "
        "a whole hierarchy, save one matrix for each node, under the node's name.",
    ),
    (r"(?i:(<[^<>\n]*>[ \t]*){0,9}<(!doctype html|html|table)[\s>])", "HTML", _AS_CSV),
    (r"<(\w+:)?Workbook\s", "a spreadsheet in the XML of Excel 2003", "Save it as xlsx."),
    (r"%PDF-|\{\\rtf1", "a PDF or RTF document", _AS_CSV),
    (
        r'(strict )?(di)?graph( +(\w+|"[^"\n]*"))? *\{(.*(->|--).*| *)$',
        "a DOT drawing",
        _AS_GRAPHML,
    ),
    (r"(?i:\*vertices +\d)", "a Pajek network", _AS_GRAPHML),
    (r"(<\?xml[^<>\n]*>)?<gexf\b", "a GEXF network", _AS_GRAPHML),
    (
        r'\[(Event|White|Black|Result) "[^"\n]*"\]\s*\[\w+ "',
        "a PGN file of chess games",
        "Save its White, Black and Result tags as the columns white,black,result of a CSV file.",
    ),
    (
        r"p +[\w.-]+ +\d+ +\d+ *\n(?:[cn]\b.*\n|\n){0,99}[ae] +\d+ +\d+",
        "a DIMACS graph",
        "If its arcs are comparisons, save them as the rows a,b,ratio of a CSV file. If they "
        "have lengths, build an igraph graph in Python for the functions of pcmgraph.graph.",
    ),
    (r"%%MatrixMarket ", "a Matrix Market file", "Save the whole matrix as CSV."),
    (
        # The header of today's files, or the older files' numbered names and three counts.
        r"# NUMBER ALTERNATIVES: *\d|\A\d+\n1,.*\n(?:\d+,[^\d\n].*\n)++\d+,\d+,\d+\n\d+,[\d{]",
        "a PrefLib file of preferences",
        "Count the voters who put each item above each other one, and save the rows "
        "a,b,wins_a,wins_b as CSV.",
    ),
]
_ANY_SIGN = re.compile(r"[<\[{%*$&#]|\n[ae] +\d|:\s+- |\A\d+\n")  # each pattern needs one of these


def refuse_foreign_text(text: str) -> None:
    """Raise an error that names the format of a text, if it is an unsupported one."""
    sample = start_of(text, _SAMPLE)
    if not _ANY_SIGN.search(sample):  # compiling all the patterns would slow every command's start
        return
    sample = with_long_cells_masked(sample)
    for sign, what, advice in _SIGNS:
        if re.search(rf"^[ \t]*(?:{sign})", sample, re.MULTILINE):
            raise InputError(f"It is {what}. pcmgraph does not read that format. {advice}")
