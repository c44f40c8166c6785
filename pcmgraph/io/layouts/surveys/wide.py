"""Detect a survey with a row for each person, and one or two columns for each pair.

This is what form programs export::

    Timestamp,   Name,  rent vs light,  rent vs quiet,  light vs quiet,  Remarks
    2025-03-01,  Ann,   3,              5,              1/2,

The steps are to find the header and its pairs, to drop the rows that are no person's, to name the
people, and to read the answers.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from pcmgraph._support.display import listing
from pcmgraph.errors import InputError
from pcmgraph.io.cells import Kind
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.candidates import Candidate, Evidence
from pcmgraph.io.layouts.facts import Facts, HeadedRows
from pcmgraph.io.layouts.surveys.answers import LONGEST_TEXT, Answer, read_answers, statement_in
from pcmgraph.io.layouts.surveys.headings import (
    VERSUS,
    Pair,
    criterion_in,
    joined_blocks,
    named_pairs,
)
from pcmgraph.io.layouts.surveys.in_order import pairs_in_order
from pcmgraph.io.layouts.surveys.pair_columns import (
    SAMPLE_ROWS,
    Header,
    Holds,
    PairColumns,
    answer_kind,
    surely_asks_amount,
    used_columns,
    wording,
)
from pcmgraph.io.layouts.surveys.people import (
    Responses,
    are_nobodys,
    candidates_for,
    filled_forward,
    qualtrics_row_count,
    respondents,
    without_rows,
)
from pcmgraph.io.options import Options
from pcmgraph.model.labels import key_of
from pcmgraph.model.tables.columns import Column, Items, column_of, number_items, side_by_side
from pcmgraph.model.tables.headers import ignored, named_roles

_MOST_HEADER_ROWS = 3  # Qualtrics writes a code, the question's text, and an id
_LONG_HEADING = 30  # characters. A mistyped answer is shorter, and a question in full is not.
_MOST_OTHER_HEADERS = 20
_MOST_COLUMNS_BEFORE_PAIRS = 4


def detect_wide_survey(facts: Facts, options: Options) -> list[Candidate]:
    """A candidate for each person and question, under the first header that has pairs."""
    is_stated, area = options.layout == "survey", facts.grid.whole_area
    if options.columns and not is_stated:  # the user gave the columns other roles
        return []
    tables = _under_one_word(facts.grid) + facts.tables
    try:
        if options.items is not None:
            table, pairs, notes = pairs_in_order(facts.grid, options.items, options)
            survey = Candidate("survey", Evidence.STATED, table.area, notes=notes)
            return _candidates(table, pairs, survey, options)
        for table, pairs, evidence in _surveys(tables, is_stated):
            if pairs and (is_stated or not (_are_titles(table, pairs) or _is_a_list(table, pairs))):
                area = table.area
                settled, notes = _with_questions(table, pairs)
                survey = Candidate("survey", evidence, area, notes=notes)
                return _candidates(table, settled, survey, options) + _direct_weights(table, pairs)
    except InputError as error:
        return [Candidate("survey", Evidence.HEADINGS, area, problem=error._message)]
    return _pairs_down_a_column(tables[0]) if tables else []


# Finding the header.


def _under_one_word(grid: Grid) -> list[HeadedRows]:
    """The table under a first row with only one cell of words, which `Facts` takes for a title.

    It is the header of a survey with one pair, such as "buy_lease", if no row under it is wider.
    So is "name,1:2,1:3,2:3", whose pairs look like numbers. But "x vs y,1,3" is a row of a matrix.
    """
    if (grid.kinds[0] >= Kind.ZERO).any() and VERSUS.search(grid.cell(0, 0).text[:LONGEST_TEXT]):
        return []
    word_count = np.count_nonzero(grid.kinds[0] == Kind.TEXT)
    if word_count != 1 or len(grid.rows) < 2 or grid.lengths.max() > grid.lengths[0]:
        return []
    return [HeadedRows(grid, np.arange(1, len(grid.rows)), [cell.text for cell in grid.row(0)])]


def _surveys(
    tables: list[HeadedRows], is_stated: bool
) -> Iterator[tuple[HeadedRows, list[PairColumns], Evidence]]:
    """The pairs that each table may have as a survey, from the surest reading to the least sure."""
    # A row such as {"ImportId":"QID3_1"} ends the header of Qualtrics, and never names pairs.
    headers = [_header_of(table) for table in tables if not table.header[0].startswith("{")]
    for header in headers:
        if named := named_pairs(header.headings, is_lenient=False):
            yield header.table, header.pair_columns(named), Evidence.HEADINGS
    chains = [
        (header.table, pairs)
        for header in headers
        if (named := named_pairs(header.headings, is_lenient=True))
        and (pairs := header.pair_columns(named))
        and (is_stated or _is_only_a_chain(header.table, pairs))
    ]
    for table, pairs in chains:
        if pairs[0].choice is not None:  # with two columns, "a_b" is not like "start_time"
            yield table, pairs, Evidence.HEADINGS
    for header in headers[:_MOST_HEADER_ROWS]:
        if {"a", "loser"} & named_roles(header.table.header).keys():  # "winner,loser,score"
            break
        if qualtrics_row_count(header.table) < 2:  # the questions in full, and not their codes
            yield header.table, header.pair_columns({}), Evidence.HEADINGS
    for table, pairs in chains:
        yield table, pairs, Evidence.HEADINGS if is_stated else Evidence.SHAPE


def _header_of(table: HeadedRows) -> Header:
    """The header. R writes no heading over the row names, which puts the first pair over those."""
    header = Header(table)
    is_short = (table.grid.widths[table.rows] == len(table.header) + 1).all()
    if is_short and (table.kinds(0) == Kind.TEXT).all():
        pairs = header.pair_columns(named_pairs(header.headings, is_lenient=True))
        if any(one.answer == 0 for one in pairs):
            return Header(table._replace(header=["", *table.header]))
    return header


def _are_titles(table: HeadedRows, pairs: list[PairColumns]) -> bool:
    """Whether the headings are titles, such as "Cost vs gain", each over a block of numbers."""
    used = used_columns(pairs)
    unheaded = (k for k in range(min(used), table.width) if k not in used and not table.heading(k))
    return sum(bool((table.kinds(k) >= Kind.ZERO).any()) for k in unheaded) >= len(pairs)


def _is_a_list(table: HeadedRows, pairs: list[PairColumns]) -> bool:
    """Whether the rows name their own items, so that "x vs y" in "a,b,ratio,x vs y" is a remark.

    Pairs that share an item are a survey whatever the other headings are.
    """
    items = {item for one in pairs for item in (one.pair.a, one.pair.b)}
    share_an_item = 1 < len(items) < 2 * len(pairs)
    has_other_columns = len(table.header) >= len(used_columns(pairs)) + 2
    has_roles = {"a", "winner", "preferred"} & named_roles(table.header).keys()
    return bool(has_roles) and has_other_columns and not share_an_item


def _is_only_a_chain(table: HeadedRows, pairs: list[PairColumns]) -> bool:
    """Whether the header is a chain such as "a_b,b_c", with at most one other column."""
    fills_table = len(used_columns(pairs)) + 1 >= len(table.header) >= table.width
    return fills_table and bool({one.pair.a for one in pairs} & {one.pair.b for one in pairs})


def _pairs_down_a_column(table: HeadedRows) -> list[Candidate]:
    """A problem for a table whose rows are the pairs, which could be misread as a list of items."""

    def names_pairs(k: int) -> bool:
        cells = table.head(SAMPLE_ROWS).cells(k).distinct().values
        return len(cells) > 1 and all(VERSUS.search(cell.text[:LONGEST_TEXT]) for cell in cells)

    columns = [k for k in range(_MOST_COLUMNS_BEFORE_PAIRS) if names_pairs(k)]
    if len(columns) != 1 or {"a", "winner"} & named_roles(table.header).keys():
        return []
    problem = (
        f"Column {columns[0] + 1} names pairs. Give each pair a column and each person a row, "
        'or put the two items in columns of their own, under the header "person,a,b,value".'
    )
    return [Candidate("survey", Evidence.HEADINGS, table.area, problem=problem)]


# From the header to each person's answers.


def _candidates(
    table: HeadedRows, pairs: list[PairColumns], survey: Candidate, options: Options
) -> list[Candidate]:
    """A candidate for each person and question. `survey` has what they all share."""
    used = used_columns(pairs)
    table, row_notes = _rows_of_people(table, pairs)
    people = respondents(table, used, options)
    cells, coding_notes = _answers(table, pairs, options)
    column_notes = ignored(table.header, used | set(people.roles.values()))
    notes = [*survey.notes, *row_notes, *people.notes, *column_notes, *coding_notes]
    if unnamed := [f"{p.pair.a!r} against {p.pair.b!r}" for p in pairs if not p.is_named]:
        notes.insert(0, f"Took the items from the answers: {listing(unnamed, 3)}.")

    # The answers are listed person after person. These give the row and the pair of each.
    row_at, pair_at = np.divmod(np.arange(len(cells)), len(pairs))
    lefts, rights = column_of([p.pair.a for p in pairs]), column_of([p.pair.b for p in pairs])
    labels, a, b = number_items(lefts, rights, None)
    responses = Responses(Items(labels, a[pair_at], b[pair_at]), cells, options.reciprocal)
    asked = column_of([one.pair.question for one in pairs])
    goal = "(goal)" if "goal" in {*labels, *asked.values} else "goal"  # for pairs with no question
    questions = side_by_side(column_of(people.questions).take(row_at), asked.take(pair_at))
    questions = questions.map(lambda names: " ".join(filter(None, names)) or goal)
    survey = survey._replace(notes=notes)
    return candidates_for(responses, Column(people.persons, row_at), questions, survey, options)


def _direct_weights(table: HeadedRows, pairs: list[PairColumns]) -> list[Candidate]:
    """A problem for each criterion with columns such as "van wrt fit", which rate single items.

    The pairs can be read without them, but a hierarchy would rank its criteria as alternatives.
    """
    items = {key_of(item) for one in pairs for item in (one.pair.a, one.pair.b)}
    columns, leaves = defaultdict(list), items - {key_of(one.pair.question) for one in pairs}
    for k in sorted(set(range(len(table.header))) - used_columns(pairs)):
        criterion = criterion_in(table.header[k][:LONGEST_TEXT])
        if key_of(criterion) in leaves and len(table.numbers(k)):
            columns[criterion].append(k)
    return [
        Candidate(
            "values",
            Evidence.HEADINGS,
            table.grid.area(table.rows[0] - 1, own[0], table.rows[-1], own[-1]),
            title=name,
            question=name,
            problem=f"Columns such as {table.header[own[0]]!r:.60} rate one item each, and are not "
            "read. Delete them, and give the weights in a table under the survey or on another "
            f'sheet, with a row for each item and the header ",{name:.60} (given weight)".',
        )
        for name, own in columns.items()
    ]


def _with_questions(
    table: HeadedRows, pairs: list[PairColumns]
) -> tuple[list[PairColumns], list[str]]:
    """The pairs, checked, each with its question; and notes on how those were told apart."""
    pairs = _with_one_spelling(_with_questions_above(table, pairs))
    _check_pairs(table, pairs)
    named_by_wrt = {criterion_in(table.heading(k)) for k in used_columns(pairs)} - {""}
    names = joined_blocks([one.pair for one in pairs], named_by_wrt)
    if not names:
        return pairs, _notes_on_prefixes([one.pair for one in pairs])
    blocks = listing([f"{name!r:.60}" for name in sorted(names)], 3)
    note = f"Joined the blocks {blocks}, since they share their items and repeat no pair."
    return [one.under(names.get(one.pair.question, one.pair.question)) for one in pairs], [note]


def _notes_on_prefixes(pairs: list[Pair]) -> list[str]:
    """A note if "S_a_vs_b" and "W_a_vs_b", read as three items, may be two questions on a and b."""
    uses = Counter(item for pair in pairs for item in (pair.a, pair.b))
    bare = {a: (a.partition("_")[2], b) for _, a, b in pairs if "_" in a and uses[a] == 1}
    counts = Counter(bare.values())
    items = listing([f"{item!r:.40}" for item, pair in bare.items() if counts[pair] > 1], 3)
    advice = 'If they start with their questions, write the headings as in "a vs b wrt cost".'
    return [f"Took {items} for different items. {advice}"] if items else []


def _with_questions_above(table: HeadedRows, pairs: list[PairColumns]) -> list[PairColumns]:
    """Take the questions from merged cells over the header, if the headings name none.

    Such cells may also be "page 1" and "page 2", which cut one question in two. So they count only
    if some pair comes under two of the cells, or if no item does.
    """
    row, last = table.rows.item(0) - 2, max(used_columns(pairs))
    merged = [table.grid.cell(row, k).text for k in range(last + 1)]
    above = filled_forward(merged)
    title_count = len(set(above[pairs[0].answer :]))
    if any(one.pair.question for one in pairs) or not 1 < title_count < len(pairs):
        return pairs
    titled = [one.under(above[one.answer]) for one in pairs]
    tell_apart = len({one.pair for one in titled}) > len({one.pair for one in pairs})
    placed = {(one.pair.question, item) for one in titled for item in (one.pair.a, one.pair.b)}
    are_separate = max(Counter(item for _, item in placed).values()) == 1
    return titled if tell_apart or are_separate else pairs


def _with_one_spelling(pairs: list[PairColumns]) -> list[PairColumns]:
    """Spell each item and question as it first appears, so that "Cost" and "cost" are one."""
    first: dict[str, str] = {}
    return [
        one._replace(pair=Pair(*(first.setdefault(key_of(name), name) for name in one.pair)))
        for one in pairs
    ]


def _check_pairs(table: HeadedRows, pairs: list[PairColumns]) -> None:
    """Refuse amounts that may be another pair's, unknown items, and a pair that is asked twice."""
    used, columns = used_columns(pairs), dict[Pair, int]()
    for one in pairs:
        # If all the choices come first and then all the amounts, the last meets the first.
        beyond = one.answer + 1 if one.choice == one.answer - 1 else one.answer
        is_alike = wording(table, beyond) == wording(table, one.answer) != ""
        if not one.is_named:  # "a or b: how much?" is like "a or c: how much?"
            is_alike |= all(
                " or " in table.heading(k) and surely_asks_amount(table, k)
                for k in (one.answer, beyond)
            )
        if beyond not in used and is_alike:
            raise InputError(
                f"Column {beyond + 1}, {table.heading(beyond)!r:.60}, has no choice next to it. "
                "Put the two columns of each pair side by side."
            )
        if one.problem:
            raise InputError(one.problem)
        pair, column = one.pair, one.answer if one.choice is None else one.choice
        if (earlier := columns.setdefault(pair, column)) != column:
            raise InputError(
                f"Columns {earlier + 1} and {column + 1} both compare {pair.a!r:.40} with "
                f"{pair.b!r:.40}. Keep one of them, or name each column's pair and end each "
                'heading with its question, as in "a vs b wrt cost".'
            )


