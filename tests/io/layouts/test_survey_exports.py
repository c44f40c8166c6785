"""Surveys as form programs export them: answers in words, and items that only the answers name."""

import csv
import io
from itertools import combinations

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcmgraph as pg

# Each judgement is (the item that is ahead, the other item, how many times).
ANN = [("rent", "light", 3), ("rent", "quiet", 5), ("light", "quiet", 1)]
BOB = [("light", "rent", 2), ("quiet", "rent", 7), ("quiet", "light", 9)]
CY = [("rent", "light", 1), ("rent", "quiet", 4), ("light", "quiet", 3)]
PEOPLE = {"Ann": ANN, "Bob": BOB, "Cy": CY}
PAIRS = list(combinations(["rent", "light", "quiet"], 2))
SAATY = {
    1: "Equally",
    2: "Equally to moderately",
    3: "Moderately",
    4: "Moderately to strongly",
    5: "Strongly",
    6: "Strongly to very strongly",
    7: "Very strongly",
    8: "Very strongly to extremely",
    9: "Extremely",
}


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()


def read_all(text, **options):
    return pg.read_all(io.StringIO(text), **options)


def assert_holds(pcms, people):
    assert list(pcms) == list(people)
    for name, judgements in people.items():
        assert len(pcms[name].pairs()) == len(judgements)
        assert [(a, b, pcms[name][a, b]) for a, b, _ in judgements] == judgements


def survey(headings, answers, people=PEOPLE):
    """A form's export. `headings` and `answers` give the cells for one pair."""
    header = [text for k, (a, b) in enumerate(PAIRS, 1) for text in headings(k, a, b)]
    rows = (
        ["2025/03/01 9:12:00 AM", name, *(cell for one in own for cell in answers(*one)), "Fine"]
        for name, own in people.items()
    )
    return as_csv([["Timestamp", "Name", *header, "Any remarks?"], *rows])


def choice_and_number(a, b, times):
    return ["Equally important", ""] if times == 1 else [a, times]


TWO_HEADINGS = {
    "numbered": lambda k, a, b: [f"{k}. Which matters more?", f"{k}. How much more?"],
    "repeated": lambda k, a, b: ["Which is more important?", "By how much?"],
    "microsoft": lambda k, a, b: [f"Which do you prefer?{k}", f"Intensity{k}"],
    "codes": lambda k, a, b: [f"Q{k}", f"Q{k} intensity"],
    "limesurvey": lambda k, a, b: [f"G01Q0{k}a. Your choice", f"G01Q0{k}b. Rate it on the scale"],
    "or": lambda k, a, b: [f"{k}. Which matters more, {a} or {b}?", f"{k}. How much more?"],
    "between": lambda k, a, b: [f"Between {a} and {b}, which is better?", "How strongly?"],
    "vs": lambda k, a, b: [f"{k}. {a} vs {b}", f"{k}. Intensity of importance (1-9)"],
    "lettered": lambda k, a, b: [f"Q{k}a. Which? [{a} vs {b}]", f"Q{k}b. How much? [{a} vs {b}]"],
    "kobo": lambda k, a, b: [f"flat/side_{a}-to-{b}", f"flat/amount_{a}-to-{b}"],
    "one named": lambda k, a, b: [f"{a} vs {b}" if k == 2 else "Which is better?", "How much?"],
}
TWO_ANSWERS = {
    "number": choice_and_number,
    "forced": lambda a, b, times: [a, times],
    "phrase": lambda a, b, times: ["Both" if times == 1 else a, f"{SAATY[times]} more important"],
    "both": lambda a, b, times: [a.title(), f"{times} - {SAATY[times]}"],
    "sentence": lambda a, b, times: (
        ["No preference", 1] if times == 1 else [f"{a} is more important", times]
    ),
}


@pytest.mark.parametrize("headings", TWO_HEADINGS.values(), ids=TWO_HEADINGS)
@pytest.mark.parametrize("answers", ["number", "forced", "phrase", "sentence"])
def test_a_choice_and_an_amount(headings, answers):
    text = survey(headings, TWO_ANSWERS[answers])
    assert_holds(read_all(text), PEOPLE)
    assert_holds(pg.read_all(pd.read_csv(io.StringIO(text))), PEOPLE)


@pytest.mark.parametrize("headings", TWO_HEADINGS.values(), ids=TWO_HEADINGS)
@pytest.mark.parametrize("last", ["Any remarks?", "Overall rating"])
def test_the_amount_before_the_choice(headings, last):
    text = survey(lambda *pair: headings(*pair)[::-1], lambda *one: choice_and_number(*one)[::-1])
    if last == "Overall rating":
        text = text.replace("Any remarks?", last).replace("Fine", "4")
    assert_holds(read_all(text), PEOPLE)


def test_items_from_the_answers_are_noted_and_spelt_as_there():
    pcm = read_all(survey(TWO_HEADINGS["numbered"], TWO_ANSWERS["both"]))["Bob"]
    assert pcm["Quiet", "Light"] == 9
    assert "from the answers: 'Rent' against 'Light', 'Rent' against 'Quiet'" in pcm.notes[0]


