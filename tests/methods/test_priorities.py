import json
import math
from fractions import Fraction
from itertools import permutations

import igraph as ig
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

import pcmgraph as pg
from pcmgraph.graph.laplacian import approximate_inverse
from pcmgraph.methods.least_squares import logarithmic_least_squares
from pcmgraph.methods.priorities import METHODS
from pcmgraph.methods.stack import Stack
from pcmgraph.model.matrices import read_stack
from tests.helpers.cases import CASES, each_case, pcm_of
from tests.helpers.strategies import EXTREME, matrices

INCOMPLETE = ["lwae", "eigenvector", "geometric-mean", "log-chebyshev"]
HOUSE = "saaty_house_buying"  # its sources' last digits are off, so it has a test of its own
PUBLISHED_AS = {
    "eigenvector": "eigenvector",
    "eigenvector_of_optimal_completion": "eigenvector",
    "geometric_mean": "geometric-mean",
    "log_least_squares": "geometric-mean",
    "additive_normalisation": "column-mean",
    "weighted_least_squares": "weighted-least-squares",
}
PUBLISHED = [
    pytest.param(name, method, case["published"][key], id=f"{name}-{method}")
    for name, case in CASES.items()
    for key, method in PUBLISHED_AS.items()
    if key in (case.get("published") or {}) and name != HOUSE
]


def half_a_digit(*printed):
    return 0.5 * 10.0 ** -max(len(repr(number).partition(".")[2]) for number in printed)


def publishes(key):
    return each_case(lambda case: key in (case.get("published") or {}) and case["name"] != HOUSE)


@pytest.mark.parametrize(("name", "method", "printed"), PUBLISHED)
def test_published_weights(name, method, printed):
    assert pg.priorities(pcm_of(name), method) == pytest.approx(printed, abs=half_a_digit(*printed))


@publishes("lambda_max")
def test_published_eigenvalues(case):
    printed = case["published"]["lambda_max"]
    found = pg.consistency(pcm_of(case)).lambda_max
    assert found == pytest.approx(printed, abs=half_a_digit(printed))


@publishes("lambda_max_of_optimal_completion")
def test_published_eigenvalues_of_completions(case):
    printed = case["published"]["lambda_max_of_optimal_completion"]
    assert pg.consistency(pcm_of(case)).lambda_max == pytest.approx(printed, abs=5e-5)


def test_the_house_matrix_against_exact_fractions_and_its_sources():
    matrix = np.array([list(map(Fraction, row)) for row in CASES[HOUSE]["matrix"]])
    power = np.linalg.matrix_power(matrix, 64).sum(axis=1)
    exact = {
        "eigenvector": power,
        "geometric_mean": matrix.prod(axis=1) ** (1 / 8),
        "additive_normalisation": (matrix / matrix.sum(axis=0)).sum(axis=1),
    }
    printed, pcm = CASES[HOUSE]["published"], pcm_of(HOUSE)
    for (key, v), source_is_off_by in zip(exact.items(), [7.0e-10, 6.1e-4, 5.4e-4], strict=True):
        weights = (v / v.sum()).astype(float)
        assert pg.priorities(pcm, PUBLISHED_AS[key]) == pytest.approx(weights, abs=1e-13)
        assert np.abs(weights - printed[key]).max() == pytest.approx(source_is_off_by, rel=0.01)
    lambda_max = float(matrix.dot(power)[0] / power[0])
    found = pg.consistency(pcm, printed["RI"])
    assert found.lambda_max == pytest.approx(lambda_max, abs=1e-12)
    assert lambda_max - printed["lambda_max"] == pytest.approx(2.7e-8, rel=0.01)
    assert found.cr - printed["CR"] == pytest.approx(2.7e-9, rel=0.01)


@publishes("CR")
def test_published_consistency_ratios(case):
    printed = case["published"]
    found = pg.consistency(pcm_of(case), printed.get("RI", "saaty-1980")).cr
    assert found == pytest.approx(printed["CR"], abs=half_a_digit(printed["CR"]))


