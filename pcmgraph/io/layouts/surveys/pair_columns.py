"""Find the columns of a wide survey that hold the answers to each pair.

A pair has one column, or else two: the choice of an item, and the amount by which it is ahead. A
choice finds its amount in the first of these ways that fits:

1. Their headings are twins, which differ only by a tag: "a_b_side" and "a_b_amount".
2. The amount stands next to it: "Which matters more?" and "By how much?".
3. Both headings name the same pair: "Which? [a vs b]", and further on "How much? [a vs b]".

The answers show which column is the choice and which the amount. A column with only ties or blanks
does not, so it counts as what the other columns with its wording hold.

Usually a heading names the pair. A form that asks only "Which matters more?" shows the items on its
answer buttons, and then they are taken from the answers.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum, auto
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from pcmgraph._support.display import listing
from pcmgraph._support.messages import Message
from pcmgraph.io.cells import Cell, Kind
from pcmgraph.io.layouts.candidates import NAME_THE_ITEMS
from pcmgraph.io.layouts.facts import HeadedRows
from pcmgraph.io.layouts.surveys.answers import LONGEST_TEXT, SIDE_WORDS, amount_in, phrase_in
from pcmgraph.io.layouts.surveys.headings import (
    VERSUS,
    Pair,
    criterion_in,
    offered_items,
)
from pcmgraph.io.layouts.surveys.people import are_nobodys
from pcmgraph.model.labels import key_of
from pcmgraph.model.numbers import Number
from pcmgraph.model.tables.columns import Column, side_by_side
from pcmgraph.model.tables.vocabulary import (
    COMPARATIVE,
    DEGREE_WORDS,
    HOW_MUCH,
    REMARK_HEADING,
    SAATY_PHRASES,
    SURELY_HOW_MUCH,
    WEIGHT_HEADING,
    WHICH_SIDE,
    is_tie,
)

SAMPLE_ROWS = 200
"""So many answers are enough to tell what a column holds."""

_SIDE_CODES = -1, 0, 1, 2, 3
_TAG = f"(?P<tag>{WHICH_SIDE}|{HOW_MUCH})"
_TAGGED = (
    rf"(?i)(?P<words>.+?)[\s_.:(\[–-]++{_TAG}[)\]?]*",  # a_b_side
    rf"(?i)(?:(?P<group>\S+)[./](?=[a-z]+_))??{_TAG}[\s_.:?–-]++(?P<words>.+)",  # side_a_b
    r"(?P<words>.+) \((?P<tag>[^()]*)\)",  # a vs b (1-9)
)
_ASKS_AMOUNT = (  # one of those words, which an underscore or a digit may also end
    rf"(?i)(?<![^\W_])(?:{HOW_MUCH})(?![^\W\d_])|{SURELY_HOW_MUCH}"
)
_DEGREE = rf"(?:{'|'.join(sorted(DEGREE_WORDS))})ly|very"
_SENTENCE = rf"""(?ix)
        (?:\d+[ ]?[-–=:][ ])?                                            # 5 -
        (?P<subject>.+?) (?:[ ]is|[ ]are|[ ]-|:)? [ ]                     # rent is
        (?P<words>(?:{_DEGREE}|more|preferred|better)\b.*?)               # strongly more important
        (?:[ ](?:than|over|to)[ ](?!{_DEGREE})(?P<object>.+))?            # than light"""


class PairColumns(NamedTuple):
    """A pair, and where its answers are."""

    pair: Pair
    answer: int
    """The column of its numbers or statements, or of its amounts if it has two columns."""
    choice: int | None = None
    """The column that says which item is ahead, if it has two."""
    is_named: bool = True
    """Whether a heading names the pair. If not, its items were taken from the answers."""
    problem: str = ""
    """Why it cannot be read, or ""."""

    def under(self, question: str) -> "PairColumns":
        """The same columns, as part of another question."""
        return self._replace(pair=self.pair._replace(question=question))


