"""Find the pair of items that each heading of a survey names, and the question that it belongs to.

One heading does not show where its items start and end: in "G_a_vs_b" the left item may be "a" or
"G_a". So the headings are read together, and the items are the names that recur in them.

Three kinds of heading name a pair. A word such as "vs" between the items is evidence enough, and so
is Qualtrics's form "question - a:b". The third kind has only a mark, as in "a_b" or "a-b". Since
"start_time" looks the same, such headings count when three of them close a triangle: "a_b", "a_c"
and "b_c".
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations
from math import comb
from typing import NamedTuple

from pcmgraph.model.tables.vocabulary import ABOUT_A_RESPONSE, ABOUT_AN_ITEM

VERSUS = re.compile(r"[\s_.](?:vs|versus|compared[\s_.](?:to|with))[\s_.]+|\sv\.\s", re.IGNORECASE)

_JOINERS = "-to-", "_to_", "_", " or ", " v ", "vs", "|", ":", "/", " - ", "-", "–", "."
"""The marks that may stand between two items, in the order in which they are tried."""
_MOST_PARTS = 8  # into which a joiner may cut one heading

_RESPECT = r"(?i)(?<![^\W_])(?:wrt|w\.r\.t|with[\s_.]re(?:spect|gard)[\s_.]to)[\s_.:]+(.+)"
_GRID_ROW = r"(.*)\[([^\[\]]+)\]"  # Which matters more? [a vs b]
_BIPOLAR = r"(?!.*(?:\d:\d|://))(.*) - ([^:]+):([^:]+)"  # Cost - a:b, but no time and no link
_LEAD_IN = r"(.*)(?:[:?] | [-–] )(.+)"  # Cost: a vs b
_HOW_IS = r"(?i)(how \w.*? (?:is|are)) (.+)"  # How important is a
_EITHER_OR = r"""(?ix)
        (?: .*(?:[:,?]|\b(?:prefer|between|compare|comparing))[ ] )?    # Which matters more,
        ([^:,?]+?) (?:[ ]or[ ]|[ ]and[ ](?!.*[ ]or[ ])|[-_]to[-_])      # rent or
        ([^:,?]+)                                                       # light
        (?: [,?].* )?"""
_NUMBERING = r"""(?x)
        (?: \w+\[\w+\]\.                            # G01Q01[SQ001].
          | Q\d+(?:[._]\d+)*+[.):_ ](?!vs|Q\d)      # Q7. and Q7_1_ but not the item in Q7 vs Q8
          | (?:G\d+)?Q?\d+(?:\.\d+)*[a-z]?[.)][ ]   # 7. and 7.1) and Q7a. and G01Q07.
        )\s*"""
_QUESTION_CODE = r"Q\d+_\D+|.*[^\W\d]\d*_\d+"  # Q1_a and Q1_2 name no items
_WORD_BREAK = r"(?:[\s_:,?]|(?<!\d)\.|\.(?!\d))+"  # but not the point in 1.2
_PUNCTUATION = " _.,:;?-–"


class Pair(NamedTuple):
    """What a heading asks: how `a` compares with `b`."""

    question: str
    """The group or criterion, or "" if the heading names none."""
    a: str
    b: str


def named_pairs(headings: Mapping[int, str], is_lenient: bool) -> dict[int, Pair]:
    """The pair of each column whose heading names one.

    With `is_lenient`, if there is no "vs" and no triangle, a chain such as "a_b", "b_c" counts
    too, and so does "a_b" alone.
    """
    pairs = _versus_pairs(headings) or _triangle_pairs(headings)
    pairs = max(_bipolar_pairs(headings), pairs, key=len)
    if is_lenient and not pairs:
        pairs = _chain_pairs(headings)
    return {k: pairs[k] for k in sorted(pairs) if pairs[k].a and pairs[k].b}


def offered_items(heading: str) -> tuple[str, ...]:
    """The two items in a heading such as "Which matters more, rent or light?", or none.

    No other heading confirms these items, so use this only on a column that holds choices.
    """
    (text,) = _unnumbered({0: heading}).values()
    grid_row = re.fullmatch(_GRID_ROW, text)
    parts = re.split(_RESPECT, grid_row[2] if grid_row else text)
    choice = re.fullmatch(_EITHER_OR, parts[0].rstrip(" (") or text)
    if choice is None or re.match("(?i)which|how", choice[1]):
        return ()  # "Which is better and by how much?" offers no items
    return choice[1].strip(), choice[2].strip()


def criterion_in(heading: str) -> str:
    """The criterion in a heading such as "With respect to cost, which is better?", or ""."""
    return _question_name(heading) if re.search(_RESPECT, heading) else ""


def _unnumbered(headings: Mapping[int, str]) -> Mapping[int, str]:
    """The headings without a number such as "Q7. " in front. A number that repeats is kept.

    In "Q1_a_vs_b", "Q1_a_vs_c", "Q2_a_vs_b", it is the numbers that tell the questions apart.
    """
    numbers = {k: found[0] for k, text in headings.items() if (found := re.match(_NUMBERING, text))}
    if len(set(numbers.values())) < len(numbers):
        return headings
    return {k: text.removeprefix(numbers.get(k, "")) for k, text in headings.items()}


def _question_name(*words: str) -> str:
    """A question's name, from the words around a pair: "(with respect to cost)" gives "cost"."""
    text = " ".join(filter(None, (part.strip(_PUNCTUATION) for part in words)))
    if respect := re.search(_RESPECT, text):
        text = re.split(r"[,:?] ", respect[1])[0].strip(_PUNCTUATION)
    if text.count(")") > text.count("("):
        text = text.removesuffix(")")
    is_bracketed = re.fullmatch(r"\([^()]*\)|\[[^\[\]]*\]", text)
    return text[1:-1] if is_bracketed else text


