import io
import re
from functools import partial

import igraph as ig
import numpy as np
import pandas as pd
import pytest
from matplotlib import rc_context
from matplotlib.figure import Figure

import pcmgraph as pg
from tests.helpers.pictures import AWKWARD, drawn


def large_network(n=150):
    rng = np.random.default_rng(0)
    pairs = {(k, (k + step) % n): int(rng.integers(1, 9)) for k in range(n) for step in (1, 7, 30)}
    return pg.PCM.from_pairs(pairs)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["network", "weights", "errors", "levels"])
@pytest.mark.parametrize(
    "pcm",
    [[[1]], [[1, 2], [0.5, 1]], pg.PCM(pg.examples.paper_4x4, AWKWARD), large_network()],
    ids=["one", "consistent", "awkward", "large"],
)
def test_any_pcm_can_be_drawn(name, pcm):
    ax = drawn(getattr(pg.plot, name), pcm)
    assert len(ax.get_yticklabels()) <= 24
    assert ("of 150" in ax.get_title()) == (len(pcm) == 150)


def test_weights_show_their_ranges():
    ax = drawn(pg.plot.weights, pg.PCM(pg.examples.paper_4x4, AWKWARD))
    v, ends = np.array([3, 1, 0.63468166, 0.4]), np.array([5 / 8, 29 / 45])
    bars, ranges = ax.containers
    assert [bar.get_width() for bar in bars] == pytest.approx(v / v.sum())
    assert [text.get_text() for text in ax.texts] == ["0.596", "0.199", "0.126", "0.0794"]
    assert (ax.get_xscale(), ax.get_legend()) == ("linear", None)
    assert "Not a confidence interval" in ax.get_xlabel()
    _, first, fourth, _ = (box.get_bbox().intervalx for box in ranges)
    assert fourth == pytest.approx(ends / (4.4 + ends))
    assert first == pytest.approx(1 / (4.4 + ends[::-1]))
    texts = [label.get_text() for label in ax.get_yticklabels()]
    assert texts[1] == r"\$5 or \$6"
    assert texts[3] == "Стоимость обслуживания\nтранспортного средства"


def test_the_network_has_an_arrow_for_each_critical_arc():
    ax = drawn(pg.plot.network, pg.examples.paper_4x4)
    assert sum(hasattr(text, "arrow_patch") for text in ax.texts) == 3


def test_a_large_network_is_drawn_by_weight_with_its_critical_cycle_named():
    result = pg.solve(large_network())
    ax = drawn(pg.plot.network, result)
    heights = ax.collections[1].get_offsets()[:, 1]
    assert 10 ** np.asarray(heights) == pytest.approx(result.weights / result.weights.max())
    assert result.levels[0].cycle[0][0] in [text.get_text() for text in ax.texts]


SQUARE = [(0, 0), (1, 0), (1, 1), (0, 2)]


BACKWARDS = pd.DataFrame(SQUARE, index=[1, 2, 3, 4], columns=["x", "y"])[::-1]


@pytest.mark.slow
@pytest.mark.parametrize(
    "layout",
    [
        SQUARE,
        ig.Layout(SQUARE),
        dict(enumerate(SQUARE, 1)),
        pd.DataFrame(SQUARE),
        BACKWARDS,
        BACKWARDS.apply(tuple, axis=1),
    ],
)
def test_the_network_takes_positions(layout):
    ax = drawn(partial(pg.plot.network, layout=layout), pg.examples.paper_4x4)
    assert list(map(tuple, ax.collections[1].get_offsets())) == SQUARE


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["circle", "weight", "kk"])
@pytest.mark.parametrize("pcm", [[[1]], pg.examples.paper_4x4, large_network()], ids=len)
def test_the_network_takes_named_layouts(layout, pcm):
    ax = drawn(partial(pg.plot.network, layout=layout), pcm)
    assert len(set(map(tuple, ax.collections[1].get_offsets()))) == len(pcm)


@pytest.mark.parametrize("layout", ["spiral", "bipartite", "sphere", SQUARE[:3], {"1": (0, 0)}, 3])
def test_a_wrong_layout_is_refused(layout):
    with pytest.raises(pg.InputError, match="layout"):
        pg.plot.network(pg.examples.paper_4x4, layout=layout)


