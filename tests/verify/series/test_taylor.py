import mpmath as mp
import pytest
from flint import acb, acb_series, ctx

from emproof.verify.balls.evaluate import evaluate
from emproof.verify.functions.reading import parse_expression
from emproof.verify.series.taylor import Singular, operation

COUNT = 7


def series(node, x):
    if not node.symbols:
        return evaluate(node, {}, ctx.prec)
    if node.op == "symbol":
        return acb_series([acb(x), 1])
    return operation(node).on_series(*(series(arg, x) for arg in node.args))


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("exp(x*log(x))/(3 + x^2)", lambda x: x**x / (3 + x**2)),
        ("besselk(1/3, x^2)*airyai(-x)", lambda x: mp.besselk(mp.mpf(1) / 3, x * x) * mp.airyai(-x)),
        ("besselj(x, 3) + digamma(x)^(1/3)", lambda x: mp.besselj(x, 3) + mp.digamma(x) ** (mp.mpf(1) / 3)),
    ],
)
def test_agrees_with_numerical_derivatives(text, function, monkeypatch):
    monkeypatch.setattr(ctx, "cap", COUNT)
    with ctx.workprec(200):
        found = series(parse_expression(text), 2.5).coeffs()
    with mp.workdps(30):
        expected = mp.taylor(function, 2.5, COUNT - 1)
    for ball, value in zip(found, expected, strict=True):
        assert ball.rad() < 1e-20
        assert complex(ball) == pytest.approx(complex(value), rel=1e-12)


@pytest.mark.parametrize(("text", "x"), [("sqrt(x)", -1), ("log(x)", -2), ("abs(x)", 1), ("besselk(0, x)", -1)])
def test_gives_no_series_where_it_is_not_analytic(text, x):
    with pytest.raises(Singular):
        series(parse_expression(text), x)
