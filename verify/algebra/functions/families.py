"""Bessel and Legendre functions in normal form: recurrences bring each order down to two neighbours."""

from collections.abc import Callable
from fractions import Fraction
from math import factorial, floor

from emproof.verify.algebra.field import Field
from emproof.verify.algebra.functions.exponentials import exponential, sine_and_cosine
from emproof.verify.algebra.functions.gammas import gamma
from emproof.verify.algebra.functions.radicals import logarithm, rational_power
from emproof.verify.algebra.ring import AT_LEAST_ZERO, Generator, Ratio
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import call

BESSEL_RECURRENCES = "the recurrences and derivative rules of the Bessel functions"
BESSEL_WRONSKIAN = "the Wronskian of the Bessel functions"
LEGENDRE_RECURRENCES = "the recurrences and derivative rules of the Legendre functions"
BESSEL_CONNECTION = "the connection formulas of the Bessel functions"

_HALF = Fraction(1, 2)
_MAX_STEPS = 300
_MAX_ORDER_STEPS = 6  # each one doubles the work
_FIRST_KIND = {"bessely": "besselj", "yn": "jn", "besselk": "besseli"}

# (a, b, c) of a Z(v + 1) = b Z(v) + c Z(v - 1), as a function of the order v.
Recurrence = Callable[[Ratio], tuple[Ratio, Ratio, Ratio]]


def _split(order: Ratio) -> tuple[Ratio, int]:
    """An order as a base and a whole shift."""
    shift = floor(order.constant_term)
    if abs(shift) > _MAX_STEPS:
        raise Unsettled("an order is too high for the normal form")
    return order - shift, shift


def _climb(field: Field, rule: Recurrence, base: Ratio, below: Ratio, at: Ratio, shift: int) -> Ratio:
    """Z(base + shift) from Z(base - 1) and Z(base)."""
    for step in range(shift):
        a, b, c = rule(base + step)
        below, at = at, (b * at + c * below) / field.assume_nonzero(a)
    for step in range(-1, shift, -1):
        a, b, c = rule(base + step)
        below, at = (a * at - b * below) / field.assume_nonzero(c), below
    return at if shift >= 0 else below


def _minus_one_to(field: Field, power: Ratio) -> Ratio:
    return exponential(field, field.i * field.pi * power)


def bessel(field: Field, function: str, order: Ratio, x: Ratio) -> Ratio:
    """One of besselj, bessely, besseli, besselk, jn and yn."""
    if x.top.is_zero():
        return _bessel_at_zero(field, function, order)
    if function in ("besselj", "bessely") and (order - _HALF).is_integer:
        scale = rational_power(field, x, _HALF) * rational_power(field, field.pi / 2, -_HALF)
        return scale * bessel(field, {"besselj": "jn", "bessely": "yn"}[function], order - _HALF, x)
    if order.is_integer and x.leads_negative and function in ("besselj", "besseli", "jn", "yn"):
        return _minus_one_to(field, order + (function == "yn")) * bessel(field, function, order, -x)
    base, shift = _split(order)
    if function in ("jn", "yn") and not order.is_integer:
        scale = rational_power(field, field.assume_nonzero(x), -_HALF) * rational_power(field, field.pi / 2, _HALF)
        return scale * bessel(field, f"bessel{function[0]}", order + _HALF, x)
    if base.leads_negative or (base.rational or 0) > _HALF:
        return _of_opposite_order(field, function, -order, x)
    if function not in ("jn", "yn") and (turned := _of_turned_operand(field, function, order, x)):
        return turned
    field.lemmas.add(BESSEL_RECURRENCES)
    field.assume_nonzero(x)
    offset = _HALF if function in ("jn", "yn") else 0
    b_sign, c_sign = {"besseli": (-1, 1), "besselk": (1, 1)}.get(function, (1, -1))

    def rule(v: Ratio) -> tuple[Ratio, Ratio, Ratio]:
        return field.number(1), (v + offset) * 2 * b_sign / x, field.number(c_sign)

    return _climb(field, rule, base, *_bessel_pair(field, function, base, x), shift)


