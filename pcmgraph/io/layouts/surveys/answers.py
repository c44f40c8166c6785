"""Turn the answers of a survey into ratios of the left item to the right item.

An answer comes in one of three forms:

- A number, whose meaning depends on the survey's coding: -3 may favour either item.
- A statement that says both which item and by how much: "rent is strongly more important".
- Two cells, a choice and an amount: "rent" and "5", or "left" and "Strongly".

An answer that is not valid becomes an `InputError` in its cell, so that it stops only the person
who gave it. An error is raised only if nobody's answers can be read.
"""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from pcmgraph._support.display import counted
from pcmgraph._support.messages import Message, Option, hint, joined
from pcmgraph.errors import InputError
from pcmgraph.io.cells import Kind
from pcmgraph.io.grid import Grid
from pcmgraph.io.options import CODINGS, Coding
from pcmgraph.model.labels import key_of
from pcmgraph.model.numbers import LARGEST, Number, read_judgement, read_number, spell
from pcmgraph.model.tables.columns import Column, first_true, side_by_side
from pcmgraph.model.tables.outcomes import LOST, TIED, WON
from pcmgraph.model.tables.vocabulary import (
    DEGREE_WORDS,
    LINKING_WORDS,
    SAATY_PHRASES,
    SIDE_ANSWERS,
    is_tie,
)

Answer = Number | InputError | None
"""The ratio of the left item to the right, or None if there is no answer, or an error.

The error's text is the rest of a sentence that starts with the cell's place: "is 0, but ...".
"""

SLIP_SHARE = 0.05
"""A coding is ruled out only if this share of the answers do not fit it. Fewer may be slips."""

LONGEST_TEXT = 500
"""A longer heading or answer is not searched for items or amounts."""

SIDE_WORDS = {
    word: side for words in SIDE_ANSWERS for word, side in zip(words, (WON, LOST), strict=True)
}

_ONE = Number(Fraction(1), "1")
_POSITIONS = [Fraction(k) for k in (9, 7, 5, 3, 1)] + [Fraction(1, k) for k in (3, 5, 7, 9)]
_TOP_OF_SCALE = 9
_TOKEN = r"""(?x)
        ([+\-–−]?[0-9]+(?:[./][0-9]+)?)\b(?:[ ]x$)?     # 3, -3, 1/3, or "3 x" for 3 times
      | ([^\W\d_]+)\b
      | [\s:=,.()\[\]] | (?<=.)[-–]                    # a dash at the start might be a sign
      | (.)"""
"""A number, a word, punctuation, or any other character."""


def read_answers(
    grid: Grid,
    ends: Column,
    cells: Column,
    choices: Column | None,
    coding: Coding | None,
    item_headings: tuple[str, ...] = (),
) -> tuple[Column, list[str]]:
    """The `Answer` in each of the `cells`, and notes.

    Args:
        grid: The grid that the cells are from.
        ends: The left and the right item that each cell is about.
        cells: Whole answers, or only their amounts if there are `choices`.
        choices: The cells that say which item is ahead, if a pair has two columns.
        coding: What a number means where a pair has one column, if the user has said so.
        item_headings: The headings over a list's two items. A choice may repeat one of them.
    """
    if choices is None:
        return _from_single_cells(ends, answer_values(grid, cells), coding)
    texts = choices.map(lambda c: "" if c.kind == Kind.MISSING else c.text.removesuffix(".0"))
    sides = dict(zip(map(key_of, item_headings), (WON, LOST), strict=False)) | SIDE_WORDS
    chosen = replace(side_by_side(ends, texts), place=choices.place)
    amounts = answer_values(grid, cells).map(amount_in)
    found = side_by_side(side_by_side(texts, _statements_of_choices(chosen, sides)), amounts)
    answers = found.map(lambda one: _answer(one[0][0], one[0][1], one[1]))
    return replace(answers, place=cells.place), []


