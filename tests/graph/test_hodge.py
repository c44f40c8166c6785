"""The Hodge decomposition, against a published example and dense linear algebra."""

import itertools
import math
import pickle
from unittest.mock import patch

import igraph as ig
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph.graph import hodge_decomposition

# The example of PyTSPL's tutorial on decomposition (github.com/irtazahashmi/pytspl).
EDGES = [(0, 1), (0, 2), (0, 3), (1, 2), (2, 3), (2, 5), (3, 4), (4, 5), (4, 6), (5, 6)]
FLOW = [0.03, 0.5, 2.38, 0.88, -0.53, -0.52, 1.08, 0.47, -1.17, 0.09]
PUBLISHED = {
    "gradient": [0.25, 1.34, 1.32, 1.1, -0.02, 0.03, 0.53, -0.47, -0.78, -0.3],
    "curl": [-0.15, -0.7, 0.85, -0.15, -0.85, 0, 0, 0.58, -0.58, 0.58],
    "harmonic": [-0.07, -0.14, 0.21, -0.07, 0.34, -0.55, 0.55, 0.37, 0.18, -0.18],
}


def dense_parts(graph, y, c):
    """The scores and the curl, as projections of the flow by `lstsq`."""
    n, edges, root = graph.vcount(), graph.get_edgelist(), np.sqrt(c)
    differences = np.array([np.eye(n)[tail] - np.eye(n)[head] for tail, head in edges])
    scores = np.linalg.lstsq(root[:, None] * differences, root * y, rcond=1e-12)[0]

    def unit_flow(i, j):
        """A flow of 1 from i to j, spread over the edges between them; NaN if they have none."""
        signs = np.array([(edge == (i, j)) - (edge == (j, i)) for edge in edges]) * (c > 0)
        return signs / (c @ signs**2 or math.nan)

    cliques = graph.as_undirected().simplify().cliques(3, 3)
    rounds = [unit_flow(i, j) + unit_flow(j, k) + unit_flow(k, i) for i, j, k in cliques]
    basis = np.array([np.zeros(len(y)), *(one for one in rounds if not np.isnan(one).any())]).T
    return scores, basis @ np.linalg.lstsq(root[:, None] * basis, root * y, rcond=1e-12)[0]


def assert_agrees_with_dense(graph, y, c):
    parts, (scores, curl) = pg.graph.hodge(graph, y, c), dense_parts(graph, y, c)
    tail, head = np.array(graph.get_edgelist()).T
    gradient = scores[tail] - scores[head]
    expected = {"gradient": gradient, "cyclic": y - gradient, "curl": curl}
    expected["harmonic"] = y - gradient - curl
    assert parts.scores == pytest.approx(scores, abs=1e-8)
    for name, part in expected.items():
        assert getattr(parts, name) == pytest.approx(part, abs=1e-8), name
        share = c @ part**2 / (c @ y**2 or math.nan)
        assert getattr(parts, f"{name}_share") == pytest.approx(share, abs=1e-9, nan_ok=True)


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_the_published_example(scale):
    parts = pg.graph.hodge(ig.Graph(EDGES, directed=True), np.array(FLOW) * scale)
    for name, printed in PUBLISHED.items():
        assert getattr(parts, name) / scale == pytest.approx(printed, abs=0.0051)
    assert parts.gradient_share + parts.curl_share + parts.harmonic_share == pytest.approx(1)


@pytest.mark.slow
@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(
            *[st.integers(0, 5)] * 2, st.integers(-9, 9), st.sampled_from([0, 0.01, 1, 1, 7, 100])
        ),
        min_size=1,
        max_size=20,
    )
)
def test_any_multigraph_agrees_with_dense_linear_algebra(edges):
    graph = ig.Graph(6, [edge[:2] for edge in edges], directed=True)
    assert_agrees_with_dense(graph, *np.array([edge[2:] for edge in edges], float).T)


def test_long_components_with_uneven_weights():
    strip = ig.Graph([(k, k + step) for k in range(150) for step in (1, 2)], directed=True)
    graph, rng = strip + ig.Graph.Ring(130, directed=True) + 1, np.random.default_rng(1)
    m = graph.ecount()
    assert_agrees_with_dense(graph, rng.normal(size=m), 10 ** rng.uniform(-2, 2, m))


@pytest.mark.parametrize(("light", "error"), [(1e-6, 1e-8), (1e-10, 1e-4)])
def test_a_light_bridge_keeps_the_promised_digits(light, error):
    """A bridge lies on no cycle, so its cyclic part is 0."""
    graph = ig.Graph.Lattice([10, 10]).as_directed("acyclic") * 2 + [(0, 199)]
    flow = np.random.default_rng(3).normal(size=graph.ecount())
    assert abs(pg.graph.hodge(graph, flow, [*[1] * 400, light]).cyclic[-1]) < error


