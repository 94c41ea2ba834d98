"""Every expansion of every record, with its remainder, against mpmath."""

from dataclasses import replace
from fractions import Fraction
from itertools import islice

import mpmath as mp
import pytest
from flint import acb, arb, ctx

from emproof.verify.balls.evaluate import evaluate
from emproof.verify.errors import Unsettled
from emproof.verify.functions.expansions.fields import AT_MOST_ONE, BOUNDED
from emproof.verify.functions.expansions.table import EXPANSIONS
from emproof.verify.functions.formulas import holds
from emproof.verify.functions.table import FUNCTIONS
from emproof.verify.language.tree import I, wrap
from emproof.verify.series.coefficients import ball_coefficients, coefficient_bound, wide_ball
from emproof.verify.series.formulas import written_out

from .references import REFERENCES, TESTED_ELSEWHERE
from .sampling import calls, is_regular, lies_in, number, truth

BITS, DIGITS = 300, 45
TESTED = [f for f in FUNCTIONS.values() if not f.name.startswith(TESTED_ELSEWHERE) and f.name in REFERENCES]
FORMS = [pytest.param(f, form, id=f"{f.call} at {form.at}") for f in TESTED for form in f.expansions.forms]
DISC = acb(arb(0, 1), arb(0, 1))


@pytest.fixture(autouse=True)
def precision():
    with mp.workdps(DIGITS), ctx.workprec(BITS):
        yield


def ball(expr):
    return evaluate(expr, {}, BITS)


def real(x):
    return mp.mpf(tuple(map(int, x.mid().man_exp())))


def mpmath_value(node):
    operands = [point(ball(arg)) for arg in node.args]
    if node.op == "assoc_legendre":  # mpmath's own takes a cancellation near 1 for a zero
        n, m, x = operands
        return (-mp.sqrt(1 - x * x)) ** m * mp.diff(lambda t: mp.legendre(n, t), x, int(m))
    return REFERENCES[node.op](*operands)


def point(z):
    return mp.mpc(real(z.real), real(z.imag)) if not z.imag.is_zero() else real(z.real)


def holds_value(enclosure, value):
    return abs(point(enclosure) - value) <= real(enclosure.rad()) + 1e-25 * abs(value) + 1e-40


def near(form, distance):
    """Points at that distance from the form's place, or at its reciprocal towards infinity."""
    if "oo" in form.at:
        return [(0, wrap((1 if form.at == "oo" else -1) / distance))]
    places = (-2, 0, 1, 3) if form.at == "whole" else (int(form.at[0] + form.at[1:].rstrip("+-")),)
    directions = {"+": (1,), "-": (-1,)}.get(form.at[-1], (1, -1, (3 + 4 * I) / 5))
    return [(p, p + wrap(distance) * direction) for p in places for direction in directions]


def samples(function, form, distance):
    index = function.operands.index(form.operand)
    for fixed in calls(function, form.where, 20):
        for place, x in near(form, distance):
            node = fixed.with_operand(index, x)
            if holds(node, form.where, lies_in) and not ball(node).is_zero():
                yield node, place


def compared(form, node, place, count):
    """The formula's ball with each s and O in the unit square, and mpmath's value; None if there is no formula."""
    try:
        formula = written_out(form.text, node, place, count)
        value = mpmath_value(node)
    except (Unsettled, ZeroDivisionError, ValueError):
        return None
    enclosure = evaluate(formula, {AT_MOST_ONE.name: DISC, BOUNDED.name: DISC}, BITS)
    assert ball(node).is_finite() or not enclosure.is_finite(), f"{node} is undefined, but has a formula"
    return (enclosure, value, BOUNDED.name in formula.symbols) if enclosure.is_finite() else None


