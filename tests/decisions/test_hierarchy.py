"""Hierarchies and their sensitivity. `data/hierarchies.json` names the source of each case."""

import io
import json
import pickle
import re
from collections import defaultdict
from dataclasses import replace
from itertools import combinations, pairwise
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import pcmgraph as pg
from tests.helpers.pictures import AWKWARD, drawn
from tests.helpers.studies import CAR, CASES, LEADER, even, nodes_of, tree_of_criteria
from tests.helpers.workbooks import workbook

SYNTHESES = ["distributive", "ideal"]


def by_label(result):
    return dict(zip(result.labels, result.weights, strict=True))


# Fuel has two parents, and style is a level above the other lowest criteria.
SHARED = {
    "goal": {"cost": 0.5, "green": 0.3, "style": 0.2},
    "cost": {"price": 0.6, "fuel": 0.4},
    "green": {"fuel": 0.5, "noise": 0.5},
    "price": {"x": 0.8, "y": 0.2},
    "fuel": {"y": 0.75, "x": 0.25},
    "noise": {"x": 0.5, "y": 0.5},
    "style": {"x": 0.4, "y": 0.6},
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_published_hierarchies(case):
    result = pg.hierarchy(nodes_of(case), "eigenvector")
    assert result.root == case["root"]
    assert by_label(result) == pytest.approx(case["published"], abs=1e-3)


@pytest.mark.parametrize("method", pg.compare([[1]]).weights)
def test_each_node_has_its_weights_z_and_cr(method):
    result = pg.hierarchy(LEADER, method)
    for name, pcm in LEADER.items():
        w = pg.priorities(pcm, method)
        assert result.local_weights[name] == pytest.approx(dict(zip(pcm.labels, w, strict=True)))
        assert result.z[name] == pytest.approx(np.abs(pcm.to_numpy() - w[:, None] / w).max())
        assert result.cr[name] == pg.consistency(pcm).cr


def test_the_order_of_the_nodes_does_not_matter():
    assert pg.hierarchy(dict(reversed(SHARED.items()))).to_dict() == pg.hierarchy(SHARED).to_dict()


def test_two_parents_and_uneven_depth():
    result = pg.hierarchy(SHARED)
    assert result.global_weights["fuel"] == pytest.approx(0.5 * 0.4 + 0.3 * 0.5)
    assert result.contributions["fuel"] == pytest.approx([0.35 * 0.25, 0.35 * 0.75])
    assert result.contributions["cost"] == pytest.approx([0.29, 0.21])
    assert by_label(result) == pytest.approx({"x": 0.4825, "y": 0.5175})
    assert result.to_pandas().iloc[:, 1:].sum(axis=1).tolist() == pytest.approx(result.weights)


def test_ideal_synthesis():
    x, y = 0.3 + 0.35 / 3 + 0.15 + 0.2 * 2 / 3, 0.3 / 4 + 0.35 + 0.15 + 0.2
    result = pg.hierarchy(SHARED, synthesis="ideal")
    assert result.weights == pytest.approx(np.array([x, y]) / (x + y))


@pytest.mark.parametrize("synthesis", SYNTHESES)
def test_the_graph_carries_the_weights(synthesis, tmp_path):
    result = pg.hierarchy(CAR, synthesis=synthesis)
    graph = result.graph
    assert graph.is_dag()
    inflow = graph.strength(mode="in", weights="global_weight")
    assert inflow[1:] == pytest.approx(graph.vs["global_weight"][1:])
    assert graph.strength(weights="local_weight", mode="out") == pytest.approx([1] * 11 + [0] * 6)
    assert graph.vs(is_alternative=True)["global_weight"] == pytest.approx(result.weights)
    assert graph.vs.find("Cost")["cr"] == pg.consistency(CAR["Cost"]).cr
    graph.write_graphml(str(tmp_path / "g.graphml"))
    assert "z" in graph.Read_GraphML(str(tmp_path / "g.graphml")).vs.attributes()


def test_weights_and_measured_values():
    nodes = {
        "goal": pd.Series({"price": 3, "range": 1}),
        "price": {"x": 100, "y": "300"},
        "range": {"x": 0, "y": 50},
    }
    result = pg.hierarchy(nodes, better={"price": "less", "range": "more"})
    assert result.weights == pytest.approx([0.75 * 0.75, 0.75 * 0.25 + 0.25])
    assert result.z["price"] is result.cr["price"] is None


def test_a_workbook_with_a_sheet_of_titled_matrices():
    def matrix(a, b, ratio):
        return [[None, a, b], [a, 1, ratio], [b, 1 / ratio, 1]]

    cars = [["cost"], *matrix("x", "y", 4), [], ["style"], *matrix("x", "y", 0.25)]
    book = workbook(Goal=matrix("cost", "style", 4), Cars=cars)
    assert pg.hierarchy(pg.read_all(io.BytesIO(book))).weights == pytest.approx([0.68, 0.32])


@pytest.mark.parametrize("pattern", ["{person}: {node}", "{node}: {person}"])
def test_people_are_aggregated(pattern):
    nodes = {
        pattern.format(person=person, node=node): {pair: ratio}
        for person, ratio in [("Ann", 2), ("Bob", 8)]
        for node, pair in [("goal", ("p", "q")), ("p", ("x", "y")), ("q", ("y", "x"))]
    }
    result = pg.hierarchy(nodes)
    assert result.weights == pytest.approx([0.68, 0.32])
    (note,) = result.notes
    assert note.startswith("Each of 'goal', 'p', 'q' is the geometric mean")


def test_people_who_differ_in_their_items_get_a_note():
    result = pg.hierarchy({"Ann: goal": even("x", "y"), "Bob: goal": even("x", "Y")})
    assert result.root == "goal"
    assert "Only some of the matrices for 'goal' compare 'y', 'Y'." in result.notes


@pytest.mark.parametrize("synthesis", SYNTHESES)
@pytest.mark.parametrize("name", ["style", "cost", "fuel"])
def test_a_criterion_may_have_the_name_of_an_alternative(name, synthesis):
    renamed = {
        node: {name if item == "x" else item: weight for item, weight in items.items()}
        for node, items in SHARED.items()
    }
    result, plain = (pg.hierarchy(nodes, synthesis=synthesis) for nodes in (renamed, SHARED))
    assert by_label(result) == pytest.approx({name: plain.weights[0], "y": plain.weights[1]})
    pd.testing.assert_frame_equal(result.to_pandas("nodes"), plain.to_pandas("nodes"))
    assert result.graph.get_edgelist() == plain.graph.get_edgelist()
    assert result.graph.vs["is_alternative"] == plain.graph.vs["is_alternative"]
    assert result.notes == (f"Took {name!r} for both a criterion and an alternative.",)


def test_criteria_and_alternatives_may_both_be_a_and_b():
    result = pg.hierarchy({node: {("A", "B"): a} for node, a in {"aim": 3, "A": 2, "B": 4}.items()})
    assert result.weights == pytest.approx([0.7, 0.3])


def test_numbers_need_names():
    with pytest.raises(pg.InputError, match="Under 'goal': The numbers have no names"):
        pg.hierarchy({"goal": [0.4, 0.6]})


def test_one_lowest_criterion_cannot_vouch_for_the_alternatives():
    (note,) = pg.hierarchy({"Goal": CAR["Goal"]}).notes
    assert re.search("taken for alternatives.*alternatives=False", note)
    assert not pg.hierarchy(CAR).notes


def without(nodes, *names):
    return {name: node for name, node in nodes.items() if name not in names}


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        (without(CAR, "Style") | {"Stlye": CAR["Style"]}, "match to 'Stlye' is the item 'Style'"),
        (without(CAR, "Cost") | {"cost ": CAR["Cost"]}, "match to 'cost ' is the item 'Cost'"),
        (LEADER | {"Why": even(*LEADER["Goal"].labels)}, "named after no item: 'Goal', 'Why'"),
        (without(CAR, "Style"), "No matrix is named after 'Style', which 'Goal' compares"),
        (without(CAR, "Cargo", "Passenger"), "'Capacity' lacks 'Accord Sedan'.*'Cargo', 'Passe"),
        (SHARED | {"green": {"fule": 1, "noise": 1}}, "match to 'fule' is the matrix 'fuel'"),
        (LEADER | {"Age": even("Moll", "Nell")}, "'Age' lacks 'Sue', which 'Experience'"),
        (
            LEADER | {"Experience": even("Moll", "Nel", "Sue")},
            "'Experience' lacks.*'Nell' is 'Nel'",
        ),
        (LEADER | {"Age": even("Moll", "Nell", "Sue", "Al")}, "'Age' compares 'Al'"),
        (LEADER | {"Sue": even("p", "q")}, "'Moll', 'Nell', which .* the criterion 'Sue'"),
        (SHARED | {"fuel": even("goal", "x")}, "cycle.*'goal' -> '(cost|green)' -> 'fuel' -> 'go"),
        ({"a": even("a", "b")}, "cycle.*'a' -> 'a'"),
        ({k: [[1, 2 + k], [None, 1]] for k in (1, 2, 3)}, "one root, but 3 matrices"),
        (SHARED | {"price": {"x": 20, "y": 80}}, "Under 'price': .*more or less is better"),
        (SHARED | {"price": {"x": -1, "y": 2}}, "Under 'price': The value of 'x' is -1"),
        (SHARED | {"price": {"x": None, "y": 1}}, "value of 'x' is None"),
        (SHARED | {"price": {"x": "low", "y": 1}}, "value of 'x' is 'low'"),
        (SHARED | {"price": {}}, "No item has a number"),
        (SHARED | {"price": pg.PCM([[1, None], [None, 1]], ["x", "y"])}, "Under 'price': .*parts"),
        (SHARED | {"Ann: price": even("x", "y")}, "both stand for 'price'"),
        ({"goal": {"cost": {"price": 1, "fuel": 2}, "style": 1}}, "a nested tree is not read"),
        ([LEADER["Goal"]], "Give a dict"),
        ({}, "Give a dict"),
    ],
)
def test_faults_are_named(nodes, message):
    with pytest.raises(pg.InputError, match=message):
        pg.hierarchy(nodes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"synthesis": "sum"}, "distributive, ideal"),
        ({"method": "best"}, "eigenvector"),
        ({"better": "less"}, "Give a dict"),
        ({"better": {"prize": "less"}}, "nearest match is 'price'"),
        ({"better": {"price": "lower"}}, "more, less"),
        ({"better": {"noise": "less"}}, "'y' is 0"),
        ({"better": {"style": "less"}}, "'style' is not a node with numbers"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(pg.InputError, match=message):
        pg.hierarchy(SHARED | {"noise": {"x": 1, "y": 0}, "style": even("x", "y")}, **options)


def recomputed(result, varied, t):
    """The alternatives' weights by name, from a new hierarchy in which one local weight is t."""
    items = dict(result.local_weights[varied.parent])
    del items[varied.criterion]
    items = {item: (1 - t) * w / sum(items.values()) for item, w in items.items()}
    nodes = result.local_weights | {varied.parent: items | {varied.criterion: t}}
    return by_label(pg.hierarchy(nodes, synthesis=result.synthesis))


def check_by_recomputing(result, varied):
    """Between the points, the order of a pair changes where a crossing says so and nowhere else."""
    points = sorted({0, 1, *(round(crossing.at, 9) for crossing in varied.crossings)})
    spans = [
        [recomputed(result, varied, t) for t in (low + 1e-6, high - 1e-6)]
        for low, high in pairwise(points)
    ]

    def swaps(before, after):
        pairs = ((a, b) for a in result.labels for b in result.labels)
        return {
            (a, b)
            for a, b in pairs
            if before[a] < before[b] - 1e-13 and after[a] > after[b] + 1e-13
        }

    for point, (left, right) in zip(points[1:-1], pairwise(spans), strict=True):
        said = {crossing[1:] for crossing in varied.crossings if round(crossing.at, 9) == point}
        assert swaps(left[1], right[0]) == said
    assert not any(swaps(*span) for span in spans)

    def still_lead(t):
        weights = recomputed(result, varied, t)
        assert varied.weights_at(t) == pytest.approx([weights[name] for name in result.labels])
        return all(weights[name] >= max(weights.values()) - 1e-13 for name in result.leaders)

    low, high = varied.stable
    assert low <= varied.local_weight <= high
    assert still_lead(low)
    assert still_lead(high)
    assert low == 0 or not still_lead(low - 1e-6)
    assert high == 1 or not still_lead(high + 1e-6)
    edges = [abs(edge - varied.local_weight) for edge in varied.stable if 0 < edge < 1]
    if edges:
        assert abs(varied.unseating.at - varied.local_weight) == pytest.approx(min(edges))
        assert varied.unseating in varied.crossings
    else:
        assert varied.unseating is None


def each_sensitivity(result):
    for parent, items in result.local_weights.items():
        if parent not in result.covering and len(items) > 1:
            yield from (result.sensitivity(criterion, parent) for criterion in items)


@pytest.mark.slow
@pytest.mark.parametrize("synthesis", SYNTHESES)
@pytest.mark.parametrize("nodes", [CAR, SHARED], ids=["car", "shared"])
def test_sensitivity_by_recomputing(nodes, synthesis):
    result = pg.hierarchy(nodes, synthesis=synthesis)
    moves = []
    for varied in each_sensitivity(result):
        check_by_recomputing(result, varied)
        moves += (abs(edge - varied.local_weight) for edge in varied.stable if 0 < edge < 1)
    closest = result.most_sensitive
    assert abs(closest.unseating.at - closest.local_weight) == pytest.approx(min(moves))


@st.composite
def dags(draw):
    """Small whole numbers, so that ties are common, on a DAG of any depth."""
    count, lowest = draw(st.integers(3, 6)), draw(st.integers(2, 3))
    nodes = {f"c{k}": {} for k in range(count)}
    for k in range(1, count):
        parents = st.integers(0, min(k, max(count - lowest, 1)) - 1)
        for parent in draw(st.sets(parents, min_size=1)):
            nodes[f"c{parent}"][f"c{k}"] = draw(st.integers(1, 3))
    for items in nodes.values():
        if not items:
            values = draw(st.lists(st.integers(0, 3), min_size=4, max_size=4).filter(any))
            items.update(zip("wxyz", np.array(values) / sum(values), strict=True))
    return nodes


@pytest.mark.slow
@settings(max_examples=25)
@given(dags(), st.sampled_from(SYNTHESES))
def test_sensitivity_on_any_dag(nodes, synthesis):
    result = pg.hierarchy(nodes, synthesis=synthesis)
    for varied in each_sensitivity(result):
        check_by_recomputing(result, varied)


def test_the_report_names_the_smallest_change():
    # x has 0.4825, and gains 0.5 * (0.8 - 0.25) for each unit of price under cost.
    # So they cross at 0.6 + 0.0175 / 0.275 = 0.663636.
    expected = "x overtakes y if price under cost goes from 0.6 to above 0.6637."
    assert expected in repr(pg.hierarchy(SHARED))
    assert "from 0.4 to below 0.3363" in repr(pg.hierarchy(SHARED).sensitivity("fuel", "cost"))


def test_tied_and_unbeatable_leaders():
    nodes = {"goal": even("p", "q"), "p": {("x", "y"): 3}, "q": {("y", "x"): 3}}
    tied = pg.hierarchy(nodes)
    assert tied.leaders == ("x", "y")
    assert tied.sensitivity("p").stable == pytest.approx((0.5, 0.5))
    safe = pg.hierarchy(nodes | {"q": even("x", "y")})
    assert (safe.sensitivity("p").stable, safe.most_sensitive) == ((0, 1), None)
    assert "No one criterion" in repr(safe)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Price"], "nearest match is 'price'"),
        (["goal"], "below the root"),
        (["x"], "not a criterion"),
        (["fuel"], "'cost', 'green'. Choose one with parent="),
        (["fuel", "goal"], "not a parent of 'fuel'"),
        (["fuel", "green"], "no siblings"),
    ],
)
def test_bad_sensitivity_arguments(arguments, message):
    result = pg.hierarchy(without(SHARED, "noise") | {"green": {"fuel": 1}})
    with pytest.raises(pg.InputError, match=message):
        result.sensitivity(*arguments)


