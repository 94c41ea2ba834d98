from math import prod
from random import Random

import pytest

from emproof.verify.calculus.enclosures import Calculus, ball_at
from emproof.verify.calculus.resolve import resolve
from emproof.verify.functions.reading import parse_domain, parse_expression
from emproof.verify.language.tree import BINDERS, contains, wrap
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
    ],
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
