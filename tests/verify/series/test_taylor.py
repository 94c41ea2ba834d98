import mpmath as mp
import pytest
from flint import acb, ctx

from emproof.verify.functions.reading import parse_expression
from emproof.verify.series.taylor import taylor_coefficients


def coefficients(text, x, count, **options):
    with ctx.workprec(200):
        return taylor_coefficients(parse_expression(text), "x", {"x": acb(x), "a": acb(3)}, count, **options)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("x^x/(a + x^(-2))", lambda x: x**x / (3 + x**-2)),
        ("besselk(a/9, x^2)*airyai(-x)", lambda x: mp.besselk(mp.mpf(1) / 3, x * x) * mp.airyai(-x)),
        ("besselj(x, a) + digamma(x)^(1/3)", lambda x: mp.besselj(x, 3) + mp.digamma(x) ** (mp.mpf(1) / 3)),
        ("abs(exp(I*x) + x) - arg(x + I)", lambda x: abs(mp.expj(x) + x) - mp.arg(x + 1j)),
    ],
)
def test_agrees_with_numerical_derivatives(text, function):
    with mp.workdps(30):
        expected = mp.taylor(function, 2.5, 6)
    for ball, value in zip(coefficients(text, 2.5, 7, real=True), expected, strict=True):
        assert ball.rad() < 1e-20
        assert complex(ball) == pytest.approx(complex(value), rel=1e-12)


@pytest.mark.parametrize(("text", "x"), [("sqrt(x)", -1), ("1/x", 0), ("abs(x)", 1), ("gamma(x)", -2), ("x^(-1)", 0)])
def test_gives_no_ball_where_it_is_not_analytic(text, x):
    assert not any(ball.is_finite() for ball in coefficients(text, x, 3))
