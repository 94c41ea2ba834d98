"""Principal roots, moduli and logarithms of normal forms. A factor comes out only when its sign is proved."""

from collections.abc import Callable
from fractions import Fraction
from itertools import chain

from flint import fmpz

from emproof.verify.algebra.constants import constant_floor
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.polysigns import poly_signs, ratio_signs
from emproof.verify.algebra.ring import Generator, Poly, Ratio
from emproof.verify.algebra.signs import ABOVE_ZERO, ANY_SIGN, AT_LEAST_ZERO, AT_MOST_ZERO, NOT_ZERO, Signs
from emproof.verify.language.tree import PI, call

_HALF = Fraction(1, 2)
_TRIAL_PRIMES = 1000
_MAX_PHASE_DEGREE = 12
_MAX_RELATED_TERMS = 8
Powers = list[tuple[Ratio, int]]


def _prime_powers(field: Field, number: Fraction) -> Powers:
    """The factors of a positive rational. A large cofactor may be composite, which only loses a relation."""
    return [
        (field.number(int(prime)), side * int(power))
        for part, side in ((number.numerator, 1), (number.denominator, -1))
        for prime, power in fmpz(part).factor(trial_limit=_TRIAL_PRIMES)
    ]


def _signed_factors(field: Field, value: Ratio, *, strictly: bool = False) -> tuple[Powers, Ratio]:
    """Powers of factors that are at least zero (or above it, if `strictly`), and the rest of the product."""
    content, factors = value.factors()
    powers, rest = _prime_powers(field, abs(content)), field.number(1 if content > 0 else -1)
    for poly, power in factors:
        factor, signs = field.ratio(poly), poly_signs(field, poly)
        if signs is None or (strictly and power > 0 and 0 in signs):
            rest *= factor**power
        elif signs <= AT_LEAST_ZERO or signs <= AT_MOST_ZERO:
            side = 1 if signs <= AT_LEAST_ZERO else -1
            powers.append((factor * side, power))
            rest *= side ** abs(power)
        elif power % 2 == 0:
            powers.append((_absolute(field, factor), power))
        else:
            rest *= factor**power
    return powers, rest


def _root_signs(radicand: Signs | None) -> Signs:
    return ABOVE_ZERO if radicand is not None and radicand <= NOT_ZERO else AT_LEAST_ZERO


def _absolute(field: Field, factor: Ratio) -> Ratio:
    """|factor| for a real polynomial whose sign is not known."""
    signs = _root_signs(poly_signs(field, factor.top))
    generator = Generator(call("abs", factor.to_expr()), real=True, kind="root", signs=signs)
    return field.atom("abs", (factor,), lambda: field.adjoin(generator, lambda g: g * g - factor.top**2))


def _root_power(field: Field, base: Ratio, exponent: Fraction, *, nonnegative: bool) -> Ratio:
    """base^exponent by one generator: the principal root, times the denominator to keep its relation polynomial."""
    whole, part = divmod(exponent, 1)
    if not part:
        return base**whole
    unit, multiple = field.in_units(("root", base.to_expr()), Fraction(1, part.denominator))
    degree, bottom = unit.denominator, field.ratio(base.bottom)

    def make() -> Ratio:
        root = call("sqrt", base.to_expr()) if degree == 2 else base.to_expr() ** unit
        signs = _root_signs(ratio_signs(field, base)) if nonnegative else ANY_SIGN
        below = poly_signs(field, base.bottom) or ANY_SIGN
        signs = frozenset(first * second for first in signs for second in below - {0})
        generator = Generator(bottom.to_expr() * root, nonnegative and base.is_real, "root", base, signs=signs)
        return field.adjoin(generator, lambda g: g**degree - base.top * base.bottom ** (degree - 1))

    root = field.atom("root", (base, field.number(degree)), make) / bottom
    return base**whole * root ** (multiple * part.numerator)


