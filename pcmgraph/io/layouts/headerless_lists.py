"""A list with no header, or with one that does not name the roles of its columns.

    tea,milk,3
    milk,soda,1/2

Such a list shows itself by two columns that hold items all the way down. One number after them is
taken for the ratio, and two or three whole numbers for the wins and ties. But the same rows could
be results, scores or years. So most of this module looks for what speaks against that reading, and
asks. It advises a layout only if that would use all the numbers.
"""

from itertools import combinations

import numpy as np

from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph._support.display import listing
from pcmgraph._support.messages import Message, Option, Wording
from pcmgraph.io.cells import Kind
from pcmgraph.io.layouts.candidates import (
    NAME_THE_ITEMS,
    Candidate,
    Doubt,
    Evidence,
    Rival,
)
from pcmgraph.io.layouts.facts import Facts, HeadedRows
from pcmgraph.io.layouts.lists import ListRows, advice_on_signs, may_be_survey
from pcmgraph.io.options import Options
from pcmgraph.model.tables.column_mapping import plan_by_position
from pcmgraph.model.tables.headers import fits, is_no_ratio, named_roles
from pcmgraph.model.tables.ratios import FOR_MEASUREMENTS
from pcmgraph.model.tables.vocabulary import AMOUNT_HEADING, VERDICT_HEADING

_MOST_VALUES = 3  # wins_a, wins_b and ties
_MOST_WORD_COLUMNS = 12
_YEARS = 1800, 2100
_UNEXPLAINED = "nothing says what the other columns mean"
_FIRST_STAMP = 18000101  # a date without its dashes, and less than any recent time in seconds
_CONDITIONS = {
    "pairs": "the number says how many times the first item is the second",
    "rates": "it is the share that the first item won",
    "counts": "the numbers count each side's wins, and then any ties",
    "matches": "the first item is the winner, and any number says how often",
}
_GIVE_ROLES = Message(
    "With ",
    Wording("columns={ROLE: COLUMN}", "--columns ROLE=COLUMN,..."),
    " they can take these roles, by heading or by number: a and b with ratio, rate, winner or "
    "result; a and b with wins_a and wins_b, or score_a and score_b; winner and loser, with or "
    "without count.",
)


def detect_headerless_list(facts: Facts, options: Options) -> list[Candidate]:
    """The list in a grid in which two columns hold items."""
    data = facts.data_rows
    if not len(data.rows):
        return []
    is_told = options.layout in ("pairs", "counts", "matches")
    roles = named_roles(data.header)
    left = _first_item_column(data)
    if "a" in roles:  # the header names the items, though not the values
        a, b = roles["a"][0], roles["b"][0]
        left = a if is_told and b == a + 1 else left
        are_elsewhere = {a, b} != {left, left + 1} and {a, b} <= {*_word_columns(data)}
        if are_elsewhere and options.layout != "pairs":
            return [_refused(facts, a, b, options)]
    if is_told or _starts_with_words(data, left) or _starts_with_numbers(data, left):
        return [_by_position(facts, left, options)]
    items = _items_elsewhere(data)
    return [_refused(facts, *items, options)] if items else []


def _by_position(facts: Facts, left: int, options: Options) -> Candidate:
    """The list whose items are in the columns `left` and `left + 1`, with its values after them."""
    data, layout, notes = facts.data_rows, str(options.layout), list[str]()
    count, objection = int(_value_counts(data, left).max()), ""
    if layout == "auto":
        layout = {0: "matches", 1: "pairs"}.get(count, "counts")
        objection = _objection(data, left, layout)
    elif layout == "matches":
        count, notes = int(data.width > left + 2), _notes_on_matches(data, left)
        objection = _against_matches(data, left)
    if objection:
        return _refused(facts, left, left + 1, options, objection)._replace(layout=layout)
    width = 2 + {"matches": count, "counts": min(max(count, 2), _MOST_VALUES)}.get(layout, 1)
    header = data.headings + [""] * (left + width - len(data.headings))
    plan = plan_by_position(header, layout, range(left, left + width), options.columns)
    rows = ListRows(facts.whole_table, plan, is_guess=options.layout in ("auto", "rates"))
    doubts = _weak_doubts(data, left, layout) if options.layout == "auto" else []
    return rows.candidate(Evidence.SHAPE, doubts, notes)


# Where the items are


def _first_item_column(data: HeadedRows) -> int:
    """The column at which most rows start; or the next, if that one only numbers the rows."""
    left = int(np.bincount(np.argmax(data.grid.kinds[data.rows] > 0, axis=1)).argmax())
    are_words = (data.kinds(left + 1) == Kind.TEXT) & (data.kinds(left + 2) == Kind.TEXT)
    is_numbered = data.are_whole(left).all() and data.cells(left)[0].is_whole  # and is no date
    return left + 1 if is_numbered and _mostly(are_words) else left


