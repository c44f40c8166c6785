"""Files of matches, wins and win rates are read right, or refused with advice that is safe."""

import io
import json
import random
from collections import Counter
from fractions import Fraction

import pandas as pd
import pytest

import pcmgraph as pg

# Ada beat Ben twice and drew with Cy, and Cy beat Ben.
GAMES = {("Ada", "Ben"): 3, ("Ada", "Cy"): 1, ("Ben", "Cy"): Fraction(1, 2)}


def read(text, **options):
    return pg.read(io.StringIO(text), **options)


def ratios(pcm):
    return {tuple(sorted((a, b))): a_ij if a < b else 1 / a_ij for a, b, a_ij in pcm.pairs()}


def games(header, first, second, tie, last):
    """The four games under a header, with a template for each."""
    sides = [("Ada", "Ben"), ("Ben", "Ada"), ("Ada", "Cy"), ("Cy", "Ben")]
    rows = [row.format(*pair) for row, pair in zip([first, second, tie, last], sides, strict=True)]
    return "\n".join([header, *rows]) + "\n"


def by_outcome(header, first, second, tie):
    return games(header, *(f"{{0}},{{1}},{cells}" for cells in (first, second, tie, first)))


LISTS = {
    "draw column": games(
        "winner,loser,Draw", "{0},{1},FALSE", "{1},{0},", "{0},{1},TRUE", "{0},{1},0"
    ),
    "loser first": games("loser,winner,tie", "{1},{0},0", "{0},{1},0", "{0},{1},1", "{1},{0},0"),
    "side": by_outcome("left,right,winner", "left", "right", "tie"),
    "letter": by_outcome("item1,item2,winner", "A", "B", "draw"),
    "heading": by_outcome("model_a,model_b,winner", "model_a", "model_b", "tie (bothbad)"),
    "name": by_outcome("p,q,winner", "{0}", "{1}", "Draw"),
    "preferred": by_outcome("a,b,preferred", "{0}", "{1}", "equal"),
    "points": by_outcome("player1,player2,result", "1", "0", "0.5"),
    "chess": by_outcome("White,Black,Result", "1-0", "0-1", "1/2-1/2"),
    "home": by_outcome("Home,Away,Result", "H", "A", "D"),
    "flags": by_outcome(
        "model_a,model_b,winner_model_a,winner_model_b,winner_tie", "1,0,0", "0,1,0", "0,0,1"
    ),
    "scores": by_outcome(
        "home_team,away_team,home_score,away_score,year", "2,1,1990", "0,1,1991", "1,1,1992"
    ),
    "sides inside": by_outcome("p1_name,p2_name,p1_score,p2_score", "2,1", "0,1", "1,1"),
    "one score": by_outcome("home,away,score", "2-1", "0-1", "1-1"),
    "teams": by_outcome("home,away,winner", "HOME_TEAM", "AWAY_TEAM", "DRAW"),
    "far apart": by_outcome("fighter1,fighter2,city,winner", "Rome,{0}", "Rome,{1}", "Oslo,draw"),
    "scores inside": games(
        "date,home,home_goals,away_goals,away",
        *(f"2020-01-03,{{0}},{score},{{1}}" for score in ("1,0", "1,2", "0,0", "3,1")),
    ),
    "games won": "winner,loser,games won\nAda,Ben,2\nAda,Cy,1\nCy,Ada,1\nCy,Ben,1\n",
    "counts": "winner,loser,count\nAda,Ben,2\nAda,Cy,1\nCy,Ada,1\nCy,Ben,1\nCy,Cy,4\n",
}


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("form", LISTS)
def test_a_list_of_matches_is_read_by_its_header(form, separator):
    assert ratios(read("Season 1\n\n" + LISTS[form].replace(",", separator))) == GAMES