def answer_values(grid: Grid, cells: Column) -> Column:
    """The cells as plain values, with None where there is no answer, and an error for a date.

    A matrix recovers 1/3 from the date 3-Jan by its mirror cell, but a survey has no such cell.
    """
    advice = "as a spreadsheet makes of a fraction. Type it again as a formula, as in =1/3"
    values, cells = grid.values(cells), cells.distinct()
    read = [
        InputError(f"is the date {cell.text}, {advice}") if cell.kind == Kind.DATE else value
        for cell, value in zip(cells.values, values.values, strict=True)
    ]
    return Column(read, cells.codes, cells.place)


# Answers in words.


class Phrase(NamedTuple):
    """Words that say how much and name no item, such as "3 - moderately" or "Strongly less"."""

    digits: str
    """The number among the words, or ""."""
    degree: str
    """The words of degree, spelt as in `SAATY_PHRASES`, or ""."""
    direction: str
    """The word "more" or "less", or ""."""


def phrase_in(text: str) -> Phrase | None:
    """What the words say. None if any word is unknown, since that word might name a side."""
    if len(text) > LONGEST_TEXT:
        return None
    tokens = re.findall(_TOKEN, text.casefold())
    numbers = [re.sub("[–−]", "-", number) for number, _, _ in tokens if number]
    words = [word for _, word, _ in tokens if word]
    degree = [word.removesuffix("ly") for word in words if word not in LINKING_WORDS]
    is_known = DEGREE_WORDS.issuperset(degree) and not any(other for _, _, other in tokens)
    if not is_known or len(numbers) > 1:
        return None
    direction = next((word for word in ("less", "more") if word in words), "")
    return Phrase("".join(numbers), " ".join(degree), direction)


def number_in(cell: Any) -> Answer:
    """The number in an answer such as 3 or "3 - moderately"."""
    if isinstance(cell, InputError):
        return cell
    try:
        return read_number(cell)
    except InputError as fault:
        phrase = phrase_in(cell) if isinstance(cell, str) else None
        if phrase is None or phrase.digits in ("", cell):
            return fault
        # "1/3 - less" and "-3 - less" mean their numbers, but "3 - less" does not mean 3.
        is_turned = phrase.direction == "less" and not re.match(r"-|1/|0\.", phrase.digits)
        return fault if is_turned else number_in(phrase.digits)


def amount_in(cell: Any) -> Answer:
    """How many times, from a number or from one of Saaty's phrases: "Strongly" is 5."""
    phrase = phrase_in(cell) if isinstance(cell, str) else None
    if phrase and phrase.degree and not phrase.digits and phrase.direction != "less":
        return _amount_of(phrase, cell)
    return number_in(cell)


def _amount_of(phrase: Phrase, text: str) -> Answer:
    """The amount that a phrase gives, by its number or by Saaty's scale. None if it gives none.

    If it has both, they must agree. In "1 - rent, extremely" the 1 only numbers the boxes.
    """
    number, saatys = number_in(phrase.digits or None), SAATY_PHRASES.get(phrase.degree)
    if saatys is None:
        if number or not phrase.degree:
            return number
        return InputError(
            f"is {text!r:.60}, which is not on Saaty's scale: equally, moderately, strongly, very "
            "strongly, extremely. Replace the words for the amount by a number, in every answer"
        )
    if isinstance(number, Number) and number.value != saatys:
        return InputError(
            f"is {text!r:.60}, but those words are {saatys} on Saaty's scale. Keep either the "
            "number or the words, in every answer"
        )
    return read_number(saatys)


class Statement(NamedTuple):
    """What an answer in words says: which side it favours, and by how much if it says that too."""

    side: int
    amount: Answer = None


