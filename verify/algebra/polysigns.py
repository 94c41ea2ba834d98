"""The signs that a polynomial in real generators can take, and the zeros that only signs can show."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple, cast

from flint import acb, fmpq_poly

from emproof.verify.algebra import spans
from emproof.verify.algebra.constants import constant_ball, constant_sign
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.ring import Poly, Ratio, factorised, to_fmpq
from emproof.verify.algebra.signs import (
    ABOVE_ZERO,
    ANY_SIGN,
    AT_MOST_ZERO,
    BELOW_ZERO,
    JUST_ZERO,
    NOT_ZERO,
    Signs,
    add_signs,
    multiply_signs,
)
from emproof.verify.balls.evaluate import exact_fraction, rational_ball
from emproof.verify.language.tree import Expr

_MAX_TERMS = 400
_MAX_COEFFICIENTS = 60_000
_MAX_PIECES = 16
_MAX_DEPTH = 5


class _End(NamedTuple):
    at: Fraction | None  # None if it is infinite
    open: bool


def ratio_signs(field: Field, value: Ratio) -> Signs | None:
    """The signs that `value` may take; None if one of its generators is not real."""
    top, bottom = poly_signs(field, value.top), poly_signs(field, value.bottom, denominator=True)
    return None if top is None or bottom is None else multiply_signs(top, bottom)


def poly_signs(field: Field, poly: Poly, depth: int = 0, *, denominator: bool = False) -> Signs | None:
    """As `ratio_signs`. A `denominator` is known not to be zero."""
    if not field.is_real(poly):
        return None
    if poly.is_zero():
        return JUST_ZERO
    if len(poly) > 50 * _MAX_TERMS:
        return ANY_SIGN
    content, factors = factorised(poly)
    signs = ABOVE_ZERO if content > 0 else BELOW_ZERO
    for factor, power in factors:
        own = _factor_signs(field, factor, depth)
        signs = multiply_signs(signs, own if power % 2 else frozenset(map(abs, own)))
    if signs >= NOT_ZERO and len(factors) > 1:  # two factors may change sign together
        signs &= _coefficient_signs(field, poly)
    return (signs - {0} or NOT_ZERO) if denominator else signs


def _factor_signs(field: Field, poly: Poly, depth: int) -> Signs:
    if len(poly) > _MAX_TERMS:
        return ANY_SIGN
    key = str(poly)
    if key not in field.known_signs:
        signs = ANY_SIGN
        for found in _estimates(field, poly, depth):
            signs &= found
            if len(signs) == 1:
                break
        field.known_signs[key] = signs
    return field.known_signs[key]


def _estimates(field: Field, poly: Poly, depth: int) -> Iterator[Signs]:
    """True bounds on the sign, the cheap ones first."""
    expr, used = field.to_expr(poly), field.used(poly)
    # Balls alone, since the exact test for zero may be the caller.
    if not expr.symbols and _ball_excludes_zero(expr) and (sign := constant_sign(expr)) is not None:
        yield frozenset({sign})
    yield _coefficient_signs(field, poly)
    yield field.algebra.span_signs(expr) or ANY_SIGN
    if len(used) == 1:
        yield _univariate_signs(field, poly, used[0])
    if depth < _MAX_DEPTH:
        index = next((index for index in used if _is_square_root(field, index)), None)
        if index is not None:
            yield _radical_signs(field, poly, index, depth + 1)
        for index in used:
            if poly.degrees()[index] == 2 and len(used) > 1 and depth < 2:
                yield _quadratic_signs(field, poly, index, depth + 1)


def _ball_excludes_zero(constant: Expr) -> bool:
    return any(not constant_ball(constant, bits).contains(0) for bits in (64, 1024))


def _rational_end(end: Expr | None, is_open: bool, side: int) -> _End:
    """A rational end at or beyond `end`: below it for `side` -1, and above it for 1."""
    if end is None or end.rational is not None:
        return _End(None if end is None else end.rational, is_open)
    ball = constant_ball(end).real
    if not (2.0**-200 < abs(ball) < 2**200):
        return _End(Fraction(0) if side * ball < 0 else None, True)
    return _End(exact_fraction(ball) + 2 * side * exact_fraction(ball.rad()) + Fraction(side, 2**300), True)


def _ends(field: Field, index: int) -> tuple[_End, _End]:
    generator = field.generators[index]
    span = spans.clip(field.algebra.real_span(generator.expr), spans.signs_span(generator.signs))
    return _rational_end(span.low, span.low_open, -1), _rational_end(span.high, span.high_open, 1)


def _pieces(field: Field, poly: Poly, index: int) -> list[tuple[_End, _End]]:
    """The generator's range, cut at zero. An even polynomial needs one half only."""
    low, high = _ends(field, index)
    if (low.at is not None and low.at >= 0) or (high.at is not None and high.at <= 0):
        return [(low, high)]
    zero = _End(Fraction(0), 0 not in field.generators[index].signs)
    even = all(exponents[index] % 2 == 0 for exponents in poly.monoms())
    symmetric = low.open == high.open and low.at == (None if high.at is None else -high.at)
    return [(zero, high)] if even and symmetric else [(low, zero), (zero, high)]


