"""Special functions that Arb lacks, or gives too widely.

Each works at the current precision, and its result contains the true value for every point of the input balls. A
result that is not finite means "could not enclose", which a pole and a lack of precision both cause.
"""

from collections.abc import Callable

from flint import acb, arb

NAN = acb("nan", "nan")
_MAX_EXACT_FACTORS = 10_000
_MAX_INTEGER_BITS = 1000
_SERIES_RADIUS = 8  # below it the power series of Cin cancels less than its closed form


def exact_integer(z: acb) -> int | None:
    """The integer that `z` is exactly, if it is one of a size that can be handled as such."""
    if (real := z.real).is_integer() and z.imag.is_zero():
        mantissa, exponent = real.man_exp()
        return int(mantissa) << int(exponent) if mantissa.bit_length() + exponent <= _MAX_INTEGER_BITS else None
    return None


def is_real(z: acb) -> bool:
    return bool(z.imag.is_zero())


def _real_part_if(real: bool, z: acb) -> acb:
    return acb(z.real) if real and z.is_finite() else z


def _with_unit_slope(function: Callable[[acb], acb], x: acb) -> acb:
    """Enclose a real function with |f| <= 1 and |f'| <= 1 from its midpoint, where Arb loses nothing to width."""
    if not x.is_finite():
        return NAN
    centre = function(acb(x.real.mid())).real
    return acb(centre + arb(0, x.real.rad())) if centre.is_finite() and x.real.rad() < 1 else acb(arb(0, 1))


def besselj(order: acb, x: acb) -> acb:
    if exact_integer(order) is not None and is_real(x):
        return _with_unit_slope(lambda point: point.bessel_j(order), x)
    return x.bessel_j(order)


def hankel1(order: acb, x: acb) -> acb:
    return besselj(order, x) + 1j * x.bessel_y(order)


def hankel2(order: acb, x: acb) -> acb:
    return besselj(order, x) - 1j * x.bessel_y(order)


def jn(order: acb, x: acb) -> acb:
    """x^n times an entire function, so that no square root brings a cut for whole n."""
    n = exact_integer(order)

    def series(point: acb) -> acb:
        scale = arb.pi().sqrt() / 2 * (point / 2) ** (order if n is None else n)
        return scale * (-point * point / 4).hypgeom_0f1(order + acb(1.5), regularized=True)

    if n is not None and n >= 0 and is_real(x):
        return _with_unit_slope(series, x)
    return _real_part_if(n is not None and is_real(x), series(x))


def yn(order: acb, x: acb) -> acb:
    n = exact_integer(order)
    if n is None:
        return (arb.pi() / 2).sqrt() / x.sqrt() * x.bessel_y(order + acb(0.5))
    return (1 if n % 2 else -1) * jn(acb(-n - 1), x)


def hn1(order: acb, x: acb) -> acb:
    return jn(order, x) + 1j * yn(order, x)


def hn2(order: acb, x: acb) -> acb:
    return jn(order, x) - 1j * yn(order, x)


def legendre(degree: acb, x: acb) -> acb:
    n = exact_integer(degree)
    if n is None:
        return x.legendre_p(degree)
    return _real_part_if(is_real(x), x.legendre_p(max(n, -n - 1)))


def assoc_legendre(degree: acb, order: acb, x: acb) -> acb:
    """With the Condon-Shortley sign. Whole degrees and orders go through a polynomial, which is finite at x = ±1."""
    n, m = exact_integer(degree), exact_integer(order)
    if n is None or m is None or n < 0 or m < -n:
        return x.legendre_p(degree, order)
    if m > n:
        return 0 * x
    sign = -1 if m % 2 else 1
    if m < 0:
        return sign * factorial(acb(n + m)) / factorial(acb(n - m)) * assoc_legendre(degree, acb(-m), x)
    double_factorial = factorial(acb(2 * m)) / factorial(acb(m)) / acb(2) ** m
    polynomial = _real_part_if(is_real(x), x.gegenbauer_c(n - m, acb(m) + acb(0.5)))
    return sign * double_factorial * (1 - x * x).sqrt() ** m * polynomial


def factorial(x: acb) -> acb:
    return (x + 1).gamma()


def binomial(top: acb, bottom: acb) -> acb:
    k = exact_integer(bottom)
    if k is not None and 0 <= k <= _MAX_EXACT_FACTORS:
        return (top - k + 1).rising(k) / factorial(bottom)
    return factorial(top) * (bottom + 1).rgamma() * (top - bottom + 1).rgamma()


def cin(x: acb) -> acb:
    """The entire function Cin(x) = EulerGamma + log(x) - Ci(x)."""
    if is_real(x) and x.is_finite() and not x.is_exact():
        return acb(cin(acb(x.real.mid())).real + arb(0, x.real.rad()))  # |Cin'| = |1 - cos x|/|x| < 1
    if abs(x) > _SERIES_RADIUS / 2 and not abs(x) < _SERIES_RADIUS:
        right = -x if x.real.mid() < 0 else x
        return arb.const_euler() + right.log() - right.ci()
    return x * x / 4 * (-x * x / 4).hypgeom([1, 1], [2, 2, acb(1.5)])


def si(x: acb) -> acb:
    if is_real(x) and x.is_finite():
        return acb(x.real.mid().si() + arb(0, x.real.rad()))  # |Si'| = |sinc| <= 1
    return x.si()


def lambert_w(x: acb, branch: acb | None = None) -> acb:
    k = 0 if branch is None else exact_integer(branch)
    return NAN if k is None else x.lambertw(k)