class Holds(IntEnum):
    """What the answers in a column are, from the likeliest to be a choice to the least likely."""

    CHOICES = auto()
    """Words that may name an item or a side: "rent", "left"."""
    TIES = auto()
    """Only words such as "Equal", or blanks, which could stand among any of the other three."""
    AMOUNTS = auto()
    """Numbers, or words such as "Strongly"."""
    STATEMENTS = auto()
    """An item and an amount at once: "rent is strongly more important"."""


_MAY_BE_CHOICES, _MAY_BE_AMOUNTS = (Holds.CHOICES, Holds.TIES), (Holds.AMOUNTS, Holds.TIES)


def used_columns(pairs: Sequence[PairColumns]) -> set[int]:
    """All the columns that hold answers."""
    return {k for one in pairs for k in (one.answer, one.choice) if k is not None}


def wording(table: HeadedRows, k: int) -> str:
    """A heading without its digits, so that "1. How much?" is like "2. How much?"."""
    return re.sub(r"\d", "", table.heading(k))


def surely_asks_amount(table: HeadedRows, k: int) -> bool:
    """Whether a heading has words such as "how much", which seldom head any other question."""
    return bool(re.search(SURELY_HOW_MUCH, table.heading(k), re.IGNORECASE))


def answer_kind(cell: Cell) -> Holds:
    """Which kind of answer one cell would be."""
    if cell.kind != Kind.TEXT:
        return Holds.AMOUNTS
    phrase = phrase_in(cell.text)
    if phrase and (phrase.digits or (phrase.degree and SAATY_PHRASES.get(phrase.degree) != 1)):
        return Holds.AMOUNTS
    if is_tie(cell.text) or " equally important" in cell.text:
        return Holds.TIES
    _, says_how_much = _items_in(cell.text)
    return Holds.STATEMENTS if says_how_much else Holds.CHOICES


