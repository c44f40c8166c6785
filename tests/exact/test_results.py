"""What every exact result says about its entries, and its JSON, LaTeX and notebook views."""

import json
import math
import re
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

import pcmgraph as pg

PAPER = pg.examples.paper_4x4
ROOT_2 = sp.sqrt(2)
ODD_LABELS = [r"\input{x}", "$5 or $6 & 7%", "[<b>]_^", "価格 Łódź"]


def sweep(pcm):
    labels = pg.PCM(pcm).labels
    return pg.exact.sweep(pcm, labels[0], labels[-1])


each_function = pytest.mark.parametrize(
    "work", [pg.exact.solve, pg.exact.optimal_set, pg.exact.verify, sweep]
)


def triangle(a):
    return [[1, a, 2], [None, 1, 3], [None, None, 1]]


@each_function
@pytest.mark.parametrize("entry", [ROOT_2, sp.E + sp.pi])
def test_an_irrational_entry_is_refused_with_advice_that_works(work, entry):
    with pytest.raises(pg.InputError, match=r"row 1, column 2 .* irrational") as caught:
        work(triangle(entry))
    advice = re.search(r"pass (pcmgraph\..*)\.$", str(caught.value))[1]
    on_purpose = eval(advice, {"pcmgraph": pg, "pcm": pg.PCM(triangle(entry))})
    (stand_in,) = work(on_purpose).to_dict()["rounded"]
    assert stand_in["ratio"] == pytest.approx(float(entry), rel=1e-15)


def test_an_irrational_entry_is_remembered_in_a_component():
    pcm = pg.PCM.from_pairs([("x", "y", 2), ("a", "b", ROOT_2), ("b", "c", 2)])
    with_root, without = pcm.components()
    assert pg.exact.verify(without)
    with pytest.raises(pg.InputError, match=r"sqrt\(2\)"):
        pg.exact.verify(with_root)


@each_function
def test_an_irrational_smoothing_is_refused(work):
    with pytest.raises(pg.InputError, match=r"smoothing sqrt\(2\)"):
        work(pg.PCM.from_wins([[0, 3, 1], [1, 0, 2], [2, 0, 0]], smoothing=ROOT_2))


def test_the_swept_entry_may_be_anything():
    assert pg.exact.sweep(triangle(ROOT_2), "1", "2") == pg.exact.sweep(triangle(5), "1", "2")


@each_function
@pytest.mark.parametrize(
    "pcm",
    [
        pg.PCM(triangle(math.sqrt(2))),
        pg.PCM(triangle(ROOT_2.n(30))),
        pg.PCM(triangle(1.00000000000001)),
        pg.PCM(triangle(np.float32(math.sqrt(2)))),
        pg.PCM(triangle("0.333333")),
        pg.aggregate([triangle(1), triangle(2)]),
        pg.PCM([[1, 2, 2], [1, 1, 3], [None, None, 1]], reciprocal="mean"),
    ],
    ids=["long float", "sympy Float", "nearly 1", "float32", "cut decimal", "panel", "mean"],
)
def test_a_result_says_which_fraction_it_is_about(work, pcm):
    result = work(pcm)
    (entry,) = result.to_dict()["rounded"]
    fraction = pcm[entry["a"], entry["b"]]
    assert ({entry["a"], entry["b"]}, Fraction(entry["ratio_exact"])) == ({"1", "2"}, fraction)
    assert f"against {entry['b']} is {fraction}" in repr(result)
    assert f"is ${sp.latex(sp.Rational(fraction))}$" in result.to_latex()
    assert "rounded on the way in" in result._repr_html_()


@each_function
def test_plain_floats_are_not_called_rounded(work):
    result = work(PAPER.to_numpy())
    assert result.to_dict()["rounded"] == []
    assert "rounded" not in repr(result) + result.to_latex()


def test_the_command_says_that_a_panel_s_mean_is_rounded(cli):
    two = b"Ann\n1,2\n1/2,1\n\nBob\n1,1\n1,1\n"
    argv = "verify", "-", "--aggregate"
    (entry,) = json.loads(cli(*argv, "--json", stdin=two).out)["rounded"]
    assert entry["ratio"] == pytest.approx(math.sqrt(2))
    assert f"1 against 2 is {entry['ratio_exact']}" in cli(*argv, stdin=two).out
    assert "1 entry was rounded" in cli(*argv, "--latex", stdin=two).out


def test_the_latex_of_several_matrices_names_each(cli):
    two = b"R&D\n1,2\n1/2,1\n\nSales\n1,1\n1,1\n"
    latex = cli("verify", "-", "--latex", stdin=two).out
    assert re.findall(r"\\paragraph\{(.*)\}", latex) == [r"R\&D", "Sales"]


def test_a_long_float_is_named_by_an_arc_too():
    shape = pg.exact.arc_length(math.sqrt(2))
    assert shape.to_dict()["a_exact"] == "14142135623730951/10000000000000000"
    assert "a = 14142135623730951/10000000000000000" in repr(shape)