def _bipolar_pairs(headings: Mapping[int, str]) -> dict[int, Pair]:
    """The pairs in headings such as "Which matters more? - rent:light", as Qualtrics writes them.

    With a space after its colon, as in "Other - Text: please say", one counts only if another
    heading has one of its items too.
    """
    found = {
        k: m for k, text in _unnumbered(headings).items() if (m := re.fullmatch(_BIPOLAR, text))
    }
    pairs = {k: Pair(_question_name(m[1]), m[2].strip(), m[3].strip()) for k, m in found.items()}
    sure = {item for k, m in found.items() if not m[3].startswith(" ") for item in pairs[k][1:]}
    return {k: pair for k, pair in pairs.items() if pair.a in sure or pair.b in sure}


def joined_blocks(pairs: Sequence[Pair], named_by_wrt: Collection[str]) -> dict[str, str]:
    """For each question that is only a block of a larger one, the name of its first block.

    A form may ask "Weigh a against the rest" over a-b and a-c, and "Weigh b against the rest" over
    b-c. Such blocks share their items and repeat no pair. They stay apart if "wrt" names one, if
    one is named after an item of other pairs, or if each is a whole matrix of three or more items.
    """
    linked = {item: frozenset([item]) for pair in pairs for item in (pair.a, pair.b)}
    for _, a, b in pairs:
        items = linked[a] | linked[b]
        linked.update(dict.fromkeys(items, items))
    names: dict[str, str] = {}
    for items in set(linked.values()):
        own = [pair for pair in pairs if pair.a in items]
        sizes = Counter(pair.question for pair in own)
        item_counts = Counter(q for q, _ in {(p.question, item) for p in own for item in p[1:]})
        are_whole = all(sizes[q] == comb(n, 2) > 1 for q, n in item_counts.items())
        are_nodes = any(q in named_by_wrt or (q in linked and q not in items) for q in sizes)
        has_repeats = len({frozenset(pair[1:]) for pair in own}) < len(own)
        if len(sizes) > 1 and not (has_repeats or are_nodes or are_whole):
            names |= dict.fromkeys(sizes, own[0].question)
    return names


# Headings with a word such as "vs".


class _Sides(NamedTuple):
    """A heading that is cut at its "vs". Each side holds an item, and perhaps other words."""

    lead_in: str
    left: str
    right: str
    respect: str
    """An ending such as "wrt cost"."""