def failures(function, form):
    """A proved remainder holds from where it is promised. An O(...) is off by no more than a constant, however near."""
    results = []
    nearest = Fraction(1, 20 if form.operand != "x" else 500 if "oo" in form.at else 10**6)
    for distance, count in ((Fraction(1, 2), 2), (Fraction(1, 9), 5), (nearest, 3)):
        found = ((node, compared(form, node, place, count)) for node, place in samples(function, form, distance))
        for node, (enclosure, value, is_order) in islice(((node, c) for node, c in found if c), 5):
            if is_order and enclosure.rad() * 1000 < abs(enclosure):
                enclosure = enclosure.mid() + (enclosure - enclosure.mid()) * 200
            if not is_order or distance == nearest:
                results.append((holds_value(enclosure, value), node, count))
    assert results
    return [result for result in results if not result[0]]


def test_each_expansion_belongs_to_a_record():
    for name, known in EXPANSIONS.items():
        assert any(function.expansions is known for function in FUNCTIONS.values()), name


@pytest.mark.parametrize(("function", "form"), FORMS)
def test_a_local_form_holds_within_its_remainder(function, form):
    assert not failures(function, form)


@pytest.mark.parametrize(
    ("name", "right", "wrong"), [("erfc", "s*c", "s*c/4"), ("Ei", "rising(1, k), 1/x, O", "rising(2, k), 1/x, O")]
)
def test_a_wrong_term_or_remainder_is_noticed(name, right, wrong):
    function = FUNCTIONS[name, 1]
    form = next(form for form in function.expansions.forms if right in form.text.replace("2*s*c", ""))
    assert failures(function, replace(form, text=form.text.replace(right, wrong)))


def in_one_operand(node, place):
    operands = [point(ball(arg)) for arg in node.args]
    return lambda x: REFERENCES[node.op](*operands[:place], x, *operands[place + 1 :]), operands[place]


def regular_calls(function, where="", count=2):
    found = (node for node in calls(function, where, 30) if is_regular(function, node) and truth(node) is not None)
    return islice((node for node in found if number(node.args[function.argument])), count)


@pytest.mark.parametrize("function", [f for f in TESTED if f.cuts and len(f.operands) < 5], ids=lambda f: f.call)
def test_taylor_coefficients_sum_to_the_values_nearby(function):
    """On a ball too, whose coefficients must hold those of its edge."""
    place, step, tested = function.argument, arb(2) ** -14, 0
    for node in regular_calls(function):
        operands, (reference, x) = list(map(ball, node.args)), in_one_operand(node, place)
        with ctx.workprec(96):
            found = ball_coefficients(function, operands, place, 5)
            wide = [z + step + DISC * step if k == place else z for k, z in enumerate(operands)]
            across, value = ball_coefficients(function, wide, place, 5), wide_ball(function, wide, place)
        if found[-1].is_finite():
            total, nearby = point(sum(c * step**k for k, c in enumerate(found))), reference(x + real(step))
            assert abs(total - nearby) < 1e-15 * (1 + max(abs(point(c)) for c in found)), node
            assert all(a.overlaps(b) for a, b in zip(found, across, strict=True)), node
            assert not value.is_finite() or holds_value(value, nearby), node
            tested += 1
    assert tested


@pytest.mark.parametrize(
    "function",
    [f for f in TESTED if f.expansions.derivative_bound or f.expansions.monotone_derivatives],
    ids=lambda f: f.call,
)
def test_a_bound_on_the_derivatives_holds_between_its_ends(function):
    place = function.argument
    for node in regular_calls(function, "x: real", 6):
        operands = list(map(ball, node.args))
        x = operands[place].real.mid()
        for k in (1, 2, 5):
            bound = coefficient_bound(function, operands, place, ((x - 0.125).mid(), (x + 0.125).mid()), k)
            assert bound.overlaps(ball_coefficients(function, operands, place, k + 1)[k]), (node, k)


@pytest.mark.parametrize("function", [f for f in TESTED if f.expansions.wide_in_order], ids=lambda f: f.call)
def test_a_wide_ball_of_orders_holds_its_values(function):
    for x in (acb(0.25), acb(3, -2)):
        enclosure = function.expansions.wide_in_order(acb(arb(2, 1), arb(0, 1)), x)
        assert all(holds_value(enclosure, REFERENCES[function.name](n, point(x))) for n in (1, 2.5, 3 + 1j, 3 - 1j))