@pytest.mark.parametrize("form", LISTS)
def test_a_frame_and_json_records_agree_with_the_file(form):
    frame, pcm = pd.read_csv(io.StringIO(LISTS[form])), read(LISTS[form])
    assert pg.PCM.from_matches(frame) == pcm
    assert read(frame.to_json(orient="records", lines=True)) == pcm
    assert read(frame.to_json(orient="records")) == read(frame.to_csv()) == pcm


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Ada Ben\nAda Ben\nAda Cy\nCy Ada\nCy Ben\n", {"layout": "matches"}),
        ("Ada,Ben,2\nAda,Cy,1\nCy,Ada,1\nCy,Ben,1\nCy,Cy,2\n", {"layout": "matches"}),
        (by_outcome("", "1", "0", "0.5"), {"columns": {"result": 3}}),
        (by_outcome("", "{0}", "{1}", "tie"), {"columns": {"a": 1, "b": 2, "winner": 3}}),
        (by_outcome("red,blue,took", "red", "blue", "tie"), {"columns": {"winner": "took"}}),
        (by_outcome("p,q,g,h", "2,1", "0,1", "1,1"), {"columns": {"score_a": 3, "score_b": 4}}),
        (by_outcome("away,home,result", "2-1", "0-1", "1-1"), {"columns": {"a": 1, "b": 2}}),
        (LISTS["counts"].replace("count", "games"), {"columns": {"count": "games"}}),
        (LISTS["counts"].replace("count", "weight"), {"columns": {"count": "weight"}}),
        (
            "winner,loser,how\nAda,Ben,win\nAda,Ben,win\nAda,Cy,draw\nCy,Ben,win",
            {"columns": {"draw": 3}},
        ),
        (
            ",Ada,Ben,Cy\nAda,0,2,1\nBen,0,0,0\nCy,1,1,0\n".replace(",1\n", ",2\n").replace(
                "Cy,1", "Cy,2"
            ),
            {"layout": "wins"},
        ),
        (",Ada,Ben,Cy\nAda,0.5,0.75,0.5\nBen,0.25,0.5,\nCy,0.5,2/3,0.5\n", {"layout": "rates"}),
        ("Ada,Ben,0.75\nBen,Ada,0.25\nAda,Cy,0.5\nCy,Ben,2/3\n", {"layout": "rates"}),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(text, options):
    ((option, value),) = options.items()
    with pytest.raises(
        pg.InputError, match=f"{option}=" + f'"{value}"' * (option == "layout")
    ) as error:
        read(text)
    assert "upper" not in str(error.value)
    assert ratios(read(text, **options)) == GAMES


@pytest.mark.parametrize(
    ("text", "layout"),
    [
        (",Ada,Ben,Cy,Total\nAda,X,2,1,3\nBen,0,X,0,0\nCy,1,1,X,2\n", "wins"),
        (",Ada,Ben,Cy\nAda,-,2,½\nBen,,-,\nCy,½,1,-\n", "wins"),
        (",Ada,Ben,Cy\nAda,50%,75%,50%\nBen,25%,50%,\nCy,50%,,50%\n", "rates"),
        (",Ada,Ben,Cy\nAda,,75,50\nBen,25,,\nCy,50,,\n", "rates"),
    ],
)
def test_a_cross_table_names_its_layout(text, layout):
    try:
        message = " ".join(read(text).notes)
    except pg.InputError as error:
        message = str(error)
    assert f'layout="{layout}"' in message
    assert ratios(read(text, layout=layout)).items() <= GAMES.items()
    assert read(text, layout=layout)["Ada", "Ben"] == 3


