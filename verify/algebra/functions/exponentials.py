"""exp of a normal form: one generator for each independent term of the exponent, or a cosine and a sine."""

from collections.abc import Iterator
from fractions import Fraction

from flint import fmpz_poly

from emproof.verify.algebra.field import MAX_MULTIPLE, Field, UnitsChanged
from emproof.verify.algebra.functions.radicals import modulus, rational_power
from emproof.verify.algebra.polysigns import ratio_signs
from emproof.verify.algebra.ring import Generator, Poly, Ratio, to_fmpq
from emproof.verify.algebra.signs import ABOVE_ZERO, ANY_SIGN
from emproof.verify.language.tree import ONE, PI, Expr, I, call

_MAX_DENSE_HARMONICS, _MAX_SPARSE_MULTIPLE = 40, 9000
_HALF = Fraction(1, 2)
_MAX_ODD_ORDER, _MAX_EVEN_ORDER = 400, 32


def exponential(field: Field, exponent: Ratio) -> Ratio:
    result = field.number(1)
    for amount, basis, imaginary in _terms(field, exponent):
        result *= _phase(field, amount, basis) if imaginary else _exp_of_term(field, amount, basis)
    return result


def sine_and_cosine(field: Field, x: Ratio) -> tuple[Ratio, Ratio]:
    forward, backward = exponential(field, field.i * x), exponential(field, -field.i * x)
    return (forward - backward) / field.i / 2, (forward + backward) / 2


def _terms(field: Field, exponent: Ratio) -> Iterator[tuple[Fraction, Ratio, bool]]:
    """Each term as a rational, a basis function, and whether I multiplies them."""
    whole, rest = divmod(exponent.top, exponent.bottom)
    for top, bottom in ((whole, field.one), (rest, exponent.bottom)):
        # Long division ignores the relations, and can leave I^2 or sqrt(2)^2.
        for power, part in enumerate(field.coefficients(field.reduce(top), field.i_index)):
            for amount, monomial in field.terms(part):
                yield amount, field.ratio(monomial, bottom), power == 1


def _sole(basis: Ratio) -> Generator | None:
    return basis.ring.sole_generator(basis.top) if basis.bottom.is_one() else None


def _exp_of_term(field: Field, amount: Fraction, basis: Ratio, largest: int = MAX_MULTIPLE) -> Ratio:
    """exp(amount * basis)."""
    sole = _sole(basis)
    if sole and sole.operand and sole.kind == "log":
        return rational_power(field, sole.operand, amount)
    if sole and sole.exponential and amount.denominator == 1 and (known := sole.exponential()):
        return known ** int(amount)
    unit, multiple = field.in_units(("exp", basis.to_expr()), amount, largest)
    exponent = basis * unit
    signs = ABOVE_ZERO if exponent.is_real else ANY_SIGN
    generator = Generator(call("exp", exponent.to_expr()), exponent.is_real, "exp", exponent, signs=signs)
    return field.atom("exp", (exponent,), lambda: field.adjoin(generator)) ** multiple


def _phase(field: Field, amount: Fraction, basis: Ratio) -> Ratio:
    """exp(I * amount * basis)."""
    sole = _sole(basis)
    if sole and sole.operand and sole.kind == "angle":
        return _direction(field, sole.operand, amount)
    if (turns := basis / field.pi).is_integer:
        if turns.rational is None and amount.denominator <= _MAX_EVEN_ORDER:
            return _varying_root_of_unity(field, amount, turns)
        if turns.rational is not None and (root := _root_of_unity(field, amount * turns.rational)):
            return root
    if field.for_zero and _has_many_harmonics(field, basis.to_expr(), amount):
        return _exp_of_term(field, amount, basis * field.i, _MAX_SPARSE_MULTIPLE)
    unit, multiple = field.in_units(("phase", basis.to_expr()), amount)
    angle = basis * unit
    cosine = field.atom("cos", (angle,), lambda: field.adjoin(Generator(call("cos", angle.to_expr()), angle.is_real)))
    generator = Generator(call("sin", angle.to_expr()), angle.is_real, "sin")
    sine = field.atom("sin", (angle,), lambda: field.adjoin(generator, lambda s: s * s + cosine.top**2 - 1))
    return (cosine + field.i * (sine if multiple > 0 else -sine)) ** abs(multiple)


