import ast
from importlib.util import find_spec
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph.graph import certificate_searches
from tests.helpers.cases import each_case, pcm_of, suits_floats
from tests.helpers.strategies import EXTREME, TWO_SCALES, matrices

RING = [("a", "b", 1e9), ("b", "c", 1e9), ("c", "d", 9e8), ("d", "a", 9e8)]


def arc_errors(matrix, v):
    ratio = v[:, None] / v
    return np.nan_to_num(np.maximum(matrix - ratio, 1 / ratio - matrix.T))


def sorted_errors(matrix, v):
    return sorted(np.maximum(arc_errors(matrix, v), 0).round(12).ravel(), reverse=True)


@each_case(suits_floats)
def test_the_reference_weights_are_accepted(case):
    verdict = pg.certify(pcm_of(case), case["v"])
    assert (verdict.optimal, verdict.lexicographic, verdict.improvable) == (True, True, None)
    assert verdict.z == pytest.approx(float(case["z"]), rel=1e-9, abs=1e-12)


@pytest.mark.slow
@given(matrices() | matrices(EXTREME) | matrices(TWO_SCALES), st.data())
def test_the_result_is_accepted_and_any_nudge_rejected(matrix, data):
    v = pg.solve(matrix).v.copy()
    assert pg.certify(matrix, v).lexicographic
    nudged = data.draw(st.sets(st.integers(0, len(v) - 1), min_size=1, max_size=len(v) - 1))
    v[list(nudged)] *= data.draw(st.sampled_from([1 + 1e-6, 0.999, 2]))
    assert not pg.certify(matrix, v).lexicographic


@given(matrices(st.sampled_from([0.5, 1, 2]), min_n=3), st.data())
def test_the_verdict_agrees_with_the_definition(matrix, data):
    v = np.array([data.draw(st.sampled_from([1.0, 1.0, 2.0])) for _ in matrix])
    errors = arc_errors(matrix, v)  # powers of two, so ties are exact
    arcs = list(zip(*np.nonzero(errors > 0), strict=True))
    closed = {
        (i, j): i in ig.Graph.Adjacency((errors >= errors[i, j]).tolist()).subcomponent(j, "out")
        for i, j in arcs
    }
    verdict = pg.certify(matrix, v)
    assert verdict.lexicographic == all(closed.values())
    assert verdict.optimal == (
        not arcs or any(closed[a] for a in arcs if errors[a] == errors.max())
    )


@given(matrices(), st.data())
def test_the_witness_really_improves(matrix, data):
    v = np.array([data.draw(st.integers(1, 9)) for _ in matrix], dtype=float)
    verdict = pg.certify(matrix, v)
    assume(not verdict.lexicographic)
    better = v.copy()
    better[[int(label) - 1 for label in verdict.scale_up]] *= 1 + 1e-7
    arc = tuple(int(label) - 1 for label in verdict.improvable)
    assert arc_errors(matrix, better)[arc] < arc_errors(matrix, v)[arc]
    assert sorted_errors(matrix, better) < sorted_errors(matrix, v)


def test_another_optimum_is_optimal_but_not_lexicographic():
    verdict = pg.certify(pg.examples.paper_4x4, [1, "2/5", 3, "29/45"])
    assert (verdict.optimal, verdict.lexicographic) == (True, False)
    assert verdict.to_dict()["improvable"] == ["2", "4"]


def test_rounded_weights_pass_at_their_own_tolerance():
    weights = pg.solve(pg.examples.saaty_drinks).weights.round(5)
    assert not pg.certify(pg.examples.saaty_drinks, weights).lexicographic
    assert pg.certify(pg.examples.saaty_drinks, weights, tolerance=1e-3).lexicographic


def verdicts(pcm, v):
    """Whether each of the three checks finds the weights optimal."""
    many = pg.certify_many([pcm.to_numpy()], [v])
    return {pg.certify(pcm, v).optimal, pg.optimal_set(pcm).contains(v), bool(many.optimal[0])}


@pytest.mark.parametrize(("d", "is_optimal"), [(1e-8, True), (5e-8, False), (1.0001e-8, False)])
def test_large_entries_do_not_hide_a_small_ratio(d, is_optimal):
    assert verdicts(pg.PCM.from_pairs(RING), [1, 1e-8, 1e-16, d]) == {is_optimal}


@pytest.mark.parametrize(("ratio", "is_optimal"), [(0.99, False), (1, True), (1.01, True)])
def test_a_cycle_of_large_ratios_does_not_excuse_an_arc_beside_it(ratio, is_optimal):
    # At best, these four ratios are all 3.5e8 and miss by 1.5e8. So e / a must be 1 or more.
    cycle = [("a", "b", 5e8), ("b", "c", 5e8), ("d", "c", 2e8), ("a", "d", 2e8)]
    pcm = pg.PCM.from_pairs([*cycle, ("e", "a", 1.5e8 + 1)])
    assert verdicts(pcm, [1, 1 / 3.5e8, 1 / 3.5e8**2, 1 / 3.5e8, ratio]) == {is_optimal}