def test_on_wins_a_critical_cycle_is_not_called_a_cycle_of_wins():
    no_upset = pg.PCM.from_matches([("a", "b")] * 20 + [("b", "c")] * 17 + [("a", "c")] * 32)
    ax = drawn(pg.plot.network, no_upset)
    assert sum(hasattr(text, "arrow_patch") for text in ax.texts) == 3
    assert ax.get_title().startswith("Worst misfit to one score")
    assert "does not mean that i beat j" in ax.get_xlabel()


def test_a_log_chebyshev_ranking_shows_the_factor_that_it_minimised():
    # The triangle's product is 8, so each of its pairs is off by a factor of 2. The triangle of
    # large quotes is off by 1.1 a pair, and has by far the largest absolute errors.
    small = [("a", "b", 8), ("b", "c", 1), ("c", "a", 1)]
    large = [("a", "x", 1000), ("x", "y", "1.331"), ("a", "y", 1000)]
    ranking = pg.ranking(pg.PCM.from_pairs(small + large), "log-chebyshev")
    network, errors = drawn(pg.plot.network, ranking), drawn(pg.plot.errors, ranking)
    assert network.get_title() == "Worst factor of log-chebyshev: 2"
    place = list(map(tuple, network.collections[1].get_offsets()))
    arrows = [text for text in network.texts if hasattr(text, "arrow_patch")]
    ends = {(place.index(tuple(one.xyann)), place.index(tuple(one.xy))) for one in arrows}
    assert ends == {(0, 1), (1, 2), (2, 0)}
    assert {text.get_text() for text in errors.texts} == {"2", "0.5", "1.1", "0.9091"}
    assert {box.get_xy() for box in errors.patches} == {
        (j - 0.5, i - 0.5) for i in range(3) for j in range(3) if i != j
    }


@pytest.mark.parametrize(("ratio", "title"), [(4, "Consistent"), ("4.0012", "1.0001")])
def test_a_factor_near_1_is_told_from_none(ratio, title):
    pcm = pg.PCM.from_pairs([("a", "b", 2), ("b", "c", 2), ("a", "c", ratio)])
    assert title in drawn(pg.plot.network, pg.ranking(pcm, "log-chebyshev")).get_title()


@pytest.mark.slow
def test_another_methods_weights_can_be_drawn(cli, tmp_path):
    pcm = pg.PCM.from_pairs([("a", "b", 8), ("b", "c", 1), ("c", "a", 1)])
    weights, network, errors, _ = pg.plot.overview(pg.ranking(pcm, "geometric-mean")).axes
    # The rows' geometric means are 2, 1/2 and 1, which fit 4 where the judgement is 8.
    assert [bar.get_width() for bar in weights.patches] == pytest.approx([4 / 7, 2 / 7, 1 / 7])
    assert network.get_title() == "Worst error of geometric-mean: z = 4"
    assert errors.images[0].get_array()[0, 1] == pytest.approx(4)
    flags = "--method", "eigenvector", "-o", tmp_path / "a.svg"
    assert cli("plot", "--example", "paper_4x4", *flags).status == 0
    assert "Weights by eigenvector" in (tmp_path / "a.svg").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_missing_pair_does_not_look_like_an_error_of_0():
    ax = drawn(pg.plot.errors, pg.PCM.from_pairs([("a", "b", 2), ("b", "c", 2)]))
    assert np.argwhere(ax.images[0].get_array().mask).tolist() == [[0, 2], [2, 0]]
    assert ax.patch.get_hatch()
    assert not drawn(pg.plot.errors, pg.examples.paper_4x4).patch.get_hatch()


def test_the_worst_errors_are_framed():
    ax = drawn(pg.plot.errors, pg.solve(pg.examples.paper_4x4))
    assert ax.images[0].get_array()[0, 1] == pytest.approx(0.5)
    assert len(ax.patches) == 3


def test_the_dendrogram_joins_at_the_levels():
    ax = drawn(pg.plot.levels, pg.examples.paper_4x4)
    joins = [lines.get_segments()[0][0, 0] for lines in ax.collections[1::2]]
    assert joins == pytest.approx([0.5, 0.475593034614])


def test_the_breakpoint_is_marked():
    ax = drawn(pg.plot.arc_length, 3)
    assert ax.lines[1].get_xydata()[0] == pytest.approx([8 / 3, np.log(3)])
    assert drawn(pg.plot.arc_length, "1/3").get_legend() is None