def _versus_pairs(headings: Mapping[int, str]) -> dict[int, Pair]:
    """Cut each heading at its "vs", and then cut the words that are no part of the items."""
    headings = _unnumbered({k: text for k, text in headings.items() if VERSUS.search(text)})
    cut = {k: sides for k, text in headings.items() if (sides := _sides_of(text))}

    # A name that ends one left side and starts one right side is an item. Words after an item are
    # found as words before one are, by writing the right sides backwards.
    lefts = {k: sides.left for k, sides in cut.items()}
    backward_rights = {k: sides.right[::-1] for k, sides in cut.items()}
    items = _endings(lefts) & {ending[::-1] for ending in _endings(backward_rights)}
    before = _prefix_lengths(lefts, items)
    after = _prefix_lengths(backward_rights, {item[::-1] for item in items})

    pairs = {}
    for k, (lead_in, left, right, respect) in cut.items():
        start, stop = before[k], len(right) - after[k]
        around = [respect] if respect else [lead_in, left[:start], right[stop:]]
        pairs[k] = Pair(_question_name(*around), left[start:].strip(), right[:stop].strip())
    return _with_groups_of_two(pairs)


def _sides_of(heading: str) -> _Sides | None:
    lead_in, text = "", heading
    if (grid_row := re.fullmatch(_GRID_ROW, heading)) and VERSUS.search(grid_row[2]):
        lead_in, text = grid_row.groups()
    if len(sides := VERSUS.split(text)) != 2:
        return None
    left, right = sides
    if parts := re.fullmatch(_LEAD_IN, left):
        lead_in, left = f"{lead_in} {parts[1]}", parts[2]
    if parts := re.fullmatch(_HOW_IS, left):
        lead_in, left = _question_name(lead_in, parts[1]), parts[2]
    respect = re.search(_RESPECT, right)
    stop = respect.start() if respect else len(right)
    return _Sides(lead_in, left, right[:stop].rstrip(" _,:?([-–"), right[stop:])


def _word_starts(text: str) -> list[int]:
    return [0, *(gap.end() for gap in re.finditer(_WORD_BREAK, text) if gap.end() < len(text))]


def _endings(texts: Mapping[int, str]) -> set[str]:
    """Each text from each of its words to its end, in lower case."""
    return {text[start:].casefold() for text in texts.values() for start in _word_starts(text)}


def _prefix_lengths(texts: Mapping[int, str], items: set[str]) -> dict[int, int]:
    """How many characters of each text come before its item.

    Words are a prefix if they come before a known item in one text, and before something else in
    another. With "size" known, "Rate size" and "Rate cost" have the prefix "Rate ". But "total
    cost" keeps its "total", which comes before nothing else.
    """
    before_items, followers = set(), defaultdict(set)
    for text in texts.values():
        starts = _word_starts(text)
        item_starts = [start for start in starts if text[start:].casefold() in items]
        if item_starts:
            before_items.add(text[: item_starts[0]])
        for start in starts:
            followers[text[:start]].add(text[start:])
    prefixes = {words for words in before_items if len(followers[words]) > 1}

    def length(text: str) -> int:
        if text.casefold() in items:
            return 0
        return max((start for start in _word_starts(text) if text[:start] in prefixes), default=0)

    return {k: length(text) for k, text in texts.items()}


def _with_groups_of_two(pairs: dict[int, Pair]) -> dict[int, Pair]:
    """Read "W_debt_vs_age" as the only pair of the question "W", if other headings suggest so.

    A question with one pair has no recurring item to show where its name ends. So "W" is taken for
    the question in two cases: if "W" is an item of another pair, as in "S_vs_W"; or if neither
    "W_debt" nor "age" is in another pair, and the other pairs have questions too.
    """
    uses = Counter(item for pair in set(pairs.values()) for item in (pair.a, pair.b))
    questions = {pair.question for pair in pairs.values()} - {""}
    has_groups = bool(questions) or (len(pairs) > 1 and max(uses.values()) == 1)
    grouped = dict(pairs)
    for k, (question, a, b) in pairs.items():
        if question or "_" not in a or uses[a] > 1 or a in questions:
            continue
        prefixes = [a[:stop] for stop, mark in enumerate(a) if mark == "_"]
        items = [prefix for prefix in prefixes if prefix in uses and prefix != b]
        if items or (has_groups and uses[b] == 1):
            prefix = (items or prefixes)[-1]
            grouped[k] = Pair(prefix, a[len(prefix) + 1 :], b)
    return grouped


# Headings with only a mark between their items.