def _starts_with_words(data: HeadedRows, left: int) -> bool:
    """Whether most rows are like "tea,milk,3"; or like "Ada,Ben", with a name in both columns."""
    are_words = (data.kinds(left) == Kind.TEXT) & (data.kinds(left + 1) == Kind.TEXT)
    if data.width == left + 2:
        return _mostly(are_words) and data.share_items(left, left + 1)
    counts = _value_counts(data, left)
    return _mostly(are_words & (counts >= 1) & (counts <= _MOST_VALUES))


def _starts_with_numbers(data: HeadedRows, left: int) -> bool:
    """Whether all rows are two whole numbers and equally many values, as in "1,2,0.5"."""
    counts = _value_counts(data, left)
    in_row = (data.grid.kinds >= Kind.ZERO).sum(axis=1)
    return bool(
        (data.are_whole(left) & data.are_whole(left + 1)).all()
        and len(counts) > 1
        and counts.min() == counts.max() <= _MOST_VALUES
        # Further rows with numbers are the header of a square, or the tip of a triangle.
        and np.count_nonzero(in_row[np.argmax(in_row > 1) :]) <= len(data.rows)
        # Two columns of words may as well be the items, and the numbers their ids.
        and len(_word_columns(data)) < 2
    )


def _items_elsewhere(data: HeadedRows) -> tuple[int, int] | None:
    """Two columns of words that show a table to be a list, wherever they stand.

    They do if they are neighbours that share items. They also do if the only numbers are a few
    columns of scores, as in "2020-01-01,Ayr,Bath,1,2,Rome". A matrix with a column of remarks
    beside its labels has neither sign.
    """
    kinds = data.grid.kinds[data.rows]
    pairs = [
        (a, b)
        for a, b in combinations(_word_columns(data), 2)
        if _mostly(data.codes(a) != data.codes(b)) and kinds[:, a:b].any(axis=0).all()
    ]
    sharing = [pair for pair in pairs if data.share_items(*pair)]
    if neighbours := [(a, b) for a, b in sharing if b == a + 1]:
        return neighbours[0]
    numeric = [k for k in range(data.width) if pairs and len(data.numbers(k))]
    if not numeric:
        return sharing[0] if sharing else None
    are_few = _longest_run(numeric) <= _MOST_VALUES
    is_other = np.isin(kinds, (Kind.MISSING, Kind.DATE))
    are_scores = all(((data.floats(k) % 0.5 == 0) | is_other[:, k]).all() for k in numeric)
    return (sharing or pairs)[0] if are_few and are_scores else None


def _longest_run(columns: list[int]) -> int:
    """How many of these columns stand side by side at most. For 0, 3, 4 and 7, that is 2."""
    return int(np.bincount(columns - np.arange(len(columns))).max())


def _fills_a_square(data: HeadedRows, left: int) -> bool:
    """Whether the items are numbers too, and there are as many columns of numbers as rows."""
    column_count = np.count_nonzero((data.grid.kinds[data.rows] >= Kind.ZERO).any(axis=0))
    return bool(data.kinds(left)[0] != Kind.TEXT and len(data.rows) == column_count > 1)


def _word_columns(data: HeadedRows) -> list[int]:
    """The first few columns that are mostly words, and not percentages."""
    are_words = data.grid.kinds[data.rows] == Kind.TEXT
    columns: list[int] = np.flatnonzero(2 * are_words.sum(axis=0) > len(are_words)).tolist()
    tops = {k: data.head(2).cells(k).distinct().values for k in columns[:_MOST_WORD_COLUMNS]}
    return [k for k, cells in tops.items() if not any(cell.is_percentage for cell in cells)]


def _value_counts(data: HeadedRows, left: int) -> Ints:
    """How many numbers, up to four, follow the two items in each row."""
    follows = np.logical_and.accumulate([data.kinds(left + k) >= Kind.MISSING for k in range(2, 6)])
    return np.asarray(follows.sum(axis=0))


# What speaks against the usual reading


def _objection(data: HeadedRows, left: int, layout: str) -> str:
    """Why the rows may not have the layout that their number of values suggests, or ""."""
    if max(named_roles(data.header).get("winner", [0])) > left + 2:
        return "the winner is not next to them"
    if may_be_survey(data, left, left + 1, left + 2):
        return "they have no item in common, and the rows may be people's answers"
    if _fills_a_square(data, left):
        return "the numbers also fill a square, whose diagonal is not 1 as that of a matrix is"
    if layout == "pairs":
        return _heading_against_ratios(data, left) or _numbers_against_ratios(data, left)
    if layout == "counts" and not data.header and _are_counts(data, left):
        return ""
    return f"{'more than one' if layout == 'counts' else 'no'} number follows them"