@given(st.data(), st.sampled_from([0.003, 0.03, 0.3]))
def test_a_wide_tolerance_keeps_to_the_definition(data, tolerance):
    matrix = pg.random.noisy(
        ig.Graph.Lattice([4, 4]), seed=data.draw(st.integers(0, 99))
    ).to_numpy()
    noise = np.random.default_rng(data.draw(st.integers(0, 99))).uniform(-1, 1, 16)
    ratio = (v := pg.solve(matrix).v * np.exp(noise * tolerance))[:, None] / v
    least, most = (
        np.nan_to_num(np.maximum(matrix - r, 1 / r - matrix.T), nan=-1)
        for r in (ratio * np.exp(tolerance), ratio / np.exp(tolerance))
    )
    expected = all(
        i in ig.Graph.Adjacency((most >= least[i, j]).tolist()).subcomponent(j, "out")
        for i, j in zip(*np.nonzero(least > 0), strict=True)
    )
    assert pg.certify(matrix, v, tolerance=tolerance).lexicographic == expected


@pytest.mark.slow
@given(matrices() | matrices(EXTREME) | matrices(TWO_SCALES))
def test_many_verdicts_are_those_of_each(matrix):
    optima, best = pg.optimal_set(matrix), pg.solve(matrix).v
    weights = [best, *optima.bounds.T, np.ones(len(best)), best * np.linspace(1, 1.001, len(best))]
    found = pg.certify_many([matrix] * 5, weights)
    each = [pg.certify(matrix, v) for v in weights]
    assert found.z == pytest.approx([one.z for one in each], abs=1e-13 * np.nanmax(matrix))
    assert found.optimal.tolist() == [one.optimal for one in each]
    assert found.lexicographic.tolist() == [one.lexicographic for one in each]
    assert found.optimal[:3].all()


def test_many_matrices_go_in_chunks():
    stack = pg.random.saaty(12, size=2000, seed=1)
    weights = pg.solve_many(stack).weights.copy()
    weights[1500, 0] *= 1.01
    found = pg.certify_many(stack, weights, workers=2)
    assert np.flatnonzero(~found.lexicographic).tolist() == [1500]
    assert len(pg.certify_many(stack[:0], weights[:0])) == 0


@pytest.mark.parametrize(
    ("cell", "weights", "message"),
    [
        (2, [[1, 1]], r"shape \(1, 2\).*of shape \(2, 2\)"),
        (2, [[1, 1], ["x", 1]], "index 1.*'1'.*not a number"),
        (2, np.array([[1, 1], ["x", 1]]), "not numbers"),
        (2, [{"1": 1, "2": 1}], r"1 row, and the stack has 2.*of shape \(2, 2\)"),
        (2, [[1, 1], [1, 0]], "index 1.*'2' is 0"),
        (-2, [[1, 1], [1, 1]], "index 1.*negative|index 1.*positive"),
        (np.nan, [[1, 1], [1, 1]], "index 1.*2 parts"),
    ],
)
def test_many_name_what_is_wrong(cell, weights, message):
    with pytest.raises(pg.InputError, match=message):
        pg.certify_many([[[1, 2], [0.5, 1]], [[1, cell], [1 / cell, 1]]], weights)


def test_weights_are_matched_by_label():
    pcm = pg.PCM.from_pairs([("a", "b", 3)])
    for weights in {"b": 1, "a": 3}, pd.Series({"b": 1, "a": 3}), pd.Series([3, 1]):
        assert pg.certify(pcm, weights).optimal


