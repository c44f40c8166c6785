"""The witness of a proof, its checker, and the script that holds them both."""

import ast
import json
import pickle
import re
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, pairwise
from pathlib import Path

import networkx as nx
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph.exact import checker
from tests.helpers import DATA
from tests.helpers.cases import each_case, pcm_of

PAPER = {
    "version": 1,
    "labels": ["1", "2", "3", "4"],
    "judgements": [
        *([0, 1, "3"], [0, 2, "2/7"], [0, 3, "11/10"]),
        *([1, 2, "1/7"], [1, 3, "9/10"], [2, 3, "5"]),
    ],
    "polynomial": ["-1", "2"],
    "interval": ["0", "1"],
    "v": [["1"], ["2/5"], ["3"], ["7/11"]],
    "cycles": [[0, 1, 2]],
    "dimension": 1,
}
# In this stored witness z solves (4 - z)(5 - z)(6 - z) = 1. It must always check.
CUBIC = json.loads((DATA / "witness-1.json").read_text(encoding="utf-8"))
CONSISTENT = PAPER | {
    "judgements": [[0, 1, "2"], [1, 2, "1"], [2, 3, "3"]],
    "polynomial": ["0", "1"],
    "interval": ["-1", "1"],
    "v": [["6"], ["3"], ["3"], ["1"]],
    "cycles": [[0, 1], [1, 2], [2, 3]],
    "dimension": 0,
}
TWO_CYCLES = [[1, 1, 2, 1], [1, 1, "1/3", 1], ["1/2", 3, 1, "1/2"], [1, 1, 2, 1]]
HUGE = 10**60


@pytest.fixture(autouse=True)
def keep_the_limit_on_digits(monkeypatch):
    """The script has a process to itself, and lifts that limit."""
    monkeypatch.setattr(sys, "set_int_max_str_digits", lambda _: None)


def failed_check(witness):
    """The name of the check that the script would report, or None if it accepts the witness."""
    try:
        checker.main(json.dumps(witness))
    except SystemExit as stop:
        return re.match('NOT proved. The check "(.*?)" failed', stop.code)[1]
    return None


def run_script(path):
    """Run a script with no installed package in reach, and with `assert` switched off."""
    command = [sys.executable, "-I", "-S", "-O", str(path)]
    return subprocess.run(command, cwd=path.parent, capture_output=True, text=True, timeout=60)


def test_the_paper_s_example_has_the_documented_witness():
    assert pg.exact.verify(pg.examples.paper_4x4).to_dict()["witness"] == PAPER


@pytest.mark.parametrize(
    ("witness", "claim"),
    [
        (PAPER, "z = 1/2, and the optimal set has dimension 1."),
        (CUBIC, "z = 3.67528204276 "),  # 5 less the real root of x^3 = x + 1
        (CONSISTENT, "z = 0, and the optimal set has dimension 0."),
    ],
)
def test_a_stored_witness_of_version_1_checks(witness, claim, capsys):
    assert failed_check(witness) is None
    assert claim in capsys.readouterr().out


def test_the_printed_digits_are_right_however_wide_the_interval(capsys):
    witness = pg.exact.verify([[1, 2, 1], [None, 1, 1], [None, None, 1]]).to_dict()["witness"]
    assert failed_check(witness | {"interval": ["0", str(HUGE)]}) is None
    printed = re.search("z = ([0-9.]+)", capsys.readouterr().out)[1]
    assert float(printed) == pytest.approx(
        pg.solve([[1, 2, 1], [0.5, 1, 1], [1, 1, 1]]).z, rel=1e-10
    )


@each_case()
def test_a_witness_proves_the_reference_values(case):
    witness = pg.exact.verify(pcm_of(case)).to_dict()["witness"]
    z = checker.check(witness)
    for _ in range(8):
        z.narrow()
    assert abs(z.low - Fraction(case["z"])) < 1e-30
    assert witness["dimension"] == case["dimension"]


def with_weight(witness, item, *coefficients):
    return {"v": [list(coefficients) if k == item else v for k, v in enumerate(witness["v"])]}


def with_judgement(*judgement):
    return {"judgements": [list(judgement), *PAPER["judgements"][1:]]}