def _without_squared_sines(field: Field, value: Ratio) -> tuple[Powers, Ratio]:
    """Split off each factor 1 - cos(x)^2, which is the normal form of sin(x)^2, as |sin(x)|^2 for a real x."""
    powers: Powers = []
    for index, generator in list(field.generators.items()):
        if generator.kind == "sin" and generator.real and not value.top.is_zero():
            square = field.variable(index) ** 2
            while (value.top % square.top).is_zero():
                value = Ratio(field, value.top / square.top, value.bottom)
                powers.append((modulus(field, field.variable(index)), 2))
    return powers, value


def rational_power(
    field: Field, base: Ratio, exponent: Fraction, is_nonnegative: Callable[[], bool] = lambda: False
) -> Ratio:
    """The principal value. `is_nonnegative` may know more about the base than its normal form shows."""
    if exponent.denominator == 1 or base.top.is_zero():
        return base**exponent.numerator
    sines, reduced = _without_squared_sines(field, base)
    powers, rest = _signed_factors(field, reduced)
    powers += sines
    signs = ratio_signs(field, rest)
    nonnegative = signs is not None and signs <= AT_LEAST_ZERO
    if not nonnegative and rest.is_real and is_nonnegative():
        # Where a factor that came out is zero, the rest could be negative; so only the others may come out.
        (powers, rest), nonnegative = _signed_factors(field, base, strictly=True), True
    elif signs is not None and signs <= AT_MOST_ZERO and exponent.denominator == 2:
        return rational_power(field, -base, exponent) * field.i ** (exponent.numerator % 4)
    result = field.number(1) if rest.rational == 1 else _root_power(field, rest, exponent, nonnegative=nonnegative)
    for factor, power in powers:
        result *= _root_power(field, factor, power * exponent, nonnegative=True)
    return result


def modulus(field: Field, value: Ratio) -> Ratio:
    """|value|, where I is its only generator that is not real."""
    parts = value.parts()
    assert parts is not None
    real, imaginary = parts
    if not (real.top.is_zero() or imaginary.top.is_zero()):
        return rational_power(field, real * real + imaginary * imaginary, _HALF, lambda: True)
    if value.top.is_zero():
        return value
    content, factors = (real + imaginary).factors()
    result = field.number(abs(content))
    for poly, power in factors:
        result *= (field.ratio(poly) if power % 2 == 0 else _factor_modulus(field, poly)) ** power
    return result


def _factor_modulus(field: Field, poly: Poly) -> Ratio:
    factor, signs = field.ratio(poly), poly_signs(field, poly) or ANY_SIGN
    if signs <= AT_LEAST_ZERO:
        return factor
    return -factor if signs <= AT_MOST_ZERO else _absolute(field, factor)


def _log_atom(field: Field, value: Ratio, *, positive: bool) -> Ratio:
    sole = field.sole_generator(value.top) if value.bottom.is_one() else None
    if sole and sole.operand and sole.real and sole.kind == "exp":
        return sole.operand
    if sole and sole.operand and sole.real and sole.kind == "root" and sole.operand.bottom.is_one():
        return _log_atom(field, sole.operand, positive=True) / sole.degree
    if positive and (related := _by_known_logarithms(field, value)):
        return related

    def make() -> Ratio:
        signs = (ratio_signs(field, value - 1) if positive else None) or ANY_SIGN
        return field.adjoin(Generator(call("log", value.to_expr()), positive, "log", value, signs=signs))

    return field.atom("log", (value,), make)


def _by_known_logarithms(field: Field, value: Ratio) -> Ratio | None:
    """Factoring misses that sqrt(2) - 1 is 1/(sqrt(2) + 1), and that 3 + 2*sqrt(2) is its square."""

    def has_roots(number: Ratio) -> bool:
        return any(field.generators[index].kind == "root" for index in field.used(number.top * number.bottom))

    if not has_roots(value) or len(value.top) > _MAX_RELATED_TERMS:
        return None
    for (known,), log in list(field.atoms("log")):
        if log.is_real and has_roots(known) and len(known.top) <= _MAX_RELATED_TERMS:
            for k in (1, 2, 3):
                if value.equals(known**k):
                    return log * k
                if known.equals(value**k):
                    return log / k
            if not has_roots(product := value * known):
                return logarithm(field, product) - log
    return None


