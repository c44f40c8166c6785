from collections import Counter
from functools import partial

import igraph as ig
import numpy as np
import pytest

import pcmgraph as pg

each_generator = pytest.mark.parametrize(
    "generate", [partial(pg.random.paper, a_max=5), pg.random.saaty, pg.random.noisy]
)


def shares(stack):
    counts = Counter(stack[:, 0, 1].tolist())
    return {value: count / len(stack) for value, count in counts.items()}


def test_the_paper_draws_a_number_and_then_a_side():
    expected = {1: 1 / 3} | dict.fromkeys([2, 3, 1 / 2, 1 / 3], 1 / 6)
    assert shares(pg.random.paper(2, 3, size=50_000, seed=1)) == pytest.approx(expected, abs=0.01)


def test_saaty_draws_17_values_equally():
    expected = dict.fromkeys([*range(1, 10), *(1 / k for k in range(2, 10))], 1 / 17)
    assert shares(pg.random.saaty(2, size=50_000, seed=1)) == pytest.approx(expected, abs=0.005)


def test_noise_is_log_normal_around_the_true_ratio():
    logs = np.log(pg.random.noisy(2, 0.5, weights=[3, 1], size=50_000, seed=1)[:, 0, 1])
    assert (logs.mean(), logs.std()) == pytest.approx((np.log(3), 0.5), abs=0.01)


def test_default_weights_span_1_to_9():
    ratios = pg.random.noisy(2, 0, size=50_000, seed=1)[:, 0, 1]
    assert 8.5 < ratios.max() <= 9


@each_generator
def test_a_seed_repeats_and_a_generator_moves_on(generate):
    assert generate(6, seed=1) == generate(6, seed=1) != generate(6, seed=2)
    assert np.array_equal(generate(6, seed=1).to_numpy(), generate(6, size=1, seed=1)[0])
    rng = np.random.default_rng(1)
    assert generate(6, seed=rng) != generate(6, seed=rng)


@each_generator
def test_a_graph_gives_the_pairs_and_labels(generate):
    graph = ig.Graph([(0, 1), (1, 0), (2, 1), (2, 2)], directed=True)
    graph.vs["name"] = "a", "b", "c"
    assert [pair[:2] for pair in generate(graph).pairs()] == [("a", "b"), ("b", "c")]
    (matrix,) = generate(graph, size=1)
    expected = [[1, 1, np.nan], [1, 1, 1], [np.nan, 1, 1]]
    assert matrix * matrix.T == pytest.approx(np.array(expected), nan_ok=True)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: pg.random.saaty(0), "items"),
        (lambda: pg.random.saaty(ig.Graph()), "vertices"),
        (lambda: pg.random.saaty(3, size=-1), "size"),
        (lambda: pg.random.saaty(3, seed="x"), "seed"),
        (lambda: pg.random.paper(3, 0), "a_max"),
        (lambda: pg.random.paper(3, 10**10), "a_max"),
        (lambda: pg.random.noisy(3, -1), "noise"),
        (lambda: pg.random.noisy(9, 100, seed=1), "less noise"),
        (lambda: pg.random.noisy(3, weights=[1, 2]), "weights"),
    ],
)
def test_bad_arguments_are_named(call, named):
    with pytest.raises(pg.InputError, match=named):
        call()