def test_optimal_sets_of_dimension_1_and_2():
    segment = drawn(pg.plot.optimal_set, pg.examples.paper_4x4)
    assert segment.lines[1].get_xdata() == pytest.approx([5 / 8, 29 / 45])
    assert len(drawn(pg.plot.optimal_set, pg.examples.saaty_drinks).patches) == 1
    with pytest.raises(pg.InputError, match="dimension 4"):
        pg.plot.optimal_set(pg.examples.saaty_house_buying)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "mark"), [("a.png", b"PNG"), ("a.svg", b"<svg"), ("a.PDF", b"%PDF")]
)
def test_the_command_draws_the_overview(cli, tmp_path, name, mark):
    assert cli("plot", "--example", "paper_4x4", "-o", tmp_path / name) == (0, "", "")
    assert mark in (tmp_path / name).read_bytes()[:400]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["overview", "optimal_set"])
def test_text_settings_do_not_change_a_picture(name):
    labels = ["$5 or $6", "R&D_1 50%", "a^b #", "\\frac{"]
    pcm = pg.PCM(pg.examples.paper_4x4, labels)

    def texts():
        if name == "overview":
            figure = pg.plot.overview(pcm)
        else:
            figure = pg.plot.optimal_set(pcm, ax=Figure().subplots()).figure
        figure.savefig(file := io.StringIO(), format="svg")
        return re.findall(r"<text[^>]*>([^<]*[a-zA-Z$][^<]*)</text>", file.getvalue())

    with rc_context({"svg.fonttype": "none"}):
        usual = texts()
        with rc_context({"text.usetex": True, "text.parse_math": False}):
            assert texts() == usual
    assert any("$5 or $6" in text for text in usual)


def test_powers_of_ten_are_set_as_mathematics_whatever_the_settings():
    with rc_context({"text.parse_math": False, "svg.fonttype": "none"}):
        ax = pg.plot.weights([[1, 1e9], [None, 1]], ax=Figure().subplots())
        ax.figure.savefig(file := io.StringIO(), format="svg")
    assert not re.search(r"<text[^>]*>[^<]*mathdefault", file.getvalue())
    assert "mathdefault" in ax.get_xticklabels()[1].get_text()


@pytest.mark.parametrize("ratio", [1, 1.0001, 1.9])
def test_equal_weights_are_on_an_axis_with_numbers(ratio):
    ax = drawn(pg.plot.weights, pg.PCM.from_pairs([("a", "b", ratio), ("b", "c", 1)]))
    low, high = ax.get_xlim()
    assert all(low < bar.get_width() < high for bar in ax.patches)
    assert sum(low < tick < high for tick in ax.get_xticks()) >= 2


def test_long_labels_that_differ_in_the_middle_stay_apart():
    labels = [f"{'Yearly cost ' * 8}{what} {'in euros ' * 10}" for what in ("van", "car")]
    ax = drawn(pg.plot.weights, pg.PCM([[1, 2], [0.5, 1]], labels))
    assert [label.get_text() for label in ax.get_yticklabels()] == ["item 1", "item 2"]


@pytest.mark.parametrize("n", [6, 20])
def test_long_labels_stay_on_the_network_and_below_its_title(n):
    labels = [f"Quality of the public transport {k}" for k in range(n)]
    ax = drawn(pg.plot.network, pg.PCM(np.ones((n, n)), labels))
    ax.figure.draw_without_rendering()
    for box in (text.get_window_extent() for text in ax.texts):
        assert 0 <= box.x0 < box.x1 <= ax.figure.bbox.x1
        assert 0 <= box.y0 < box.y1 <= ax.title.get_window_extent().y0


def test_the_overview_shows_itself_in_a_notebook():
    assert pg.plot.overview([[1]])._repr_png_().startswith(b"\x89PNG")


def test_weights_that_tie_are_drawn_in_the_order_of_the_ranking():
    pcm = pg.PCM.from_pairs([("a", "c", 2), ("b", "c", "2.00000000001")])
    assert pg.ranking(pcm).ranks.tolist() == [1, 3, 1]
    assert [text.get_text() for text in pg.plot.weights(pcm).get_yticklabels()] == ["a", "b", "c"]
