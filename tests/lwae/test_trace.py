"""`trace`, its picture and ``pcmgraph solve --trace``."""

import json
import math
import pickle
from itertools import groupby, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph.graph.simplex import NetworkSimplex
from tests.helpers.pictures import drawn
from tests.helpers.strategies import matrices

PAPER = pg.examples.paper_4x4
METHODS = ["cycle-cancelling", "bisection"]


def length(run, cycle, z):
    """A cycle's length at z. Within a group, the solution's weights supply the fixed ratios."""
    pcm, w = run.solution.pcm, dict(zip(run.solution.labels, run.solution.log_v, strict=True))
    return sum(w[i] - w[j] - math.log(max(pcm[i, j] - z, 1 / (pcm[j, i] + z))) for i, j in cycle)


@settings(max_examples=30)
@given(matrices(max_n=6), st.sampled_from(METHODS))
def test_each_step_is_true(matrix, method):
    run, best = pg.trace(matrix, method), pg.solve(matrix)
    by_level = [list(steps) for _, steps in groupby(run.steps, key=lambda step: step.level)]
    assert [steps[0].level for steps in by_level] == list(range(len(best.levels)))
    group = {label: label for label in best.labels}
    for steps, level in zip(by_level, best.levels, strict=True):
        assert (steps[0].z, steps[-1].z) == (0, pytest.approx(level.z, abs=1e-12))
        assert steps[-1].feasible
        for step in steps:
            if step.feasible:
                assert (step.cycle, step.root) == (None, None)
                assert step.z >= level.z - 1e-9
                continue
            heads, tails = [group[j] for _, j in step.cycle], [group[i] for i, _ in step.cycle]
            assert heads == tails[1:] + tails[:1]
            assert length(run, step.cycle, step.z) < 1e-12
            if step.root is not None:
                assert length(run, step.cycle, step.root) == pytest.approx(0, abs=1e-9)
        if method == "cycle-cancelling":
            assert all(step.z < step.root == after.z for step, after in pairwise(steps))
        group |= {label: members[0] for members in level.groups for label in members}


@pytest.mark.parametrize("method", METHODS)
def test_a_trace_is_the_run_of_solve(method, monkeypatch):
    search, found = NetworkSimplex.solve, []

    def noted(*arguments):
        found.append(search(*arguments))
        return found[-1]

    run = pg.trace(pg.examples.saaty_drinks, method)
    monkeypatch.setattr(NetworkSimplex, "solve", noted)
    assert run.solution.to_dict() == pg.solve(pg.examples.saaty_drinks, method).to_dict()
    assert [len(step.cycle or ()) for step in run.steps] == [len(cycle or ()) for cycle in found]


def test_bisection_halves_its_interval():
    _, *halvings, last = (step for step in pg.trace(PAPER, "bisection").steps if step.level == 0)
    low, high = 0, 2 * halvings[0].z
    for step in halvings:
        assert (step.z, step.feasible) == ((low + high) / 2, step.z > 0.5)
        low, high = (low, step.z) if step.feasible else (step.z, high)
    assert (len(halvings), last.z) == (20, pytest.approx(0.5, abs=1e-15))


def test_a_trace_is_shown_stored_and_tabulated():
    run = pg.trace(PAPER)
    assert "Level 0 has z = 0.5, and contracts {1, 2, 3}." in repr(run)
    assert r"Level 0 has $z = 0.5$, and contracts \{1, 2, 3\}." in run.to_latex()
    assert pickle.loads(pickle.dumps(run)).steps == run.steps
    assert run.to_pandas()["feasible"].tolist() == [step.feasible for step in run.steps]


def test_a_long_trace_has_a_short_repr():
    run = pg.trace(pg.random.noisy(30, seed=1), "bisection")
    assert len(repr(run).splitlines()) < 200 < len(run.steps)
    assert repr(run).endswith("more levels")
    ring = pg.PCM.from_pairs([(k, (k + 1) % 500, 2) for k in range(500)])
    assert "11 -> 12 ... (500 arcs)" in repr(pg.trace(ring))


def test_a_single_item_takes_no_step():
    run = pg.trace([[1]])
    assert (run.steps, run.solution.z, len(run.to_pandas())) == ((), 0, 0)
    assert repr(run) == run.to_latex()
    assert repr(run) == "A single item has no pair to compare, so Algorithm 4 takes no step."


def test_only_the_paper_s_algorithms_are_traced():
    with pytest.raises(pg.InputError, match="cycle-cancelling, bisection"):
        pg.trace(PAPER, "auto")


@pytest.mark.parametrize(
    ("flags", "method"), [([], METHODS[0]), (["--method", "bisection"], METHODS[1])]
)
def test_the_command_adds_the_steps_to_the_solution(cli, flags, method):
    argv, run = ["solve", "--example", "paper_4x4", *flags], pg.trace(PAPER, method)
    assert cli(*argv, "--trace").out == f"{run!r}\n\n{cli(*argv).out}"
    printed = json.loads(cli(*argv, "--trace", "--json").out)
    assert printed.keys() == {*json.loads(cli(*argv, "--json").out), "method", "steps"}
    assert [step["z"] for step in printed["steps"]] == [step.z for step in run.steps]
    assert len(cli(*argv, "--trace", "--csv").out.splitlines()) == len(run.steps) + 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "given", [PAPER, pg.solve(PAPER), pg.trace(PAPER)], ids=["PCM", "solution", "trace"]
)
def test_the_picture_has_both_algorithms(given):
    ax = drawn(lambda pcm, ax: pg.plot.trace(pcm, level=1, ax=ax), given)
    for line, method in zip(ax.lines, METHODS, strict=False):
        steps = pg.trace(PAPER, method).steps
        assert line.get_ydata().tolist() == [step.z for step in steps if step.level == 1]
    with pytest.raises(pg.InputError, match="no level 2"):
        pg.plot.trace(given, level=2)


@pytest.mark.parametrize("name", ["trace", "optimal_set"])
def test_the_legend_covers_nothing(name):
    ax = drawn(getattr(pg.plot, name), pg.examples.saaty_drinks)
    ax.figure.draw_without_rendering()
    assert not ax.get_legend().get_window_extent().overlaps(ax.get_window_extent())