def test_results_travel():
    result = pg.hierarchy(SHARED)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == result.to_dict()
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert result.sensitivity("style").to_pandas()["rises"].tolist() == ["y"]


@pytest.mark.slow
def test_the_bars_add_up_to_the_weights():
    criteria, labels = [f"_c{k}" for k in range(20)], [*AWKWARD, *map(str, range(30))]
    values = np.random.default_rng(0).dirichlet(np.ones(len(labels)), len(criteria))
    nodes = {
        c: dict(zip(labels, row, strict=True)) for c, row in zip(criteria, values, strict=True)
    }
    result = pg.hierarchy(nodes | {"goal": even(*criteria)})
    ax = drawn(pg.plot.hierarchy, result)
    ends = [bar.get_x() + bar.get_width() for bar in ax.containers[-1]]
    assert ends == pytest.approx(sorted(values.mean(axis=0), reverse=True)[:24])
    assert [text.get_text() for text in ax.get_legend().get_texts()][::12] == ["_c0", "8 more"]
    assert "of 34" in drawn(pg.plot.sensitivity, result.sensitivity("_c3")).get_title()


def test_the_lines_run_from_the_siblings_to_the_criterion():
    ax = drawn(pg.plot.sensitivity, pg.hierarchy(SHARED).sensitivity("style"))
    assert ax.lines[0].get_ydata()[[0, -1]] == pytest.approx([(0.5175 - 0.12) / 0.8, 0.6])