def test_absurd_weights_do_not_overflow():
    assert not pg.certify([[1, 2], [0.5, 1]], [1e-300, 1e300]).optimal


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1], "2 items but 1 weight"),
        ([1, 0], "'2' is 0"),
        ([np.nan, 1], "'1' is nan"),
        ([1, np.inf], "'2' is infinite"),
        ([1, "x"], "not a number"),
        ({"1": 1, "x": 2}, "'2', 'x'"),
        (3, "Give a list with one for each item"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(pg.InputError, match=message):
        pg.certify([[1, 2], [0.5, 1]], weights)


def test_a_verdict_is_true_only_for_optimal_weights():
    pcm, optimal, wrong = pg.examples.paper_4x4, [1, 0.4, 3, 0.625], [1, 1, 1, 1]
    assert [bool(pg.certify(pcm, weights)) for weights in (optimal, wrong)] == [True, False]
    assert pg.certify_many([pcm, pcm], [optimal, optimal])
    assert not pg.certify_many([pcm, pcm], [optimal, wrong])


def test_many_weights_are_matched_by_key_and_label():
    ann, bob = pg.PCM.from_pairs([("a", "b", 3)]), pg.PCM.from_pairs([("b", "a", 2)])
    batch = pg.solve_many({"bob": bob, "ann": ann})  # its rows and columns are in another order
    for weights in (
        batch,
        pd.DataFrame({"b": [2, 1], "a": [1, 3]}, index=["bob", "ann"]),
        {"bob": {"b": 2, "a": 1}, "ann": [3, 1]},
        [pd.Series({"b": 1, "a": 3}), pg.solve(bob)],
    ):
        found = pg.certify_many({"ann": ann, "bob": bob}, weights)
        assert found.to_pandas()["optimal"].to_dict() == {"ann": True, "bob": True}
    assert found.to_dict()["names"] == ["ann", "bob"]
    with pytest.raises(pg.InputError, match="differ in 'bob', 'cy'"):
        pg.certify_many({"ann": ann, "cy": bob}, batch)
    with pytest.raises(pg.InputError, match="matrices have none"):
        pg.certify_many([ann], {"ann": [3, 1]})


def test_each_pcm_of_a_list_has_its_own_items():
    pairs = {"p": ("a", "b", 3), "q": ("x", "y", 5), "r": ("b", "a", 4), "s": ("y", "x", 7)}
    pcms = {name: pg.PCM.from_pairs([pair]) for name, pair in pairs.items()}
    solutions = [pg.solve(pcm) for pcm in pcms.values()]
    for weights in (
        solutions,
        iter(solutions),
        [solution.to_pandas()[::-1] for solution in solutions],
        [[3, 1], [5, 1], [4, 1], [1, "1/7"]],  # in each PCM's own order, as `certify` reads them
        np.array([[3, 1], [5, 1], [1, 4], [1, 7]]),  # in the order of a Batch
        pg.solve_many(dict(reversed(pcms.items()))),
    ):
        assert pg.certify_many(pcms, weights).optimal.tolist() == [True] * 4
    assert pg.certify_many(pcms.values(), pd.Series(solutions))
    swapped = pg.certify_many(pcms, [solutions[k] for k in (2, 1, 0, 3)])
    assert swapped.optimal.tolist() == [False, True, False, True]
    with pytest.raises(pg.InputError, match=r"index 0.*differ in 'a', 'b', 'x', 'y'"):
        pg.certify_many(pcms, solutions[::-1])


def test_a_sorted_frame_of_weights_is_not_read_by_position():
    stack = [[[1, 3], [1 / 3, 1]], [[1, 5], [1 / 5, 1]]]
    frame = pd.DataFrame([[3, 1], [5, 1]], columns=["1", "2"])
    assert pg.certify_many(stack, frame.iloc[::-1, ::-1])


def test_many_solutions_keep_weights_that_are_too_small_for_a_float():
    chain = pg.PCM.from_pairs([(k, k + 1, 1e9) for k in range(50)])
    assert pg.certify_many([chain], [pg.solve(chain)]).lexicographic.all()


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6), st.integers(-3, 6)), min_size=1))
def test_the_search_for_a_negative_cycle_agrees_with_networkx(arcs):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(arcs)
    tail, head, length = np.array(arcs).T
    cycle = certificate_searches.negative_cycle(7, tail, head, length.astype(float))
    assert (length[cycle].sum() < 0) == (len(cycle) > 0) == nx.negative_edge_cycle(graph)
    assert head[cycle].tolist() == np.roll(tail[cycle], -1).tolist()


def test_a_negative_ring_is_found_in_the_first_passes(monkeypatch):
    # The search looks for a cycle after 1, 2, 4, ... passes, so the looks count the passes.
    looks, are_cyclic = [], certificate_searches.are_cyclic
    monkeypatch.setattr(
        certificate_searches, "are_cyclic", lambda *args: looks.append(1) or are_cyclic(*args)
    )
    tail, length = np.random.default_rng(1).permutation(2000), np.zeros(2000)
    length[700] = -1
    assert len(certificate_searches.negative_cycle(2000, tail, np.roll(tail, -1), length)) == 2000
    assert len(looks) <= 3


def imported_by(module):
    """The library's modules that a module imports, anywhere in its file."""
    for node in ast.walk(ast.parse(Path(find_spec(module).origin).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name.startswith("pcmgraph"))
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("pcmgraph"):
            is_package = find_spec(node.module).submodule_search_locations is not None
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if is_package and find_spec(submodule) else node.module


def test_the_certificate_imports_no_solver_even_indirectly():
    own = [f"pcmgraph.lwae.certificate{end}" for end in ("", "_batch")]
    own.append("pcmgraph.graph.certificate_searches")
    reached = own.copy()
    for module in reached:  # the list grows meanwhile
        reached += set(imported_by(module)) - set(reached)
    assert "pcmgraph.graph.connectivity" in reached  # which only the model imports
    helpers = ("pcmgraph._", "pcmgraph.errors", "pcmgraph.model.")
    of_graphs = [f"pcmgraph.graph.{name}" for name in ("connectivity", "digraphs", "tolerances")]
    assert {name for name in reached if not name.startswith(helpers)} <= {*own, *of_graphs}