def _of_opposite_order(field: Field, function: str, order: Ratio, x: Ratio) -> Ratio:
    """The function at -order."""
    field.lemmas.add(BESSEL_CONNECTION)
    if function in ("jn", "yn"):
        other = bessel(field, "yn" if function == "jn" else "jn", order - 1, x)
        return _minus_one_to(field, order - int(function == "yn")) * other
    same = bessel(field, function, order, x)
    sine, cosine = sine_and_cosine(field, field.pi * order)
    same *= cosine if function in ("besselj", "bessely") else 1
    if function == "besselk" or sine.top.is_zero():
        return same
    partner = {"besselj": "bessely", "bessely": "besselj", "besseli": "besselk"}[function]
    weight = sine * 2 / field.pi if function == "besseli" else sine if function == "bessely" else -sine
    return same + weight * bessel(field, partner, order, x)


def _of_turned_operand(field: Field, function: str, order: Ratio, x: Ratio) -> Ratio | None:
    """The function at x = I^quarters * y in terms of y, if y is positive or the function has no cut."""
    is_imaginary = field.coefficients(x.top, field.i_index)[0].is_zero() and field.i_index not in field.used(x.bottom)
    for quarters in (1, -1) if is_imaginary else (2,) if x.is_real else ():
        y = x / field.i**quarters
        if order.is_integer and function not in _FIRST_KIND:
            if is_imaginary:
                return _turned(field, function, order, y, quarters)
        elif field.algebra.is_positive(y.to_expr()):
            return _turned(field, function, order, y, quarters)
    return None


def _turned(field: Field, function: str, order: Ratio, y: Ratio, quarters: int) -> Ratio:
    """By DLMF 10.11, 10.27 and 10.34."""
    field.lemmas.add(BESSEL_CONNECTION)
    turn, back = (_minus_one_to(field, order * Fraction(side * quarters, 2)) for side in (1, -1))

    def at_y(name: str) -> Ratio:
        return bessel(field, name, order, y)

    match function, quarters:
        case "besselj" | "besseli", 2:
            return turn * at_y(function)
        case "besselj" | "besseli", _:
            return turn * at_y("besselj" if function == "besseli" else "besseli")
        case "bessely", 2:
            return back * at_y("bessely") + field.i * (turn + back) * at_y("besselj")
        case "bessely", _:
            return field.i * quarters * turn * at_y("besseli") - back * at_y("besselk") * 2 / field.pi
        case _, 2:
            return back * at_y("besselk") - field.i * field.pi * at_y("besseli")
    return -back * field.pi / 2 * (at_y("bessely") + field.i * quarters * at_y("besselj"))


def _bessel_at_zero(field: Field, function: str, order: Ratio) -> Ratio:
    if function in _FIRST_KIND and (function != "yn" or field.algebra.holds(order.to_expr(), AT_LEAST_ZERO)):
        raise ZeroDivisionError
    if function not in _FIRST_KIND and order.rational == 0:
        return field.number(1)
    whole = function != "jn" and order.is_integer and order.rational is not None
    if function not in _FIRST_KIND and (whole or field.algebra.is_positive(order.to_expr())):
        return field.number(0)
    return field.opaque(function, (order, field.number(0)))


def _bessel_pair(field: Field, function: str, base: Ratio, x: Ratio) -> tuple[Ratio, Ratio]:
    """The function at the orders base - 1 and base."""
    if function in ("jn", "yn") and base.rational == 0:
        sine, cosine = sine_and_cosine(field, x)
        return (cosine / x, sine / x) if function == "jn" else (sine / x, -cosine / x)
    if function in ("besseli", "besselk") and base.rational == _HALF:
        scale = rational_power(field, x, -_HALF) * rational_power(field, field.pi * 2, -_HALF)
        up, down = exponential(field, x) * scale, exponential(field, -x) * scale
        return (up + down, up - down) if function == "besseli" else (down * field.pi, down * field.pi)
    first = _FIRST_KIND.get(function, function)
    first_below, first_at = (field.opaque(first, (order, x)) for order in (base - 1, base))
    if function == first:
        return first_below, first_at
    # Scaled so that the Wronskian is a relation between four generators alone.
    scale, sign = {"bessely": (field.pi * x / 2, -1), "yn": (x * x, -1), "besselk": (x, 1)}[function]

    def scaled(order: Ratio) -> Generator:
        expr = scale.to_expr() * call(function, order.to_expr(), x.to_expr())
        return Generator(expr, field.algebra.span(expr).real)

    field.lemmas.add(BESSEL_WRONSKIAN)
    at = field.atom(function, (base, x), lambda: field.adjoin(scaled(base)))
    below = field.atom(
        f"{function} below",
        (base, x),
        lambda: field.adjoin(scaled(base - 1), lambda g: first_at.top * g + sign * first_below.top * at.top - 1),
    )
    return below / scale, at / scale