@pytest.mark.parametrize("text", [",1,1\n,,1\n,,\n", ",1,1,1\n,,1,1\n,,,1\n,,,\n"])
def test_a_pecking_order_with_blanks_keeps_its_items(text):
    n = text.count("\n")
    assert [ratio for *_, ratio in read(text, layout="wins").pairs()] == [2] * (n * (n - 1) // 2)


def test_json_records_may_hold_nested_fields():
    rows = [{"winner": "x", "loser": "y", "chat": [{"role": "user"}]}] * 2
    assert read(json.dumps(rows)).pairs() == [("x", "y", 3)]


@pytest.mark.parametrize("style", ["{!r}", "{:.4f}", "{:.6f}", "{:.12f}", "{:.17g}", "{:.18e}"])
def test_a_ratio_does_not_depend_on_the_length_of_its_list(style):
    draw = random.Random(style)
    values = [draw.uniform(0.1, 9) for _ in range(20)] + [0.01923, 0.5, 999 / 998]
    values += [draw.randint(1, 99) / draw.randint(1, 99) for _ in range(60)]
    short = "a,b,ratio\n" + "".join(f"p,q{k},{style.format(v)}\n" for k, v in enumerate(values))
    assert read(short + "p,p,1\n" * 10_000) == read(short)


@pytest.mark.parametrize(
    ("text", "labels", "note"),
    [
        ("x,y,cost\n1,3\n1/3,1\n", "xy", "'cost' was taken as the title"),
        ("Criteria,x,y\n1,3\n1/3,1\n", "xy", "'Criteria' was taken as the title"),
        ("x,y,z,w\n1,3\n1/3,1\n", "12", "the items were numbered"),
        (
            '{"alternatives": ["x", "y"], "criteria": ["p"], "matrix": [[1, 3], [null, 1]]}',
            "xy",
            "",
        ),
        ('{"who": ["x", "y"], "matrix": [[1, 3], [null, 1]]}', "12", "not named by 'who'"),
    ],
)
def test_labels_are_kept_or_said_to_be_dropped(text, labels, note):
    pcm = read(text)
    assert pcm.pairs() == [(*labels, 3)]
    assert note in " ".join(pcm.notes)


@pytest.mark.parametrize(
    "block",
    [
        "p,1,3\nq,1/3,1\n",  # the last label of one is no title of the next
        "1,2,3\n1,3,5\n0,1,2\n0,0,1\n\n",  # nor are the rows a list of numbered items
        "a_b,a_c,b_c\n1,3,5\n,1,2\n,,1\n\n",  # or the answers to a survey
    ],
)
def test_stacked_matrices_are_read_as_each_is_alone(block):
    alone = read(block)
    assert alone.pairs()[0][2] == 3
    assert pg.read_all(io.StringIO(3 * block)) == dict.fromkeys("123", alone)


def test_json_names_a_table_of_wins():
    document = {"labels": ["x", "y"], "wins": [[0, 5], [1, 0]]}
    assert read(json.dumps(document)).pairs() == [("x", "y", 3)]


def test_progress_is_reported_in_lines():
    reports = []
    read("winner,loser\n" + "some name,another\n" * 20_000, progress=lambda *at: reports.append(at))
    assert len(reports) > 1
    assert reports[-1] == (20_002, 20_002)


def smoothed(wins):
    pairs = {tuple(sorted(pair)) for pair in +wins if pair[0] != pair[1]}
    return {(a, b): (wins[a, b] + 1) / Fraction(wins[b, a] + 1) for a, b in pairs}


def random_matches(draw):
    """A header, its rows, and the wins in them."""
    names = draw.choice([list("pqrstu"), list("123456"), [f"FC {k}" for k in range(6)]])
    outcome = draw.choice([["home_score", "away_score"], ["result"], ["winner"]])
    header = ["home", "away", *outcome]
    for extra in draw.sample(["date", "year", "round", "city"], draw.randint(0, 3)):
        header.insert(draw.choice([0, 2, len(header)]), extra)
    rows, wins = [], Counter()
    for _ in range(draw.choice([2, 3, 4, 5, 8, 30])):
        (a, b), ours, theirs = draw.sample(names, 2), draw.randint(0, 3), draw.randint(0, 2)
        points = Fraction((ours > theirs) + (ours >= theirs), 2)
        wins.update({(a, b): points, (b, a): 1 - points})
        cells = {
            "home": a, "away": b, "home_score": ours, "away_score": theirs,
            "result": f"{float(points):g}", "winner": ["away", "draw", "home"][int(2 * points)],
            "date": "2020-01-03", "year": 2020, "round": draw.randint(1, 3), "city": "Rome",
        }  # fmt: skip
        rows.append([cells[heading] for heading in header])
    return header, rows, wins


def random_wins(draw):
    """The rows of a table, which may be a strict pecking order, and the wins in it."""
    n, most, is_strict = draw.randint(2, 6), draw.choice([1, 2, 9]), draw.random() < 0.5
    has_header, has_side = draw.random() < 0.5, draw.random() < 0.5
    names = list("pqrstu" if has_header or has_side else "123456")[:n]
    pairs = [(a, b) for a in names for b in names if a < b or not is_strict]
    wins = Counter({pair: draw.randint(0, most) for pair in pairs})
    wins[names[0], names[1]] += 1
    diagonal = draw.choice(["0", "NA", "-", ""])
    rows = [[a] * has_side + [diagonal if a == b else wins[a, b] for b in names] for a in names]
    return [[""] * has_side + names] * has_header + rows, wins


def as_text(rows, draw):
    separator = draw.choice(",;\t")
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def is_refused_or_says_so(text):
    """Whether a file whose meaning is open is refused, or read with a note that names a way out."""
    try:
        pcms = pg.read_all(io.StringIO(text)).values()
    except pg.InputError as error:
        return "upper" not in str(error) or "For numbers of wins" in str(error)
    return len(pcms) == 1 and all("choose " in " ".join(pcm.notes) for pcm in pcms)


@pytest.mark.slow
@pytest.mark.parametrize("start", range(0, 200, 50))
def test_random_lists_of_matches_are_never_silently_misread(start):
    for draw in map(random.Random, range(start, start + 50)):
        header, rows, wins = random_matches(draw)
        headed, bare = as_text([header, *rows], draw), as_text(rows, draw)
        assert ratios(read(headed)) == smoothed(wins), headed
        assert is_refused_or_says_so(bare), bare


@pytest.mark.slow
@pytest.mark.parametrize("start", range(0, 200, 50))
def test_random_tables_of_wins_are_never_silently_misread(start):
    for draw in map(random.Random, range(start, start + 50)):
        rows, wins = random_wins(draw)
        text = as_text(rows, draw)
        assert ratios(read(text, layout="wins")) == smoothed(wins), text
        assert is_refused_or_says_so(text), text