def test_published_completions():
    pcm = pcm_of("bozoki_fulop_ronyai_2010_4x4")
    completed = pg.PCM.from_pairs([*pcm.pairs(), (*pcm.labels[2:], "0.7302965")])
    expected = pg.priorities(completed, "eigenvector")
    assert pg.priorities(pcm, "eigenvector") == pytest.approx(expected, abs=5e-8)
    v = pg.priorities(pcm_of("tekile_2023_star"), "eigenvector")
    assert [v[1] / v[2], v[1] / v[3], v[2] / v[3]] == pytest.approx([2 / 3, 3, 9 / 2])


@publishes("log_chebyshev_optimum")
def test_published_log_chebyshev_optima(case):
    pcm, printed = pcm_of(case), case["published"]["log_chebyshev_optimum"]
    v = pg.priorities(pcm, "log-chebyshev")
    assert (pcm.to_numpy() * v / v[:, None]).max() == pytest.approx(printed, abs=5e-5)


@given(matrices(max_n=6))
def test_log_chebyshev_is_max_balanced(matrix):
    """Every arc lies on a cycle of arcs whose factor is at least its own."""
    v = pg.priorities(matrix, "log-chebyshev")
    factor = np.nan_to_num(matrix * v / v[:, None])
    widest = factor
    for k in range(len(v)):
        widest = np.maximum(widest, np.minimum(widest[:, [k]], widest[[k]]))
    assert (factor * (1 - 1e-9) <= widest.T)[factor > 1 + 1e-9].all()


@given(matrices(complete=True))
def test_the_eigenvector_agrees_with_numpy(matrix):
    values, vectors = np.linalg.eig(matrix)
    expected = vectors[:, values.real.argmax()].real
    assert pg.priorities(matrix, "eigenvector") == pytest.approx(expected / expected.sum())
    assert pg.consistency(matrix).lambda_max == pytest.approx(values.real.max())


@given(matrices(EXTREME, complete=True))
def test_the_eigenvector_holds_in_every_row_over_the_whole_range(matrix):
    v = pg.priorities(matrix, "eigenvector")
    assert matrix @ v / v == pytest.approx(pg.consistency(matrix).lambda_max, rel=1e-11)


@pytest.mark.parametrize("seed", range(5))
def test_the_best_completion_agrees_with_a_search_over_all_cells(seed):
    matrix = pg.random.saaty(ig.Graph.Famous("House"), seed=seed).to_numpy()
    gaps = np.nonzero(np.triu(np.isnan(matrix)))

    def lambda_max(logs):
        filled = matrix.copy()
        filled[gaps], filled[gaps[::-1]] = np.exp(logs), np.exp(-logs)
        return np.linalg.eigvals(filled).real.max()

    least = minimize(lambda_max, np.zeros(len(gaps[0]))).fun
    assert pg.consistency(matrix).lambda_max == pytest.approx(least, rel=1e-8)


@given(matrices())
def test_geometric_means_agree_with_dense_least_squares(matrix):
    i, j = np.nonzero(~np.isnan(matrix))
    unit = np.eye(len(matrix))
    v = np.exp(np.linalg.lstsq(unit[i] - unit[j], np.log(matrix[i, j]), rcond=None)[0])
    assert pg.priorities(matrix, "geometric-mean") == pytest.approx(v / v.sum(), rel=1e-9)


def test_geometric_means_on_a_long_ring_share_the_error_equally():
    n = 3000
    ring = pg.PCM.from_pairs([(k, (k + 1) % n, 9 if k == 0 else 1) for k in range(n)])
    w = np.log(pg.priorities(ring, "geometric-mean"))
    assert np.diff(w[1:]) == pytest.approx(math.log(9) / n, rel=1e-7)


def clique_with_a_tail():
    graph = ig.Graph.Full(220) + 200
    graph.add_edges((k, k + 1) for k in range(219, 419))
    return graph


@pytest.mark.parametrize(
    "graph",
    [ig.Graph.Lattice([3, 150], circular=False), clique_with_a_tail()],
    ids=["strip", "tail"],
)
def test_geometric_means_along_long_paths_solve_the_normal_equations(graph):
    stack = pg.random.noisy(graph, size=2, seed=1)
    laplacian = np.array(graph.laplacian()) + 1.0  # the ones make the log-weights sum to 0
    expected = np.linalg.solve(laplacian, np.nansum(np.log(stack), axis=2).T).T
    found = logarithmic_least_squares(Stack.of_pairs(graph.vcount(), *read_stack(stack, 0)))
    assert found - found.mean(axis=1, keepdims=True) == pytest.approx(expected, abs=1e-8)