def _coefficient_signs(field: Field, poly: Poly) -> Signs:
    """Map each generator's range to t >= 0; then coefficients of one sign show the sign (Bernstein's form)."""
    used, degrees = field.used(poly), poly.degrees()
    if len(poly) > _MAX_TERMS:
        return ANY_SIGN
    choices = [_pieces(field, poly, index) for index in used]
    if prod(map(len, choices)) > _MAX_PIECES:
        return ANY_SIGN
    signs: Signs = frozenset()
    for box in product(*choices):
        mapped, corners = poly, []
        for index, (low, high) in zip(used, box, strict=True):
            if len(mapped) * (degrees[index] + 1) > _MAX_COEFFICIENTS:
                return ANY_SIGN
            mapped, reached = _to_half_line(field, mapped, index, low, high)
            corners.append([(index, power) for power in reached])
        signs |= _signs_on_orthant(mapped, [corner for corner in corners if corner])
        if signs >= NOT_ZERO:
            return ANY_SIGN
    return signs


def _to_half_line(field: Field, poly: Poly, index: int, low: _End, high: _End) -> tuple[Poly, list[int]]:
    """The polynomial in t times a positive factor, and the powers of t that alone remain at a closed end."""
    t, coefficients = field.context.gen(index), field.coefficients(poly, index)
    degree = max(len(coefficients) - 1, 0)
    if low.at is not None and high.at is not None:
        top, bottom = t * to_fmpq(high.at) + to_fmpq(low.at), t + 1
        reached = [power for power, end in ((0, low), (degree, high)) if not end.open]
    else:
        (start, is_open), direction = (low, 1) if low.at is not None else (high, -1)
        assert start is not None
        top, bottom = t * direction + to_fmpq(start), field.one
        reached = [] if is_open else [0]
    total, scale = 0 * t, field.one
    for coefficient in reversed(coefficients):  # Horner's rule
        total, scale = total * top + coefficient * scale, scale * bottom
    return total, reached


def _signs_on_orthant(poly: Poly, corners: list[list[tuple[int, int]]]) -> Signs:
    """The signs for all t >= 0. `corners` has the index and power for each closed end of each generator.

    Zero is excluded if a term remains at each combination of closed ends.
    """
    signs = frozenset(1 if coefficient > 0 else -1 for coefficient in poly.coeffs())
    if len(signs) != 1:
        return ANY_SIGN if signs else JUST_ZERO
    present = {tuple(int(exponents[corner[0][0]]) for corner in corners) for exponents in poly.monoms()}
    strict = all(tuple(power for _, power in corner) in present for corner in product(*corners))
    return signs if strict else signs | {0}


