"""Functions of germs: Taylor series with Cauchy's bound on the remainder, and the series for large operands."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil

from flint import acb, arb, ctx

from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.balls.functions import is_analytic
from emproof.verify.calculus.quadrature.germs import (
    CONSTANT,
    FLAT,
    LINEAR,
    LOGARITHM,
    PLAIN,
    UNIT,
    Germ,
    Shape,
    exponents,
    scale_of,
    scale_product,
    shape_power,
)
from emproof.verify.errors import Unsettled

Analytic = Callable[[acb], acb]  # not finite unless the function is analytic on the ball
_MIN_TERMS = 4
_SAMPLED_BITS = 4  # the circle of samples is this many halvings inside the one that gives the bound


def _square(radius: arb) -> acb:
    return acb(arb(0, radius), arb(0, radius))


def taylor(function: Analytic, h: Germ, coefficient: Callable[[int], acb] | None = None) -> Germ:
    """function(h) for a small h. Coefficients that are not given come from samples on a circle."""
    size = h.size()
    radii = (arb(2) ** -halvings for halvings in range(1, 24, 2))
    for radius in (*(radius for radius in radii if radius > 2 * size), ((1 + size) / 2).upper()):
        if size < radius and (bound := abs(function(_square(radius))).upper()).is_finite():
            break
    else:
        raise Unsettled("a function has no Taylor series that reaches far enough")
    gain = float((radius / size).log() / arb.const_log2()) if size > 0 else ctx.prec
    count = max(_MIN_TERMS, min(ceil(ctx.prec / gain), h.line.order)) if gain > 2 else _MIN_TERMS
    coefficients = list(map(coefficient, range(count))) if coefficient else _sampled(function, radius, bound, count)
    return h.polynomial(coefficients, bound / radius**count / (1 - size / radius))


def _sampled(function: Analytic, radius: arb, bound: arb, count: int) -> list[acb]:
    """The discrete Fourier transform adds to each coefficient those a multiple of `points` higher."""
    points, inner = count + ctx.prec // _SAMPLED_BITS, radius / 2**_SAMPLED_BITS
    sums = acb.dft([function(inner * (acb(2 * k) / points).exp_pi_i()) for k in range(points)])
    aliased = 2 * bound * (inner / radius) ** points
    return [sums[j] / points / inner**j + _square((aliased / radius**j).upper()) for j in range(count)]


def _is_positive_shape(shape: Shape) -> bool:
    return all(factor.imag.is_zero() for factor in exponents(shape).values())


def _factored_off_cut(u: Germ) -> tuple[acb, Shape, Germ]:
    """As `factored`, where the logarithm of the product is the sum of the logarithms."""
    factor, shape, h = u.factored()
    if not (_is_positive_shape(shape) and is_analytic("log", [factor * (1 + _square(h.size()))])):
        raise Unsettled("an operand is not shown to keep off the cut")
    return factor, shape, h


def is_large(u: Germ) -> bool:
    """Whether it is free of zeros and has a small reciprocal."""
    try:
        return bool(power(u, Fraction(-1)).size() < 0.5)
    except Unsettled:
        return False


def is_positive(u: Germ) -> bool:
    """For a germ that is known to be real."""
    factor, shape, h = u.factored()
    return _is_positive_shape(shape) and bool((factor * (1 + _square(h.size()))).real > 0)


def power(u: Germ, exponent: Fraction) -> Germ:
    if exponent.denominator == 1 and exponent >= 0:
        if exponent < 2:
            return u if exponent else u.line.constant(1)
        half = power(u, Fraction(exponent // 2))
        return half * half * u if exponent % 2 else half * half
    factor, shape, h = u.factored() if exponent.denominator == 1 else _factored_off_cut(u)
    q = rational_ball(exponent)
    lead = u.line.germ([(shape_power(shape, exponent), factor**q)])
    if not (h.terms or h.errors):
        return lead
    return lead * taylor(lambda z: (1 + z) ** q, h, lambda j: acb(q - j + 1).rising(j) / arb.fac_ui(j))


def log(u: Germ) -> Germ:
    factor, shape, h = _factored_off_cut(u)
    if shape[2]:
        raise Unsettled("a logarithm of a logarithm has no expansion")
    lead = u.line.germ([(FLAT, factor.log()), *(((PLAIN, *key), rate) for key, rate in exponents(shape).items())])
    return lead + taylor(lambda z: (1 + z).log(), h, lambda j: acb(-((-1) ** j)) / j if j else acb(0))


def exp(u: Germ) -> Germ:
    return exp_pair(u, both=False)[0]


def exp_pair(u: Germ, *, both: bool = True) -> list[Germ]:
    """exp(u) and exp(-u), whose scales cancel exactly."""
    growing = [shape for shape in u.terms if not shape[0] and shape[1:] > CONSTANT]
    h = u.without(FLAT, *growing)
    if not h.size().is_finite() and not both:
        return [_steep_decay(u)]
    scale, p = PLAIN, 0
    for shape in growing:
        parts = u.terms[shape] * UNIT
        if shape[1:] == LOGARITHM and parts.is_exact() and (whole := parts.unique_fmpz()) is not None:
            p = int(whole)
        else:
            scale = scale_product(scale, scale_of(shape[1:], u.terms[shape]))
    results = []
    for sign in (1, -1)[: 1 + both]:
        lead = (shape_power((scale, p, 0), Fraction(sign)), (sign * u.terms.get(FLAT, acb(0))).exp())
        small = h.size() < 0.5
        rest = taylor(acb.exp, h * sign, _inverse_factorial) if small else u.line.at_most(h.size().exp())
        results.append(u.line.germ([lead]) * rest)
    return results


def _inverse_factorial(j: int) -> acb:
    return acb(1 / arb.fac_ui(j))


def _steep_decay(u: Germ) -> Germ:
    """A bound on exp(u) where the real part of u lies below a negative multiple of x, as for u = -cosh(x)."""
    factor, shape, h = u.factored()
    scale, p, m = shape_power(shape, Fraction(-1))
    rate = (factor * (1 + _square(h.size()))).real.upper() / u.line.bound((scale, p + UNIT, m))
    if not (_is_positive_shape(shape) and rate < 0):
        raise Unsettled("an exponential has no bound")
    return u.line.germ(errors=[((scale_of(LINEAR, acb(rate.upper())), 0, 0), arb(1))])


def conjugate(u: Germ) -> Germ:
    def mirror(shape: Shape) -> Shape:
        scale = frozenset((rate, own if rate.factor.imag.is_zero() else -own) for rate, own in shape[0])
        return scale, shape[1], shape[2]

    terms = ((mirror(shape), factor.conjugate()) for shape, factor in u.terms.items())
    return u.line.germ(terms, ((mirror(shape), size) for shape, size in u.errors.items()))


def no_larger_than(u: Germ) -> Germ:
    """Some function whose modulus is at most that of u."""
    return u * u.line.at_most(arb(1))


def gamma(z: Germ) -> Germ:
    """For z > 0, where the remainder of Stirling's series is less than the next term (DLMF 5.11(ii))."""

    def coefficient(j: int) -> acb:
        return acb(arb.bernoulli(j + 1) / (j * (j + 1)) if j % 2 else 0)

    count = z.line.order | 1
    series = power(z, Fraction(-1)).polynomial(list(map(coefficient, range(count))), abs(coefficient(count)))
    return exp((z - arb(0.5)) * log(z) - z + series) * (2 * arb.pi()).sqrt()


def hankel_series(order: arb, z: Germ, turn: acb) -> Germ:
    """The sum of a_k(order) * (turn/z)^k over sqrt(z), for z > 0 and a turn of 1 or ±I.

    Each of its real and imaginary part leaves less than its next term (DLMF 10.17(iii) and 10.40(ii)).
    """
    if not abs(order) < 100:
        raise Unsettled("an order is too high for Hankel's expansion")
    count = max(z.line.order, ceil(float(abs(order).upper())) + 2)
    coefficients = [acb(1)]
    for k in range(1, count + 2):
        coefficients.append(coefficients[-1] * turn * (4 * order * order - (2 * k - 1) ** 2) / (8 * k))
    inverse = power(z, Fraction(-1))
    rest = abs(coefficients[count]) + abs(coefficients[count + 1]) * inverse.size()
    return inverse.polynomial(coefficients[:count], rest) * power(z, Fraction(-1, 2))