FALSE = {
    "z is too large": ("critical cycle", PAPER, {"polynomial": [str(-HUGE - 1), str(2 * HUGE)]}),
    "z is too small": ("feasibility", PAPER, {"polynomial": [str(1 - HUGE), str(2 * HUGE)]}),
    "z is 0": ("feasibility", PAPER, {"polynomial": ["0", "1"], "interval": ["-1", "1"]}),
    "z is not 0": ("critical cycle", CONSISTENT, {"polynomial": ["-1", "9"], "cycles": []}),
    "z is negative": ("feasibility", CONSISTENT, {"polynomial": ["1", "9"]}),
    "the low vertex": ("dimension", PAPER, with_weight(PAPER, 3, "5/8")),
    "the high vertex": ("dimension", PAPER, with_weight(PAPER, 3, "29/45")),
    "a vertex as the only optimum": (
        "critical cycle",
        PAPER,
        with_weight(PAPER, 3, "5/8") | {"cycles": [[0, 1, 2], [1, 3]], "dimension": 0},
    ),
    "too low a dimension": ("dimension", CUBIC, {"dimension": 1}),
    "an irrational vertex": ("dimension", CUBIC, {"v": [*CUBIC["v"][:3], ["1", "1"], ["1"]]}),
    "negative weights": ("feasibility", PAPER, {"v": [[f"-{v}"] for (v,) in PAPER["v"]]}),
    "zero weights": ("feasibility", PAPER, {"v": [[]] * 4}),
    "weights that are 0 at z": ("feasibility", PAPER, {"v": [["-1", "2"]] * 4}),
    "a weight too few": ("feasibility", PAPER, {"v": PAPER["v"][:3]}),
    "no root": ("root", PAPER, {"interval": ["1", "2"]}),
    "a root at an end": ("root", PAPER, {"interval": ["1/2", "1"]}),
    "ends in the wrong order": ("root", PAPER, {"interval": ["1", "0"]}),
    "two roots": ("root", PAPER, {"polynomial": ["1", "-5", "6"]}),
    "three roots": ("root", PAPER, {"polynomial": ["-1", "9", "-26", "24"]}),
    "a double root": ("root", PAPER, {"polynomial": ["1", "-4", "4"]}),
    "the zero polynomial": ("root", PAPER, {"polynomial": ["0", "0"]}),
    "a constant": ("root", PAPER, {"polynomial": ["1"]}),
    "no polynomial": ("root", PAPER, {"polynomial": []}),
    "a leading 0": ("root", PAPER, {"polynomial": ["-1", "2", "0"]}),
    "another factor's root": (
        "critical cycle",
        PAPER,
        {"polynomial": ["3", "-10", "8"], "interval": ["2/3", "1"]},
    ),
    "a spare factor": ("precision", PAPER, {"polynomial": ["5", "-11", "2"]}),
    "no cycle": ("critical cycle", PAPER, {"cycles": [], "dimension": 3}),
    "a cycle backwards": ("critical cycle", PAPER, {"cycles": [[2, 1, 0]]}),
    "a path": ("critical cycle", PAPER, {"cycles": [[0, 1], [1, 2]]}),
    "a missing pair on a cycle": ("critical cycle", CUBIC, {"cycles": [[0, 1, 2, 3]]}),
    "too few cycles": ("dimension", CONSISTENT, {"cycles": [[0, 1], [1, 2]], "dimension": 1}),
    "an empty cycle": ("format", PAPER, {"cycles": [[]]}),
    "a loop": ("format", PAPER, {"cycles": [[0, 1, 2], [3]]}),
    "a repeated item": ("format", PAPER, {"cycles": [[0, 1, 2, 0, 1, 2]]}),
    "a negative index": ("format", PAPER, {"cycles": [[0, 1, -2]]}),
    "a float index": ("format", PAPER, {"cycles": [[0, 1.0, 2]]}),
    "a truth value as index": ("format", PAPER, {"cycles": [[0, True, 2]]}),
    "a judgement's negative index": ("format", PAPER, with_judgement(0, -3, "3")),
    "an item against itself": ("format", PAPER, with_judgement(0, 0, "1")),
    "a judgement of 0": ("format", PAPER, with_judgement(0, 1, "0")),
    "a negative judgement": ("format", PAPER, with_judgement(0, 1, "-3")),
    "a float judgement": ("format", PAPER, with_judgement(0, 1, 3.0)),
    "a division by 0": ("format", PAPER, with_judgement(0, 1, "3/0")),
    "a vast exponent": ("format", PAPER, with_judgement(0, 1, "1e999999999")),
    "a hidden judgement": ("format", PAPER, {"judgements": [[0, 1, "9"], *PAPER["judgements"]]}),
    "a hidden mirror": ("format", PAPER, {"judgements": [[1, 0, "9"], *PAPER["judgements"]]}),
    "two parts": ("format", CONSISTENT, {"judgements": [[0, 1, "2"], [2, 3, "3"]]}),
    "no items": ("format", PAPER, {"labels": [], "judgements": [], "v": [], "cycles": []}),
    "text for a list": ("format", CONSISTENT, {"polynomial": "01"}),
    "a float dimension": ("dimension", PAPER, {"dimension": 1.0}),
    "a later version": ("format", PAPER, {"version": 2}),
}