def _univariate_signs(field: Field, poly: Poly, index: int) -> Signs:
    """The sign at one point, if no root lies in the generator's range."""
    (low, _), (high, _) = _ends(field, index)
    line = fmpq_poly([part.leading_coefficient() for part in field.coefficients(poly, index)])
    for root, _ in cast("list[tuple[acb, int]]", line.complex_roots()):  # the stub leaves out the multiplicities
        below = low is not None and root.real < rational_ball(low)
        above = high is not None and root.real > rational_ball(high)
        if root.imag.contains(0) and not (below or above):
            return ANY_SIGN
    inside = next((end for end in (low, high) if end is not None), 0)
    return ABOVE_ZERO if line(to_fmpq(inside)) > 0 else BELOW_ZERO


def _is_square_root(field: Field, index: int) -> bool:
    return field.generators[index].degree == 2


def _halves(field: Field, poly: Poly, index: int) -> tuple[Poly, Poly, Poly]:
    """a, b*g and a^2 - (b*g)^2, where the polynomial is a + b*g and g^2 is free of g."""
    a = field.coefficients(poly, index)[0]
    return a, poly - a, field.reduce(field.times(a, a) - field.times(poly - a, poly - a))


def _radical_signs(field: Field, poly: Poly, index: int, depth: int) -> Signs:
    """Of two summands, the one with the larger square gives the sign."""
    a, rest, squares = _halves(field, poly, index)
    if a.is_zero():
        return ANY_SIGN
    first, second = (poly_signs(field, part, depth) or ANY_SIGN for part in (a, rest))
    if first >= NOT_ZERO and second >= NOT_ZERO:
        return ANY_SIGN
    if len(together := add_signs(first, second)) == 1:
        return together
    order = poly_signs(field, squares, depth) or ANY_SIGN
    signs: Signs = frozenset()
    if 1 in order:
        signs |= first - {0}
    if -1 in order:
        signs |= second - {0}
    if 0 in order:
        signs |= (first & second) | {0}
    return signs & together


def _quadratic_signs(field: Field, poly: Poly, index: int, depth: int) -> Signs:
    """Without a positive discriminant, a quadratic in one generator has the sign of its leading coefficient."""
    c, b, a = field.coefficients(poly, index)
    leading = poly_signs(field, a, depth) or ANY_SIGN
    if len(leading) > 1 or 0 in leading:
        return ANY_SIGN
    discriminant = poly_signs(field, field.reduce(b * b - 4 * a * c), depth) or ANY_SIGN
    return leading | (discriminant & JUST_ZERO) if discriminant <= AT_MOST_ZERO else ANY_SIGN


def vanishes(field: Field, poly: Poly, depth: int = 0) -> bool:
    """Zero as it stands, or because a factor is a sum of two terms with equal squares and opposite signs."""
    if poly.is_zero():
        return True
    parts = field.ratio(poly).parts()
    if parts is None or depth > _MAX_DEPTH or len(poly) > 10 * _MAX_TERMS:
        return False
    if not field.is_real(poly):
        return all(vanishes(field, part.top, depth) for part in parts)
    for factor, _ in factorised(poly)[1]:
        roots = [index for index in field.used(factor) if _is_square_root(field, index)]
        if roots and any(field.generators[index].kind != "sin" for index in roots):
            a, rest, squares = _halves(field, factor, roots[0])
            if vanishes(field, squares, depth + 1) and _are_opposed(field, a, rest):
                return True
    return False


def _are_opposed(field: Field, first: Poly, second: Poly) -> bool:
    apart = multiply_signs(*(poly_signs(field, poly) or ANY_SIGN for poly in (first, second)))
    return apart <= AT_MOST_ZERO or (poly_signs(field, field.reduce(first * second)) or ANY_SIGN) <= AT_MOST_ZERO