@pytest.mark.parametrize("seed", range(30))
def test_printed_limits_hold_when_typed_back(seed):
    rng = np.random.default_rng(seed)
    shares = {node: dict(zip("xyz", rng.dirichlet([1] * 3), strict=True)) for node in "ab"}

    def at(text):
        return pg.hierarchy({"goal": {"a": float(text), "b": 1 - float(text)}, **shares})

    now = at(rng.uniform())
    report = repr(now.sensitivity("a"))
    for end in re.search(r"has from (\S+) to (\S+) of", report).groups():
        assert now.leaders[0] in at(end).leaders
    if found := re.search(r"(\w) overtakes (\w) .* (?:above|below) (\S+)\.\n", report):
        weights = by_label(at(found[3]))
        assert weights[found[1]] > weights[found[2]]


TREE = {"goal": {"a": 5, "b": 3, "c": 2}, "a": {"p": 3, "q": 1}, "b": {"q": 2, "r": 1}}


def test_criteria_alone_are_weighed_only_on_request():
    for tree in TREE, {"goal": even("a", "b"), "a": even("p", "q"), "b": even("r", "s")}:
        with pytest.raises(pg.InputError, match="alternatives=False"):
            pg.hierarchy(tree)
    with pytest.raises(pg.InputError, match="Ideal synthesis is for alternatives"):
        pg.hierarchy(TREE, synthesis="ideal", alternatives=False)
    result = pg.hierarchy(TREE, alternatives=False)
    expected = {"p": 0.5 * 0.75, "q": 0.5 * 0.25 + 0.3 * 2 / 3, "r": 0.3 / 3, "c": 0.2}
    assert result.labels == tuple(expected)
    assert result.to_pandas()["weight"].to_dict() == pytest.approx(expected)
    graph = result.graph
    assert not any(graph.vs["is_alternative"])
    inflow = graph.strength(mode="in", weights="global_weight")
    assert inflow[1:] == pytest.approx(graph.vs["global_weight"][1:])
    bars = pg.plot.hierarchy(result).patches
    assert sum(bar.get_width() for bar in bars) == pytest.approx(1)