def statement_in(text: str, a: str, b: str, is_about_left: bool = False) -> Statement | None:
    """Read an answer such as "rent is strongly more important than light", "rent (5)" or "Equal".

    Words that name no item, such as "Strongly less important", count only if `is_about_left`.
    """
    names = {"first": WON, "left": WON, "second": LOST, "right": LOST}
    names |= {a.casefold(): WON, b.casefold(): LOST}
    name = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    # Cut off an ending such as "than light". The one name that is left is the subject.
    parts = re.split(rf"\b(?:than|over|to|as) (?:the )?({name})\W*$", text.casefold())
    objects = [names[found] for found in parts[1::2]]
    parts = re.split(rf"(?<!\w)({name})(?!\w)", parts[0])
    subjects, words = [names[found] for found in parts[1::2]], " ".join(parts[::2]).strip()
    phrase = phrase_in(words)

    # "Equal to moderate" starts like a tie, but is a degree of its own.
    has_degree = phrase and phrase.degree
    if _says_equal(phrase) or (is_tie(text) and not subjects and not has_degree):
        return Statement(TIED, _amount_of(phrase, text) if phrase and phrase.digits else None)
    if not subjects and is_about_left and has_degree:
        subjects = [WON]
    if phrase is None or len(subjects) != 1 or subjects == objects:
        return None
    (side,) = subjects
    if phrase.direction == "less":
        side = LOST if side == WON else WON
    return Statement(side, _amount_of(phrase, text))


def _says_equal(phrase: Phrase | None) -> bool:
    return phrase is not None and SAATY_PHRASES.get(phrase.degree) == 1


def _statements_of_choices(chosen: Column, sides: dict[str, int]) -> Column:
    """The `Statement` of each choice, or None. `chosen` holds a pair of items and a choice.

    Either the whole survey names items, or it names sides as "A" and "B" do. The reading that
    explains more choices is taken, which matters when the items themselves are called A and B.
    """

    def readings(cell: tuple[tuple[str, str], str]) -> tuple[Statement | None, Statement | None]:
        (a, b), text = cell
        key, items = key_of(text), {key_of(a): WON, key_of(b): LOST}
        in_words = None if key in (*items, *sides, "") else statement_in(text, a, b)
        return (
            Statement(items[key]) if key in items else in_words,
            Statement(sides[key]) if key in sides else in_words,
        )

    by_item, by_side = zip(*chosen.map(readings).values, strict=True)
    counts = np.bincount(chosen.codes)
    item_count, side_count = (counts[[*map(bool, found)]].sum() for found in (by_item, by_side))

    for code, (_, text) in enumerate(chosen.values):
        clashes = by_item[code] and by_side[code] and by_item[code] != by_side[code]
        is_other_code = not by_side[code] and len(text.lstrip("+-")) == 1  # such as 0, beside 1
        if (item_count == side_count and clashes) or (side_count > item_count and is_other_code):
            raise chosen.fault(
                _first_row(chosen, code),
                f"is {text!r:.40}, so it is not clear how such columns name a side. Write left, "
                "right or equal in them",
            )
    return replace(chosen, values=by_side if side_count > item_count else by_item)


def _answer(text: str, statement: Statement | None, amount: Answer) -> Answer:
    """The answer of someone whose choice is `text`, and whose other cell holds `amount`."""
    if text and statement is None:
        return InputError(
            f"is {text!r:.60}, which names neither in words that are known. Name one of them, or "
            "write equal"
        )
    side, own_amount = statement or Statement(TIED)
    amount = own_amount if amount is None else amount
    if isinstance(amount, InputError):
        return amount
    if isinstance(own_amount, Number) and amount and amount.value != own_amount.value:
        return InputError(f"is {amount.text}, but the choice is {text!r:.60}. Give one amount")
    if side == TIED:
        if amount is not None and amount.value != 1:
            return InputError(f"is {amount.text}, but favours neither. Name a side, or write 1")
        return _ONE if text or amount else None
    if amount is None or not 1 <= amount.value <= LARGEST:
        by = f"by {amount.text}" if amount else "with no amount"
        return InputError(f"is {text!r:.60} {by}. Say how many times, from 1 up")
    ratio = amount.value if side == WON else 1 / amount.value
    return Number(ratio, spell(ratio))


# Answers in a single cell.


