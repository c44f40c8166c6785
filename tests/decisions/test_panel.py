import csv
import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest

import pcmgraph as pg
from tests.helpers.pictures import AWKWARD, drawn
from tests.helpers.studies import text_of

METHODS = list(pg.compare([[1]]).weights)


def pcm(ab, ac, bc, labels="abc"):
    a, b, c = labels
    pairs = [(a, b, ab), (a, c, ac), (b, c, bc)]
    return pg.PCM.from_pairs([pair for pair in pairs if pair[2]], list(labels))


TRIO = {"Ann": pcm(2, 4, 2), "Bob": pcm(8, 4, 0.5), "Cy": pcm(9, "1/9", 9)}


def shuffled(stack, rng):
    """Each matrix with its items in an order of its own, but for the first."""
    n = stack.shape[1]
    orders = [np.arange(n), *(rng.permutation(n) for _ in stack[1:])]
    return [pg.PCM(m[np.ix_(o, o)], o + 1) for m, o in zip(stack, orders, strict=True)]


@pytest.mark.slow
@pytest.mark.parametrize("n", [4, 31])
@pytest.mark.parametrize("method", METHODS)
def test_each_row_is_what_the_person_gets_alone(method, n):
    stack = pg.random.saaty(n, size=4, seed=2).copy()
    stack[2, 0, 3] = stack[2, 3, 0] = np.nan
    result = pg.panel(shuffled(stack, np.random.default_rng(0)), method)
    for row, matrix in enumerate(stack):
        if row == 2 and method in ("column-mean", "weighted-least-squares"):
            assert list(result.left_out) == ["3"]
            assert "needs all" in result.left_out["3"]
            continue
        w = pg.priorities(matrix, method)
        assert result.weights[row] == pytest.approx(w)
        assert result.z[row] == pytest.approx(np.nanmax(np.abs(matrix - w[:, None] / w)))
        assert result.cr[row] == pytest.approx(pg.consistency(matrix).cr or np.nan, nan_ok=True)
    group = np.exp(np.nanmean(np.log(stack[result.included]), axis=0))
    assert result.group.to_numpy() == pytest.approx(group)
    assert result.group_weights == pytest.approx(pg.priorities(group, method))
    assert result.group_cr == pytest.approx(pg.consistency(group).cr)


def test_both_routes_meet_under_the_geometric_mean():
    stack = pg.random.saaty(5, size=30, seed=1)
    same, other = pg.panel(stack, "geometric-mean"), pg.panel(stack)
    assert same.mean_weights == pytest.approx(same.group_weights)
    assert other.mean_weights != pytest.approx(other.group_weights)


def test_max_cr_leaves_out_but_still_shows():
    result = pg.panel(TRIO, max_cr=0.1)
    assert list(result.left_out) == ["Cy"]
    assert result.included.tolist() == [True, True, False]
    assert result.group == pcm(4, 4, 1)
    assert result.group_weights == pytest.approx([4 / 6, 1 / 6, 1 / 6])
    assert result.mean_weights == pytest.approx(result.group_weights)
    assert result.distance == pytest.approx([2 / 7 - 1 / 6, 1 / 6 - 1 / 11, 1 / 3])
    assert "2 of 3 people" in repr(result)
    assert f"Cy        CR is {pg.consistency(TRIO['Cy']).cr:.4g}, above 0.1." in repr(result)
    assert list(pg.panel(TRIO, max_cr=0).left_out) == ["Cy"]


def test_max_cr_with_missing_pairs():
    wild = pg.PCM.from_pairs([*TRIO["Cy"].pairs(), ("c", "d", 2)])
    calm = pg.PCM.from_pairs([*TRIO["Ann"].pairs(), ("c", "d", 2)])
    result = pg.panel({"wild": wild, "calm": calm}, max_cr=0.1)
    assert "at least" in result.left_out["wild"]
    assert "Kept without a CR" in result.notes[0]
    assert "'calm'" in result.notes[0]
    assert pg.panel([calm], max_cr=0.1, random_index=0.9).notes == ()


