"""Powers, exponentials, logarithms and moduli of series, on the principal branches."""

from fractions import Fraction
from math import factorial

from emproof.verify.algebra.constants import constant_floor
from emproof.verify.algebra.regularity import is_off_cut
from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import ONE, PI, ZERO, Expr, I, call, multiply, wrap
from emproof.verify.series.asymptotic.scales import UNIT, Scale, key_scale, scale_key
from emproof.verify.series.asymptotic.series import Arithmetic, Series, TooShort, oscillates

HALF = wrap(Fraction(1, 2))
_BOUNDED = Series(errors=frozenset({UNIT}), real=True)


def _factored(ring: Arithmetic, series: Series) -> tuple[Scale, Expr, Series]:
    """The series as scale * coefficient * (1 + small)."""
    scale, coefficient, rest = ring.leading(series)
    if not ring.keeps_off_zero(coefficient):
        raise Unsettled(f"the leading coefficient {coefficient} may be zero")
    return scale, coefficient, ring.scaled(rest, 1 / coefficient)


def _binomial_series(ring: Arithmetic, small: Series, exponent: Expr) -> Series:
    return ring.compose(lambda k: multiply(*((exponent - step) / (step + 1) for step in range(k))), small)


def reciprocal(ring: Arithmetic, series: Series, *, nonzero: bool = False) -> Series:
    """1/series. With `nonzero`, the caller answers for the leading coefficient not being zero."""
    scale, coefficient, rest = ring.leading(series)
    if not (nonzero or ring.keeps_off_zero(coefficient)):
        raise Unsettled(f"the leading coefficient {coefficient} may be zero")
    inverse = _binomial_series(ring, ring.scaled(rest, 1 / coefficient), -ONE)
    return ring.scaled(inverse, 1 / coefficient, ring.power(scale, -ONE)).real_if(series.real)


