"""Statements that a careless rule would prove: branches, shadowed variables, directions and whole parameters."""

import pytest

from emproof.verify.budget import Budget
from emproof.verify.calculus.holonomic.generic import Generic
from emproof.verify.calculus.holonomic.high_derivatives import recurrence
from emproof.verify.calculus.resolve import resolve
from emproof.verify.language.tree import BINDERS, contains
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose
from emproof.verify.verdict import Verdict


def left_and_algebra(text, *where):
    (goal,) = pose(f"{text} = 0", where).goals()
    return goal.left, goal.algebra


@pytest.mark.parametrize(
    ("text", "where"),
    [
        ("integrate(exp(I*x)^s*exp(-x), (x, 0, oo))", ["s: (0, 1)"]),
        ("summation(sqrt(exp(I*k/10))/2^k, (k, 0, n))", ["n: natural"]),
        ("limit(summation(1/2^k, (k, 1, floor(x))) + sin(pi*x), x, oo)", []),
        ("integrate(limit(abs(x)/x, x, 0), (x, 0, 1))", []),
        ("summation(limit(sin(pi*k), k, oo), (k, 1, n))", ["n: natural"]),
        ("limit((x - I)/conjugate(x - I), x, I)", []),
        ("limit(limit(z*exp(-I*t)/abs(z), t, oo), z, 0)", ["z: complex"]),
    ],
)
def test_no_closed_form_is_made_up(text, where):
    assert contains(resolve(*left_and_algebra(text, *where)), BINDERS)


@pytest.mark.parametrize(
    ("statement", "where", "verdict"),
    [
        ("integrate(sqrt(exp(I*x)), (x, 0, 2*pi)) = 4", [], Verdict.PROVED),
        ("integrate(exp(I*x)^n, (x, 0, 2*pi)) = 0", ["n: natural"], Verdict.PROVED),
        ("integrate(sqrt(exp(I*x)), (x, 0, a)) = 2*(exp(I*a/2) - 1)/I", ["a: (0, 3.2)"], Verdict.REFUTED),
    ],
)
def test_a_power_of_an_exponential_is_principal(statement, where, verdict):
    assert decide(pose(statement, where)).verdict is verdict


def test_the_range_of_a_variable_says_nothing_of_an_inner_one_with_its_name():
    inner = "integrate(abs(x)*exp(sin(x)), (x, -1, 1))"
    assert decide(pose(f"integrate(abs(x + {inner}), (x, 0, 1)) = {inner} + 1/2")).verdict is Verdict.PROVED


def test_a_range_from_infinity_lies_above_its_finite_end():
    node, algebra = left_and_algebra("integrate(sqrt(a - x)*exp(-x), (x, oo, a))", "a: real")
    assert not algebra.span(node).real


@pytest.mark.parametrize(
    "text",
    [
        "limit(besselj(x, 0), x, 0, '+')",
        "limit(legendre(x, -1), x, 2)",
        "limit(assoc_legendre(2, x, 1), x, 0, '+')",
        "limit(chebyshevu(x, -1), x, 0)",
        "limit(hyper([x, 3], [1], 1), x, 0)",
        "limit(hyper([x, 1], [], 1/2), x, 0)",
    ],
)
def test_a_parameter_that_tends_to_an_integer_is_not_whole(text):
    """At the integer each is 1. Beside it, it is 0 or undefined."""
    assert contains(resolve(*left_and_algebra(text)), BINDERS)


@pytest.mark.parametrize("span", ["integer", "natural", "[1, 1]"])
def test_the_equation_of_a_function_is_not_read_off_isolated_points(span):
    """sin(pi*x) is 0 at these points, and its derivatives are not."""
    node, algebra = left_and_algebra("diff(sin(pi*x), x, r)", f"x: {span}", "r: natural")
    equation, _ = recurrence(node, algebra, Generic(Budget(10_000)))
    assert equation.order == 2