@pytest.mark.parametrize(("check", "witness", "change"), FALSE.values(), ids=FALSE)
def test_a_false_witness_fails_the_right_check(check, witness, change):
    assert failed_check(witness | change) == check


@pytest.mark.parametrize("witness", [PAPER, CUBIC, CONSISTENT], ids=["paper", "cubic", "z = 0"])
@pytest.mark.parametrize("key", PAPER)
def test_every_field_is_needed(witness, key):
    assert failed_check({name: value for name, value in witness.items() if name != key})
    for junk in None, True, -1, 0.5, "x", [], {}, [[]], [None], [[0.5]]:
        assert failed_check(witness | {key: junk}), junk


def changed_numbers(value):
    """Copies of a JSON value, each with one of its numbers moved."""
    if isinstance(value, list):
        for k, entry in enumerate(value):
            yield from ([*value[:k], other, *value[k + 1 :]] for other in changed_numbers(entry))
    elif isinstance(value, int):
        yield from (value - 1, value + 1)
    else:
        yield from (str(Fraction(value) + step) for step in (Fraction(-1, 3), Fraction(1, 999), 9))


@pytest.mark.parametrize("witness", [PAPER, CUBIC, CONSISTENT], ids=["paper", "cubic", "z = 0"])
def test_a_changed_number_is_refused_unless_the_claim_is_still_true(witness):
    refused = 0
    for key in witness.keys() - {"labels"}:
        for value in changed_numbers(witness[key]):
            changed = witness | {key: value}
            if failed_check(changed):
                refused += 1
                continue
            floats, z = pg.solve(pg.PCM.from_pairs(changed["judgements"])), checker.check(changed)
            z.narrow(), z.narrow(), z.narrow()
            assert floats.z == pytest.approx(float(z.low), abs=1e-9)
            assert floats.dimension == changed["dimension"]
    assert refused > 50


@pytest.mark.slow
@settings(max_examples=25)
@given(st.integers(1, 6), st.data())
def test_the_cycles_connect_what_all_critical_cycles_do(n, data):
    """Every cycle is tried, in 60 digits. Few distinct judgements make many ties."""
    values = st.sampled_from([Fraction(1, 2), Fraction(1), Fraction(2), Fraction(3), None])
    a = {(i, j): data.draw(values) for i, j in combinations(range(n), 2)}
    a = {(i, j): x or Fraction(1) for (i, j), x in a.items() if x or j == i + 1}
    proof = pg.exact.verify([[1 if i == j else a.get((i, j)) for j in range(n)] for i in range(n)])
    a |= {(j, i): 1 / x for (i, j), x in a.items()}
    z = proof.z.n(60)
    least = {arc: max(x - z, 1 / (1 / x + z)) for arc, x in a.items()}

    def groups(cycles):
        graph = nx.empty_graph(n)
        graph.add_edges_from(link for cycle in cycles for link in pairwise(cycle))
        return sorted(map(sorted, nx.connected_components(graph)))

    products = [
        (cycle, sp.prod(least[arc] for arc in pairwise([*cycle, cycle[0]])))
        for cycle in nx.simple_cycles(nx.DiGraph(list(a)))
    ]
    critical = [cycle for cycle, product in products if abs(product - 1) < 1e-12]
    assert proof.ok
    assert groups(proof.to_dict()["witness"]["cycles"]) == groups(critical)
    assert proof.dimension == len(groups(critical)) - 1


@pytest.mark.slow
@pytest.mark.parametrize("digits", [20, 700])
def test_a_thin_optimal_set_has_a_witness(digits):
    """A second cycle is nearly critical at an irrational z, which only a narrow interval shows."""
    z = sp.CRootOf(sp.Symbol("x") ** 3 - sp.Symbol("x") - 1, 0).eval_approx(digits + 20)
    z = 5 - Fraction(sp.Rational(z))
    # The cycle a -> b -> d -> a has the product (4 - z)(4 - z)(last - z).
    last = (z + 1 / (4 - z) ** 2 - Fraction(1, 10**digits)).limit_denominator(10 ** (digits + 5))
    triangle = [("a", "b", 4), ("b", "c", 5), ("c", "a", 6)]
    proof = pg.exact.verify(pg.PCM.from_pairs([*triangle, ("b", "d", 4), ("d", "a", last)]))
    assert (proof.ok, proof.dimension) == (True, 1)
    assert failed_check(proof.to_dict()["witness"]) is None


