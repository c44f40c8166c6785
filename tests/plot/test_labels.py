from functools import partial
from itertools import combinations

import matplotlib.pyplot as plt
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from matplotlib.text import Text

import pcmgraph as pg
from pcmgraph.plot.canvas import lettering, sheet

LONG = [
    "Environmental impact",
    "Total cost of ownership over ten years",
    "Quality of the public transport connections to the city centre",
    "Compatibility with existing infrastructure",
]
ALTERNATIVES = ["Offshore wind farm in the North Sea", "Combined heat and power from biomass"]


def pcm(n, seed=1):
    labels = [f"{LONG[k % 4]} {k}" for k in range(n)]
    return pg.PCM(pg.random.saaty(n, size=1, seed=seed)[0], labels)


def study(n=4):
    shares = [
        dict(zip(ALTERNATIVES, (k / n / 2 + 0.25, 0.75 - k / n / 2), strict=True)) for k in range(n)
    ]
    goal = {"Choice of a renewable energy source": pcm(n)}
    return pg.hierarchy(goal | dict(zip(pcm(n).labels, shares, strict=True)))


def shown(figure):
    figure.draw_without_rendering()
    return [text for text in figure.findobj(Text) if text.get_visible() and text.get_text()]


def box_of(text):
    return Text.get_window_extent(text)  # an annotation's own box would take in its line


CASES = {
    "weights": lambda: pcm(24),
    "levels": lambda: pcm(8),
    "errors": lambda: pcm(12),
    "network": lambda: pcm(12),
    "efficient_set": lambda: pcm(3),
    "tree": lambda: study(12),
    "hierarchy": lambda: study(12),
    "sensitivity": lambda: study().sensitivity(f"{LONG[2]} 2"),
    "panel": lambda: pg.panel({LONG[k]: pcm(8, k) for k in range(4)}),
    "best_worst": lambda: pg.best_worst([2, 1, 4, 8], [4, 8, 2, 1], labels=LONG),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_long_labels_are_whole_and_apart_on_a_new_figure(name):
    figure = getattr(pg.plot, name)(CASES[name]()).figure
    texts = shown(figure)
    plt.close(figure)
    words = [" ".join(text.get_text().split()) for text in texts]
    assert not any("…" in one for one in words)
    assert any(LONG[2] in one for one in words)
    labels = {text for text in texts if any(one[:10] in text.get_text() for one in LONG)}
    boxes = list(map(box_of, labels))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


CAPITALS = {"GOAL": {"COST": 1, "SPACE": 1}, "SPACE": {"WAREHOUSE MANAGEMENT": 1, "ROOM": 1}}


@pytest.mark.parametrize("n", [2, 12, None])
def test_the_names_of_a_tree_lie_inside_their_boxes(n):
    result = study(n) if n else pg.hierarchy(CAPITALS, alternatives=False)
    (ax,) = sheet([partial(pg.plot.tree, result)]).axes
    ax.figure.figure.draw_without_rendering()
    names = [text for text in ax.texts if "\n" in text.get_text()]
    for name, box in zip(names, ax.patches, strict=True):
        assert box.get_window_extent().count_contains(box_of(name).corners()) == 4


def test_a_users_figure_keeps_its_size_and_its_labels_apart():
    ax = pg.plot.weights(pcm(24), ax=Figure((7, 5), layout="constrained").subplots())
    shown(ax.figure)
    assert ax.figure.get_size_inches().tolist() == [7, 5]
    boxes = list(map(box_of, ax.get_yticklabels()))
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_the_columns_of_long_labels_have_the_numbers_of_their_rows():
    (ax, _) = sheet([partial(pg.plot.errors, pcm(4))]).axes
    assert [text.get_text() for text in ax.get_xticklabels()] == ["1", "2", "3", "4"]
    assert [text.get_text()[-3:] for text in ax.get_yticklabels()] == ["(1)", "(2)", "(3)", "(4)"]


@given(st.text("ab -", max_size=120), st.integers(6, 30), st.integers(1, 4))
def test_a_label_fits_its_lines_and_loses_letters_only_with_a_mark(label, width, lines):
    (text,), _ = lettering([label], [0], width, lines)
    assert len(text.split("\n")) <= lines
    assert max(map(len, text.split("\n"))) <= width
    assert "…" in text or "".join(text.split()) == "".join(label.split())
    assert "…" not in text or len(label) > width


@pytest.mark.slow
@pytest.mark.parametrize("count", range(1, 6))
def test_a_sheet_has_no_empty_part(count):
    figure = sheet([partial(pg.plot.arc_length, 3)] * count)
    figure.draw_without_rendering()
    area = sum(part.bbox.width * part.bbox.height for part in figure.subfigs)
    assert area > 0.9 * figure.bbox.width * figure.bbox.height


def test_a_criterion_and_an_alternative_of_one_name_each_have_a_box():
    nodes = {"aim": {"C": 3, "W": 1}, "C": {"A": 0.8, "C": 0.2}, "W": {"A": 0.4, "C": 0.6}}
    ax = pg.plot.tree(pg.hierarchy(nodes), ax=Figure().subplots())
    assert {"C\n0.750", "C\n0.300"} <= {text.get_text() for text in ax.texts}
