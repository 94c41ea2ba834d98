"""A driven dipole or monopole in SI units, and its fields from the closed forms that `foundations` proves."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

from flint import acb, arb, ctx

from emproof.verify.balls.evaluate import evaluate, precisions, rational_ball
from emproof.verify.balls.vacuum import SPEED_OF_LIGHT, Z0
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.tree import Expr
from emproof.verify.nearfield.spheroidal import Field

SHORTEST, LONGEST = Fraction(1, 10**12), 10**6  # an arm, in wavelengths
BITS = 128
_CERTAIN_BITS = 80
_MAX_BITS = 16_384

# Fields in units of K/λ, with lengths in wavelengths. On the axis the three waves' E_z is all that is left.
_ON_AXIS = "2*l*sqrt((z*sin(2*pi*l))^2 + (l*cos(2*pi*l))^2)/(abs(z)*(z^2 - l^2))"
_FAR = "2*abs(cos(2*pi*l*z/sqrt(rho^2 + z^2)) - cos(2*pi*l))/rho"


@cache
def _tree(expression: str) -> Expr:
    return expand(parse_expression(expression))


@cache
def _off_axis(field: Field) -> Expr:
    """Hess's factor without its divisor, which vanishes for a whole number of wavelengths though the field does not."""
    factor = _tree(f"near_field_{field.lower()}(l, rho, z)")
    if factor.op != "div" or factor.args[1] is not _tree("4*sin(pi*l)^2"):
        raise RuntimeError("the near-field factor is no longer written as a quotient by 4*sin(pi*l)^2")
    return factor.args[0] / _tree("rho")


def _enclose(expr: Expr, **exact: Fraction) -> arb:
    """A tight ball, however much the waves cancel; or, for a value that is zero, a tiny ball round zero."""
    for prec in precisions(BITS, _MAX_BITS):
        with ctx.workprec(prec):
            ball = evaluate(expr, {name: acb(rational_ball(value)) for name, value in exact.items()}, prec).real
        if ball.is_finite() and ball.rel_accuracy_bits() >= _CERTAIN_BITS:
            return ball
    if not ball.is_finite():
        raise Unsettled(f"{_MAX_BITS} bits do not suffice to enclose the field")
    return ball


@dataclass(frozen=True)
class Radiator:
    """A thin wire along z with a sinusoidal current, fed at z = 0.

    `frequency` is in hertz, `length` in metres (the whole dipole, or the monopole's height), and `power` is the
    radiated power in watts.
    """

    frequency: Fraction
    length: Fraction
    power: Fraction
    monopole: bool = False

    def __post_init__(self) -> None:
        if not SHORTEST <= self.arm / self.wavelength <= LONGEST:
            raise InputError(
                f"at this frequency, the length is past the limits of {float(SHORTEST):g} to {LONGEST:g} wavelengths "
                "for an arm"
            )

    @property
    def wavelength(self) -> Fraction:
        """In metres."""
        return SPEED_OF_LIGHT / self.frequency

    @property
    def arm(self) -> Fraction:
        """The length from the feed to an end, in metres."""
        return self.length if self.monopole else self.length / 2

    @cached_property
    def radiation_resistance(self) -> arb:
        """In ohms, referred to the current maximum. Over ground, the same field fills half the space."""
        z0 = Z0 / 2 if self.monopole else Z0
        return _enclose(_tree("radiation_resistance(l, Z0)"), l=self.arm / self.wavelength, Z0=z0)

    @cached_property
    def current(self) -> arb:
        """The r.m.s. amplitude of the sinusoid in amperes; an arm below a quarter wave does not reach it."""
        with ctx.workprec(BITS):
            return (rational_ball(self.power) / self.radiation_resistance).sqrt()


def amplitude(radiator: Radiator, field: Field) -> arb:
    """K = Z0 I/(4π) in volts for E, and K/Z0 in amperes for H."""
    with ctx.workprec(BITS):
        return radiator.current * rational_ball(Z0 if field == "E" else Fraction(1)) / (4 * arb.pi())


def _in_si_units(shape: Expr, radiator: Radiator, field: Field, rho: Fraction, z: Fraction) -> arb:
    """The value at a point of a formula for a field in units of K/λ."""
    wavelength = radiator.wavelength
    ball = _enclose(shape, l=radiator.arm / wavelength, rho=rho / wavelength, z=z / wavelength)
    with ctx.workprec(BITS):
        return ball * amplitude(radiator, field) / rational_ball(wavelength)


def exact_field(radiator: Radiator, field: Field, rho: Fraction, z: Fraction) -> arb:
    """The r.m.s. field at a point off the wire."""
    if rho:
        return _in_si_units(_off_axis(field), radiator, field, rho, z)
    return _in_si_units(_tree(_ON_AXIS), radiator, field, rho, z) if field == "E" else arb(0)


def far_field(radiator: Radiator, field: Field, rho: Fraction, z: Fraction) -> arb:
    """What √(Z0 P G/4π)/r gives for E, or that over Z0 for H, with the gain towards the point."""
    return _in_si_units(_tree(_FAR), radiator, field, rho, z) if rho else arb(0)


def far_field_distance(radiator: Radiator, field: Field, limit: Fraction) -> arb:
    """The distance from the axis beyond which `far_field` keeps to `limit` at every height."""
    l = radiator.arm / radiator.wavelength
    # The largest |cos κv - cos κ| for 0 <= v <= 1: from κ = π on, cos κv takes both 1 and -1.
    peak = _enclose(_tree("2*sin(pi*l)^2" if 2 * l <= 1 else "1 + abs(cos(2*pi*l))"), l=l)
    with ctx.workprec(BITS):
        return 2 * peak * amplitude(radiator, field) / rational_ball(limit)
