"""What the ball functions share.

Each works at the current precision, and its result contains the true value for every point of the input balls. A
result that is not finite means "could not enclose", which a pole and a lack of precision both cause.
"""

from collections.abc import Callable

from flint import acb, arb

NAN = acb("nan", "nan")
_MAX_INTEGER_BITS = 1000


def exact_integer(z: acb) -> int | None:
    """The integer that `z` is exactly, if it is one of a size that can be handled as such."""
    if (real := z.real).is_integer() and z.imag.is_zero():
        mantissa, exponent = real.man_exp()
        return int(mantissa) << int(exponent) if mantissa.bit_length() + exponent <= _MAX_INTEGER_BITS else None
    return None


def is_real(z: acb) -> bool:
    return bool(z.imag.is_zero())


def real_part_if(real: bool, z: acb) -> acb:
    return acb(z.real) if real and z.is_finite() else z


def with_unit_derivative(function: Callable[[acb], acb], x: acb) -> acb:
    """Enclose a real function with |f| <= 1 and |f'| <= 1 from its midpoint, where Arb loses nothing to width."""
    if not x.is_finite():
        return NAN
    centre = function(acb(x.real.mid())).real
    return acb(centre + arb(0, x.real.rad())) if centre.is_finite() and x.real.rad() < 1 else acb(arb(0, 1))


def power(base: acb, exponent: acb) -> acb:
    whole = exact_integer(exponent)
    if whole is not None and abs(whole) < 2**62:
        return base**whole
    if base.contains(0) and exponent.real > 0 and is_real(exponent) and abs(base) < 1:
        size = abs(base).upper() ** exponent.real if not base.is_zero() else arb(0)
        return acb(arb(0, size.upper()), 0 if is_real(base) and base.real >= 0 else arb(0, size.upper()))
    return base**exponent