class Header:
    """A row of headings, seen together with what the columns under it hold."""

    def __init__(self, table: HeadedRows) -> None:
        self.table = table
        self.holds = cache(self._holds)
        weights = _weight_columns(table)
        self.headings = {
            k: text
            for k, text in enumerate(table.header)
            if 0 < len(text) <= LONGEST_TEXT and k not in weights and not self._is_remark(k)
        }
        self._twins: dict[int, int] = {}
        """The amount's column, by the column of a choice whose heading is its twin."""
        for choice, amount, shared_words in list(self._find_twins()):
            self._twins[choice], self.headings[choice] = amount, shared_words
            del self.headings[amount]

    def pair_columns(self, named: Mapping[int, Pair]) -> list[PairColumns]:
        """The columns of the `named` pairs, and of the pairs whose items only the answers show.

        A form puts all its amounts after their choices, or all before. The order that gives more
        choices an amount is taken. A stray "Rating" at either end can make that a draw, and then
        the amounts' headings decide: they ask "How much?", or at least they are all the same.
        """

        def fit(pairs: list[PairColumns]) -> tuple[int, int, int]:
            # "Which department?" may stand next to an amount too. But it has no two items, and no
            # word such as "better".
            joined = {
                one.choice: one.answer
                for one in pairs
                if one.choice is not None
                and (not one.problem or re.search(COMPARATIVE, self.table.header[one.choice], re.I))
            }
            if not (count := sum(self.holds(k) == Holds.CHOICES for k in joined)):
                return 0, 0, 0
            alike = Counter(wording(self.table, k) for k in joined.values())
            asking = sum(surely_asks_amount(self.table, k) for k in joined.values())
            return count, asking, max(alike.values())

        return max((self._pair_columns(named, step) for step in (1, -1)), key=fit)

    def answers(self, k: int) -> Column:
        """The first cells that people filled in, in a column."""
        is_answered = ~np.isin(self._people.kinds(k), (Kind.BLANK, Kind.MISSING))
        return self.table.grid.cells(self._people.rows[is_answered][:SAMPLE_ROWS], k)

    def _holds(self, k: int) -> Holds:
        """What most answers in a column are. It holds ties only if it has no other words."""
        cells = self.answers(k)
        counts = Counter(cells.map(answer_kind).array(object).tolist())
        number_count = cells.map(lambda cell: cell.is_number).array(np.bool_).sum()
        word_count = len(cells) - number_count
        if not len(cells) or (counts[Holds.TIES] == word_count and word_count > number_count):
            return Holds.TIES
        return max(Holds.AMOUNTS, Holds.STATEMENTS, Holds.CHOICES, key=counts.__getitem__)

    def _holds_by_wording(self, wordings: Mapping[int, str]) -> dict[int, Holds]:
        """What each column holds, where one of ties takes the kind of the others with its wording.

        If nobody answered "Pick one [a vs b]", then "Pick one [a vs c]" shows that it is for
        choices.
        """
        seen = defaultdict(set)
        for k, words in wordings.items():
            seen[words].add(self.holds(k))
        kinds = {k: self.holds(k) for k in wordings}
        for k in (k for k in wordings if kinds[k] == Holds.TIES):
            if len(others := seen[wordings[k]] - {Holds.TIES}) == 1:
                (kinds[k],) = others
        return kinds

    @cached_property
    def _people(self) -> HeadedRows:
        """The table without the rows that are no person's."""
        return self.table._replace(rows=self.table.rows[~are_nobodys(self.table)])

    def _is_remark(self, k: int) -> bool:
        """Whether it is a column such as "a vs b: comments", which only mentions a pair."""
        is_headed_so = re.fullmatch(REMARK_HEADING, self.table.header[k], re.IGNORECASE)
        return bool(is_headed_so) and self.holds(k) != Holds.AMOUNTS

    # Which amount belongs to which choice.

    def _pair_columns(self, named: Mapping[int, Pair], step: int) -> list[PairColumns]:
        """The pairs if amounts come after their choices (`step` is 1), or before (it is -1)."""
        amount_of = self._amounts(named, step)
        pairs, unnamed = [], {}
        for k in sorted(self.headings.keys() - amount_of.values()):
            answer = amount_of.get(k, k)
            if k in named:
                pairs.append(PairColumns(named[k], answer, k if k in amount_of else None))
            elif k in amount_of or self.holds(k) == Holds.STATEMENTS:
                unnamed[k] = answer
        # No form asks in numbers about some pairs and in words about others.
        are_numbers = (
            one.choice is None and self.holds(one.answer) in _MAY_BE_AMOUNTS for one in pairs
        )
        if not (pairs and all(are_numbers)):
            pairs += self._pairs_in_answers(unnamed, pairs)
        return sorted(pairs, key=lambda one: one.answer)

    def _amounts(self, named: Mapping[int, Pair], step: int) -> dict[int, int]:
        """The column of the amounts, for each column of choices that has one."""
        amount_of, taken = dict(self._twins), {*self._twins, *self._twins.values()}
        with_items = defaultdict(list)
        for k in list(named)[::step]:
            with_items[named[k][1:]].append(k)
        wordings = {k: wording(self.table, k) for k in self.headings}
        kinds = self._holds_by_wording(wordings | {k: pair.question for k, pair in named.items()})
        for k in list(self.headings)[::step]:
            if k in taken or kinds[k] not in _MAY_BE_CHOICES:
                continue
            if not (k in named or len(self.answers(k)) or offered_items(self.headings[k])):
                continue  # an empty "Email", or a pair that shows its items nowhere
            beside = [k + step] if k + step >= 0 and k + step not in named else []
            same_pair = with_items[named[k][1:]] if k in named else []
            for j in beside + [j for j in same_pair if (j - k) * step > 0]:
                if j in taken or kinds.get(j, self.holds(j)) not in _MAY_BE_AMOUNTS:
                    continue
                # Further on, the same pair needs no heading that asks for an amount. But mere ties
                # take no numbers from another question.
                follows = j in same_pair and j > k
                if follows and named[j] != named[k]:
                    follows = (kinds[k], kinds[j]) == (Holds.CHOICES, Holds.AMOUNTS)
                if follows or self._asks_amount(j):
                    amount_of[k] = j
                    taken.add(j)
                    break
        return amount_of

    def _asks_amount(self, k: int) -> bool:
        """Whether a column is for amounts: its heading asks for them, or they are like "Strongly".

        Answers under no heading count too, since the choice's heading may be a merged cell.
        """
        heading, kinds = self.table.heading(k)[:LONGEST_TEXT], self.table.kinds(k)
        is_in_words = self.holds(k) == Holds.AMOUNTS and not (kinds >= Kind.ZERO).any()
        return bool(
            re.search(_ASKS_AMOUNT, heading) or (kinds.any() and (is_in_words or not heading))
        )

    def _is_a_comparison(self, k: int, amount: int) -> bool:
        """Whether a column of statements, or a choice and its amount, surely compare two things.

        The headings need two of three signs: "which", a word such as "better", and "how much".
        "Preferred contact" beside "Level" has only one.
        """
        heading = self.table.header[k]
        if k == amount or (k in self._twins and re.search(WHICH_SIDE, heading, re.IGNORECASE)):
            return True
        signs = [re.search(sign, heading, re.IGNORECASE) for sign in (r"\bwhich\b", COMPARATIVE)]
        return sum(map(bool, signs)) + surely_asks_amount(self.table, amount) >= 2

    def _find_twins(self) -> Iterator[tuple[int, int, str]]:
        """The choice and amount columns whose headings differ by a tag, and the words they share.

        Examples are "a_b_side" with "a_b_amount", and "a vs b" with "a vs b (1-9)".
        """
        tags_by_words: dict[str, dict[int, str]] = defaultdict(dict)
        for k, heading in self.headings.items():
            words, tag = _without_its_tag(heading)
            tags_by_words[words][k] = tag
        couples = {words: tags for words, tags in tags_by_words.items() if len(tags) == 2}
        holds = self._holds_by_wording({k: tags[k] for tags in couples.values() for k in tags})
        for words, tags in couples.items():
            kinds = {k: Holds.CHOICES if self._numbers_sides(k, tags) else holds[k] for k in tags}
            choice, amount = sorted(tags, key=kinds.__getitem__)
            # Ties under "a vs b (cost)" are no choice for the numbers under "a vs b (size)".
            fitting = _MAY_BE_CHOICES if tags[choice] == tags[amount] else (Holds.CHOICES,)
            may_fit = kinds[choice] in fitting and kinds[amount] in _MAY_BE_AMOUNTS
            # Far apart, the same heading or a column of ties is more likely another pair's choice.
            is_sure = tags[choice] != tags[amount] and kinds[amount] == Holds.AMOUNTS
            if may_fit and (is_sure or abs(choice - amount) == 1):
                yield choice, amount, words

    def _numbers_sides(self, k: int, tags: dict[int, str]) -> bool:
        """Whether a column such as "a_b_side", whose twin is tagged too, holds codes like 1 and 2.

        Other numbers show that its tag is an item, as in "price_choice" beside "price_score".
        """
        if not (all(tags.values()) and re.fullmatch(WHICH_SIDE, tags[k], re.IGNORECASE)):
            return False
        numbered_items = map(float, re.findall("[0-9]+", self.table.header[k]))
        return bool(np.isin(self._people.numbers(k), [*_SIDE_CODES, *numbered_items]).all())

    # Pairs whose items are seen only in the answers.

    def _pairs_in_answers(
        self, amount_of: dict[int, int], named: list[PairColumns]
    ) -> list[PairColumns]:
        """The pairs among the columns that no heading names. A statement is its own amount.

        "Do you smoke?" and "How much?" look much like a pair. So such columns count only if their
        wording leaves no doubt, or if they have an item in common with another pair.
        """
        # An item is an answer that someone, somewhere, puts ahead by more than 1. That rules out
        # "Don't know", and words for a tie in other languages. "Left" is no item, but "A" may be.
        answers = {k: list(self._answered_items(k, amount)) for k, amount in amount_of.items()}
        known = {key_of(item): item for one in named for item in (one.pair.a, one.pair.b)}
        for item, is_ahead in (answer for own in answers.values() for answer in own):
            if is_ahead and not is_tie(item) and not (len(item) > 1 and key_of(item) in SIDE_WORDS):
                known.setdefault(key_of(item), item)
        items = {k: self._items_of(k, [item for item, _ in answers[k]], known) for k in answers}

        pairs = [one.pair[1:] for one in named] + list(items.values())
        uses = Counter(key_of(item) for pair in pairs for item in pair)
        sure = [k for k in items if self._is_a_comparison(k, amount_of[k])]
        linked = [k for k, own in items.items() if any(uses[key_of(item)] > 1 for item in own)]
        if not (named or sure) and all(len(items[k]) > 2 for k in linked):
            return []  # columns of many teams, as in "red,score,blue,score"
        return [self._unnamed_pair(k, amount_of[k], items[k], named) for k in {*sure, *linked}]

    def _answered_items(self, k: int, amount_column: int) -> Iterator[tuple[str, bool]]:
        """Each item that the answers in a column name, and whether one is ahead in that answer."""
        for cell, beside in side_by_side(*map(self._people.cells, (k, amount_column))).values:
            if cell.is_word or cell.is_number:
                items, says_how_much = _items_in(cell.text)
                amount = amount_in(beside.value if beside.is_number else beside.text)
                is_ahead = says_how_much or (isinstance(amount, Number) and amount.value > 1)
                yield from ((item, is_ahead) for item in items)

    def _items_of(self, k: int, answers: list[str], known: dict[str, str]) -> Sequence[str]:
        """A column's items: the two that its heading offers if they fit, or else those answered."""
        offered, answered = offered_items(self.headings[k]), {*map(key_of, answers)} & known.keys()
        if offered and answered <= {*map(key_of, offered), *SIDE_WORDS}:
            return offered
        return [item for key, item in known.items() if key in answered]

    def _unnamed_pair(
        self, k: int, amount: int, items: Sequence[str], named: list[PairColumns]
    ) -> PairColumns:
        """The columns of a pair with these items. Its question may be that of a `named` pair."""
        heading = self.table.header[k]
        found = PairColumns(Pair("", "", ""), amount, None if amount == k else k, is_named=False)
        if len(items) == 2:
            linked = (one.pair.question for one in named if {*items} & {one.pair.a, one.pair.b})
            return found._replace(pair=Pair(criterion_in(heading) or next(linked, ""), *items))
        shown = listing([f"{item!r:.40}" for item in items])
        seen = {0: "no item", 1: f"only {shown}"}.get(len(items), f"more than two: {shown}")
        example = f"{items[0]:.40} vs ..." if items else "cost vs size"
        problem = (
            f"The heading of column {k + 1}, {heading!r:.60}, does not name its two items, and "
            f'its answers favour {seen}. Head the column with both, as in "{example}".'
        )
        return found._replace(problem=Message(problem, NAME_THE_ITEMS))