def test_a_lowest_criterion_has_a_sensitivity():
    result = pg.hierarchy(TREE, alternatives=False)
    assert result.sensitivity("p").stable == pytest.approx((0.7, 1))  # t / 2 = (1 - t) / 2 + 0.2
    moved = pg.hierarchy(TREE | {"goal": {"a": 5, "b": 3, "c": 8}}, alternatives=False)
    assert result.sensitivity("c").weights_at(0.5) == pytest.approx(moved.weights)


def test_a_node_may_hold_a_result_and_names_may_be_numbers():
    criteria = pg.best_worst([1, 3], [3, 1], [10, 20])
    nodes = {0: criteria, 10: pg.solve(pg.PCM.from_pairs([("x", "y", 4)])), 20: even("x", "y")}
    result = pg.hierarchy(nodes)
    assert result.weights == pytest.approx([0.75 * 0.8 + 0.25 * 0.5, 0.75 * 0.2 + 0.25 * 0.5])
    assert result.sensitivity(10, parent=0).local_weight == pytest.approx(0.75)


def test_the_table_of_random_indices_can_be_chosen():
    pcm = pg.examples.paper_4x4
    result = pg.hierarchy({"goal": pcm}, random_index="saaty-1980")
    ci = (np.linalg.eigvals(pcm.to_numpy()).real.max() - 4) / 3
    assert (result.table, result.cr["goal"]) == ("saaty-1980", pytest.approx(ci / 0.9))