def legendre(field: Field, degree: Ratio, order: Ratio, x: Ratio) -> Ratio:
    """The associated function; order 0 gives the plain one."""
    m = order.rational
    if m is not None and m.denominator == 1 and degree.is_integer and degree.rational is not None:
        if -degree.rational <= m < 0:
            n, k = int(degree.rational), int(-m)
            _split(degree)
            return legendre(field, degree, -order, x) * Fraction((-1) ** k * factorial(n - k), factorial(n + k))
        if 0 <= m <= _MAX_STEPS and degree.rational >= 0:
            return _legendre_polynomial(field, _split(degree)[1], int(m), x)
    if m == 0 and x.rational == 1:
        return field.number(1)
    if all(number.is_integer and field.algebra.holds(number.to_expr(), AT_LEAST_ZERO) for number in (degree, order)):
        if x.leads_negative:
            return _minus_one_to(field, degree + order) * legendre(field, degree, order, -x)
        if x.rational == 1 and field.algebra.is_positive(order.to_expr()):
            return field.number(0)
    if m == 0 and (degree + _HALF).leads_negative:
        return legendre(field, -degree - 1, order, x)
    field.lemmas.add(LEGENDRE_RECURRENCES)
    on_the_segment = field.algebra.holds(1 - x.to_expr() ** 2, AT_LEAST_ZERO)
    if m is not None and m.denominator == 1 and -_MAX_ORDER_STEPS <= m < 0 and on_the_segment:
        value = legendre(field, degree, -order, x) * (-1 if m % 2 else 1)
        for step in range(int(m) + 1, 1 - int(m)):
            value /= field.assume_nonzero(degree + step)
        return value
    if m is None and (near := _near_the_diagonal(field, degree, order, x)):
        return near
    if 1 <= order.constant_term <= _MAX_ORDER_STEPS and on_the_segment:
        lower = order - 1
        sine = rational_power(field, field.assume_nonzero(-x * x + 1), _HALF)
        same, below = legendre(field, degree, lower, x), legendre(field, degree - 1, lower, x)
        return ((degree - lower) * x * same - (degree + lower) * below) / sine
    if m != 0:
        if not on_the_segment:  # where conventions differ, no recurrence is taken for granted
            return field.opaque("assoc_legendre", (degree, order, x))
        field.assume_nonzero(-x * x + 1)
    base, shift = _split(degree)
    pair = (field.opaque(*_legendre_call(n, order, x)) for n in (base - 1, base))
    return _climb(field, _legendre_rule(order, x), base, next(pair), next(pair), shift)


def _near_the_diagonal(field: Field, degree: Ratio, order: Ratio, x: Ratio) -> Ratio | None:
    """For a whole order that differs from the degree by a constant."""
    gap = (degree - order).rational
    if gap is None or gap.denominator != 1 or not order.is_integer:
        return None
    if not all(field.algebra.holds(number.to_expr(), AT_LEAST_ZERO) for number in (degree, order)):
        return None
    if gap < 0:
        return field.number(0)
    size = logarithm(field, field.number(-2)) + logarithm(field, field.assume_nonzero(-x * x + 1)) / 2
    start = exponential(field, order * size) * gamma(field, order + _HALF) * rational_power(field, field.pi, -_HALF)
    return _climb(field, _legendre_rule(order, x), order, field.number(0), start, _split(degree - order)[1])


def _legendre_call(degree: Ratio, order: Ratio, x: Ratio) -> tuple[str, tuple[Ratio, ...]]:
    return ("legendre", (degree, x)) if order.rational == 0 else ("assoc_legendre", (degree, order, x))


def _legendre_rule(order: Ratio, x: Ratio) -> Recurrence:
    return lambda v: (v - order + 1, (v * 2 + 1) * x, -v - order)


def _legendre_polynomial(field: Field, degree: int, order: int, x: Ratio) -> Ratio:
    if order > degree:
        return field.number(0)
    start = field.number(Fraction((-1) ** order * factorial(2 * order), 2**order * factorial(order)))
    rule = _legendre_rule(field.number(order), x)
    polynomial = _climb(field, rule, field.number(order), field.number(0), start, degree - order)
    return polynomial * rational_power(field, -x * x + 1, Fraction(order, 2))