def _has_many_harmonics(field: Field, angle: Expr, amount: Fraction) -> bool:
    """Whether so many multiples of `angle` have come up that exp(I*angle) is the better generator.

    A power of that is one term, while a power of cos + I*sin is dense. `field.units` keeps the answer over a restart.
    """
    if ("many harmonics", angle) in field.units:
        return True
    field.harmonics.setdefault(angle, set()).add(abs(amount))
    if len(field.harmonics[angle]) > _MAX_DENSE_HARMONICS:
        field.units["many harmonics", angle] = []
        raise UnitsChanged
    return False


def _direction(field: Field, number: Ratio, amount: Fraction) -> Ratio:
    """exp(I * amount * arg(number)), with real generators where half the angle has a positive cosine."""
    parts = number.parts()
    assert parts is not None
    size = modulus(field, number)
    cosine, sine = (part / size for part in parts)
    if amount.denominator == 2 and ratio_signs(field, cosine + 1) == ABOVE_ZERO:
        cosine = rational_power(field, (cosine + 1) / 2, _HALF)
        sine, amount = sine / cosine / 2, 2 * amount
    if amount.denominator == 1:
        return (cosine + field.i * (sine if amount > 0 else -sine)) ** abs(int(amount))
    return rational_power(field, cosine + field.i * sine, amount)


def _varying_root_of_unity(field: Field, amount: Fraction, whole: Ratio) -> Ratio:
    """exp(I * pi * amount * whole) for an integer-valued `whole`: a root of unity that varies from point to point."""
    amount %= 2
    if not amount:
        return field.number(1)
    unit, multiple = field.in_units(("alternation", whole.to_expr()), Fraction(1, amount.denominator))
    order = 2 * unit.denominator
    expr = call("cos", PI * whole.to_expr()) if order == 2 else call("exp", I * PI * unit * whole.to_expr())
    generator = Generator(expr, real=order == 2, kind="unit")
    base = field.atom("alternation", (whole * unit,), lambda: field.adjoin(generator, lambda t: t**order - 1))
    return base ** (multiple * amount.numerator % order)


def _root_of_unity(field: Field, amount: Fraction) -> Ratio | None:
    """exp(I * pi * amount), as a root of an order 2^k times one of odd order, unless these are too high."""
    even = amount.denominator & -amount.denominator
    odd = amount.denominator // even
    if even > _MAX_EVEN_ORDER or odd > _MAX_ODD_ORDER:
        return None
    share = amount.numerator * pow(odd, -1, 2 * even) % (2 * even)
    rest = (amount - Fraction(share, even)) % 2  # a whole number of turns of 1/odd
    return _even_root(field, even) ** share * _odd_root(field, odd) ** int(rest * odd / 2)


def _even_root(field: Field, divisor: int) -> Ratio:
    """exp(I * pi / divisor) for a power of two."""
    if divisor <= 2:
        return field.i if divisor == 2 else field.number(-1)
    double = _even_root(field, divisor // 2)
    parts = double.parts()
    assert parts is not None
    cosine = rational_power(field, (parts[0] + 1) / 2, _HALF)
    return (double + 1) / cosine / 2


def _odd_root(field: Field, order: int) -> Ratio:
    """exp(2 * I * pi / order) for an odd order."""
    if order == 1:
        return field.number(1)
    if order == 3:
        return (field.i * rational_power(field, field.number(3), _HALF) - 1) / 2
    unit, multiple = field.in_units(("root of unity", ONE), Fraction(1, order))

    def cyclotomic(t: Poly) -> Poly:
        powers = enumerate(fmpz_poly.cyclotomic(unit.denominator).coeffs())
        return sum((t**power * to_fmpq(int(coefficient)) for power, coefficient in powers), 0 * t)

    generator = Generator(call("exp", 2 * unit * I * PI), real=False, kind="unit")
    return field.atom("root of unity", (field.number(unit),), lambda: field.adjoin(generator, cyclotomic)) ** multiple