def _weight_columns(table: HeadedRows) -> list[int]:
    """Columns such as w_cost, w_size and w_view that add up to 1. They are results, not pairs."""
    columns = [
        k
        for k, heading in enumerate(table.header)
        if re.fullmatch(WEIGHT_HEADING, heading[:LONGEST_TEXT], re.IGNORECASE)
    ]
    if len(columns) < 3:
        return []
    sample = table.head(SAMPLE_ROWS)
    sums = np.sum([sample.floats(k) for k in columns], axis=0)
    return columns if 2 * np.sum(abs(sums - 1) < 0.02) > np.sum(sums > 0) else []


def _without_its_tag(heading: str) -> tuple[str, str]:
    """A heading's other words, and its tag if any: "g.side_a_b" gives "g: a_b" and "side"."""
    for form in _TAGGED:
        if tagged := re.fullmatch(form, heading):
            words = ": ".join(filter(None, (tagged.groupdict().get("group"), tagged["words"])))
            is_an_item = VERSUS.search(heading) and not VERSUS.search(words)  # "cost vs value"
            return (heading, "") if is_an_item else (words, tagged["tag"])
    return heading, ""


def _items_in(answer: str) -> tuple[list[str], bool]:
    """The items that an answer names, and whether it also says by how much one is ahead."""
    sentence = re.fullmatch(_SENTENCE, answer) if len(answer) <= LONGEST_TEXT else None
    if sentence and re.search(COMPARATIVE, sentence["words"], re.IGNORECASE):
        phrase = phrase_in(sentence["words"])
        if phrase and SAATY_PHRASES.get(phrase.degree) != 1:
            items = [item for item in sentence.group("subject", "object") if item]
            return items, bool(phrase.digits or phrase.degree)
    return [answer], False