def _triangle_pairs(headings: Mapping[int, str]) -> dict[int, Pair]:
    """The pairs that close a triangle and those linked to them, by the first joiner that fits."""
    for joiner in _JOINERS:
        texts = _unnumbered({k: text for k, text in headings.items() if joiner in text})
        readings = {k: list(_readings(text, joiner)) for k, text in texts.items()}
        # "cost_score" is no pair, unless "score" also comes first in some triangle.
        firsts = {pair.a for pair in _in_triangles(readings).values()}
        for k, text in texts.items():
            if _is_about_an_item(text, joiner) and text.split(joiner)[-1] not in firsts:
                del readings[k]
        if sure := _in_triangles(readings):
            return _with_linked_pairs(sure, readings)
    return {}


def _in_triangles(readings: Mapping[int, list[Pair]]) -> dict[int, Pair]:
    """For each column that has one, the last reading whose items are both paired with a third."""
    neighbours = defaultdict(set)
    for question, a, b in (pair for pairs in readings.values() for pair in pairs):
        neighbours[question, a].add(b)
        neighbours[question, b].add(a)
    return {
        k: pair
        for k, pairs in readings.items()
        for pair in pairs
        if neighbours[pair.question, pair.a] & neighbours[pair.question, pair.b]
    }


def _chain_pairs(headings: Mapping[int, str]) -> dict[int, Pair]:
    """The heading "a_b" whose items recur most often, and the pairs that are linked to it."""
    readings = {
        k: pairs
        for k, text in _unnumbered(headings).items()
        if not re.fullmatch(_QUESTION_CODE, text)
        and len(pairs := [*_readings(text, "_")]) == 1
        and not _is_about_an_item(text, "_")
    }
    if not readings:
        return {}
    uses = Counter(item for (pair,) in readings.values() for item in (pair.a, pair.b))

    def likelihood(k: int) -> tuple[int, bool]:
        """Of "start_time", "first_name" and "buy_lease", which share no item, the last is taken."""
        (pair,) = readings[k]
        count = uses[pair.a] + uses[pair.b]
        return count, count > 2 or not (_is_about_the_response(pair) or pair.b.casefold() == "name")

    start = max(readings, key=likelihood)
    return _with_linked_pairs({start: readings[start][0]}, readings)


def _readings(heading: str, joiner: str) -> Iterator[Pair]:
    """Each way to cut a heading into a question and two items, with the longest question last."""
    lead_in, text = "", heading
    if joiner != " - " and (parts := re.fullmatch(_GRID_ROW, text) or re.fullmatch(_LEAD_IN, text)):
        lead_in, text = parts.groups()
    words = text.rstrip("?").split(joiner)
    if len(words) > _MOST_PARTS:
        return
    for start, middle in combinations(range(len(words)), 2):
        group, a, b = map(joiner.join, (words[:start], words[start:middle], words[middle:]))
        if a.strip() and b.strip() and a != b:
            yield Pair(_question_name(lead_in, group), a.strip(), b.strip())


def _is_about_an_item(heading: str, joiner: str) -> bool:
    """Whether a heading ends as "cost_rank" does, and so describes one item."""
    return bool(re.fullmatch(ABOUT_AN_ITEM, heading.split(joiner)[-1].casefold()))


def _is_about_the_response(pair: Pair) -> bool:
    """Whether a heading such as "cost_time" is likelier to be a record of the form than a pair."""
    return any(re.fullmatch(ABOUT_A_RESPONSE, item.casefold()) for item in (pair.a, pair.b))


def _with_linked_pairs(
    sure: dict[int, Pair], readings: Mapping[int, list[Pair]]
) -> dict[int, Pair]:
    """The `sure` pairs, and every column with a reading that shared items link to one of them."""
    readings_with = defaultdict(list)
    for k, own in readings.items():
        for pair in own:
            if not _is_about_the_response(pair):
                readings_with[pair.question, pair.a].append((k, pair))
                readings_with[pair.question, pair.b].append((k, pair))
    pairs, waiting = dict(sure), list(sure.values())
    while waiting:  # each column waits at most once
        question, a, b = waiting.pop()
        for k, pair in readings_with.pop((question, a), []) + readings_with.pop((question, b), []):
            if k not in pairs:
                pairs[k] = pair
                waiting.append(pair)
    return pairs