@pytest.mark.parametrize(
    ("answers", "reason"),
    [
        ([[1, -2, 1], [None, 1, 1], [None, None, 1]], "row 1, column 2"),
        (None, "matrix"),
        (pg.InputError("The answer in C7 is 'x'."), "C7"),
        (pcm(2, None, None), "disconnected: none links the parts {a, b}, {c}"),
        (pcm(None, None, None), "No pair is answered"),
        (pg.PCM.from_pairs([("a", "b", 2)]), "lack 'c'"),
        (pcm(2, 4, 2, "abC"), "nearest match to 'C' is 'c'"),
        (pg.PCM.from_pairs([*TRIO["Ann"].pairs(), ("c", "d", 2)]), "do not compare 'd'"),
    ],
)
def test_one_person_does_not_stop_the_rest(answers, reason):
    result, expected = pg.panel({"Di": answers, **TRIO}), pg.panel(TRIO)
    assert list(result.left_out) == ["Di"]
    assert reason in result.left_out["Di"]
    assert result.group == expected.group
    assert result.mean_weights == pytest.approx(expected.mean_weights)
    assert np.isnan([*result.weights[0], result.z[0], result.cr[0], result.distance[0]]).all()
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["weights"][0] is None


@pytest.mark.parametrize(
    ("pcms", "options", "message"),
    [
        ([], {}, "no PCMs"),
        (TRIO["Ann"], {}, "Several"),
        (np.ones((3, 3)), {}, "Several"),
        (pd.DataFrame(np.ones((3, 3))), {}, "Several"),
        ([None], {}, "Everyone is left out"),
        ({"Cy": TRIO["Cy"]}, {"max_cr": 0.1}, "Everyone is left out.*'Cy': CR is"),
        ([pcm(1, 1, 1, labels) for labels in ("abc", "def", "ghi")], {}, "different things"),
        (TRIO, {"method": "eigen"}, "eigenvector"),
        (TRIO, {"max_cr": "10%"}, "max_cr"),
        (TRIO, {"random_index": "saaty"}, "saaty-1980"),
    ],
)
def test_bad_arguments(pcms, options, message):
    with pytest.raises(pg.InputError, match=message):
        pg.panel(pcms, **options)


def test_one_or_two_items():
    assert pg.panel([[[1]], [[1]]], max_cr=0.1).group_weights.tolist() == [1]
    assert pg.panel([[[1, 3], [None, 1]]], max_cr=0).weights[0] == pytest.approx([0.75, 0.25])


def test_an_item_called_z_keeps_its_column():
    result = pickle.loads(pickle.dumps(pg.panel({7: pcm(2, 4, 2, "xyz")})))
    row = result.to_pandas().loc["7"]
    assert list(row.index) == ["x", "y", "z", "(z)", "cr", "distance", "left_out"]
    assert row["z"] == pytest.approx(1 / 7)


def test_several_questions_in_one_panel_get_a_note():
    crossed = {f"{name}: {question}": TRIO[name] for name in TRIO for question in ("cost", "size")}
    assert "2 questions, 'cost', 'size'" in pg.panel(crossed).notes[0]
    assert pg.panel({f"Sheet1: {name}": answers for name, answers in TRIO.items()}).notes == ()


@pytest.mark.slow
def test_few_people_are_drawn_by_name():
    result = pg.panel(dict(zip(AWKWARD, [*TRIO.values(), None], strict=True)), max_cr=0.1)
    ax = drawn(pg.plot.panel, result)
    assert ax.lines[0].get_xdata() == pytest.approx([4 / 7, 2 / 7, 1 / 7])
    texts = [text.get_text() for text in ax.get_legend().get_texts()]
    assert texts[2] == r"\$5 or \$6"
    assert texts[4].endswith("(left out)")
    assert "2 of 4 people" in ax.get_title()


