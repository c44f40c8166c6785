"""Surveys in many forms at once, in frames and in commands. Single files are in the corpus."""

import csv
import io
import json
import shlex
from fractions import Fraction
from itertools import combinations

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph._support.messages import Option

THIRD, FIFTH = Fraction(1, 3), Fraction(1, 5)
PAIRS = ("cost", "size"), ("cost", "view"), ("size", "view")
ANN, BOB = (dict(zip(PAIRS, ratios, strict=True)) for ratios in [(3, FIFTH, 1), (THIRD, 7, FIFTH)])
ROWS = "Ann,3,1/5,1\nBob,1/3,7,0.2\n"
HEADER = "name,cost vs size,cost vs view,size vs view\n"


def read_all(text, **options):
    return pg.read_all(io.StringIO(text), **options)


def ratios(pcms):
    return {name: {(a, b): ratio for a, b, ratio in pcm.pairs()} for name, pcm in pcms.items()}


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize(
    "form",
    [
        *("{a} vs {b}", "{a} VS. {b}", "{a}_vs_{b}", "{a}.vs.{b}", "{a} versus {b}", "{a}_{b}"),
        *(
            "{a}-{b}",
            "{a} - {b}",
            "{a}vs{b}",
            "{a} v {b}",
            "{a} vs {b}: in the long run",
            "{a}/{b}",
            "{a}|{b}",
            "G_{a}_{b}",
            "G_{a}_vs_{b}",
            "{a} vs {b} wrt the flat",
        ),
        *("Q{k}. {a} vs {b}", "Q{k}_{a}_vs_{b}", "{k}) {a} vs {b}?", "{a} vs {b} (1-9)"),
        "Which matters more? [{a} vs {b}]",
        "Which matters more: {a} or {b}?",
        "Rate each pair - {a}:{b}",
        "How important is {a} compared to {b} for you?",
        "G01Q01[SQ00{k}]. Compare these [{a} vs {b}]",
        "Q1[{a}_{b}]",
    ],
)
def test_ways_to_name_a_pair(form):
    header = ["name", *(form.format(a=a, b=b, k=k + 1) for k, (a, b) in enumerate(PAIRS))]
    assert ratios(read_all(as_csv([header]) + ROWS)) == {"Ann": ANN, "Bob": BOB}


@pytest.mark.parametrize("joiner", ["_vs_", "_", " vs "])
@pytest.mark.parametrize(
    "items",
    [
        ("initial_cost", "size", "view", "age"),
        ("size", "running_cost", "view"),
        ("total cost", "cost", "cost overrun"),
        ("price", "resale value", "resale", "tensile strength"),
        ("cost (USD)", "size (m2)", "view"),
        ("1", "2", "3"),
        ("1.1", "1.2", "1.3"),
        ("Q1", "Q2", "Q3"),
        ("w", "x", "y", "z"),
        ("choice", "strength", "value"),
    ],
)
def test_items_keep_their_whole_names(items, joiner):
    pairs = list(combinations(items, 2))
    text = as_csv([[joiner.join(pair) for pair in pairs], ["1/5"] * len(pairs)])
    assert ratios(read_all(text)) == {"1": dict.fromkeys(pairs, FIFTH)}


@pytest.mark.parametrize(
    "form",
    ["{q}_{a}_vs_{b}", "{a} vs {b} wrt {q}", "{q}: {a} vs {b}", "{a} vs {b} (with respect to {q})"],
)
def test_questions(form):
    asked = [("cost", "x", "y"), ("cost", "x", "z"), ("cost", "y", "z"), ("size", "x", "y")]
    header = ["id", "cost_vs_size", *(form.format(q=q, a=a, b=b) for q, a, b in asked)]
    text = as_csv([header]) + "p,2,3,1/5,1,7\nq,4,,,,1/3\n"
    pcms = read_all(text)
    assert ratios(pcms) == {
        "p: goal": {("cost", "size"): 2},
        "p: cost": {("x", "y"): 3, ("x", "z"): FIFTH, ("y", "z"): 1},
        "p: size": {("x", "y"): 7},
        "q: goal": {("cost", "size"): 4},
        "q: size": {("x", "y"): THIRD},
    }
    assert "Left out 'q: cost'" in pcms["p: goal"].notes[0]
    assert pg.panel(read_all(text, question="cost")).left_out == {"q": "No pair is answered."}
    with pytest.raises(pg.InputError, match="Choose from 'goal', 'cost', 'size'"):
        read_all(text, question="price")