def logarithm(field: Field, value: Ratio) -> Ratio:
    """The principal value; where it is defined, no factor of `value` is zero."""
    if value.top.is_zero():
        raise ZeroDivisionError
    powers, rest = _signed_factors(field, value)
    total = field.number(0)
    for factor, power in powers:
        total += _log_atom(field, factor, positive=True) * power
    if rest.rational is not None:
        return total if rest.rational > 0 else total + field.i * field.pi
    if rest.is_real or not rest.parts():
        return total + _log_atom(field, rest, positive=(ratio_signs(field, rest) or ANY_SIGN) <= AT_LEAST_ZERO)
    powers, size = _signed_factors(field, modulus(field, rest))
    for factor, power in powers:
        total += _log_atom(field, factor, positive=True) * power
    if size.rational != 1:
        total += _log_atom(field, size, positive=False)
    return total + field.i * angle(field, rest)


def angle(field: Field, value: Ratio) -> Ratio:
    """arg(value), where I is its only generator that is not real."""
    if value.top.is_zero():
        raise ZeroDivisionError
    value = _signed_factors(field, value)[1]
    parts = value.parts()
    assert parts is not None
    real, imaginary = parts
    across, upward = (ratio_signs(field, part) or ANY_SIGN for part in parts)
    if imaginary.top.is_zero() and not across >= NOT_ZERO:
        return field.pi if -1 in across else field.number(0)
    if real.top.is_zero() and not upward >= NOT_ZERO:
        return field.pi / (2 if 1 in upward else -2)
    if (turn := _angle_from_sines(field, value)) and (known := _principal(field, turn)):
        return known
    if (across <= AT_LEAST_ZERO or upward <= NOT_ZERO) and imaginary.leads_negative:  # clear of the cut
        return -angle(field, real - field.i * imaginary)
    if across == ABOVE_ZERO:
        expr, signs = call("atan", (imaginary / real).to_expr()), upward
    else:
        expr = call("atan2", imaginary.to_expr(), real.to_expr())
        signs = upward if upward <= NOT_ZERO else upward | {1}
    return field.atom("angle", (value,), lambda: field.adjoin(Generator(expr, True, "angle", value, signs=signs)))


def _angle_from_sines(field: Field, value: Ratio) -> Ratio | None:
    """arg(value) up to whole turns, if it is a multiple of the angle in its sine and cosine plus quarter turns."""
    for ((turn,), cosine), (_, sine) in zip(field.atoms("cos"), field.atoms("sin"), strict=False):
        degree = sum(int(value.top.degrees()[field.used(part.top)[0]]) for part in (cosine, sine))
        if not turn.is_real or degree > _MAX_PHASE_DEGREE:
            continue
        for k in chain(range(-degree, 0), range(1, degree + 1)):
            rest = value * (cosine + field.i * (-sine if k > 0 else sine)) ** abs(k)
            for quarters in range(4):
                size = rest / field.i**quarters
                if size.is_real and (ratio_signs(field, size) or ANY_SIGN) <= AT_LEAST_ZERO:
                    return turn * k + field.pi * Fraction(quarters, 2)
    return None


def _principal(field: Field, turn: Ratio) -> Ratio | None:
    """The angle moved into (-pi, pi], if one number of whole turns does that everywhere."""
    highest = field.algebra.span(turn.to_expr()).high
    count = None if highest is None else constant_floor((PI - highest) / (2 * PI))
    if count is None:
        return None
    moved = turn + field.pi * (2 * count)
    return moved if field.algebra.span_signs(moved.to_expr() + PI) == ABOVE_ZERO else None


def any_logarithm(field: Field, value: Ratio) -> Ratio:
    """A logarithm up to a multiple of 2 pi I, as a whole power needs it: a sum over all factors."""
    content, factors = value.factors()
    total = logarithm(field, field.number(content))
    for poly, power in factors:
        factor = field.ratio(poly)
        if factor.parts() and (turn := _angle_from_sines(field, factor)):
            total += (logarithm(field, modulus(field, factor)) + field.i * turn) * power
        else:
            total += logarithm(field, factor) * power
    return total
