"""Matrices pasted from papers and scripts."""

import contextlib
import io
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcmgraph as pg
from tests.helpers.corpus import CASES
from tests.helpers.strategies import SAATY

PASTED = {name: case for name, case in CASES.items() if name.startswith("pasted: ")}
ROWS = [[1, 3, 5], ["1/3", 1, 2], ["1/5", "1/2", 1]]


def read(text, **options):
    return pg.read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    "label", ["R&D", "f(1)", "[1]", "a = [b]", "(1", "[x", "a|b", "{1 2 3}", "a & b \\\\"]
)
def test_a_table_with_brackets_in_its_labels_is_still_a_table(label):
    text = f",{label},b,c\n{label},1,3,5\nb,1/3,1,2\nc,1/5,1/2,1\n"
    assert read(text) == pg.PCM(ROWS, [label, "b", "c"])


@pytest.mark.parametrize("name", [name for name in PASTED if "refusal" in PASTED[name]])
def test_naming_the_layout_lifts_no_refusal(name):
    with pytest.raises(pg.InputError, match=PASTED[name]["refusal"]):
        read(PASTED[name]["text"], layout="matrix")


@pytest.mark.slow
@given(st.integers(2, 6), st.data())
def test_any_matrix_comes_back_from_any_notation(n, data):
    matrix = np.full((n, n), Fraction(1))
    for i, j in zip(*np.triu_indices(n, 1), strict=True):
        matrix[i, j] = Fraction(data.draw(SAATY)).limit_denominator(9)
        matrix[j, i] = 1 / matrix[i, j]
    start, comma, row_end, end = data.draw(
        st.sampled_from(
            [
                ("A = [", " ", "; ", "];"),
                ("[", ", ", "\n", "]"),
                ("np.array([[", ", ", "],\n [", "]])"),
                ("matrix(c(", ",", ",\n", f"), {n}, byrow=T)"),
                (r"\begin{bmatrix}", "&", r"\\", r"\end{bmatrix}"),
                (f"{'| ' * n}|\n{'|---' * n}|\n|", "|", "|\n|", "|"),
            ]
        )
    )
    text = start + row_end.join(comma.join(map(str, row)) for row in matrix) + end
    assert read(text, layout="matrix") == pg.PCM(matrix.tolist())


@given(st.sampled_from([case["text"] for case in PASTED.values()]), st.data())
def test_damage_gives_a_pcm_or_a_pcm_error(text, data):
    at, cut = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 4))
    damaged = text[:at] + data.draw(st.text("[](){}&\\|,;'=\n 1", max_size=3)) + text[at + cut :]
    with contextlib.suppress(pg.InputError, pg.LimitError):
        assert all(len(pcm) for pcm in pg.read_all(io.StringIO(damaged)).values())
