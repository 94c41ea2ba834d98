import pytest

from emproof.verify.calculus.divergence import diverges
from emproof.verify.functions.reading import parse_expression
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose
from emproof.verify.verdict import Verdict


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("integrate(1/x, (x, -1, 1))", True),
        ("integrate(tan(x), (x, pi, 0))", True),
        ("integrate(I/(x*log(x)), (x, 2, oo))", True),
        ("integrate(x*sin(x), (x, -oo, 0))", True),
        ("summation((-1)^k, (k, 0, oo))", True),
        ("summation((-3/2)^k/k, (k, 1, oo))", True),
        ("summation(1/(k + 1/2), (k, -oo, oo))", True),
        ("integrate(1/(x*log(x)^2), (x, 2, oo))", False),
        ("integrate(x*sin(x^3), (x, 0, oo))", False),
        ("integrate(sin(x)/sqrt(x), (x, 0, oo))", False),
        ("integrate(sin(1/x)/x, (x, 0, 1))", False),
        ("summation((-1)^k/k, (k, 1, oo))", False),
        ("summation(sin(pi*k), (k, 1, oo))", False),
        ("summation(k, (k, 1, 10))", False),
    ],
)
def test_divergence(text, expected):
    assert diverges(parse_expression(text)) is expected


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("integrate(exp(-a*x), (x, 0, oo)) = 1/a", "a: real"),
        ("summation(x^k/k, (k, 1, oo)) = -log(1 - x)", "x: (-2, 1)"),
    ],
)
def test_divergence_on_a_part_of_the_domain_is_the_reason(statement, where):
    found = decide(pose(statement, [where]))
    assert found.verdict is Verdict.UNDECIDED
    assert f"diverges at {where[0]} = " in found.detail
