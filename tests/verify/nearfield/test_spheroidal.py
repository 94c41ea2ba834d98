"""The form that the search bounds: it is the three waves, and its balls contain the truth."""

from fractions import Fraction
from types import SimpleNamespace

import pytest
import sympy as sp
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from emproof.verify.balls.evaluate import exact_fraction, rational_ball
from emproof.verify.balls.vacuum import SPEED_OF_LIGHT
from emproof.verify.nearfield.duals import Dual
from emproof.verify.nearfield.radiator import Radiator, amplitude, exact_field
from emproof.verify.nearfield.search import Box, FieldLimit
from emproof.verify.nearfield.spheroidal import height, strength_bound, strength_squared

FIELDS = st.sampled_from("EH")
UNIT = st.floats(0, 1)
seeded = settings(derandomize=True, deadline=None, max_examples=300)


def decades(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


ARMS = decades(-10, 2) | st.integers(1, 16).map(lambda quarters: quarters / 4)
ANGLES = decades(-8, 0) | decades(-8, -0.1).map(lambda gap: 1 - gap)


def three_waves(field, l, p, angle):
    """F from the built-in closed form, to 80 bits."""
    radiator = Radiator(Fraction(SPEED_OF_LIGHT), 2 * Fraction(l), Fraction(1))
    with ctx.workprec(400):
        rho, z = Fraction(p) * radiator.arm, exact_fraction(height(arb(p), arb.pi() / 2 * angle)) * radiator.arm
        return exact_field(radiator, field, rho, z) * rational_ball(rho) / amplitude(radiator, field)


@pytest.mark.parametrize("field", "EH")
def test_the_form_is_identically_the_three_waves(field):
    """By polynomial arithmetic. The symbols `wire` and `lead` stand for exp(jκv/2) and exp(jκ(u - s)/2)."""
    p, sigma, v, sigma_u, sigma_s, kappa, b, theta, wire, lead = sp.symbols("p σ v U S κ b θ A B", positive=True)
    squares = {sigma_u: p**2 + sigma**2, sigma_s: p**2 + sigma**2 * v**2, v: 1 - sigma**2}

    ring = sp.ring([sigma_u, sigma_s, v, p, sigma, kappa, b, wire, lead], sp.QQ_I)[0]
    relations = [ring(root**2 - square) for root, square in squares.items()]

    def vanishes(expr):
        return not ring(sp.numer(sp.together(expr))).rem(relations)

    def sin(x):
        if isinstance(x, sp.atan):  # sin arctan t = t/√(1 + t²)
            assert vanishes(1 + x.args[0] ** 2 - (sigma_s / p) ** 2)
            return x.args[0] * p / sigma_s
        if x == theta:
            return sigma
        angles = {wire: kappa * v / 2, lead: kappa * (sigma_u - sigma_s) / sigma / 2}
        (turn,) = (base**n for base, angle in angles.items() for n in (1, 2) if vanishes(x - n * angle))
        return (turn - 1 / turn) / (2 * sp.I)

    on = SimpleNamespace(
        sin=sin,
        cos={theta: v}.__getitem__,
        sqrt=lambda x: next(root for root, square in squares.items() if vanishes(x - square)),
        arctan=sp.atan,
        square=lambda x: x**2,
        reciprocal=lambda x: 1 / x,
    )
    u = sigma_u / sigma
    waves = [(1, u - v, 1, wire**2), (1, u + v, -1, wire**-2), (-2 * b, sigma_s / sigma, 0, lead**2)]
    assert all(vanishes(r**2 - p**2 - (u * v - place) ** 2) for _, r, place, _ in waves)

    def modulus_squared(weight):
        terms = [(size * weight(r, place), phase) for size, r, place, phase in waves]
        return sum(size * phase for size, phase in terms) * sum(size / phase for size, phase in terms)

    weights = [lambda r, _: p / r, lambda r, place: (u * v - place) / r] if field == "E" else [lambda *_: 1]
    difference = strength_squared(field, kappa, b, 1 - b, p, theta, on) - sum(map(modulus_squared, weights))
    assert vanishes(difference)


@seeded
@given(FIELDS, ARMS, decades(-9, 12), ANGLES)
def test_a_point_agrees_with_the_closed_form_and_keeps_to_the_bound(field, l, p, angle):
    truth = three_waves(field, l, p, angle)
    with ctx.workprec(128):
        kappa = 2 * arb.pi() * l
        square, bound = FieldLimit(field, kappa, arb(1)).square_at(p, angle), strength_bound(field, kappa, arb(p))
        assert square.overlaps(truth * truth)
        assert square.rad() < 1e-20 * bound**2
        assert not truth > bound


@seeded
@given(FIELDS, ARMS, decades(-9, 12), ANGLES, decades(-6, 0), decades(-6, 0), UNIT, UNIT, st.integers(8, 128))
def test_a_box_encloses_every_point_in_it(field, l, far, high, depth, width, outward, upward, prec):
    box = Box(far * (1 - depth / 2), far, high * (1 - width * 0.999), high)
    with ctx.workprec(prec):
        limit = FieldLimit(field, 2 * arb.pi() * l, arb(1))
        enclosure = limit.square_at(*box.centre) + sum(limit.spread(box)) * arb(0, 1)
    p = min(box.far, box.near + outward * (box.far - box.near))
    truth = three_waves(field, l, p, min(box.high, box.low + upward * (box.high - box.low)))
    with ctx.workprec(400):
        assert not enclosure.is_finite() or enclosure.overlaps(truth * truth)


def test_the_spread_is_the_slope_times_the_size_of_a_small_box():
    with ctx.workprec(128):
        limit = FieldLimit("E", arb(2), arb(1))
        outward, upward = limit.spread(Box(0.5, 0.500002, 0.3, 0.300002))
        corner = limit.square_at(0.5, 0.3)
        changes = [abs(float(limit.square_at(*point) - corner)) for point in ((0.500001, 0.3), (0.5, 0.300001))]
    assert [float(outward), float(upward)] == pytest.approx(changes, rel=1e-2)


@seeded
@given(st.floats(0.1, 9), st.floats(-9, 9), decades(-9, -0.5), st.floats(-1, 1), st.integers(4, 128))
def test_duals_contain_the_derivatives(x, y, radius, offset, prec):
    with ctx.workprec(prec):
        a, c = Dual(arb(x, radius), arb(1), arb(0)), Dual(arb(y, radius), arb(0), arb(1))
        result = (a * c).sin() + (c / a).arctan() - a.sqrt() * 3 + (c.square() + 1).reciprocal() + (c - 2).cos()
    with ctx.workprec(400):
        x, y = x + arb(radius) * offset, y - arb(radius) * offset
        value = (x * y).sin() + (y / x).atan() - 3 * x.sqrt() + 1 / (y * y + 1) + (y - 2).cos()
        dx = y * (x * y).cos() - y / (x * x + y * y) - 3 / (2 * x.sqrt())
        dy = x * (x * y).cos() + x / (x * x + y * y) - 2 * y / (y * y + 1) ** 2 - (y - 2).sin()
        for ball, truth in ((result.value, value), (result.dx, dx), (result.dy, dy)):
            assert not ball.is_finite() or ball.overlaps(truth)