def test_a_survey_with_no_root_names_its_questions():
    nodes = {f"{name}: {q}": even(f"{q}1", f"{q}2") for name in ("Ann", "Bob") for q in "SW"}
    with pytest.raises(pg.InputError, match="2 matrices are named after no item: 'S', 'W'"):
        pg.hierarchy(nodes)


def test_a_result_shares_nothing_that_a_caller_can_change():
    result = pg.hierarchy(SHARED)
    result.graph.delete_vertices([0])
    result.local_weights["goal"]["style"] = 9
    result.global_weights["goal"] = 9
    assert result.graph.vcount() == 9
    assert result.sensitivity("style").weights_at(0.2) == pytest.approx([0.4825, 0.5175])


def many_alternatives(count, criteria):
    shares = np.random.default_rng(0).dirichlet(np.ones(count), criteria)
    nodes = {f"c{k}": dict(enumerate(row)) for k, row in enumerate(shares)}
    return pg.hierarchy(nodes | {"goal": dict.fromkeys(nodes, 1)})


def test_json_lists_every_crossing_at_ordinary_sizes():
    result = many_alternatives(30, 12)
    for listed in result.to_dict()["sensitivity"]:
        crossings = result.sensitivity(listed["criterion"]).crossings
        assert listed["crossings"] == [crossing._asdict() for crossing in crossings]
        assert "crossings_truncated" not in listed