def test_json_has_each_number_as_a_float_and_as_text():
    best = json.loads(json.dumps(pg.exact.solve(PAPER).to_dict(), allow_nan=False))
    assert best["v_exact"] == ["1", "2/5", "3", "1/450 + sqrt(81001)/450"]
    assert best["v"] == pytest.approx([1, 0.4, 3, (1 + 81001**0.5) / 450], rel=1e-15)
    assert best.keys() >= pg.solve(PAPER).to_dict().keys() - {"log_v"}
    optima = pg.exact.optimal_set(PAPER).to_dict()
    assert (optima["bounds"][3], optima["bounds_exact"][3]) == ([5 / 8, 29 / 45], ["5/8", "29/45"])
    assert optima.keys() >= pg.optimal_set(PAPER).to_dict().keys()
    shape = pg.exact.arc_length(sp.Symbol("a")).to_dict()
    assert (shape["breakpoint"], shape["breakpoint_exact"]) == (None, "a - 1/a")


def test_a_weight_past_the_range_of_a_float_is_none():
    chain = pg.exact.solve(pg.PCM.from_pairs([(k, k + 1, "1e-9") for k in range(40)]))
    assert (chain.to_dict()["v"][-1], chain.to_dict()["v_exact"][-1]) == (None, str(10**360))
    assert r"1.0 \cdot 10^{360}" in chain.to_latex()


def test_frames_have_the_columns_of_the_floating_point_results():
    floats, exact = pg.optimal_set(PAPER).to_pandas(), pg.exact.optimal_set(PAPER).to_pandas()
    assert exact[floats.columns].to_numpy() == pytest.approx(floats.to_numpy())
    assert exact.loc["4", "highest v exact"] == "29/45"
    weights = pg.exact.solve(PAPER).to_pandas()["weight"]
    assert weights.to_dict() == pytest.approx(pg.solve(PAPER).to_pandas().to_dict())


@each_function
def test_a_notebook_typesets_formulas_and_never_labels(work):
    page = work(pg.PCM(PAPER, ODD_LABELS))._repr_html_()
    formulas = re.findall(
        r'<span class="tex2jax_process mathjax_process">\\\((.*?)\\\)</span>', page
    )
    assert any(r"\frac{1}{2}" in formula for formula in formulas)
    assert not any("$" in formula or "input" in formula for formula in formulas)
    assert page.startswith('<div class="tex2jax_ignore mathjax_ignore">')
    assert "<b>" not in page


def test_a_notebook_typesets_the_branches_of_a_length():
    page = pg.exact.arc_length(3)._repr_html_()
    assert r"\begin{cases}" in page
    assert "Piecewise" not in page


@each_function
def test_latex_has_its_variables_in_math_mode_and_its_roots_by_name(work):
    cubic = [
        ("1", "2", 4),
        ("2", "3", 5),
        ("3", "1", 6),
        ("3", "4", 1),
    ]  # (4 - z)(5 - z)(6 - z) = 1
    latex = work(pg.PCM.from_pairs(cubic)).to_latex()
    words = re.sub(r"\$.*?\$", "", latex)
    assert not re.search(r"\b[zvDLn]\b|[=^_]", words)
    assert "CRootOf" not in latex
    assert "z^{3} - 15 z^{2} + 74 z - 119" in latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(tmp_path):
    pcm = pg.PCM(PAPER, ODD_LABELS)
    results = [work(pcm) for work in (pg.exact.solve, pg.exact.optimal_set, pg.exact.verify, sweep)]
    results += [pcm, pg.trace(pcm), pg.exact.arc_length(sp.Symbol("alpha"))]
    results.append(pg.exact.verify(triangle(math.pi)))
    assert "Output written" in compiled(results, tmp_path)


def compiled(results, tmp_path):
    """What pdflatex prints as it compiles these results."""
    body = "\n\n".join(result.to_latex() for result in results)
    start = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{start}\n{body}\n\\end{{document}}", encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
    assert run.returncode == 0, run.stdout[-1000:]
    return run.stdout.decode(errors="replace")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_large_results_stay_inside_the_page(tmp_path):
    house = pg.examples.saaty_house_buying
    wordy = pg.PCM(PAPER, ["a", "b", "c", "a very long label of an item, as a survey has them"])
    chain = pg.PCM.from_pairs([(k, k + 1, 1) for k in range(50)])
    results = [pg.exact.optimal_set(pcm) for pcm in (house, wordy)]
    results += [pg.exact.solve(pcm) for pcm in (house, wordy, chain)]
    results += [pg.exact.verify(house), pg.trace(wordy), house, wordy]
    assert "Overfull" not in compiled(results, tmp_path)


def test_a_table_that_is_too_wide_keeps_every_cell_in_a_list():
    label = "x" * 80
    latex = pg.exact.optimal_set(pg.PCM(PAPER, ["a", "b", "c", label])).to_latex()
    bounds = r"lowest $v$:~$\frac{5}{8}$; highest $v$:~$\frac{29}{45}$"
    assert f"{label} ({bounds}; best rank:~$3$; worst rank:~$3$)" in latex
    assert "tabular" in pg.exact.optimal_set(PAPER).to_latex()


def test_a_proof_has_a_row_for_each_check():
    frame = pg.exact.verify(PAPER).to_pandas()
    assert frame["ok"].tolist() == [True] * 8
    assert "7/11" in frame.loc["feasibility", "evidence"]


def test_a_weight_that_is_not_algebraic_is_named():
    with pytest.raises(pg.InputError, match=r"weight of '4'.*Pi"):
        pg.exact.optimal_set(PAPER).contains([1, "2/5", 3, sp.pi / 5])


def test_the_first_line_of_a_proof_says_that_entries_were_rounded():
    proof = pg.exact.verify([[1, 2**0.5], [None, 1]])
    assert repr(proof).startswith("Verified for the rounded entries below: z = 0")