def _rows_of_people(table: HeadedRows, pairs: list[PairColumns]) -> tuple[HeadedRows, list[str]]:
    """The table without the rows that are no person's, and a note that lists those.

    They are the further rows of the header, copies of the header, and rows of means.
    """
    grid, rows = table.grid, table.rows
    is_dropped = are_nobodys(table, may_have_means=0 not in used_columns(pairs))

    cells = grid.cells(rows[:, None], [one.answer for one in pairs])
    is_text = cells.map(lambda cell: answer_kind(cell) == Holds.CHOICES).array(np.bool_)
    text_rows = np.flatnonzero(is_text.reshape(len(rows), -1).all(axis=1) & ~is_dropped)
    for k in text_rows[:_MOST_OTHER_HEADERS].tolist():
        is_next = k < min(_MOST_HEADER_ROWS, len(rows)) - 1 and is_dropped[:k].all()
        texts = {j: cell.text[:LONGEST_TEXT] for j, cell in enumerate(grid.row(rows[k]))}
        if is_next and _continues_header(table, k, pairs[0]):
            is_dropped[k] = True
        elif named_pairs(texts, is_lenient=False):
            raise InputError(
                f"Row {grid.numbers[rows[k]]} is the header of another survey. Give each survey a "
                "file or a sheet of its own."
            )
    return without_rows(table, is_dropped)