@pytest.mark.slow
def test_json_keeps_the_leaders_nearest_crossings_beyond_them():
    result = many_alternatives(300, 20)
    document = result.to_dict()
    assert len(json.dumps(document)) < 1_000_000
    listed, varied = document["sensitivity"][0], result.sensitivity("c0")
    own = [crossing for crossing in varied.crossings if result.leaders[0] in crossing[1:]]
    nearest = sorted(sorted(own, key=lambda crossing: abs(crossing.at - 1 / 20))[:100])
    assert listed["crossings_truncated"]
    assert listed["crossings"] == [crossing._asdict() for crossing in nearest]
    assert listed["unseating"] in listed["crossings"]


def test_json_for_criteria_alone_grows_in_proportion_to_the_tree():
    def document(groups):
        tree = {f"g{k}": {f"c{k}.{m}": k + m + 1 for m in range(5)} for k in range(groups)}
        return pg.hierarchy(tree | {"goal": dict.fromkeys(tree, 1)}, alternatives=False).to_dict()

    small, large, double = document(4), document(70), document(140)
    assert "truncated" not in small
    assert small["sensitivity"][0]["labels"] == small["labels"]
    assert large["truncated"]
    assert len(large["sensitivity"]) == 70 + 350
    assert len(json.dumps(double)) < 2.1 * len(json.dumps(large))


@st.composite
def trees(draw):
    """Trees of criteria alone, with small whole numbers, so that ties and zeros are common."""
    tree = defaultdict(dict)
    for k in range(1, draw(st.integers(2, 14))):
        siblings = tree[f"c{draw(st.integers(0, k - 1))}"]
        siblings[f"c{k}"] = draw(st.integers(0 if siblings else 1, 3))
    return dict(tree)


@pytest.mark.slow
@settings(max_examples=150)
@given(trees())
def test_the_contenders_give_the_ranges_that_all_the_leaves_give(tree):
    def figures():
        result = pg.hierarchy(tree, alternatives=False)
        closest = result.most_sensitive
        numbers = result.to_pandas("nodes").drop(columns="parent").fillna(-1).to_numpy()
        return numbers, closest and (closest.criterion, closest.unseating[1:], closest.labels)

    by_all_leaves = figures()
    with patch("pcmgraph.decisions.hierarchy.synthesis.MOST_LEAVES_IN_FULL", 0):
        by_contenders = figures()
    assert by_contenders[0] == pytest.approx(by_all_leaves[0], abs=1e-12)
    assert by_contenders[1] == by_all_leaves[1]


@pytest.mark.slow
@pytest.mark.parametrize(("width", "is_chain"), [(800, False), (3, False), (2, True)])
def test_the_ranges_of_a_large_tree_by_recomputing(width, is_chain):
    tree = tree_of_criteria(800, width, is_chain, np.random.default_rng(1))
    result = pg.hierarchy(tree, alternatives=False)
    listed = [one for one in result.to_dict()["sensitivity"] if one["unseating"]]
    for one in listed[0], listed[-1]:
        at, rises, falls = one["unseating"].values()
        others = {c: w for c, w in tree[one["parent"]].items() if c != one["criterion"]}
        for t, leader in (at - 1e-7, falls), (at + 1e-7, rises):
            moved = others | {one["criterion"]: sum(others.values()) * t / (1 - t)}
            changed = pg.hierarchy(tree | {one["parent"]: moved}, alternatives=False)
            assert changed.leaders == (leader,)
    assert result.contributions["c0"] == pytest.approx(result.weights)


def test_crossings_are_found_in_batches_as_by_brute_force():
    labels = [f"a{k}" for k in range(1500)]
    start = np.arange(1.0, 1501)
    end = start.copy()
    end[[3, 4, 1400, 1401]] = end[[4, 3, 1401, 1400]]
    ends = {"p": dict(zip(labels, end, strict=True)), "q": dict(zip(labels, start, strict=True))}
    result = pg.hierarchy({"goal": even("p", "q"), **ends}, better={"p": "more", "q": "more"})
    found = {crossing[1:] for crossing in result.sensitivity("p").crossings}
    assert found == {("a3", "a4"), ("a1400", "a1401")}
    varied = many_alternatives(40, 2).sensitivity("c0")
    start, end = varied.weights_at(0), varied.weights_at(1)
    pairs = np.argwhere((start[:, None] < start) & (end[:, None] > end)).astype(str).tolist()
    with patch("pcmgraph.decisions.sensitivity._MOST_PAIRS_AT_ONCE", 100):
        assert sorted([*crossing[1:]] for crossing in varied.crossings) == sorted(pairs)
    assert "the leader's nearest" in repr(many_alternatives(1500, 2).sensitivity("c0"))


