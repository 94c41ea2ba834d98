"""The gamma function in normal form, by the functional equation, reflection and multiplication."""

from fractions import Fraction

from emproof.verify.algebra.field import Field
from emproof.verify.algebra.functions.exponentials import exponential, sine_and_cosine
from emproof.verify.algebra.functions.radicals import logarithm, rational_power
from emproof.verify.algebra.ring import Ratio, to_fraction
from emproof.verify.errors import Unsettled

_HALF = Fraction(1, 2)
_MAX_STEPS = 300
_MAX_MULTIPLE = 6


def _shifted(value: Ratio, x: Ratio, shift: int) -> Ratio:
    """gamma(x + shift) from gamma(x), where both are defined."""
    if abs(shift) > _MAX_STEPS:
        raise Unsettled("a gamma function is too far shifted for the normal form")
    for step in range(shift):
        value *= x + step
    for step in range(-1, shift - 1, -1):
        value /= x + step
    return value


def gamma(field: Field, x: Ratio) -> Ratio:
    if x.rational is not None and x.rational.denominator <= 2 and abs(x.rational) < _MAX_STEPS:
        start = x.rational % 1 or 1
        value = field.number(1) if start == 1 else rational_power(field, field.pi, _HALF)
        return _shifted(value, field.number(start), int(x.rational - start))
    if x.rational is not None and x.rational.denominator % 4 == 2 and abs(x.rational) < _MAX_STEPS:
        below = x - _HALF  # whose denominator is odd
        return gamma(field, below * 2) / gamma(field, below) / _multiplier(field, below * 2, 2)
    if 1 < (multiple := _multiple(field, x)) <= _MAX_MULTIPLE:
        product = _multiplier(field, x, multiple)
        for step in range(multiple):
            product *= gamma(field, (x + step) / multiple)
        return product
    return _by_known_values(field, x) or field.opaque("gamma", (x,))


def _multiple(field: Field, x: Ratio) -> int:
    """The k for which x varies k times as fast as the common unit of such operands: 2 for 2*n + 1 beside n."""
    varying = x - x.constant_term
    if varying.top.is_zero():
        return 1
    rate = to_fraction(varying.top.leading_coefficient())
    return abs(field.in_units(("gamma", (varying / rate).to_expr()), rate)[1])


def _multiplier(field: Field, x: Ratio, multiple: int) -> Ratio:
    """gamma(x) over the product of gamma((x + k)/multiple) for 0 <= k < multiple. Their poles are the same."""
    power = exponential(field, (x - _HALF) * logarithm(field, field.number(multiple)))
    return power * rational_power(field, field.pi * 2, Fraction(1 - multiple, 2))


def _by_known_values(field: Field, x: Ratio) -> Ratio | None:
    """gamma(x) from a generator whose operand differs from x or -x by an integer."""
    for (known,), value in field.atoms("gamma"):
        shift, total = (x - known).rational, (x + known).rational
        if shift is not None and shift.denominator == 1:
            return _shifted(value, known, int(shift))
        if total is not None and total.denominator == 1:
            sine = sine_and_cosine(field, field.pi * known)[0]
            if total > 1:  # else the two are defined together only off the integers
                if known.is_integer or not _is_seldom_whole(field, known):
                    continue
                field.assume_nonzero(sine)
            return _shifted(field.pi / sine / value, -known + 1, int(total) - 1)
    return None


def _is_seldom_whole(field: Field, x: Ratio) -> bool:
    """A heuristic. Where whole symbols often make x an integer, reflection would too often divide by zero."""
    names = x.to_expr().symbols
    return not any(field.algebra.domain[name].integer for name in names) or (x - _HALF).is_integer