def _continues_header(table: HeadedRows, k: int, first: PairColumns) -> bool:
    """Whether a row of words under the header is more of the header, and nobody's answers.

    It may hold the questions in full, their ids in braces, or SurveyMonkey's word "Response".
    """
    row = table.rows.item(k)
    text = table.grid.cell(row, first.answer).text
    if (statement := statement_in(text, *first.pair[1:])) and statement.amount:
        return False
    is_heading = len(text) >= _LONG_HEADING or text.endswith(("}", "?")) or text == "Response"
    return is_heading or not table.grid.cell(row, 0).text


def _answers(
    table: HeadedRows, pairs: list[PairColumns], options: Options
) -> tuple[Column, list[str]]:
    """Everyone's `Answer` to each pair, person after person, and notes."""
    grid, rows = table.grid, table.rows[:, None]
    codes = np.zeros((len(rows), len(pairs)), dtype=np.int64)
    values: list[Answer] = []
    notes: list[str] = []
    for has_choice in dict.fromkeys(one.choice is not None for one in pairs):
        at = [k for k, one in enumerate(pairs) if (one.choice is not None) == has_choice]
        ends = Column([pairs[k].pair[1:] for k in at], np.tile(np.arange(len(at)), len(rows)))
        cells = grid.cells(rows, [pairs[k].answer for k in at])
        choices = grid.cells(rows, [pairs[k].choice for k in at]) if has_choice else None
        found, own_notes = read_answers(grid, ends, cells, choices, options.coding)
        notes += own_notes
        codes[:, at] = found.codes.reshape(-1, len(at)) + len(values)
        values += found.values

    is_too_long = grid.lengths[table.rows] > max(len(table.header), pairs[-1].answer + 1)
    codes[is_too_long] = len(values)
    values.append(
        InputError(
            "is in a row with more cells than the header. If a cell holds the separator, as a "
            "decimal comma may, put it in quotes"
        )
    )

    def place(entry: int) -> str:
        row, k = divmod(entry, len(pairs))
        answer, choice = pairs[k].answer, pairs[k].choice
        beside = "" if choice is None else f" with column {choice + 1}"
        return grid.place(table.rows.item(row), answer) + beside

    return Column(values, codes.ravel(), place), notes