def test_more_people_are_dots_and_many_are_quantiles():
    stack = pg.random.saaty(3, size=101, seed=1)
    some = pg.panel(stack[:100], max_cr=1)
    kept, hollow = drawn(pg.plot.panel, some).lines[:2]
    assert len(hollow.get_xdata()) == 3 * len(some.left_out) == 300 - len(kept.get_xdata())
    many = pg.panel(stack)
    box, top = drawn(pg.plot.panel, many).patches[3], many.weights[:, many.group_weights.argmax()]
    assert [box.get_x(), box.get_x() + box.get_width()] == pytest.approx(np.sort(top)[[25, 75]])
    with pytest.raises(pg.InputError, match="A Panel was expected"):
        pg.plot.panel(TRIO)


def test_the_command(cli, tmp_path):
    def run(*flags):
        return cli("panel", "-", *flags, stdin=text_of(TRIO))

    flags = "--max-cr", "0.1", "--method", "eigenvector", "--random-index", "saaty-1980"
    expected = pg.panel(TRIO, "eigenvector", 0.1, random_index="saaty-1980")
    assert run(*flags, "--plot", tmp_path / "a.svg").out == f"{expected!r}\n"
    assert "Weights of 2 of 3 people" in (tmp_path / "a.svg").read_text()
    assert json.loads(run(*flags, "--json").out)["cr"] == pytest.approx(expected.cr)
    rows = list(csv.DictReader(io.StringIO(run(*flags, "--csv").out)))
    assert [row["person"] for row in rows] == [*TRIO, "group_weights", "mean_weights"]
    assert rows[2]["left_out"] == expected.left_out["Cy"]
    assert float(rows[3]["a"]) == pytest.approx(2 / 3)
    for bad in ["--aggregate"], ["--matrix", "1"], ["--question", "x"], ["--plot", "a.doc"]:
        assert run(*bad).status == 2


def test_the_command_gives_the_consensus(cli):
    def run(*flags):
        return cli("panel", "-", "--consensus", *flags, stdin=text_of(TRIO))

    assert json.loads(run("--json").out)["weights"] == pytest.approx(pg.consensus(TRIO).weights)
    _, out, err = run("--max-cr", "0.1")
    assert "Consensus of 2 people" in out
    assert "Left out 'Cy'" in err
    assert run("--csv").out.startswith("item,weight\n")
    assert run("--method", "eigenvector").status == 2


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["{person}: {question}", "{question}: {person}"])
def test_the_command_makes_a_panel_for_each_question(cli, pattern, tmp_path):
    file = text_of(
        {
            pattern.format(person=person, question=question): pcm(ratio, ratio, 1, labels)
            for person, ratio in {"Ann": 2, "Bob": 8}.items()
            for question, labels in {"cost": "abc", "size": "xyz"}.items()
        }
    )
    _, out, err = cli("panel", "-", "--csv", "--plot", tmp_path / "a.png", stdin=file)
    assert "'cost', 'size' for 2 questions" in err
    table = pd.read_csv(io.StringIO(out), index_col=[0, 1])
    assert table.loc[("size", "Bob"), ["x", "z", "(z)"]].tolist() == pytest.approx([0.8, 0.1, 0])
    assert np.isnan(table.loc[("size", "Bob"), "a"])
    one = json.loads(cli("panel", "-", "--question", "size", "--json", stdin=file).out)
    assert (one["people"], one["labels"]) == (["Ann", "Bob"], ["x", "y", "z"])


def test_a_series_names_its_people():
    people = pd.Series({name: one.to_numpy() for name, one in TRIO.items()})
    assert pg.panel(people).people == pg.consensus(people).people == ("Ann", "Bob", "Cy")
    assert pg.panel(people.reset_index(drop=True)).people == ("1", "2", "3")


def test_a_cr_just_above_the_limit_is_shown_above_it():
    people = {"Ann": TRIO["Ann"], "Di": pcm(2, 4, 3)}  # Di's CR is 0.017433
    assert pg.panel(people, max_cr=0.01743).left_out == {"Di": "CR is 0.017433, above 0.01743."}