def test_a_flow_with_no_curl_converges():
    graph, rng = ig.Graph.Full(12).as_directed("acyclic"), np.random.default_rng(2)
    scores, (tail, head) = rng.normal(size=12), np.array(graph.get_edgelist()).T
    parts = pg.graph.hodge(graph, scores[tail] - scores[head])
    assert (parts.gradient_share, parts.curl_share) == pytest.approx((1, 0))


def test_logarithms_of_ratios_give_the_rows_geometric_means():
    a = pg.examples.paper_4x4.to_numpy()
    pairs = list(itertools.combinations(range(4), 2))
    parts = pg.graph.hodge(ig.Graph(pairs, directed=True), [math.log(a[pair]) for pair in pairs])
    assert parts.scores == pytest.approx(np.log(a).mean(axis=1))


def test_only_the_curl_is_refused_past_the_limit_on_triangles():
    graph = ig.Graph.Full(183).as_directed("acyclic")
    parts = pg.graph.hodge(graph, np.ones(graph.ecount()))
    with pytest.raises(pg.LimitError, match=f"{math.comb(183, 3):,} triangles.*1,000,000"):
        parts.harmonic  # noqa: B018
    assert "cyclic_share" in repr(parts)
    assert parts.to_dict()["curl"] is None
    assert parts.scores == pytest.approx((182 - 2 * np.arange(183)) / 183)


def test_a_curl_that_does_not_converge_is_refused():
    parts = pg.graph.hodge(ig.Graph(EDGES, directed=True), FLOW)
    with (
        patch.object(hodge_decomposition, "_MOST_CURL_WORK", 3),
        pytest.raises(pg.LimitError, match="not converged"),
    ):
        parts.curl  # noqa: B018


def test_the_result_shows_names_and_survives_pickling():
    graph = ig.Graph.TupleList([("b", "a", -2)], directed=True, weights=True)
    parts = pickle.loads(pickle.dumps(pg.graph.hodge(graph)))
    assert repr(parts).split("\n") == [
        "Hodge decomposition: gradient_share 1, cyclic_share 0",
        *("vertex  score", "a           1", "b          -1"),
    ]
    assert parts.to_pandas()["score"].to_dict() == {"b": -1, "a": 1}
    assert parts.to_dict()["curl"] == [0]


@pytest.mark.parametrize("n", [0, 2])
def test_no_edges(n):
    parts = pg.graph.hodge(ig.Graph(n, directed=True))
    assert (parts.scores.tolist(), parts.curl.tolist()) == ([0] * n, [])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"flow": [1, math.inf]}, "flow of edge 1 is inf"),
        ({"weight": [1, -2]}, "weight of edge 1 is -2"),
        ({"weight": [1e-13, 1]}, "weight of edge 0 is 1e-13"),
        ({"weight": "weight"}, "no attribute 'flow'"),
        ({"g": ig.Graph([(0, 1)])}, "undirected"),
    ],
)
def test_bad_input(options, message):
    graph = ig.Graph([(0, 1), (1, 2)], directed=True, edge_attrs={"weight": [1, 2]})
    with pytest.raises(pg.InputError, match=message):
        pg.graph.hodge(**{"g": graph, **options})


@pytest.mark.slow
def test_uneven_weights_cost_no_digits_on_a_long_path():
    n, rng = 100_000, np.random.default_rng(1)
    flow, weight = rng.normal(size=n - 1), rng.choice([1, 1e10], n - 1)
    path = ig.Graph([(k + 1, k) for k in range(n - 1)], directed=True)
    heights = np.append(0, np.cumsum(flow))  # on a tree, the scores meet every edge
    scores = pg.graph.hodge(path, flow, weight).scores
    assert scores == pytest.approx(heights - heights.mean(), abs=1e-9)


def test_light_edges_between_heavy_cycles_keep_their_digits():
    count, rng = 3000, np.random.default_rng(2)
    sides = [(3 * k + i, 3 * k + (i + 1) % 3) for k in range(count) for i in range(3)]
    links = [(3 * k, 3 * k + 3) for k in range(count - 1)]
    flow = rng.normal(size=len(sides) + len(links))
    weight = [1e10] * len(sides) + [1] * len(links)
    parts = pg.graph.hodge(ig.Graph(sides + links, directed=True), flow, weight)
    round_each = flow[: len(sides)].reshape(-1, 3).mean(axis=1)
    assert parts.cyclic == pytest.approx([*np.repeat(round_each, 3), *[0] * len(links)], abs=1e-10)
