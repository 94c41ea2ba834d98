"""Derivatives of high or symbolic order."""

import mpmath as mp
import pytest
from flint import acb

from emproof.verify.calculus.enclosures import ball_at, evaluate
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.tree import walk, wrap
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose


@pytest.mark.parametrize(
    ("verdict", "statement", "where"),
    [
        ("refuted", "diff(exp(x), x, n) = 0", ["n: natural"]),
        ("refuted", "diff(cos(x), x, m) < 1/2", ["x: real", "m: integer [1, 4]"]),
        ("proved", "diff(sin(x)*exp(x), x, 8) = 16*sin(x)*exp(x)", []),
    ],
)
def test_verdict(verdict, statement, where):
    assert decide(pose(statement, where)).verdict == verdict


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("exp(sin(x))/cos(x)", lambda x: mp.exp(mp.sin(x)) / mp.cos(x)),
        ("-x^(1/3)*besselj(2, x^2)*atan(x)", lambda x: -mp.cbrt(x) * mp.besselj(2, x**2) * mp.atan(x)),
        ("x^x + gamma(x)", lambda x: x**x + mp.gamma(x)),
    ],
)
def test_a_high_derivative_is_small_and_right(text, function):
    tree = expand(parse_expression(f"diff({text}, x, 12)"))
    assert sum(1 for _ in walk(tree)) < 3000
    with mp.workdps(40):
        assert complex(evaluate(tree, {"x": acb(0.5)}, 128)) == pytest.approx(
            complex(mp.diff(function, 0.5, 12)), 1e-12
        )


def test_a_derivative_of_symbolic_order_has_no_ball_at_a_kink():
    assert not ball_at(
        expand(parse_expression("diff(abs(x), x, 2*n)"), real=["x"]), {"x": wrap(0), "n": wrap(1)}, 64
    ).is_finite()