def whole_power(ring: Arithmetic, series: Series, exponent: int) -> Series:
    if exponent < 2:
        return series if exponent else ring.constant(ONE)
    half = whole_power(ring, series, exponent // 2)
    square = ring.multiply(half, half)
    return ring.multiply(square, series) if exponent % 2 else square


def _is_below_cut(ring: Arithmetic, series: Series, coefficient: Expr) -> bool:
    """Whether the function nears the negative axis from below, where its argument tends to -pi and not to pi."""
    if oscillates(coefficient):
        if ring.sign_off_zero(coefficient) == 1:
            return False
    elif series.real or is_off_cut(ring.algebra, coefficient):
        return False
    elif ring.sign_off_zero(coefficient) == -1 and (side := ring.sign(ring.termwise("im", series))) is not None:
        return side < 0
    raise Unsettled("the side of a branch cut is not settled")


def logarithm(ring: Arithmetic, series: Series) -> Series:
    scale, coefficient, small = _factored(ring, series)
    constant = call("log", coefficient) - (2 * PI * I if _is_below_cut(ring, series, coefficient) else ZERO)
    head = ring.collect([(UNIT, constant), *((key_scale(key), rate) for key, rate in scale)], (), False)
    tail = ring.compose(lambda k: wrap(Fraction((-1) ** (k - 1), k) if k else 0), small)
    return ring.add(head, tail).real_if(series.real and ring.sign_off_zero(coefficient) == 1)


def real_power(ring: Arithmetic, series: Series, exponent: Expr) -> Series:
    """The series to an exponent that is real and constant."""
    positive = ring.algebra.is_positive(exponent)
    if positive and not series.terms:
        return Series(errors=frozenset(ring.power(error, exponent) for error in series.errors))
    scale, coefficient, rest = ring.leading(series)
    if positive and not ring.keeps_off_zero(coefficient):
        if not (series.real or ring.algebra.holds(coefficient, AT_LEAST_ZERO)):
            raise Unsettled("the side of a branch cut is not settled")
        # Hölder continuity, which a zero of the coefficient does not spoil.
        errors = [*rest.scales, *(ring.power(small, exponent) for small in rest.scales)]
        head = ring.collect([(UNIT, coefficient**exponent)], errors, False)
        return ring.scaled(head, ONE, ring.power(scale, exponent))
    scale, coefficient, small = _factored(ring, series)
    turn = call("exp", -2 * PI * I * exponent) if _is_below_cut(ring, series, coefficient) else ONE
    power = ring.scaled(
        _binomial_series(ring, small, exponent), coefficient**exponent * turn, ring.power(scale, exponent)
    )
    return power.real_if(series.real and ring.sign_off_zero(coefficient) == 1)


def exponential(ring: Arithmetic, series: Series) -> Series:
    try:
        large, constant, small = ring.split(series)
        if any(map(oscillates, large.values())):
            raise Unsettled("an exponent oscillates ever more widely")
    except Unsettled:
        scale, coefficient, _ = ring.leading(ring.termwise("re", series))
        if ring.compare(scale, UNIT) != 1 or oscillates(coefficient) or ring.sign_off_zero(coefficient) != -1:
            raise
        return Series(errors=frozenset({ring.build([(scale_key(scale), coefficient / 2)])}), real=series.real)
    growth = ring.build((scale_key(scale), call("re", rate)) for scale, rate in large.items())
    turning = sum((ring.tidy(call("im", rate)) * ring.phase(scale) for scale, rate in large.items()), ZERO)
    tail = ring.compose(lambda k: wrap(Fraction(1, factorial(k))), small)
    return ring.scaled(tail, call("exp", constant + I * turning), growth).real_if(series.real)


def sine(ring: Arithmetic, function: str, series: Series) -> Series:
    """sin or cos."""
    try:
        forward, backward = (exponential(ring, ring.scaled(series, side * I)) for side in (1, -1))
    except Unsettled:
        if series.real:
            return _BOUNDED
        raise
    weights = (HALF, HALF) if function == "cos" else (-I / 2, I / 2)
    return ring.add(ring.scaled(forward, weights[0]), ring.scaled(backward, weights[1])).real_if(series.real)


def squared_modulus(ring: Arithmetic, series: Series) -> Series:
    return ring.multiply(series, ring.termwise("conjugate", series)).real_if(True)


def modulus(ring: Arithmetic, series: Series) -> Series:
    if not series.terms:
        return series.real_if(True)
    scale, coefficient, rest = ring.leading(series)
    size = call("abs", coefficient)
    if not ring.keeps_off_zero(coefficient):  # the triangle inequality
        return ring.scaled(ring.collect([(UNIT, size)], rest.scales, True), ONE, scale)
    relative = ring.add(ring.constant(ONE), ring.scaled(rest, 1 / coefficient)).real_if(series.real)
    if not series.real:
        relative = real_power(ring, squared_modulus(ring, relative), HALF)
    return ring.scaled(relative, size, scale).real_if(True)


def signum(ring: Arithmetic, series: Series) -> Series:
    if not series.scales:
        return series
    if not series.terms or not ring.keeps_off_zero(ring.leading(series)[1]):
        return Series(errors=_BOUNDED.errors, real=series.real)
    if series.real:
        return ring.constant(call("sign", ring.leading(series)[1]))
    return ring.multiply(series, reciprocal(ring, modulus(ring, series)))


def floor(ring: Arithmetic, series: Series) -> Series:
    if not series.real:
        raise Unsettled("the operand of floor is not shown to be real")
    try:
        large, constant, small = ring.split(series)
    except TooShort:
        return ring.add(series, _BOUNDED)
    if not large and ring.algebra.span(constant).integer:
        side = ring.sign(small)
        if side is None:
            return _BOUNDED
        return ring.constant(constant - 1 if side < 0 else constant)
    whole = None if large or constant.symbols else constant_floor(constant)
    if whole is not None and ring.algebra.is_positive(constant - whole):
        return ring.constant(wrap(whole))
    return ring.add(series, _BOUNDED)