@pytest.mark.parametrize(
    "forms",
    [
        ("{} vs {}", "{} vs {}"),
        ("{} vs {}", "By how much?"),
        ("{} vs {}", ""),
        ("{}_{}_side", "{}_{}_amount"),
        ("{} vs {} (which)", "{} vs {} (1-9)"),
        ("Which is more important: {} or {}?", "How much more important is it?"),
        ("Which? [{} vs {}]", "By how much? [{} vs {}]"),
    ],
)
@pytest.mark.parametrize(
    "rows",
    [
        "Ann,cost,3,view,5,equal,\nBob,Size,3,cost,7,view,5\n",
        "Ann,left,3,right,5,left,1\nBob,right,3 - moderately,left,7,right,5\n",
        "Ann,A,3,B,5,,1\nBob,B,3,A,7,B,5\n",
    ],
)
def test_two_columns_for_a_pair(forms, rows):
    text = as_csv([["name", *(form.format(*pair) for pair in PAIRS for form in forms)]]) + rows
    assert ratios(read_all(text)) == {"Ann": ANN, "Bob": BOB}
    assert ratios(pg.read_all(pd.read_csv(io.StringIO(text)))) == {"Ann": ANN, "Bob": BOB}


@pytest.mark.parametrize(
    "forms",
    [
        ("Which matters more: {} vs {}", "By how much: {} vs {}"),
        ("{} vs {} - which is more important?", "{} vs {} - how much more?"),
        ("{} vs {}", "{} vs {} - how much more important?"),
        ("Which? {} vs {} wrt rent", "How much? {} vs {} wrt rent"),
        ("Pick one [{} vs {}]", "Rate it [{} vs {}]"),
        ("{} vs {} (welches)", "{} vs {} (wieviel)"),
        ("{}_{}_which", "{}_{}_how_much"),
        ("{} vs {}", "{} vs {}"),
    ],
)
@pytest.mark.parametrize("count", [1, 2, 3])
@pytest.mark.parametrize("order", [(0, 1, 2, 3, 4, 5), (0, 2, 4, 1, 3, 5)], ids=["beside", "apart"])
def test_a_column_of_only_ties_or_blanks(forms, count, order):
    header = [form.format(*pair) for pair in PAIRS for form in forms]
    for cells in ("Equal", ""), ("Equal", "Equal"), ("", "1"), ("size", "Equal"), ("", ""):
        rows = [header, *[["cost", "3", "view", "5", *cells]] * count]
        pcms = read_all(as_csv([row[k] for k in order] for row in rows))
        expected = ANN if any(cells) else {pair: ANN[pair] for pair in PAIRS[:2]}
        assert ratios(pcms) == {str(k + 1): expected for k in range(count)}


@pytest.mark.parametrize("form", ["{} vs {} wrt {}", "{} vs {} ({})", "{2}: {0} vs {1}"])
@pytest.mark.parametrize("cell", ["equal", ""])
def test_ties_or_blanks_are_no_choice_for_another_question(form, cell):
    header = ["id", *(form.format(*pair, question) for pair in PAIRS for question in "uv")]
    pcms = read_all(as_csv([header, ["p", cell, "3", cell, "1/5", cell, "1"]]))
    assert ratios(pcms)["p: v"] == ANN


@pytest.mark.parametrize("coding", ["ratio", "positions", "left-negative"])
@pytest.mark.parametrize("rows", ["p,3,equal\nq,2,Equal\n", "p,3,equal\nq,2,7\n"])
def test_the_word_equal_is_a_tie_under_every_coding(coding, rows):
    assert read_all("id,x vs y,y vs z\n" + rows, coding=coding)["p"]["y", "z"] == 1


@pytest.mark.parametrize("form", ["{}_{}", "G_{}_vs_{}", "Rate [{} - {}]", "{} vs {} (1-9)"])
@pytest.mark.parametrize("items", ["score cost choice", "price choice score size"])
def test_items_that_are_named_like_tags(form, items):
    pairs = list(combinations(items.split(), 2))
    text = as_csv([[form.format(*pair) for pair in pairs], ["1/5"] * len(pairs)])
    assert ratios(read_all(text)) == {"1": dict.fromkeys(pairs, FIFTH)}


def test_people_can_be_numbered_on_request():
    assert list(read_all(HEADER + ROWS, columns={"person": None})) == ["1", "2"]