def _from_single_cells(
    ends: Column, cells: Column, coding: Coding | None
) -> tuple[Column, list[str]]:
    """The `Answer` in each cell, and notes. A number needs the coding, and a statement does not.

    With no coding, the numbers are refused unless they can only be ratios.
    """
    cells = cells.distinct()
    read = dict(enumerate(map(number_in, cells.values)))
    numbers = {code: number for code, number in read.items() if isinstance(number, Number)}
    words = {
        str(cells.values[code]) for code, fault in read.items() if isinstance(fault, InputError)
    }
    # "Strongly more important" is about the left item if others answer "less", or if the user says.
    is_about_left = coding == "ratio" or any(re.search(r"(?i)\bless\b", text) for text in words)

    def answer(pair: tuple[str, str], cell: Any) -> Answer:
        said = statement_in(cell, *pair, is_about_left) if cell in words else None
        # Under another coding, "2 - rent" only labels a box of the scale.
        is_label = said and isinstance(said.amount, Number) and coding not in (None, "ratio")
        if said and not is_label:
            return _answer(cell, said, None)
        return decoded(cell, coding or "ratio")

    answers = replace(side_by_side(ends, cells), place=cells.place).map(lambda c: answer(*c))
    favour_an_item = any(isinstance(one, Number) and one.value != 1 for one in answers.values)
    if not (numbers or favour_an_item):
        _check_all_are_ties(answers, words)
    if favour_an_item and all(number.value == 1 for number in numbers.values()):
        return answers, []  # beside statements, a 1 can only mean equal
    return answers, _check_numbers(ends, cells, numbers, coding)


def _check_numbers(
    ends: Column, cells: Column, numbers: dict[int, Number], coding: Coding | None
) -> list[str]:
    """Refuse numbers whose scale is not clear, and return notes. The keys are codes of `cells`."""
    counts = np.bincount(cells.codes)
    zeros = [code for code, number in numbers.items() if number.value == 0]
    values = {number.value for number in numbers.values()}
    if counts[zeros].sum() > 1 and min(values) < 0 and values.isdisjoint((1, -1)):  # as in -8 to 8
        raise cells.fault(
            _first_row(cells, zeros[0]),
            "is 0, and none is 1, so 0 may be the middle of the scale. Recode the answers so that "
            "their size says how many times, with 1 for equal and a blank for no answer",
        )

    numbers = {code: number for code, number in numbers.items() if number.value != 0}
    notes = _check_are_ratios(ends, cells, numbers) if numbers and coding is None else []
    large = [code for code, number in numbers.items() if abs(number.value) > _TOP_OF_SCALE]
    if large and coding != "positions":
        notes.append(
            f"Took {counted(int(counts[large].sum()), 'answer')} above {_TOP_OF_SCALE} in size as "
            f"written, from {numbers[large[0]].text} at {cells.place(_first_row(cells, large[0]))}"
            ". If that is a code for no answer, leave such cells blank."
        )
    return notes


def decoded(cell: Any, coding: Coding) -> Answer:
    """What one number says of the left item against the right, under a coding."""
    number = number_in(cell)
    if isinstance(number, InputError) and isinstance(cell, str) and coding != "ratio":
        return InputError(f"is {cell!r:.40}, which is not on the scale. Correct it, or clear it")
    if not isinstance(number, Number):
        return number
    try:
        ratio = _ratio(number, coding)
        read_judgement(ratio)  # which checks its range
    except InputError as fault:
        return fault
    if ratio != 1 and _says_equal(phrase_in(str(cell))):  # such as the position "1 - equal"
        return InputError(
            Message(f"is {cell!r:.40}, but under ", Option("coding", coding))
            + f" that number is the ratio {spell(ratio)}. Check the coding"
        )
    return number if coding == "ratio" else Number(ratio, spell(ratio))


def _fits(number: Number, coding: Coding) -> bool:
    """Whether a number is a possible answer under a coding."""
    if coding == "positions":
        return number.value.denominator == 1 and 1 <= number.value <= len(_POSITIONS)
    return number.value > 0 if coding == "ratio" else abs(number.value) >= 1


