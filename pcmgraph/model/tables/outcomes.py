"""Who won each row of a list, in whatever way a column says so.

A column can name the winning item ("Ayr"), name its side ("home", "left", "1"), or give the first
item's result ("W", "0", "2-1"). One cell may fit several of these, as "1" does. So a column is read
in the one way that explains all its cells, and is refused if two ways do and disagree.
"""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from pcmgraph._support.arrays import Bools, Ints
from pcmgraph._support.messages import Message, Option
from pcmgraph.errors import InputError
from pcmgraph.model.labels import key_of, label_of
from pcmgraph.model.numbers import PLAIN_DECIMAL, is_missing, read_number, with_decimal_point
from pcmgraph.model.tables import vocabulary
from pcmgraph.model.tables.columns import Codebook, Column, first_true, side_by_side
from pcmgraph.model.tables.headers import side_words
from pcmgraph.model.tables.vocabulary import is_only_a_tie, is_tie, word_of

# An outcome is the number of points that the first item took, or else one of two negative marks.
WON, TIED, LOST, UNPLAYED, _UNKNOWN = 2, 1, 0, -1, -2

_RESULTS = {
    **dict.fromkeys(vocabulary.WIN_WORDS, WON),
    **dict.fromkeys(vocabulary.HALF_POINT_WORDS, TIED),
    **dict.fromkeys(vocabulary.LOSS_WORDS, LOST),
}
_SCORE = re.compile(r"([0-9]{1,9})[-:]([0-9]{1,9})")


def outcomes(a: Column, b: Column, column: Column, may_be_results: bool = False) -> Ints:
    """The outcome of each row between the items `a` and `b`, as `column` gives it.

    The cells may name items or sides. With `may_be_results`, they may also be results such as "W".
    A blank cell is an unplayed match, and a word for a tie is a tie, under every reading.
    """
    keys = column.map(_key)
    readings = {"items": _by_name(a, b, column), "sides": _by_side(a, b, keys)}
    if may_be_results:
        readings["results"] = keys.map(_result).array(np.int64)
    common = column.map(_blank_or_tie).array(np.int64)
    readings = {way: np.where(found == _UNKNOWN, common, found) for way, found in readings.items()}

    complete = {way: found for way, found in readings.items() if _UNKNOWN not in found}
    if not complete:
        best = min(readings.values(), key=lambda found: int((found == _UNKNOWN).sum()))
        row = int(np.argmax(best == _UNKNOWN))
        fault = (
            f"is {column[row]!r:.40}, which does not say who is the winner of {a[row]!r:.40} and "
            f"{b[row]!r:.40}. Write the winner's name in every row, or the heading of the "
            "winner's column in every row. For a tie, write tie"
        )
        if not may_be_results and _UNKNOWN not in map(_result, set(keys.values) - {""}):
            fault += Message(
                ". If it gives the first item's result, where 1 is a win, choose ",
                Option("columns", {"result": column.heading}),
            )
        raise column.fault(row, fault)
    (way, found), *others = complete.items()
    for other_way, other in others:
        if (conflict := first_true(found != other)) is not None:
            raise column.fault(
                conflict,
                f"is {column[conflict]!r:.40}, and that column may hold {way} or {other_way}, "
                "which give another winner there. Write first or second for the side that won",
            )
    return found


def by_scores(score_a: Column, score_b: Column) -> Ints:
    """The outcome of each row, where the higher score wins and two blanks are an unplayed match."""

    def outcome(scores: Any) -> int:
        ours, theirs = scores
        if ours is None and theirs is None:
            return UNPLAYED
        if ours is None or theirs is None:
            raise InputError("and the other side's score are not both there. Give both, or none")
        return _compared(ours.value, theirs.value)

    scores = side_by_side(score_a.map(read_number), score_b.map(read_number))
    return scores.map(outcome).array(np.int64)


def flags_in(column: Column) -> Bools:
    """A column of yes and no. A missing cell is no, and "draw" under the heading "draw" is yes."""

    def read(cell: Any) -> bool:
        key = _key(cell)
        if key in vocabulary.YES_WORDS or is_only_a_tie(key):
            return True
        if key and key not in vocabulary.NO_WORDS:
            raise InputError(f"is {cell!r:.40}. Write TRUE or FALSE, or 1 or 0")
        return False

    return column.map(read).array(np.bool_)