@pytest.mark.parametrize("headings", ["numbered", "repeated", "codes"])
def test_an_item_that_nobody_chose_is_asked_for(headings):
    people = {"Ann": ANN, "Cy": CY, "Di": [BOB[0], ANN[1], BOB[2]]}
    text = survey(TWO_HEADINGS[headings], choice_and_number, people)
    with pytest.raises(pg.InputError, match=r"column 5.* only 'rent'.* as in \"rent vs \.\.\.\""):
        read_all(text, errors="keep")
    header, *rows = csv.reader(io.StringIO(text))
    header[4:6] = "Which matters more: rent vs quiet?", "How much more?"
    assert_holds(read_all(as_csv([header, *rows])), people)


@pytest.mark.parametrize("headings", ["or", "between", "vs", "kobo"])
def test_a_heading_supplies_the_item_that_nobody_chose(headings):
    text = survey(TWO_HEADINGS[headings], choice_and_number, {"Ann": ANN})
    assert_holds(read_all(text), {"Ann": ANN})


STATEMENTS = {
    "is": lambda a, b, times: f"{a} is {SAATY[times].lower()} more important",
    "than": lambda a, b, times: f"{a} is {SAATY[times].lower()} more important than {b}",
    "less": lambda a, b, times: f"{b.upper()} is {SAATY[times].lower()} less important than {a}",
    "preferred": lambda a, b, times: f"{a} {SAATY[times].lower()} preferred to {b}",
    "prefer": lambda a, b, times: f"{SAATY[times]} prefer {a}",
    "number": lambda a, b, times: f"{a} ({times})",
    "number first": lambda a, b, times: f"{times} - {a}",
    "side": lambda a, b, times: f"{'Left' if (a, b) in PAIRS else 'Right'}: {SAATY[times]}",
    "no item": lambda a, b, times: f"{SAATY[times]} {'more' if (a, b) in PAIRS else 'less'}",
}


@pytest.mark.parametrize("words", STATEMENTS.values(), ids=STATEMENTS)
@pytest.mark.parametrize("tie", ["Equally important", "1", "{} and {} are equally important"])
def test_statements(words, tie):
    def answers(a, b, times):
        return [tie.format(a, b) if times == 1 else words(a, b, times)]

    assert_holds(read_all(survey(lambda k, a, b: [f"{a} vs {b}"], answers)), PEOPLE)


@pytest.mark.parametrize("words", ["is", "than", "preferred"])
def test_statements_name_the_items(words):
    def answers(a, b, times):
        return ["Equally important" if times == 1 else STATEMENTS[words](a, b, times)]

    assert_holds(read_all(survey(lambda k, a, b: [f"Q{k}"], answers)), PEOPLE)


@pytest.mark.parametrize(
    ("text", "coding"),
    [
        ("buy_lease\n3\n-5\n", "left-positive"),
        ("start_time,first_name,buy_lease\n9,x,3\n9,x,-5\n", "left-positive"),
        (",buy vs lease\n1,3\n2,1/5\n", None),
        ("Timestamp,Desk,buy vs lease\n2025-01-02,x,3\n2025-01-03,y,0.2\n", None),
        ("id,How important is buy compared to lease?\n1,3\n2,1/5\n", None),
        ("id,buy vs lease,By how much?\n1,buy,3\n2,lease,5\n", None),
        ("id,Which is better?,By how much?\n1,buy,3\n2,lease,5\n", None),
        ("id,Which?,1 to 9\n1,buy,3\n2,lease,5\n", None),
        ("id,Which is better: buy or lease?,By how much?\n1,A,3\n2,B,5\n", None),
        ("id,G01Q02. buy vs. lease,By how much?\n1,buy,3\n2,lease,5\n", None),
        ("id,Which is better: buy or lease?,By how much?\n1,left,3\n2,right,5\n", None),
        ("id,g.side_buy-to-lease,g.amount_buy-to-lease\n1,first,3\n2,second,5\n", None),
    ],
)
def test_a_single_pair(text, coding):
    expected = {"1": [("buy", "lease", 3)], "2": [("lease", "buy", 5)]}
    assert_holds(read_all(text, coding=coding), expected)


@pytest.mark.parametrize("tie", ["draw", "no preference", "Equally important", "="])
@pytest.mark.parametrize("first", ["left", "x", "item1"])
def test_a_list_has_the_same_words_with_and_without_people(tie, first):
    rows = [f"x,y,{first},3", f"y,z,{tie},1"]
    alone = pg.read(io.StringIO("\n".join(["item1,item2,preferred,ratio", *rows])))
    lines = (f"{person},{row}" for person in "pq" for row in rows)
    pcms = read_all("\n".join(["who,item1,item2,preferred,ratio", *lines]))
    assert alone.pairs() == pcms["q"].pairs() == [("x", "y", 3), ("y", "z", 1)]


JUDGEMENTS = st.tuples(*(st.tuples(st.permutations(pair), st.integers(1, 9)) for pair in PAIRS))


@pytest.mark.slow
@given(
    st.lists(JUDGEMENTS, min_size=1, max_size=5),
    st.sampled_from(list(TWO_HEADINGS.values())),
    st.sampled_from(["number", "forced", "phrase", "sentence"]),
)
def test_an_export_is_read_rightly_or_asks_for_its_headings(drawn, headings, answers):
    people = {f"p{k}": [(*pair, times) for pair, times in own] for k, own in enumerate(drawn)}
    text = survey(headings, TWO_ANSWERS[answers], people)
    ahead = {(a, b) for own in people.values() for a, b, times in own if times > 1}
    try:
        assert_holds(read_all(text), people)
    except pg.InputError:
        assert len(ahead) < 2 * len(PAIRS)  # so some item was never put ahead of some other