def _ratio(number: Number, coding: Coding) -> Fraction:
    if not _fits(number, coding):
        expected = {
            "ratio": "a ratio is positive. Write 1 for equal and 1/3 for a third as much",
            "positions": "a position is a whole number from 1 to 9. Write 5 for equal",
        }.get(coding, "a signed answer is at least 1 in size. Write 1 for equal")
        raise InputError(f"is {number.text}, but {expected}, and leave an unanswered pair blank")
    if coding == "positions":
        return _POSITIONS[int(number.value) - 1]
    favours_left = coding == "ratio" or (number.value > 0) == (coding == "left-positive")
    return abs(number.value) if favours_left else 1 / abs(number.value)


def _check_are_ratios(ends: Column, cells: Column, numbers: dict[int, Number]) -> list[str]:
    """Refuse numbers that may be no ratios. Return a note if a single decimal decides it."""
    counts = np.bincount(cells.codes)
    most_slips = SLIP_SHARE * counts[list(numbers)].sum()
    possible = [
        coding
        for coding in CODINGS
        if counts[[code for code, n in numbers.items() if not _fits(n, coding)]].sum() < most_slips
    ]
    if possible != ["ratio"] or _may_be_shares([number.value for number in numbers.values()]):
        raise _coding_error(ends, cells, numbers, possible or list(CODINGS))
    below_one = [code for code, number in numbers.items() if 0 < number.value < 1]
    if counts[below_one].sum() != 1 or "/" in numbers[below_one[0]].text:
        return []
    place = cells.place(_first_row(cells, below_one[0]))
    return [f"The answers were read as ratios, since the one at {place} fits no other coding."]


def _may_be_shares(values: list[Fraction]) -> bool:
    """Whether they may be from a slider of 0 to 1: none is above 1, and one is far from 1/k."""
    return max(values) <= 1 and any(v > 0 and abs(v * round(1 / v) - 1) > 0.05 for v in values)


def _coding_error(
    ends: Column, cells: Column, numbers: dict[int, Number], codings: list[Coding]
) -> InputError:
    """The error that asks for the coding. It shows the answer on which the codings differ most."""

    def readings(code: int) -> dict[Coding, Fraction]:
        return {way: _ratio(numbers[code], way) for way in codings if _fits(numbers[code], way)}

    code = max(numbers, key=lambda code: len(set(readings(code).values()) - {1}))
    row = _first_row(cells, code)
    a, b = (f"{label!r:.40}" for label in ends[row])

    def meaning(coding: Coding, ratio: Fraction) -> Message:
        more, less = (a, b) if ratio > 1 else (b, a)
        words = f"{more} is {spell(max(ratio, 1 / ratio))} times {less}"
        return Message(
            Option("coding", coding), " says that ", "they are equal" if ratio == 1 else words
        )

    return InputError(
        f"The answers do not show how they are coded. The one at {cells.place(row)}, to {a} "
        f"against {b}, is {numbers[code].text}: "
        + joined("; ", (meaning(*reading) for reading in readings(code).items()))
        + ". Choose the coding that the questionnaire had. If it had another, recode the answers "
        "as ratios of left to right."
    )


def _check_all_are_ties(answers: Column, words: set[str]) -> None:
    """Refuse a survey in which no answer has an amount, unless all its answers are ties."""
    row = first_true(answers.map(lambda answer: isinstance(answer, InputError)).array(np.bool_))
    if row is None:
        return
    if_about_left = ' If words such as "Strongly" are always about the left item, choose '
    has_degrees = any(isinstance(amount_in(text), Number) for text in words if not is_tie(text))
    raise InputError(
        Message(
            "No answer says both which item and by how much. Write numbers, or words such as "
            '"rent is strongly more important", or give each pair two columns side by side: '
            'which item, and "How much?".',
            hint(if_about_left, Option("coding", "ratio")) if has_degrees else "",
            f" The entry at {answers.place(row)} " + answers[row]._message + ".",
        )
    )


def _first_row(cells: Column, code: int) -> int:
    return int(np.argmax(cells.codes == code))
