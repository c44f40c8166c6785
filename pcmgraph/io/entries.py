"""The tables that were chosen in a file: their names in `read_all`, and their PCMs."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from pcmgraph._support.display import counted, listing
from pcmgraph._support.messages import Message, Wording, joined, without_spent_hints
from pcmgraph.errors import InputError, located
from pcmgraph.io.formats.recognition import find_tables
from pcmgraph.io.layouts.candidates import Candidate, Evidence
from pcmgraph.io.options import Options
from pcmgraph.model.pcm import PCM
from pcmgraph.model.records import Record

SEE_INSPECT = Message(
    "To see what was found in the file, use ", Wording("pcmgraph.inspect", "pcmgraph inspect"), "."
)
_SKIP_PEOPLE = Message(
    "To go on without such people, use ", Wording('read_all(errors="keep")', "pcmgraph panel"), "."
)


class UnreadTable(NamedTuple):
    """A table that was found in a file, with all that it takes to read it.

    Attributes:
        where: The file, the sheet and the matrix or person, to put before an error.
        sheet: The name of its sheet, or "".
        found: The detector's record of the table.
        notes: The notes on the whole file.
        options: The user's options.
    """

    where: str
    sheet: str
    found: Candidate
    notes: list[str]
    options: Options

    def pcm(self) -> PCM:
        """The PCM. An error starts with the file and the table, and ends with what to try next."""
        with located(self.where):
            outcome = self.pcm_or_error()
            if isinstance(outcome, PCM):
                return outcome
            advice = _SKIP_PEOPLE if self.found.person else SEE_INSPECT
            outcome.args = (outcome._message + " " + advice,)
            raise outcome

    def pcm_or_error(self) -> PCM | InputError:
        """The PCM, or the error that reading it gives."""
        found = self.found
        try:
            judgements = found.extract(self.options)
        except InputError as error:
            message = joined(" ", [error._message, *found.cautions])
            error.args = (without_spent_hints(message, self.options.given),)
            return error.with_traceback(None)
        return PCM(judgements.noting([*self.notes, *found.notes]))

    def given_weights(self) -> PCM | InputError:
        """The outcome for weights that were left out. Having no name is no problem for those."""
        problem = "" if self.found.content else self.found.problem
        return self._replace(found=self.found._replace(problem=problem)).pcm_or_error()

    def record(self, number: int) -> Record:
        """What `read_all` keeps about it, given its position in the file."""
        found = self.found
        texts = found.title, found.above, found.person, found.question
        return Record(number, self.sheet, str(found.cells or ""), *texts)


class Contents(NamedTuple):
    """The tables of a file: those with a name, and those left out; and the notes on all."""

    entries: dict[str, UnreadTable]
    left_out: list[UnreadTable]
    notes: list[str]

    def refusal(self) -> str:
        """Why there are no entries: the problem of the surest table that was left out."""
        entry = min(self.left_out, key=lambda entry: entry.found.evidence is Evidence.SHAPE)
        found = entry.found
        where = f"Sheet {entry.sheet!r} was not read. " if entry.sheet and found.layout else ""
        parts = [where + found.problem, *found.cautions, *self.notes, SEE_INSPECT]
        return without_spent_hints(joined(" ", dict.fromkeys(parts)), entry.options.given)


def contents_of(file: str, content: Any, options: Options) -> Contents:
    """Find the tables in a file's bytes, text or DataFrame, and name them."""
    sheets, notes = find_tables(content, options)
    left_out = [
        UnreadTable(file, sheet, table, [], options)
        for sheet, tables in sheets.items()
        for table in tables
        if table.is_left_out
    ]
    entries = _named(file, sheets, notes + _notes_on([e.found for e in left_out]), options)
    if entries and options.question is not None:
        entries = _answers_to(options.question, entries)
    return Contents(entries, left_out, notes)