def test_too_many_people(monkeypatch):
    monkeypatch.setattr("pcmgraph.io.layouts.surveys.people.MAX_BALLOTS", 1)
    with pytest.raises(pg.LimitError, match="more than 1 people"):
        read_all(HEADER + ROWS)


def long_list(header, line):
    people = {"Ann": ANN, "Bob": BOB}
    rows = (line(who, a, b, people[who][a, b]) for a, b in PAIRS for who in people)
    return "\n".join([header, *rows])


def signed(ratio):
    return -ratio if ratio > 1 else 1 / ratio


@pytest.mark.parametrize(
    "text",
    [
        long_list("expert,a,b,ratio", "{},{},{},{}".format),
        long_list("row;col;value;participant", "{1};{1};1;{0}\n{1};{2};{3};{0}".format),
        long_list(
            "id,i,j,value", lambda p, a, b, r: f"{p},{a},{b},{r}\n{p},{b},{a},{THIRD * 3 / r}"
        ),
        long_list(
            "who,a,b,preferred,intensity",
            lambda p, a, b, r: f"{p},{a},{b},{a if r > 1 else b},{abs(signed(r))}",
        ),
    ],
)
def test_long_lists(text):
    assert ratios(read_all(text)) == {"Ann": ANN, "Bob": BOB}
    assert ratios(read_all(text, layout="survey")) == {"Ann": ANN, "Bob": BOB}


def test_frames():
    frame = pd.DataFrame([ANN.values(), BOB.values()], columns=[f"{a}_{b}" for a, b in PAIRS])
    for each in frame, frame.astype(float), frame.astype("float32"), frame.astype("Float64"):
        assert ratios(pg.read_all(each)) == {"1": ANN, "2": BOB}
    assert list(pg.read_all(frame.set_axis(["Ann", "Bob"]))) == ["Ann", "Bob"]
    assert ratios(pg.read_all(frame.reindex([0, 7, 1]).reset_index(drop=True)))["3"] == BOB
    pcm = pg.examples.paper_4x4
    assert pg.read(pcm.to_pandas()) == pcm == pg.read(pd.DataFrame(pcm.to_numpy()))


def test_sheets(tmp_path):
    survey = pd.read_csv(io.StringIO(HEADER + ROWS))
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        survey.to_excel(book, sheet_name="answers", index=False)
        pg.examples.paper_4x4.to_pandas().to_excel(book, sheet_name="workings")
    assert list(pg.read_all(path)) == ["Ann", "Bob", "workings"]
    assert pg.read(path) == pg.examples.paper_4x4
    with pd.ExcelWriter(path) as book:
        for sheet in "rent", "buy":
            survey.to_excel(book, sheet_name=sheet, index=False)
    assert list(pg.read_all(path)) == ["Ann: rent", "Bob: rent", "Ann: buy", "Bob: buy"]


def test_the_panel_command_lists_who_cannot_be_used(cli):
    def run(*flags, command="panel"):
        text = "id,x vs y wrt u,x vs y wrt v\np,-2,4\nq,-8,x\nr,,-9\n"
        return cli(command, "-", *flags, stdin=text.encode())

    assert "--coding left-negative says that 'x' is" in run().err
    u, v = json.loads(run("--coding", "left-negative", "--json").out)
    assert (u["name"], u["left_out"]) == ("u", {"r": "No pair is answered."})
    assert u["group_weights"] == pytest.approx([0.8, 0.2])
    assert "row 3, column 3" in v["left_out"]["q"]
    _, out, err = run("--coding", "left-negative", "--question", "v", "--consensus")
    assert "Consensus of 2 people" in out
    assert "Left out 'q'" in err
    assert "use pcmgraph panel." in run("--coding", "left-negative", command="solve").err


SCALE = [Fraction(k) for k in (9, 7, 5, 3, 1)] + [Fraction(1, k) for k in (3, 5, 7, 9)]
ENCODE = {
    "ratio": str,
    "left-negative": signed,
    "left-positive": lambda ratio: -signed(ratio),
    "positions": lambda ratio: SCALE.index(ratio) + 1,
}


