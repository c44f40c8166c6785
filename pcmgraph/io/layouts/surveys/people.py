"""Whose answers a row of a survey holds, and how those answers become that person's judgements.

Both kinds of survey, wide and long, are brought into one form, `Responses`: a list of answers, each
to a pair of items. A `Part` is the entries of that list that one person gave to one question, and
becomes one PCM.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arrays import Bools, Ints
from pcmgraph._support.display import listing
from pcmgraph._support.messages import Message, Option
from pcmgraph.errors import InputError
from pcmgraph.io.cells import Kind
from pcmgraph.io.layouts.candidates import Candidate
from pcmgraph.io.layouts.facts import HeadedRows
from pcmgraph.io.options import MAX_BALLOTS, Options, check_limit
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.numbers import Number
from pcmgraph.model.reciprocity import Rule, reconcile
from pcmgraph.model.tables.columns import Column, Items, column_of, first_true, group, side_by_side
from pcmgraph.model.tables.headers import column_named
from pcmgraph.model.tables.ratios import from_ratios
from pcmgraph.model.tables.vocabulary import GROUPING_HEADINGS, is_statistic, word_of

_MOST_STATISTICS = 10  # rows


class Respondents(NamedTuple):
    """The person in each row of a table, and the question if people have a row for each."""

    persons: list[str]
    questions: list[str]
    roles: dict[str, int]
    """The columns that were used, as "person" and "question"."""
    notes: list[str]


def columns_for(role: str, table: HeadedRows, used: Collection[int], options: Options) -> list[int]:
    """The columns that may hold the "person" or the "question", the likeliest first.

    If the user chose one in ``columns=``, it is the only one. The `used` columns are never taken.
    """
    if role not in options.grouping:
        words = {k: word_of(text) for k, text in enumerate(table.header) if k not in used}
        patterns = GROUPING_HEADINGS[role]
        return [k for pattern in patterns for k in words if re.fullmatch(pattern, words[k])]
    name = options.grouping[role]
    if name is None or name == "":
        return []
    header = [table.heading(k) for k in range(max(table.width, len(table.header)))]
    column = column_named(header, str(name))
    if column is None or column in used:
        others = [repr(text) for k, text in enumerate(header) if text and k not in used]
        choices = f", or choose from {listing(others, 20)}" if others else ""
        raise InputError(
            f"No one column beside the answers is called {name!r:.40}. Give the number from 1 "
            f"of the {role}'s column{choices}."
        )
    return [column]


def names_in(table: HeadedRows, column: int) -> Column:
    """A column of names. Any ": " in them becomes a space, so that "person: question" is unique."""
    names = table.cells(column).map(lambda cell: cell.text.replace(": ", " "))
    return column_of(names.array(object), names.place)  # in which equal names have one code


def filled_forward(texts: Iterable[str]) -> list[str]:
    """The texts with each blank replaced by the text before it, which undoes merged cells."""
    filled: Iterable[str] = accumulate(texts, lambda before, text: text or before)
    return list(filled)


def are_nobodys(table: HeadedRows, may_have_means: bool = True) -> Bools:
    """Whether each row is no person's.

    Such rows are copies of the header and the rest of a Qualtrics header. With `may_have_means`,
    they are also the last rows that start with a word such as "Mean", or with Markdown's fence.
    """
    grid, rows = table.grid, table.rows
    found: Bools = (grid.codes[rows] == grid.codes[rows[:1] - 1]).all(axis=1)
    found[: qualtrics_row_count(table)] = True
    for k in range(len(rows))[-_MOST_STATISTICS:]:
        name = grid.cell(rows.item(k), 0).text
        found[k] |= may_have_means and (is_statistic(name) or name.startswith("```"))
    return found


def qualtrics_row_count(table: HeadedRows) -> int:
    """How many of the first rows still belong to a Qualtrics header: 0, 1 or 2.

    Such a header has a row of codes, one of the questions in full, and one of ids in braces.
    """
    cells = (table.grid.cell(row, 0) for row in table.rows[:2].tolist())
    return max((k for k, cell in enumerate(cells, 1) if cell.text.startswith("{")), default=0)


def without_rows(table: HeadedRows, is_dropped: Bools) -> tuple[HeadedRows, list[str]]:
    """The table without the rows that are no person's, and a note that lists those."""
    if is_dropped.all():
        raise InputError("It has a header, but nobody answers. Add a row for each person.")
    numbers = [str(number) for number in table.grid.numbers[table.rows[is_dropped]].tolist()]
    note = f"Took no person from {'rows' if len(numbers) > 1 else 'row'} {listing(numbers)}."
    return table._replace(rows=table.rows[~is_dropped]), [note] if numbers else []


