"""Products, and derivatives of high or symbolic order."""

from math import prod
from random import Random

import mpmath as mp
import pytest
from flint import acb

from emproof.verify.calculus.enclosures import Calculus, ball_at, evaluate
from emproof.verify.calculus.resolve import resolve
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_domain, parse_expression
from emproof.verify.language.tree import BINDERS, contains, walk, wrap
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose


@pytest.mark.parametrize(
    ("verdict", "statement", "where"),
    [
        ("proved", "product(k, (k, 1, n)) = factorial(n)", ["n: integer [0, oo)"]),
        ("proved", "product(2*x^k, (k, 1, n)) = 2^n*x^(n*(n + 1)/2)", ["n: natural", "x: positive"]),
        ("proved", "2*product(4*n^2/(4*n^2 - 1), (n, 1, oo)) = pi", []),
        ("proved", "product(1 - x^2/k^2, (k, 1, oo)) = sinc(pi*x)", ["x: real"]),
        ("proved", "product(cos(1/2^k), (k, 1, oo)) ~ 0.841471", []),
        ("refuted", "product(1 + 1/k, (k, 1, n)) = n", ["n: natural"]),
        ("refuted", "product(1 + x^2/k^2, (k, 1, oo)) = sinc(pi*x)", ["x: real"]),
        ("refuted", "diff(exp(x), x, n) = 0", ["n: natural"]),
        ("refuted", "diff(cos(x), x, m) < 1/2", ["x: real", "m: integer [1, 4]"]),
        ("proved", "diff(sin(x)*exp(x), x, 8) = 16*sin(x)*exp(x)", []),
        (
            "proved",
            " + ".join(f"cos({k}*x)" for k in range(1, 301)) + " = sin(601*x/2)/(2*sin(x/2)) - 1/2",
            ["x: real"],
        ),
    ],
    ids=lambda value: str(value)[:40],
)
def test_verdict(verdict, statement, where):
    assert decide(pose(statement, where)).verdict == verdict


@pytest.mark.parametrize(
    "text", ["product(1 + 1/k, (k, 1, oo))", "product(1/(k - 37), (k, 1, n))", "product(k, (k, 5, n))"]
)
def test_a_product_that_may_not_exist_has_no_closed_form(text):
    node = parse_expression(text)
    assert resolve(node, Calculus(parse_domain(["n: natural"]))) is node


@pytest.mark.parametrize("seed", range(20))
def test_a_closed_form_is_the_product(seed):
    random = Random(seed)
    a, b, c, first = (random.randint(-4, 4) for _ in range(4))
    body = f"({a} + k)*(k^2 + {abs(b) + 1})*({c} + 1/2)^k/(2*k + 1)"
    form = resolve(
        parse_expression(f"product({body}, (k, {first}, n))"), Calculus(parse_domain(["n: integer [4, oo)"]))
    )
    factors = (ball_at(parse_expression(body), {"k": wrap(k)}, 100) for k in range(first, 8))
    assert not contains(form, BINDERS)
    assert abs(ball_at(form, {"n": wrap(7)}, 100) - (expected := prod(factors))) < 1e-12 * (1 + abs(expected))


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