def test_the_text_and_the_latex_stand_alone():
    proof = pg.exact.verify(TWO_CYCLES)
    text, latex = repr(proof), proof.to_latex()
    assert re.findall("Around ([-> 0-9]+) the", text) == ["1 -> 3 -> 2 -> 1", "2 -> 4 -> 3 -> 2"]
    assert r"2 $\to$ 4 $\to$ 3 $\to$ 2" in latex
    assert "3  1/2  3  1    1/2" in text
    assert r"3 & $\frac{1}{2}$ & $3$ & $1$ & $\frac{1}{2}$ \\" in latex
    assert "L_ij(z) = max(a_ij - z, 1/(a_ji + z))" in text
    assert r"$L_{ij}(z) = \max(a_{ij} - z, 1/(a_{ji} + z))$" in latex
    assert latex.index("The digraph $D'$ has") < latex.index("Claim") < latex.index("feasibility")


def test_a_matrix_that_is_too_wide_is_stated_pair_by_pair():
    pcm = pg.PCM.from_pairs([(k, k + 1, k + 1) for k in range(30)])
    latex = pg.exact.verify(pcm).to_latex()
    assert all(f"{i} against {j} is ${a}$" in latex for i, j, a in pcm.pairs())


def test_the_checker_is_short_and_stands_alone():
    source = Path(checker.__file__).read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(source)))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    assert modules <= sys.stdlib_module_names
    assert not any(isinstance(node, ast.Assert) for node in nodes)
    assert len(source.splitlines()) <= 140


def test_labels_stay_data_in_the_script(tmp_path):
    labels = ['"""\nopen("ran", "w")\n"""', "''' {checker} \\", '\\"""\x00\u202e', "価格\r\ud800"]
    script = pg.exact.verify(pg.PCM(pg.examples.paper_4x4, labels)).to_script()
    (tmp_path / "check.py").write_bytes(script.encode("ascii"))
    run = run_script(tmp_path / "check.py")
    assert (run.returncode, run.stderr) == (0, "")
    assert [path.name for path in tmp_path.iterdir()] == ["check.py"]
    stored = ast.literal_eval(ast.parse(script).body[-2].value)
    assert json.loads(stored) == PAPER | {"labels": labels}


def test_the_command_saves_a_script_that_can_fail(cli, tmp_path):
    path = tmp_path / "check.py"
    status, out, _ = cli("verify", "--example", "saaty_house_buying", "--json", "--script", path)
    assert (status, json.loads(out)["witness"]["dimension"]) == (0, 4)
    assert re.search(r"^Proved .* z = 3\.589857735.* dimension 4\.$", run_script(path).stdout)
    path.write_text(path.read_text().replace('"dimension": 4', '"dimension": 3'))
    run = run_script(path)
    assert (run.returncode, run.stdout) == (1, "")
    assert run.stderr == 'NOT proved. The check "dimension" failed: it is 4.\n'


def test_a_script_is_for_one_matrix_and_needs_a_place(cli, tmp_path):
    two = b"Ann\n1,2\n1/2,1\n\nBob\n1,1\n1,1\n"
    status, _, err = cli("verify", "-", "--script", tmp_path / "check.py", stdin=two)
    assert (status, "--matrix" in err, list(tmp_path.iterdir())) == (2, True, [])
    status, _, err = cli("verify", "--example", "paper_4x4", "--script", tmp_path / "no" / "a.py")
    assert (status, "Cannot write" in err) == (2, True)


@pytest.mark.slow
def test_the_time_limit_covers_the_checker(monkeypatch):
    monkeypatch.setattr(checker, "check", lambda _: sum(1 for _ in range(10**9)))
    with pytest.raises(pg.LimitError, match="time limit"):
        pg.exact.verify([[1]], time_limit=0.3)


def test_a_proof_from_before_witnesses_says_how_to_get_one():
    stored = pickle.loads((DATA / "results-d6f183f.pickle").read_bytes())
    (old,) = (result for result in stored.values() if isinstance(result, pg.exact.Verification))
    assert (old.ok, old.z, old.dimension, old.to_dict()["witness"]) == (True, sp.S.Half, 1, None)
    for shown in repr(old), old.to_latex(), old._repr_html_():
        assert "verify on the matrix again" in shown
        assert all(check.name in shown for check in old.checks)
    with pytest.raises(pg.InputError, match="verify on the matrix again"):
        old.to_script()