def respondents(
    table: HeadedRows, used: Collection[int], options: Options, may_have_questions: bool = True
) -> Respondents:
    """Name the person in each row: by a column headed so, by a first column of names, or by number.

    If a name comes in several rows, a column such as "criterion" may tell those rows apart. That
    needs `may_have_questions`, which is false for a Best-Worst form.
    """
    count, roles = len(table.rows), {}
    if columns := [k for k in columns_for("person", table, used, options) if table.kinds(k).any()]:
        roles["person"] = columns[0]
    elif "person" not in options.grouping and 0 not in used and _starts_with_names(table):
        roles["person"] = 0
    names = names_in(table, roles["person"]).array(object).tolist() if roles else [""] * count

    questions, is_chosen = [""] * count, "question" in options.grouping
    if may_have_questions and (is_chosen or (roles and len(set(names)) < count)):
        for k in columns_for("question", table, {*used, *roles.values()}, options):
            asked = names_in(table, k).array(object).tolist()
            if is_chosen or len(set(zip(names, asked, strict=True))) == count:
                questions, roles["question"] = asked, k
                break

    persons, seen = [], Counter[tuple[str, str]]()
    for row, name, question in zip(table.rows.tolist(), names, questions, strict=True):
        seen[name, question] += 1
        times = seen[name, question]
        if "person" not in roles:
            persons.append(str(times))
        elif not name:
            persons.append(f"row {table.grid.numbers[row]}")
        else:
            persons.append(name if times == 1 else f"{name} ({times})")

    repeated = dict.fromkeys(repr(name) for (name, _), times in seen.items() if name and times > 1)
    note = f"Several rows are named {listing(list(repeated))}. Each was taken for a person."
    if may_have_questions and not is_chosen:
        advice = Option("columns", {"question": "NAME"})
        note = Message(note, " If a column says what each row is about, choose ", advice, ".")
    return Respondents(persons, questions, roles, [note] if repeated else [])


def _starts_with_names(table: HeadedRows) -> bool:
    """Whether the first column differs in every row, and holds words or has no heading.

    Text that starts with a digit, such as a timestamp, is no name.
    """
    cells = table.cells(0).distinct().values
    are_words = all(cell.kind == Kind.TEXT and not cell.text[0].isdigit() for cell in cells)
    is_filled = bool(np.all(table.kinds(0)))
    return is_filled and len(cells) == len(table.rows) and (are_words or not table.heading(0))