def test_elimination_is_exact_on_a_ring():
    ring = ig.Graph.Ring(300)
    b = np.random.default_rng(1).normal(size=300)
    inverse = approximate_inverse(300, *np.array(ring.as_directed().get_edgelist()).T)
    assert np.array(ring.laplacian()) @ inverse(b - b.mean()) == pytest.approx(b - b.mean())


@pytest.mark.parametrize("method", METHODS)
@given(st.lists(st.floats(1e-2, 1e2), min_size=1, max_size=8).map(np.array))
def test_every_method_recovers_consistent_input(method, v):
    assert pg.priorities(v[:, None] / v, method) == pytest.approx(v / v.sum(), rel=1e-9)


@pytest.mark.parametrize("method", INCOMPLETE)
def test_a_chain_past_the_range_of_floats(method):
    chain = pg.PCM.from_pairs([(k, k + 1, 1e9) for k in range(50)])
    assert pg.priorities(chain, method)[:2] == pytest.approx([1, 1e-9], rel=1e-6, abs=0)


@pytest.mark.parametrize("method", ["column-mean", "weighted-least-squares", "other"])
def test_a_method_that_does_not_apply_names_one_that_does(method):
    with pytest.raises(pg.InputError, match="geometric-mean"):
        pg.priorities(pg.examples.saaty_house_incomplete, method)


def test_the_limit_on_the_incomplete_eigenvector_blocks_nothing_else():
    pcm = pg.random.saaty(ig.Graph.Ring(501), seed=1)
    with pytest.raises(pg.LimitError, match="500 items"):
        pg.priorities(pcm, "eigenvector")
    comparison = pg.compare(pcm)
    assert comparison.weights.keys() >= {"lwae", "geometric-mean", "log-chebyshev"}
    assert set(comparison.skipped) >= {"eigenvector", "column-mean", "weighted-least-squares"}
    indices = pg.consistency(pcm, random_index=1.5)
    assert (indices.lambda_max, indices.cr) == (None, None)
    assert "500 items" in indices.reason


@given(matrices())
def test_a_comparison_measures_errors_as_the_paper_does(matrix):
    result = pg.compare(matrix)
    assert {*result.weights, *result.skipped} == set(METHODS)
    for method, v in result.weights.items():
        errors = np.nan_to_num(np.abs(matrix - v[:, None] / v))
        expected = errors.mean(), np.sqrt((errors**2).mean()), errors.max()
        found = result.g1[method], result.g2[method], result.z[method]
        assert found == pytest.approx(expected, abs=1e-8)
        assert result.z["lwae"] <= result.z[method] + 1e-8
    assert result.efficient["lwae"]
    assert result.efficient["geometric-mean"]


def test_a_comparison_lists_the_pairs_ranked_differently():
    result = pg.compare(pg.examples.saaty_house_buying)
    expected = {
        frozenset({result.labels[i], result.labels[j]})
        for i, j in permutations(range(8), 2)
        if len({v[i] > v[j] for v in result.weights.values()}) > 1
    }
    assert set(map(frozenset, result.disagreements)) == expected
    verdicts = result.disagreements["Size of house", "Neighborhood"]
    assert (verdicts["eigenvector"], verdicts["geometric-mean"]) == (-1, 1)


@pytest.mark.parametrize("command", ["compare", "consistency", "revisit"])
@pytest.mark.parametrize("name", ["paper_4x4", "saaty_house_incomplete"])
def test_json_on_the_command_line_is_to_dict(cli, command, name):
    expected = getattr(pg, command)(getattr(pg.examples, name)).to_dict()
    assert json.loads(cli(command, "--example", name, "--json").out) == expected


def test_a_perfect_fit_is_printed_as_zero():
    assert "e-1" not in repr(pg.compare(pg.random.saaty(ig.Graph.Star(12), seed=1)))
