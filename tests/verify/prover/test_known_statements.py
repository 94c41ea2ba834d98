from pathlib import Path

import pytest

from emproof.verify.errors import Unsettled
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose

LINES = Path(__file__).with_name("statements.txt").read_text(encoding="utf-8").splitlines()


def decided(statement, *where):
    return decide(pose(statement, where))


@pytest.mark.parametrize("line", [line for line in LINES if line and not line.startswith("#")])
def test_gets_the_right_verdict(line):
    truth, statement, where, *_ = (part.strip() for part in f"{line}|".split("|"))
    try:
        verdict = decided(statement, *filter(None, where.split(";"))).verdict
    except Unsettled:
        verdict = "undecided"
    right = "proved" if truth.endswith("true") else "refuted"
    assert verdict in ((right, "supported", "undecided") if truth.startswith("?") else (right,))


@pytest.mark.parametrize(
    ("method", "statement", "where"),
    [
        ("exponentiation", "4*atan(1/5) - atan(1/239) = pi/4", []),
        ("equal powers", "sqrt((1 + I*y)^2) = 1 + I*y", ["y: positive"]),
        ("bounds on a floor", "floor(sqrt(n^2 + n)) = n", ["n: natural"]),
        ("recurrence", "legendre(2*n + 1, 0) = 0", ["n: natural"]),
        ("zero derivative", "Ei(x + I) - Ei(I) = Ci(1 - I*x) + I*Si(1 - I*x) - Ci(1) - I*Si(1)", ["x: real"]),
        ("case split", "floor(x) + floor(x + 1/2) = floor(2*x)", ["x: real"]),
        ("asymptotic series, normal form", "limit((1 + z/x)^x, x, oo) = exp(z)", []),
    ],
)
def test_the_verdict_names_its_method(method, statement, where):
    assert decided(statement, *where).method == method


def test_a_witness_may_lie_on_a_jump_that_no_ball_resolves():
    decision = decided("atan2(sin(t), cos(t)) = t", "t: [-pi, pi]")
    assert decision.witness == {"t": "-pi"}
    assert decision.detail.startswith("The left side is 3.1415927,")


def test_a_limit_with_two_values_is_not_decided_and_says_why():
    decision = decided("limit(abs(x)/x, x, 0) = 1")
    assert decision.verdict == "undecided"
    assert "1 from above and -1 from below" in decision.detail


def test_a_pole_that_a_limit_cancels_is_still_named():
    assert decided("limit(sin(a*x)/(a*x), x, 0) = 1").poles == ("a = 0",)


@pytest.mark.parametrize(
    "statement", ["limit(1/x^2, x, 0) - limit(1/x^2, x, 0) = 0", "1/(abs(x) - x) = 1/(abs(x) - x)"]
)
def test_what_has_no_meaning_is_not_proved(statement):
    assert decided(statement, "x: real").verdict == "undecided"


def test_a_refuted_chain_names_its_false_link():
    assert decided("0 < x < x^2", "x: (0, 1)").detail.startswith("In x < x^2, the left side is 0.5")