def _heading_against_ratios(data: HeadedRows, left: int) -> str:
    """Why the header suggests that the third column holds no ratios, or ""."""
    heading, values = data.heading(left + 2), data.numbers(left + 2)
    if not data.header or fits(heading, AMOUNT_HEADING):
        return ""
    if not named_roles([heading]) and _are_on_saatys_scale(data, left + 2):
        return ""
    is_moderate = ((values >= 0.1) & (values <= 10)).all()
    lie_around_one = (values > 1).any() and ((values > 0) & (values < 1)).any()
    may_be_sides = fits(heading, VERDICT_HEADING) and _are_sides(values)
    if is_no_ratio(heading) or may_be_sides or not (is_moderate or lie_around_one):
        what = f"the column {heading!r:.40}" if heading else f"column {left + 3}"
        return f"{what} does not seem to hold ratios"
    are_words = data.kinds(left)[0] == Kind.TEXT
    are_items = len(data.rows) > 1 if are_words else _are_item_numbers(data, left)
    return "" if are_items or "a" in named_roles(data.header) else "the header does not say so"


def _numbers_against_ratios(data: HeadedRows, left: int) -> str:
    """Why the numbers in the third column seem to be no ratios, or ""."""
    values = data.numbers(left + 2)
    if _are_dates(values):
        return "their numbers may be dates"
    if _are_results(values) or not _may_be_reciprocal(data, left):
        return "their numbers may be results or wins"
    are_single_wins = (values == 1).all() and _has_repeats(data, left)
    return "their numbers are all 1 and a row repeats, as wins do" if are_single_wins else ""


def _may_be_reciprocal(data: HeadedRows, left: int) -> bool:
    """False if the numbers could be wins, and some pair is given both ways, as 3 and 2 would be."""
    floats = data.floats(left + 2)
    arcs, mirrors = _arcs(data, left, left + 1), _arcs(data, left + 1, left)
    is_mirrored = np.isin(arcs[(floats > 0) & (floats != 1)], mirrors[floats > 0])
    return not (is_mirrored.any() and _may_be_wins(data.numbers(left + 2)))


def _are_counts(data: HeadedRows, left: int) -> bool:
    """Whether each row has two or three numbers after its items, and all could count something."""
    counts = _value_counts(data, left)
    columns = [data.numbers(k) for k in range(left + 2, data.width)]
    has_dates = any(map(_are_dates, columns[: counts.max()]))
    are_whole = all(map(_are_whole, columns))
    return bool(counts.min() != 1 and are_whole and not has_dates)


def _against_matches(data: HeadedRows, left: int) -> str:
    """Why the rows may not be winner, loser and count, though the user chose that layout; or ""."""
    roles = named_roles(data.header)
    if left in roles.get("loser", ()) or left + 1 in roles.get("winner", ()):
        return "the header does not put the winner first"
    if data.width > left + 3 or (data.width > left + 2 and not _may_count_wins(data, left + 2)):
        return "what follows them may be no count of wins"
    return ""


def _notes_on_matches(data: HeadedRows, left: int) -> list[str]:
    """A note on a header that names no winner, or on a first row that may be a header."""
    if data.header:
        return [f"The column {data.heading(left)!r:.40} was read as the winner."]
    items = np.column_stack([data.codes(left), data.codes(left + 1)])
    if len(items) == 1 or np.isin(items[0], items[1:]).any():
        return []
    row = data.grid.numbers[data.rows[0]]
    return [f"Row {row} was read as a match, though its items are in no other row."]


# The other readings


def _weak_doubts(data: HeadedRows, left: int, layout: str) -> list[Doubt]:
    """A note on how the rows were read, unless they leave no doubt, as "tea,milk,1/3" does."""
    rivals = [rival for own, rival in _rivals(data, left).items() if own not in ("pairs", layout)]
    may_be_outcomes = _may_be_wins(data.numbers(left + 2)) or ":" in data.cells(left + 2)[0].text
    starts_with_items = not data.header and data.kinds(left)[0] == Kind.TEXT
    if starts_with_items and not (rivals or may_be_outcomes):
        return []
    roles = "ratio" if layout == "pairs" else "wins_a, wins_b and any ties"
    rivals.append(Rival("they hold something else, such as results or scores", Option("columns")))
    return [Doubt(f"The rows were read as a, b, {roles}.", rivals, is_strong=False)]