def test_the_table_of_nodes():
    table = pg.hierarchy(SHARED).to_pandas("nodes")
    assert table.loc["fuel", "parent"].tolist() == ["cost", "green"]
    assert table.loc["fuel", "local_weight"].tolist() == pytest.approx([0.4, 0.5])
    assert table.loc["fuel", "global_weight"].tolist() == pytest.approx([0.35, 0.35])
    assert table.loc["price", "stable_high"] == pytest.approx(0.6 + 0.0175 / 0.275)
    assert pg.hierarchy(CAR).to_pandas("nodes").loc["Cost", "cr"] == pytest.approx(
        pg.consistency(CAR["Cost"]).cr
    )
    with pytest.raises(pg.InputError, match="alternatives, nodes, people"):
        pg.hierarchy(SHARED).to_pandas("criteria")


def xyz(xy, xz, yz):
    return pg.PCM([[1, xy, xz], [None, 1, yz], [None, None, 1]], list("xyz"))


# Bob contradicts himself under p alone.
TWO_PEOPLE = {
    "Ann: goal": {("p", "q"): 1},
    "Ann: p": xyz(2, 2, 1),
    "Ann: q": xyz(1, 1, 1),
    "Bob: goal": {("p", "q"): 9},
    "Bob: p": xyz(9, "1/9", 9),
    "Bob: q": xyz(4, 4, 1),
}


def test_max_cr_leaves_a_person_out_of_one_node_only():
    result = pg.hierarchy(TWO_PEOPLE, max_cr=0.1)
    assert result.local_weights["goal"]["p"] == pytest.approx(0.75)
    assert result.weights == pytest.approx([0.5, 0.25, 0.25])
    assert "Left out for a CR above 0.1: 'Bob' under 'p'." in result.notes[0]
    table = result.to_pandas("people")
    cr = table.pivot(columns="node", values="cr")
    assert cr.loc["Bob", "p"] == pytest.approx((9 + 1 / 9 + 1 - 3) / 2 / 0.5247)
    assert cr.loc["Ann"].tolist() == [0, 0, 0]
    assert table.dropna()["node"].to_dict() == {"Bob": "p"}
    assert pg.hierarchy(TWO_PEOPLE).to_pandas("people")["left_out"].isna().all()
    with pytest.raises(pg.InputError, match=r"Under 'p': Everyone is left out.*'Bob': CR is 6.776"):
        pg.hierarchy(without(TWO_PEOPLE, "Ann: p"), max_cr=0.1)
    with pytest.raises(pg.InputError, match="max_cr"):
        pg.hierarchy(TWO_PEOPLE, max_cr="10%")


def test_inconsistent_people_are_counted_by_default():
    note = pg.hierarchy(TWO_PEOPLE).notes[0]
    assert note == (
        "1 of 6 personal matrices has a CR above 0.1. The worst is 'Bob' under 'p', with 6.78. "
        "max_cr=0.1 leaves it out."
    )
    for quiet in (
        pg.hierarchy(TWO_PEOPLE, max_cr=9),
        pg.hierarchy(without(TWO_PEOPLE, "Bob: p")),
        pg.hierarchy(without(TWO_PEOPLE, "Ann: goal", "Ann: p", "Ann: q")),  # the table shows it
    ):
        assert "personal" not in repr(quiet)


def test_contradictions_that_cancel_in_the_mean_are_still_counted():
    result = pg.hierarchy(TWO_PEOPLE | {"Ann: p": xyz("1/9", 9, "1/9")})
    assert result.cr["p"] == pytest.approx(0)
    assert re.match("2 of 6 .*max_cr=0.1 would leave nobody under 'p'", result.notes[0])


def test_the_count_is_of_those_whom_the_option_leaves_out():
    stack = pg.random.noisy(5, 0.8, size=12, seed=3)
    people = {f"p{k}: goal": pcm for k, pcm in enumerate(stack)}
    left_out = pg.hierarchy(people, max_cr=0.1).to_pandas("people")["left_out"].dropna()
    assert len(left_out) == sum(pg.consistency(pcm).cr > 0.1 for pcm in stack)
    assert f"{len(left_out)} of 12 personal matrices have" in repr(pg.hierarchy(people))


