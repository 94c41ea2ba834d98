"""The evaluator sees poles and cuts."""

import pytest
from flint import acb, arb

from emproof.verify.balls.evaluate import evaluate
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression


@pytest.mark.parametrize(
    "text", ["1/x", "log(x)", "yn(2, x)", "gamma(x)", "arg(x)", "0*(1/x)", "(1/x)^0", "exp(-1/x^2)"]
)
def test_a_ball_around_a_singularity_is_not_finite(text):
    assert not evaluate(parse_expression(text), {"x": acb(arb(0, 0.01))}, 64).is_finite()


@pytest.mark.parametrize(
    ("text", "analytic"),
    [
        ("sqrt(x)", False),
        ("x^0.5", False),
        ("asin(x)", False),
        ("abs(x)", False),
        ("sqrt(-x)*abs(-2)", True),
        ("jn(2, x)", True),
    ],
)
def test_the_analytic_flag_sees_cuts(text, analytic):
    ball = acb(arb(-2, 0.1), arb(0, 0.1))
    assert evaluate(expand(parse_expression(text)), {"x": ball}, 64, analytic="x").is_finite() == analytic


@pytest.mark.parametrize("text", ["0^x", "legendre(x, -1)"])
def test_the_analytic_symbol_is_no_whole_parameter(text):
    expr, values = parse_expression(text), {"x": acb(0)}
    assert evaluate(expr, values, 64).is_finite()
    assert not evaluate(expr, values, 64, analytic="x").is_finite()