def _refused(
    facts: Facts, a: int, b: int, options: Options, objection: str = _UNEXPLAINED
) -> Candidate:
    """A list that the user must explain: with the layouts that fit, its columns and the roles."""
    data, is_open = facts.data_rows, options.layout == "auto"
    reason = (
        f"From row {data.grid.numbers[data.rows[0]]}, columns {a + 1} and {b + 1} seem to list "
        f"pairs of items, but {objection}."
    )
    rivals = list(_rivals(data, a).values()) if is_open and objection != _UNEXPLAINED else []
    names = data.header or [cell.text for cell in data.grid.row(data.rows[0])]
    columns = listing([f"{k} {name!r:.40}" for k, name in enumerate(names, 1) if name], 12)
    roles = Message(f"Its columns are {columns}. ", _GIVE_ROLES, NAME_THE_ITEMS if is_open else "")
    signs = advice_on_signs(data, a, b, [k for k in range(data.width) if k not in (a, b)])
    doubts, cautions = [Doubt(reason, rivals, is_strong=True)], [roles, signs or FOR_MEASUREMENTS]
    area = facts.whole_table.area
    return Candidate("matches", Evidence.SHAPE, area, doubts=doubts, cautions=cautions)


def _rivals(data: HeadedRows, left: int) -> dict[str, Rival]:
    """The layouts that would use all the numbers after the items, and that those numbers fit."""
    values = data.numbers(left + 2)
    count = sum(len(data.numbers(k)) > 0 for k in range(left + 2, data.width))
    is_one_amount = count == 1 and len(values) > 0 and values.min() > 0 and not _are_dates(values)
    fitting = {
        "pairs": is_one_amount and _may_be_reciprocal(data, left),
        "rates": is_one_amount and (values.max() < 1 or 10 < values.max() < 100),
        "counts": 1 < count <= _MOST_VALUES and _are_counts(data, left),
        "matches": _are_whole(values) and not _against_matches(data, left),
    }
    if not data.share_items(left, left + 1) and (data.header or count == 0):
        return {}  # the two columns may be a name and an answer
    return {
        layout: Rival(condition, Option("layout", layout))
        for layout, condition in _CONDITIONS.items()
        if fitting[layout]
    }


# What a column of numbers looks like


def _are_whole(values: Floats) -> bool:
    """Whether they are whole and not negative, as counts are."""
    return bool((values == np.abs(np.rint(values))).all())


def _may_be_wins(values: Floats) -> bool:
    """Whether they are counts, or else the points for a win and a tie."""
    return _are_whole(values) or bool(np.isin(values, (0.5, 1)).all())


def _are_results(values: Floats) -> bool:
    """Whether they are 1, 0.5 and 0, as for a win, a tie and a loss."""
    return bool(np.isin(values, (0, 0.5, 1)).all()) and 0 in values


def _are_sides(values: Floats) -> bool:
    """Whether they are 1 and 2, as for the side that won, and perhaps 0 for a tie."""
    return bool(np.isin(values, (0, 1, 2)).all()) and 1 in values and 2 in values


def _are_dates(values: Floats) -> bool:
    """Whether they are years or time stamps. Large round numbers are neither."""
    are_years = (values >= _YEARS[0]) & (values <= _YEARS[1])
    are_stamps = (values >= _FIRST_STAMP) & (values % 1000).any()
    return bool(len(values) and (are_years | are_stamps).all()) and _are_whole(values)


def _may_count_wins(data: HeadedRows, column: int) -> bool:
    """Whether a column after the winner and the loser can say how often that happened."""
    heading, values = data.heading(column), data.numbers(column)
    is_named_so = fits(heading, AMOUNT_HEADING) or "count" in named_roles([heading])
    may_be_counts = len(values) > 0 and not (_are_results(values) or _are_dates(values))
    return may_be_counts and (is_named_so or not data.header)


def _are_on_saatys_scale(data: HeadedRows, column: int) -> bool:
    """Whether all are k or 1/k for k up to 9, with one above 1 and one such as 1/2 or 0.33."""
    values, cells = data.numbers(column), data.cells(column).distinct().values
    scale = np.append(np.arange(1, 10), 1 / np.arange(2, 10))
    is_on_scale = np.isclose(values[:, None], scale, rtol=0.03).any(axis=1)
    has_fraction = (values < 0.4).any() or any(
        cell.is_number and "/" in cell.text for cell in cells
    )
    return bool(is_on_scale.all() and (values > 1).any() and has_fraction)


def _are_item_numbers(data: HeadedRows, left: int) -> bool:
    """Whether two columns of numbers run from 0 or 1 to n with each pair once, as items would."""
    numbers = np.unique([data.floats(left), data.floats(left + 1)])
    return bool(numbers[0] <= 1 and (np.diff(numbers) == 1).all()) and not _has_repeats(data, left)


def _has_repeats(data: HeadedRows, left: int) -> bool:
    return len(np.unique(_arcs(data, left, left + 1))) < len(data.rows)


def _arcs(data: HeadedRows, a: int, b: int) -> Ints:
    """For each row, one number that stands for its cells in these two columns."""
    return data.codes(a).astype(np.int64) * len(data.grid.index) + data.codes(b)


def _mostly(holds: Bools) -> bool:
    return 2 * int(holds.sum()) > len(holds)