def _notes_on(left_out: list[Candidate]) -> list[str]:
    """Why the first table of comparisons was left out, and where all the other tables are."""
    notes: list[str] = []
    first = next((table for table in left_out if table.evidence is not Evidence.SHAPE), None)
    if first is not None:
        start = f"The table at {first.cells} was set aside. " if first.cells else "Left out "
        notes.append(start + first.problem)
    if others := [table for table in left_out if table is not first]:
        places = listing([str(table.cells) for table in others if table.cells])
        count = counted(len(others), "other table") + (f", at {places}" if places else "")
        notes.append(f"Left out {count}. " + SEE_INSPECT)
    return notes


def _named(
    file: str, sheets: Mapping[str, list[Candidate]], notes: list[str], options: Options
) -> dict[str, UnreadTable]:
    """Name the tables that are not left out: by sheet and title, or in a survey by person."""
    kept = {sheet: [t for t in tables if not t.is_left_out] for sheet, tables in sheets.items()}
    survey_count = sum(bool(tables[0].person) for tables in kept.values() if tables)
    entries: dict[str, UnreadTable] = {}
    for sheet, tables in kept.items():
        titles, notes_on_titles = _distinct([table.title for table in tables])
        all_notes = notes + notes_on_titles
        place = f"{file}, sheet {sheet!r}" if sheet else file
        for title, table in zip(titles, tables, strict=True):
            if table.person:
                name, where = title, f"{place}, person {table.person!r}"
                if survey_count > 1 or title in sheets:
                    name, table = _with_sheet(sheet, title, table)
            else:
                needs_title = len(tables) > 1 or table.question not in ("", sheet)
                name = f"{sheet}: {title}" if sheet and needs_title else sheet or title
                where = f"{place}, matrix {title!r}" if len(tables) > 1 else place
            entries[name] = UnreadTable(where, sheet, table, all_notes, options)
    return entries


def _answers_to(question: str, entries: Mapping[str, UnreadTable]) -> dict[str, UnreadTable]:
    """The entries for one question, by person.

    In a file with no survey, the question is either part of a name such as "Ann: cost", which is
    made of a sheet and a title, or is a title itself.
    """
    by_question: dict[str, dict[str, UnreadTable]] = defaultdict(dict)
    has_survey = any(entry.found.person for entry in entries.values())
    for name, entry in entries.items():
        if entry.found.person:
            by_question[entry.found.question][entry.found.person] = entry
        elif ": " in name and not has_survey:
            first, second = name.split(": ", 1)
            by_question[second][first] = by_question[first][second] = entry
    if not (isinstance(question, str) and question in by_question):
        known = listing([repr(name) for name in by_question if name], 20)
        choice = f"Choose from {known}" if known else "It has none"
        raise InputError(f"{question!r:.60} is not a question in it. {choice}.")
    return by_question[question]


def _with_sheet(sheet: str, title: str, table: Candidate) -> tuple[str, Candidate]:
    """The name and the record of a person, in a workbook with surveys on several sheets.

    If a sheet has one question, its name is taken for that question: Ann on the sheet "cost" is
    "Ann: cost". If it has several, its name is added to each person's: "Round 2, Ann: cost".
    """
    if title == table.person:
        return f"{title}: {sheet}", table._replace(question=sheet)
    return f"{sheet}, {title}", table._replace(person=f"{sheet}, {table.person}")


def _distinct(titles: list[str]) -> tuple[list[str], list[str]]:
    """A different name for each matrix of a sheet, and a note if the titles had to be dropped.

    The titles Ann, Bob, "" and Ann give the names "Ann (1)", "Bob", "3" and "Ann (4)".
    """
    counts = Counter(titles)
    numbers = [str(number + 1) for number in range(len(titles))]
    names = [
        f"{title} ({number})" if title and counts[title] > 1 else title or number
        for title, number in zip(titles, numbers, strict=True)
    ]
    if len(titles) > 1 and titles[0] and len(counts) == 1:
        return numbers, [f"All the matrices have the title {titles[0][:60]!r}, and were numbered."]
    if len(set(names)) < len(names):
        return numbers, ["The titles of the matrices clash with their numbers, and were dropped."]
    return names, []
