"""Models and expansions must hold the values that the plain ball evaluator finds at single points."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest
from flint import acb, arb, ctx

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import ball_at
from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.bounds.rewriting import as_quotient, smoothed
from emproof.verify.errors import Unsettled
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import PI, wrap
from emproof.verify.series.bounded.expander import BoundedExpander
from emproof.verify.series.bounded.scales import UNIT, HalfLine, exponents
from emproof.verify.series.exact import BITS
from emproof.verify.series.models import Enclosure

FUNCTIONS = (
    "sin cos tan cot asin acos atan sinh cosh tanh asinh acosh atanh sinc exp log sqrt abs re im arg conjugate sign "
    "floor gamma factorial erf erfc Si Ci Cin Ei LambertW elliptic_k elliptic_e "
    "coth acot erfi fresnels fresnelc Shi Chi digamma loggamma zeta airyai airybi airyaiprime"
).split()
PATTERNS = [
    *(f"{name}(A)" for name in FUNCTIONS),
    *(f"{name}(A)" for name in "sin cos exp log sqrt abs".split() * 2),
    *("besselj(1, A)", "jn(2, A)", "yn(1, A)", "besseli(0, A)", "legendre(3, A)", "besselj(1/2, A)"),
    *("bessely(1, A)", "besselk(0, A)", "besselk(2, A)", "besseli(2, A)", "hankel2(0, A)", "hn1(1, A)"),
    *("struveh(1, A)", "expint(2, A)", "uppergamma(1/3, A)", "polygamma(1, A)", "hermite(3, A)", "legendre_q(1, A)"),
    *("(A)^2", "(A)^3", "(A)^(-2)", "(A)^(1/3)", "(A)^pi", "2^(A)", "(A)^(B)", "exp(I*(A))", "abs(A + I*(B))"),
    *["(A + B)", "(A - B)", "(A)*(B)", "(A)/(B)"] * 12,
]
TRUTH_BITS = 1000


def random_expression(random, names):
    def text(depth):
        if not depth:
            return random.choice([*names * 7, "1", "2", "(1/2)", "pi"])
        return random.choice(PATTERNS).replace("B", "#").replace("(A", "(@").replace("A)", "@)")

    def grow(depth):
        pattern = text(depth)
        return pattern.replace("@", grow(depth - 1)).replace("#", grow(random.randrange(depth))) if depth else pattern

    while (expr := expand(parse_expression(grow(random.randint(1, 3))))).symbols != set(names):
        pass
    return expr


def check_model(seed):
    """The number of points at which a finite bound was put to the test."""
    random = Random(seed)
    names = ["x", "y", "z", "w"][: random.choice((1, 1, 1, 2, 2, 3, 4))]
    expr = random_expression(random, names)
    lows = [Fraction(random.randint(-12, 24), 8) for _ in names]
    box = tuple((low, low + Fraction(2) ** random.randint(-8, 1)) for low in lows)
    domain = {n: Span(True, False, wrap(a), wrap(b), False, False) for n, (a, b) in zip(names, box, strict=True)}
    algebra = Algebra(domain)
    model = Enclosure(smoothed(expr, algebra), names, algebra)(box)
    top, bottom = as_quotient(expr)
    tested = 0
    for _ in range(8):
        shares = [random.choice((0, 1, Fraction(random.randrange(64), 64))) for _ in names]
        point = {name: wrap(a + share * (b - a)) for name, share, (a, b) in zip(names, shares, box, strict=True)}
        if (value := ball_at(expr, point, TRUTH_BITS)).is_finite():
            assert not value.real < model.range.low, (expr, box, point)
            assert not value.real > model.range.high, (expr, box, point)
            assert value.overlaps(ball_at(top / bottom, point, TRUTH_BITS)), (expr, point)
            tested += model.range.is_finite
    return tested


def scale_at(scale, x):
    logarithm = sum(c * x ** (arb(p) / UNIT) * x.log() ** (arb(m) / UNIT) for (p, m), c in exponents(scale).items())
    return logarithm.exp() * x.log() ** (arb(scale[2]) / UNIT)


def check_expansion(seed):
    random = Random(seed)
    expr = random_expression(random, ["x"])
    point, side = random.choice((None, None, wrap(0), wrap(0), wrap(1), wrap(-1), PI / 2)), random.choice((1, 1, -1))
    start = random.choice((4, 16, 64))
    span = Span() if point is None else Span(low=point, high=point + 1) if side > 0 else Span(low=point - 1, high=point)
    with ctx.workprec(BITS):
        line = HalfLine(arb(start), random.choice((2, 3, 5)), Algebra({"x": span}))
        try:
            found = BoundedExpander(line, "x", point, side, lambda c: ball_at(c, {}, BITS), where_defined=True)(expr)
        except Unsettled:
            return 0
    tested = 0
    for large in (start, Fraction(11 * start, 10), 2 * start, 7 * start, 100 * start):
        value = ball_at(expr, {"x": wrap(side * large) if point is None else point + Fraction(side, large)}, TRUTH_BITS)
        if value.is_finite():
            with ctx.workprec(TRUTH_BITS):
                x = rational_ball(Fraction(large))
                total = sum((c.ball * scale_at(scale, x) for scale, c in found.terms.items()), acb(0))
                error = sum((size * abs(scale_at(scale, x)) for scale, size in found.errors.items()), arb(0))
                assert not abs(total - value) > error, (expr, point, side, start, large)
            assert value.imag.contains(0) or not found.real, (expr, point, side)
            tested += total.is_finite()
    return tested


@pytest.mark.parametrize("check", [check_model, check_expansion])
def test_holds_the_values_of_random_expressions(check):
    assert sum(map(check, range(200))) > 400


def test_a_model_keeps_the_cancellation_that_intervals_lose():
    expr = expand(parse_expression("sin(x)^2 + cos(x)^2"))
    bounds = Enclosure(expr, ["x"], Algebra({"x": Span()})).bounds(((Fraction(1), Fraction(9, 8)),))
    assert 1 - 1e-12 < bounds.low <= 1 <= bounds.high < 1 + 1e-12


@pytest.mark.parametrize("seed", range(30))
def test_terms_of_a_product_in_several_symbols_do_not_cancel_by_mistake(seed):
    """Polynomials just past the model's degree, whose extremes lie at the corners."""
    random = Random(seed)
    names, degree = random.choice(((["x", "y", "z"], 3), (["w", "x", "y", "z"], 2), (["x", "y"], 6)))
    factors = (" + ".join(f"({random.randint(-3, 3)})*{name}" for name in names) for _ in range(degree))
    expr = expand(parse_expression("*".join(f"({factor})" for factor in factors)))
    box = ((Fraction(-1), Fraction(1)),) * len(names)
    ball = Enclosure(expr, names, Algebra(dict.fromkeys(names, Span())))(box).poly(acb(arb(0, 1)))
    for corner in product((wrap(-1), wrap(1)), repeat=len(names)):
        assert ball.contains(ball_at(expr, dict(zip(names, corner, strict=True)), BITS))


def test_a_monotone_function_is_not_bounded_across_its_pole():
    bounds = Enclosure(parse_expression("coth(x)"), ["x"], Algebra({"x": Span()})).bounds(
        ((Fraction(-1), Fraction(1)),)
    )
    assert not (bounds.low.is_finite() or bounds.high.is_finite())