@pytest.mark.slow
@given(st.data(), st.sampled_from(list(ENCODE)), st.integers(3, 5), st.booleans())
def test_surveys_round_trip_and_are_never_read_otherwise(data, coding, n, has_ids):
    pairs = list(combinations("abcde"[:n], 2))
    answers = st.lists(st.sampled_from([*SCALE, None]), min_size=len(pairs), max_size=len(pairs))
    people = data.draw(st.lists(answers.filter(any), min_size=1, max_size=6))
    joiner = data.draw(st.sampled_from([" vs ", "_", "_vs_"]))
    rows = [["id", *(joiner.join(pair) for pair in pairs)]]
    rows += ([k + 1, *(r and ENCODE[coding](r) for r in own)] for k, own in enumerate(people))
    text = as_csv(row[not has_ids :] for row in rows)
    expected = {
        str(k + 1): {pair: ratio for pair, ratio in zip(pairs, own, strict=True) if ratio}
        for k, own in enumerate(people)
    }
    assert ratios(read_all(text, coding=coding)) == expected
    assert ratios(pg.read_all(pd.read_csv(io.StringIO(text)), coding=coding)) == expected
    try:
        assert ratios(read_all(text)) == expected
    except pg.InputError as error:
        assert f'coding="{coding}"' in str(error)  # noqa: PT017


@pytest.mark.slow
@given(st.data(), st.sampled_from(list(ENCODE)), st.integers(2, 5))
def test_items_give_the_columns_their_pairs_in_order(data, coding, n):
    items = data.draw(st.permutations(["rent", "light", "a, b", "7", "Ünï"]))[:n]
    pairs = list(combinations(items, 2))
    answers = st.lists(st.sampled_from(SCALE), min_size=len(pairs), max_size=len(pairs))
    people = data.draw(st.lists(answers, min_size=1, max_size=4))
    rows = [["Zeit", *(f"Frage {k}" for k in range(len(pairs))), "Sonst?"]]
    rows += (["2025/03/01 9:12", *map(ENCODE[coding], own), "Nichts"] for own in people)
    expected = {str(k): dict(zip(pairs, own, strict=True)) for k, own in enumerate(people, 1)}
    text = as_csv(rows)
    assert ratios(read_all(text, items=items, coding=coding)) == expected
    frame = pd.read_csv(io.StringIO(text))
    assert ratios(pg.read_all(frame, items=items, coding=coding)) == expected
    with pytest.raises(pg.InputError, match=f"{len(pairs) + n} pairs, but it has {len(pairs)} col"):
        read_all(text, items=[*items, "other"], coding=coding)


def test_the_commands_take_items(cli):
    flags = "-", "--items", 'tea, "milk, hot"', "--json"
    solved = json.loads(cli("solve", *flags, stdin=b"Q1\n1/3\n").out)
    assert solved["labels"] == ["tea", "milk, hot"]
    assert solved["weights"] == pytest.approx([0.25, 0.75])
    (table,) = json.loads(cli("inspect", *flags, stdin=b"Q1\n1/3\n").out)["tables"]
    assert table["labels"] == solved["labels"]


def test_a_question_is_aggregated_as_a_panel_takes_it(cli):
    answers = {"Ann: cost": 2, "Ann: size": 3, "Bob: cost": 8, "Bob: size": 5}
    text = "".join(f"{title}\n,x,y\nx,1,{ratio}\ny,,1\n\n" for title, ratio in answers.items())
    flags = "-", "--question", "cost", "--json"
    mean = json.loads(cli("solve", "--aggregate", *flags, stdin=text.encode()).out)
    group = json.loads(cli("panel", *flags, stdin=text.encode()).out)
    assert mean["weights"] == pytest.approx([0.8, 0.2]) == group["group_weights"]


@pytest.mark.parametrize("value", ["-x", "--json", "- a b", "it's", "a b"])
def test_an_advised_value_parses_whatever_it_starts_with(cli, value):
    text = f"Ann\n1,2\n,1\n\n{value}\n1,3\n,1\n".encode()
    run = cli("solve", "-", "--json", *shlex.split(Option("matrix", value).shell), stdin=text)
    assert json.loads(run.out)["weights"] == pytest.approx([0.75, 0.25])


def test_a_hierarchy_is_refused_until_the_weights_of_single_items_have_a_table():
    text = "name,fit vs cost,van wrt fit,car wrt fit,van wrt cost,car wrt cost\nAnn,3,3,1,1,1\n"
    with pytest.raises(pg.InputError, match=r"'van wrt fit' rate one item.*fit \(given weight\)"):
        pg.hierarchy(read_all(text, coding="ratio"))
    text = "name,fit vs cost\nAnn,3\n\n,fit (given weight),cost (given weight)\nvan,3,1\ncar,1,1\n"
    assert pg.hierarchy(read_all(text, coding="ratio")).weights == pytest.approx([11 / 16, 5 / 16])