class Responses:
    """All the answers of a survey. Entry k compares ``items.a[k]`` with ``items.b[k]``.

    `from_ratios` would read every person's answers afresh, which is too slow for 10,000 people. So
    each distinct answer is prepared once. Only someone with a pair twice, or an item against
    itself, goes through `from_ratios`, which checks those answers.
    """

    def __init__(self, items: Items, answers: Column, rule: Rule) -> None:
        self._items, self._answers, self._rule = items, answers, rule
        self._ends = np.column_stack([items.a, items.b]).astype(np.int64)
        self._questionnaire = lru_cache(256)(self._new_questionnaire)  # most people share one
        readings = [
            reconcile(answer, None, rule) if isinstance(answer, Number) else None
            for answer in answers.values
        ]
        # For the answer with the code c, the ratio is at 2c and its reciprocal at 2c + 1.
        both_ways = [(r.value, 1 / r.value) if r else (None, None) for r in readings]
        self._fractions = np.array(both_ways, dtype=object).ravel()
        self._floats = np.array(both_ways, dtype=np.float64).ravel()
        self._notes = {code: r.note for code, r in enumerate(readings) if r and r.note}
        self._is_error = np.array([isinstance(value, InputError) for value in answers.values])
        self.is_answered: Bools = answers.map(lambda answer: answer is not None).array(np.bool_)

    def judgements(self, entries: Ints) -> Judgements:
        """The judgements in one person's entries, on the items that those entries name."""
        answers, codes = self._answers, self._answers.codes[entries]
        if (at_fault := first_true(self._is_error[codes])) is not None:
            entry = entries.item(at_fault)
            a, b = self._items.ends(entry)
            where = f"The entry at {answers.place(entry)} ({a!r} against {b!r}) "
            raise InputError(where + answers[entry]._message + ".")

        items, order = self._questionnaire(self._ends[entries].tobytes())
        if order is None:
            texts = answers.take(entries).map(lambda answer: answer.text if answer else None)
            return from_ratios(items, texts, self._rule)

        given = order[self.is_answered[entries[order]]]
        left, right = items.a[given], items.b[given]
        at = 2 * codes[given] + (left > right)
        forward, backward = self._floats[at], self._floats[at ^ 1]  # ^ 1 swaps 2c and 2c + 1
        fractions = dict(enumerate(self._fractions[at].tolist()))
        ends = np.minimum(left, right), np.maximum(left, right)
        data = Judgements(items.labels, *ends, forward, backward, forward >= 1, fractions)
        return data.noting(
            self._notes[code] + "." for code in sorted(self._notes.keys() & codes.tolist())
        )

    def _new_questionnaire(self, pairs: bytes) -> tuple[Items, Ints | None]:
        """The items of some rows of `_ends`, and the order that sorts those rows by pair.

        The rows come as bytes, which a cache can hash. There is no order if a pair comes twice, or
        an item meets itself.
        """
        ends = np.frombuffer(pairs, np.int64)
        firsts, numbers = group(ends)
        labels = tuple(self._items.labels[item] for item in ends[firsts].tolist())
        items = Items(labels, numbers[::2], numbers[1::2])
        keys, order = np.unique(items.pair_keys(), return_index=True)
        is_plain = len(keys) == len(items.a) and (items.a != items.b).all()
        return items, order if is_plain else None


class Part(NamedTuple):
    """One person's answers to one question. This is the content of a survey's `Candidate`."""

    responses: Responses
    entries: Ints

    def extract(self, options: Options) -> Judgements:
        """The person's judgements."""
        return self.responses.judgements(self.entries)


def candidates_for(
    responses: Responses, persons: Column, questions: Column, survey: Candidate, options: Options
) -> list[Candidate]:
    """A candidate for each person and question, with the range and the notes of the `survey`.

    `persons` and `questions` have a cell for each entry of the `responses`. A question that someone
    skipped is left out, since experts often answer only their own. But someone who answered nothing
    at all stays, so that reading their answers reports it.
    """
    keys = side_by_side(persons, questions)
    check_limit(len(keys.values), MAX_BALLOTS, "people, counted once for each question")
    starts = np.cumsum(np.bincount(keys.codes))[:-1]
    entries = np.split(np.argsort(keys.codes, kind="stable"), starts)
    has_questions = len({question for _, question in keys.values}) > 1
    titles = [": ".join(filter(None, key)) if has_questions else key[0] for key in keys.values]

    skipped: set[int] = set()
    if has_questions and options.errors == "raise" and options.question is None:
        answered = set(keys.codes[responses.is_answered].tolist())
        active = {keys.values[k][0] for k in answered}
        skipped = {k for k, (person, _) in enumerate(keys.values) if person in active} - answered
    if skipped:
        names = listing([repr(titles[k]) for k in sorted(skipped)], 3)
        note = f"Left out {names}, where no pair is answered."
        survey = survey._replace(notes=[*survey.notes, note])
    return [
        survey._replace(
            content=Part(responses, entries[k]), title=titles[k], person=person, question=question
        )
        for k, (person, question) in enumerate(keys.values)
        if k not in skipped
    ]
