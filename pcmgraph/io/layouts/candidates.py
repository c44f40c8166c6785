"""What a detector returns: a plain description of one table that it found.

A grid is read in three steps.

1. **Detect.** A detector is a function from `Facts` and `Options` to a list of `Candidate`s. It
   looks for one kind of table, and calls no other detector. It may decline a table that looks more
   like another kind, and counts on its place in `choose.PRECEDENCE`. It raises no `InputError`:
   what is wrong or open goes into the candidate's `problem` and `doubts`.
2. **Choose.** The module `choose` ranks the detectors, and turns doubts into notes or refusals.
3. **Extract.** The candidate's `content` gives the judgements. The kind of table and the roles
   are settled by then. What is still inferred from the cells is how a value is spelt: a rounded
   reciprocal, a fraction that became a date, a percentage, two spellings of one item, and whether
   a winner is given by name or by side.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple, Protocol

from pcmgraph._support.messages import Option, hint
from pcmgraph.errors import InputError
from pcmgraph.io.areas import Area
from pcmgraph.io.grid import Grid
from pcmgraph.io.options import Options
from pcmgraph.model.judgements import Judgements


class Evidence(Enum):
    """What shows that a table holds comparisons."""

    STATED = auto()
    """The user's options or the file's format say so."""
    HEADINGS = auto()
    """The header says what each column holds: "a,b,ratio", "cost vs size", "best_to_others"."""
    SQUARE = auto()
    """A square has the same labels on two sides, or one kind of cell all along its diagonal."""
    SHAPE = auto()
    """Only the arrangement of its cells fits. A table of tallies or ranks can be arranged so too.
    If such a table cannot be read, it does not keep the file's other tables from being read."""


class Rival(NamedTuple):
    """Another reading of a table. It is worded as "If {condition}, choose {option}."."""

    condition: str
    option: Option


WINS = Rival("the cells count how often the row beat the column", Option("layout", "wins"))
RATES = Rival("they are the share of its contests that the row won", Option("layout", "rates"))
RATIOS = Rival(
    "they are meant as ratios, and should be checked as such", Option("layout", "matrix")
)

NAME_THE_ITEMS = hint(
    " If it is a survey whose columns are the pairs 1-2, 1-3, ..., 2-3, ..., name the items with ",
    Option("items"),
)


class Doubt(NamedTuple):
    """Why a table may mean something else. A strong doubt is a refusal, and a weak one a note."""

    reason: str
    rivals: Sequence[Rival]
    is_strong: bool


class Content(Protocol):
    """What a layout keeps about a table, such as its rows and columns, in order to read it."""

    def extract(self, options: Options) -> Judgements:
        """The judgements. An `InputError` names the cell that is wrong."""


class Candidate(NamedTuple):
    """One set of comparisons that a detector found. A survey has one for each person and question.

    Attributes:
        layout: The value of ``layout=`` for this reading, such as "matrix" or "survey".
        evidence: What shows that it holds comparisons.
        cells: Its range with the header and labels, or None in a format that has no cells.
        content: What reads it. This may be None only if there is a problem or a strong doubt.
        title: The words that the file puts over it. For a survey, this is its key in `read_all`.
        above: Other text in the rows over it, nearest first, which could also be its title.
        person: Who gave the answers, in a survey.
        question: What they answer, or which node they stand for, if a heading says so.
        notes: What was assumed in finding it.
        doubts: The other ways to read it.
        problem: Why it cannot be read, or "".
        cautions: What is added to its error, because it may be the cause.
        is_square: Whether it has a row and a column for each item, unlike a list or a survey.
        is_left_out: Whether it gets no key in `read_all`. `problem` then says why.
        grid: All the cells of its sheet, under the layout "table", which detects nothing.
    """

    layout: str
    evidence: Evidence
    cells: Area | None
    content: Content | None = None
    title: str = ""
    above: tuple[str, ...] = ()
    person: str = ""
    question: str = ""
    notes: Sequence[str] = ()
    doubts: Sequence[Doubt] = ()
    problem: str = ""
    cautions: Sequence[str] = ()
    is_square: bool = False
    is_left_out: bool = False
    grid: Grid | None = None

    def extract(self, options: Options) -> Judgements:
        """The judgements. An `InputError` gives the problem, or names the cell that is wrong."""
        if self.problem or self.content is None:
            raise InputError(self.problem)
        return self.content.extract(options)