def test_the_table_of_matrices():
    result = pg.hierarchy(TWO_PEOPLE, "eigenvector", random_index="saaty-1980")
    table = result.to_pandas("matrices")
    assert table.columns.tolist() == [*"pqxyz", "weight", "lambda_max", "ci", "ri", "cr"]
    mean = np.sqrt(TWO_PEOPLE["Ann: p"].to_numpy() * TWO_PEOPLE["Bob: p"].to_numpy())
    assert table.loc["p"][list("xyz")].to_numpy() == pytest.approx(mean)
    values, vectors = np.linalg.eig(mean)
    top, vector = values.real.max(), vectors[:, values.real.argmax()].real
    assert table.loc["p"]["weight"].tolist() == pytest.approx(vector / vector.sum())
    ci = (top - 3) / 2
    assert table.loc["p"].iloc[0, -4:].tolist() == pytest.approx([top, ci, 0.58, ci / 0.58])
    kept = pg.hierarchy(TWO_PEOPLE, max_cr=0.1).to_pandas("matrices")
    assert kept.loc["p"].loc["x", list("xyz")].tolist() == [1, 2, 2]


def test_the_table_of_matrices_with_numbers_gaps_and_awkward_names():
    chain = pg.PCM.from_pairs([("weight", "ci", 2), ("ci", "item", 3)])
    result = pg.hierarchy({"goal": {"node": 3, "b": 1}, "node": chain}, alternatives=False)
    table = result.to_pandas("matrices")
    assert table.loc["goal"].dropna(axis=1).to_dict() == {"(weight)": {"node": 0.75, "b": 0.25}}
    first = table.loc["node"].iloc[0].dropna().to_dict()
    expected = {"weight": 1, "ci": 2, "(weight)": 0.6, "lambda_max": 3, "(ci)": 0}
    assert first == pytest.approx(expected)
    with pytest.raises(pg.InputError, match="stored without its matrices"):
        replace(result, _matrices=None).to_pandas("matrices")
    with (
        patch("pcmgraph.decisions.hierarchy.result._MOST_CELLS", 14),
        pytest.raises(pg.LimitError),
    ):
        result.to_pandas("matrices")


def test_a_matrix_with_gaps_gets_a_cr_by_following_the_note():
    ring = pg.PCM.from_pairs([("a", "b", 2), ("b", "c", 2), ("c", "d", 2), ("a", "d", 5)])
    plain = pg.hierarchy({"goal": ring})
    assert plain.cr["goal"] is None
    assert 'random_index="simulated"' in plain.notes[0]
    result = pg.hierarchy({"goal": ring}, random_index="simulated")
    expected = pg.consistency(ring, "simulated").cr
    assert result.cr["goal"] == pytest.approx(expected)
    assert result.to_pandas("people")["cr"].tolist() == pytest.approx([expected])


def test_many_faulty_people_make_few_notes():
    faults = {f"p{k}: p": pg.InputError(f"Row {k} is wrong.") for k in range(50)}
    result = pg.hierarchy(TWO_PEOPLE | faults, max_cr=9)
    assert len(result.notes) == 7
    assert "45 more" in result.notes[5]
    assert result.to_pandas("people").loc["p49", "left_out"] == "Row 49 is wrong."


def texts_of(ax):
    return [text.get_text() for text in ax.texts]


@pytest.mark.slow
def test_the_tree_shows_every_weight():
    ax = drawn(pg.plot.tree, pg.hierarchy(SHARED))
    assert {"goal\n1.000", "fuel\n0.350", "0.400", "0.600"} <= set(texts_of(ax))
    assert len(ax.patches) == 9
    assert len(ax.lines) == 7 + 4 * 2
    assert "p\n0.375" in texts_of(drawn(pg.plot.tree, pg.hierarchy(TREE, alternatives=False)))
    with pytest.raises(pg.InputError, match="A Hierarchy was expected"):
        pg.plot.tree(SHARED)


@pytest.mark.slow
@settings(max_examples=10)
@given(dags())
def test_no_boxes_of_the_tree_overlap(nodes):
    ax = pg.plot.tree(pg.hierarchy(nodes), ax=Figure().subplots())
    boxes = [patch.get_bbox() for patch in ax.patches]
    assert len(boxes) == len(nodes) + 4
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_large_tree_is_thinned():
    title = drawn(pg.plot.tree, many_alternatives(30, 50)).get_title()
    assert "24 of 50 criteria, the best 8 of 30 alternatives" in title