# Questions about a column whose heading does not give its role.


def names_sides(a: Column, b: Column, column: Column) -> bool:
    """Whether a column of words could give the outcomes, with the second item winning some."""
    if any(key[:1].isdigit() for key in _distinct_keys(column)):
        return False
    try:
        return LOST in outcomes(a, b, column)
    except InputError:
        return False


def holds_scale(column: Column) -> bool:
    """Whether a column could be on Saaty's scale: numbers from 1 to below 10, and not just 1s."""
    texts = [with_decimal_point(key) for key in _distinct_keys(column) - {"1"}]
    are_numbers = bool(texts) and all(re.fullmatch(PLAIN_DECIMAL, text) for text in texts)
    return are_numbers and all(1 <= float(text) < 10 for text in texts)


def holds_scores(column: Column, marks: str) -> bool:
    """Whether each cell that is not missing starts like 2-1, with one of `marks` in the middle."""
    keys = _distinct_keys(column)
    return bool(keys) and all(re.match(rf"\d+[{marks}]\d", key) for key in keys)


def takes_a_side(column: Column) -> bool:
    """Whether some result is told from one item's point of view, as 2-1, 0 and L are."""
    return any(_SCORE.fullmatch(key) or _RESULTS.get(key) == LOST for key in _distinct_keys(column))


def has_ties(column: Column) -> bool:
    """Whether some cell is a word such as "draw", which can only mean a tie."""
    return any(map(is_only_a_tie, _distinct_keys(column)))


# The three readings. Each gives _UNKNOWN for a cell that it cannot explain.


def _by_name(a: Column, b: Column, winner: Column) -> Ints:
    """Match the winner to the row's items: exactly, or else without regard to case and spaces."""
    is_given = winner.map(_key).array(np.bool_)

    def matched(key: Callable[[Any], str | None]) -> Ints:
        book = Codebook()
        keyed = [side.map(key) for side in (a, b, winner)]
        ours, theirs, named = (book.encode(keys.values)[keys.codes] for keys in keyed)
        return np.select(
            [is_given & (named == ours), is_given & (named == theirs)], [WON, LOST], _UNKNOWN
        )

    exactly = matched(label_of)
    return np.where(exactly == _UNKNOWN, matched(_key), exactly)


def _by_side(a: Column, b: Column, keys: Column) -> Ints:
    """Read cells such as "left", "home win" or "away team"."""
    ours, theirs, ties = side_words(a.heading, b.heading)
    words = dict.fromkeys(ties, TIED) | dict.fromkeys(ours, WON) | dict.fromkeys(theirs, LOST)

    def read(key: str) -> int:
        # A number keeps its punctuation, since -1 and 1. are not the side "1".
        is_number = key[:1] in "+-." or key[:1].isdigit()
        word = key if is_number else re.sub("(wins?|won)$", "", word_of(key))
        return words.get(word, words.get(word.removesuffix("team"), _UNKNOWN))

    return keys.map(read).array(np.int64)


def _result(key: str) -> int:
    if score := _SCORE.fullmatch(key):
        return _compared(int(score[1]), int(score[2]))
    return _RESULTS.get(key, _UNKNOWN)


def _blank_or_tie(cell: Any) -> int:
    if not _key(cell):
        return UNPLAYED
    return TIED if is_tie(str(cell)) else _UNKNOWN


def _compared(ours: Any, theirs: Any) -> int:
    if ours == theirs:
        return TIED
    return WON if ours > theirs else LOST


def _key(cell: Any) -> str:
    """A cell in one spelling: "½ - ½" becomes "1/2-1/2", 1.0 becomes "1", and None becomes ""."""
    if is_missing(cell):
        return ""
    return key_of(str(cell)).removesuffix(".0").replace("⁄", "/").replace("–", "-")


def _distinct_keys(column: Column) -> set[str]:
    return set(map(_key, column.distinct().values)) - {""}