def test_the_csv_of_several_questions_is_headed_by_the_names_of_the_fields(cli):
    file = text_of({f"{name}: {q}": TRIO[name] for name in TRIO for q in ("cost", "size")})
    header = cli("panel", "-", "--csv", stdin=file).out.split()[0]
    assert header == "question,person,a,b,c,z,cr,distance,left_out"


def survey(**options):
    text = "id,x vs y wrt cost,x vs y wrt size,p vs q wrt goal\nAnn,2,3,4\nBob,4,5,6\n"
    return pg.read_all(io.StringIO(text), coding="ratio", **options)


def test_people_who_answer_several_questions_are_counted_once():
    for pcms in survey(), dict(survey()):
        assert "Group weights of 2 people in 4 of 6 matrices" in repr(pg.panel(pcms))
    assert "of 2 people in 4 of 7" in repr(pg.panel(survey() | {"workings": [[1]]}))


def test_each_picture_is_titled_with_its_question(cli, tmp_path):
    title = drawn(pg.plot.panel, pg.panel(survey(question="size"))).get_title()
    assert title == "size\nWeights of 2 people"
    file = text_of({f"{name}: {q}": TRIO[name] for name in TRIO for q in ("cost", "size")})
    cli("panel", "-", "--plot", tmp_path / "a.svg", stdin=file)
    assert all(f"<!-- {q} -->" in (tmp_path / "a.svg").read_text() for q in ("cost", "size"))


def test_the_legend_covers_no_data():
    ax = drawn(pg.plot.panel, pg.panel(TRIO))
    ax.figure.draw_without_rendering()
    assert ax.get_legend().get_window_extent().x0 >= ax.get_window_extent().x1


def test_a_simulated_random_index_gives_people_with_gaps_a_cr():
    stack = pg.random.noisy(5, 0.8, size=8, seed=3).copy()
    stack[::2, 0, 3] = stack[::2, 3, 0] = np.nan
    (note,) = pg.panel(stack).notes
    assert note.startswith("No CR for '1', '3', '5', '7'.")
    assert 'random_index="simulated"' in note
    expected = np.array([pg.consistency(matrix, "simulated").cr for matrix in stack])
    limit = np.median(expected[::2])
    result = pg.panel(stack, max_cr=limit, random_index="simulated")
    assert result.cr == pytest.approx(expected)
    assert result.included.tolist() == (expected <= limit).tolist()
    assert (result.table, result.notes) == ("simulated", ())


def test_json_holds_a_large_sparse_group_as_pairs():
    def chain(ratio, n):
        return pg.PCM.from_pairs([(f"i{k}", f"i{k + 1}", ratio ** (-1) ** k) for k in range(n - 1)])

    small = pg.panel([chain(2, 3), chain(8, 3)]).to_dict()
    assert small["group"] == [[1, 4, None], [0.25, 1, 0.25], [None, 4, 1]]
    assert "group_pairs" not in small
    large = pg.panel([chain(2, 600), chain(8, 600)]).to_dict()
    assert large["group"] is None
    assert len(large["group_pairs"]) == 599
    assert large["group_pairs"][1] == ["i1", "i2", pytest.approx(0.25)]


@pytest.mark.parametrize("command", ["panel", "hierarchy"])
def test_the_help_lists_no_flag_that_is_always_refused(cli, command):
    usage = cli(command, "--help").out.partition("\n\n")[0]
    assert "--max-cr" in usage
    assert "--matrix" not in usage
    assert "--aggregate" not in usage


@pytest.mark.parametrize("flags", [["panel"], ["panel", "--consensus"], ["solve", "--aggregate"]])
def test_a_list_of_questions_without_people_is_pooled_with_a_note(cli, flags):
    _, out, err = cli(*flags, "-", stdin=b"parent,a,b,ratio\ncost,x,y,4\nsize,y,x,2\n")
    assert "2 questions, 'cost', 'size'" in out + err


@pytest.mark.parametrize("function", [pg.panel, pg.hierarchy])
def test_a_path_in_place_of_matrices_points_to_read_all(function):
    with pytest.raises(pg.InputError, match=r"pg\.read_all\(path\)"):
        function("form.csv")
