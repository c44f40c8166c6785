import json
import re
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy as sp

import pcmgraph as pg
from pcmgraph._support.deadline import Deadline
from pcmgraph.exact.checks import PROOF, make_claim, run_checks
from pcmgraph.exact.products import Product
from pcmgraph.model.pcm import connected
from tests.helpers.cases import each_case, pcm_of

R = sp.Rational
TINY = R(1, 10**50)


@pytest.mark.slow
@each_case()
def test_every_case_is_verified(case):
    proof = pg.exact.verify(pcm_of(case))
    assert proof.ok is bool(proof) is True
    assert ("near tie" in proof.checks[-1].evidence) == (
        case["name"] in ("near_tie_above", "near_tie_below")
    )


def optima(claim, **changes):
    return {"optima": replace(claim.optima, **changes)}


WRONG_CLAIMS = [
    ("feasibility", lambda c: optima(c, z=R(1, 2) - TINY)),
    ("feasibility", lambda c: {"v": [*c.v[:3], Product.of(Fraction(R(29, 45) + TINY))]}),
    ("critical cycle", lambda c: optima(c, z=R(1, 2) + TINY)),
    ("critical cycle", lambda c: {"cycles": [[0, 1, 3]]}),
    ("critical cycle", lambda c: {"cycles": [[0, 1]]}),
    ("critical cycle", lambda c: {"cycles": []}),
    ("dimension", lambda c: optima(c, dimension=0)),
    ("dimension", lambda c: {"v": [*c.v[:3], Product.of(Fraction(29, 45))]}),
    ("witness", lambda c: optima(c, dimension=2)),
    ("witness", lambda c: {"cycles": [[0, 1, 1, 2]]}),
    ("uniqueness", lambda c: optima(c, bounds=((R(1), R(1)),) * 4)),
    ("dimension bound", lambda c: optima(c, dimension=2)),
    ("floating point", lambda c: {"floats": replace(c.floats, z=0.5001)}),
    ("floating point", lambda c: {"floats": replace(c.floats, dimension=0)}),
    ("floating point", lambda c: {"floats": replace(c.floats, dimension=2)}),
    ("floating point", lambda c: {"floats": replace(c.floats, log_v=c.floats.log_v * 1.001)}),
]


@pytest.mark.parametrize(("name", "change"), WRONG_CLAIMS)
def test_each_check_fails_on_a_wrong_claim(name, change):
    claim = make_claim(connected(pg.examples.paper_4x4), Deadline(60))
    checks = {check.name: check for check in run_checks(replace(claim, **change(claim)))}
    assert checks[name].ok is bool(checks[name]) is False
    assert checks.keys() == {"breakpoints", *(name for name, _ in WRONG_CLAIMS)}


@pytest.mark.parametrize(
    "wrong", [lambda a: a - 1 / a, lambda a: None, lambda a: a if a > 1 else None]
)
def test_a_wrong_breakpoint_fails_its_check(wrong, monkeypatch):
    monkeypatch.setattr("pcmgraph.exact.checks.breakpoint_of", wrong)
    checks = pg.exact.verify(pg.examples.paper_4x4).checks
    assert [check.name for check in checks if not check] == ["breakpoints"]


def test_floats_may_take_a_shorter_cycle_that_is_nearly_critical():
    """The triangle alone forces z = 1, and the square forces more by a hair."""
    triangle = [("a", "b", 2), ("b", "c", 2), ("c", "a", 2)]
    square = [("a", "d", 2), ("d", "e", 2), ("e", "f", 2), ("f", "a", 2 + Fraction(1, 10**30))]
    claim = make_claim(connected(pg.PCM.from_pairs(triangle + square)), Deadline(60))
    floats = pg.solve(pg.PCM.from_pairs([*triangle, *square[:3], ("f", "a", 1.9999999)]))
    assert (claim.optima.dimension, floats.dimension) == (2, 3)
    check = run_checks(replace(claim, floats=floats))[-1]
    assert check.ok
    assert "near tie" in check.evidence


def test_entries_1e_8_apart_make_levels_1e_16_apart():
    """The manual's warning: (1 + e)(1 - e) differs from 1 by only the square of e."""
    triangle = [("a", "b", 2), ("b", "c", 2), ("c", "a", 2)]
    other = [("a", "d", "2.00000001"), ("d", "e", "1.99999999"), ("e", "a", 2)]
    pcm = pg.PCM.from_pairs(triangle + other)
    first, second = (level.z for level in pg.exact.solve(pcm).levels)
    assert 0 < (first - second).n(30) < 1e-16
    proof = pg.exact.verify(pcm)
    assert (proof.ok, proof.dimension, pg.solve(pcm).dimension) == (True, 2, 0)


def test_labels_stay_text():
    proof = pg.exact.verify(pg.PCM(pg.examples.paper_4x4, [r"\input{x}", "$5_&", "<b>", "\x1b[2J"]))
    latex = proof.to_latex()
    assert r"\textbackslash{}input\{x\}" in latex
    assert r"\$5\_\&" in latex
    assert r"$z = \frac{1}{2}$" in latex
    assert "<b>" not in proof._repr_html_()
    assert "\x1b" not in latex + repr(proof)
    assert proof.to_dict()["labels"][2] == "<b>"


@pytest.mark.slow
def test_the_command_prints_three_forms(cli):
    argv = "verify", "--example", "saaty_house_buying"
    assert cli(*argv).out.count("[ok]") == 8
    assert cli(*argv, "--latex").out.count("(ok)]") == 8
    proof = json.loads(cli(*argv, "--json").out)
    assert (proof["ok"], proof["minimal_polynomial"]) == (True, "z**3 - 18*z**2 + 108*z - 202")
    status, _, err = cli(*argv, "--time-limit", "0")
    assert status == 2
    assert "--time-limit" in err


def test_a_failed_check_exits_with_1(cli, monkeypatch):
    monkeypatch.setattr("pcmgraph.exact.checks.connecting_cycles", lambda *_: [[0, 2, 1]])
    status, out, _ = cli("verify", "--example", "paper_4x4")
    assert status == 1
    assert out.startswith("NOT verified")
    assert re.findall(r"\[FAILED] ([a-z ]+)", out) == [*PROOF, "witness"]
    assert "stops at critical cycle: (0, 2) is not a tight arc" in out
    assert not pg.exact.verify(pg.examples.paper_4x4)
