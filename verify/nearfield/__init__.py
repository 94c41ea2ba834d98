"""Certified fields round a thin dipole or monopole, and the distance beyond which they keep to a limit.

The model is a thin wire with a sinusoidal current, in free space or over perfect ground. No result here is a legal
compliance assessment.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from time import monotonic
from typing import Literal

from flint import arb, ctx

from emproof.verify.balls.evaluate import exact_fraction, rational_ball
from emproof.verify.deadline import OutOfTime, require_limit
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.nearfield.radiator import BITS, Radiator, amplitude, exact_field, far_field, far_field_distance
from emproof.verify.nearfield.search import FieldLimit, bracket_distance
from emproof.verify.threads import one_at_a_time

__all__ = ["FieldPoint", "NearField", "Radiator", "SafeDistance", "near_field"]

Number = Fraction | float | str
DEFAULT_SECONDS = 300.0
_DIGITS = 5  # of the two ends of a distance
_MAX_WITNESS_DIGITS = 30


@dataclass(frozen=True)
class FieldPoint:
    """The r.m.s. fields in V/m and A/m, `rho` metres from the axis and `z` metres above the feed.

    `e_far` and `h_far` are what the far-field formula says there, with the gain towards the point.
    """

    rho: Fraction
    z: Fraction
    e_rms: arb
    h_rms: arb
    e_far: arb
    h_far: arb


@dataclass(frozen=True)
class SafeDistance:
    """From `safe` metres off the axis on, `field` is at most `limit` at every height.

    At `witness`, which is less than 0.1 % nearer, it is above the limit. `far_field` is the distance that the
    far-field formula would give.
    """

    field: Literal["E", "H"]
    limit: Fraction
    safe: Fraction
    witness: FieldPoint
    far_field: arb

    @property
    def distance(self) -> arb:
        """A ball that contains the least safe distance, and whose upper end is safe."""
        return _between(self.witness.rho, self.safe)


@dataclass(frozen=True)
class NearField:
    """The `points` in the order asked, and in `limits` an entry for each limit, E first."""

    radiator: Radiator
    points: tuple[FieldPoint, ...]
    limits: tuple[SafeDistance, ...]

    @property
    def distance(self) -> arb | None:
        """As `SafeDistance.distance`, for all limits together; None without a limit."""
        if not self.limits:
            return None
        return _between(max(each.witness.rho for each in self.limits), max(each.safe for each in self.limits))


@one_at_a_time()
def near_field(
    frequency: Number,
    length: Number,
    power: Number,
    *,
    at: Iterable[tuple[Number, Number]] = (),
    limit_e: Number | None = None,
    limit_h: Number | None = None,
    monopole: bool = False,
    advance: Callable[[], None] = lambda: None,
    timeout: float = DEFAULT_SECONDS,
) -> NearField:
    """The fields at the points (rho, z) of `at`, and a certified distance for each r.m.s. limit that is given.

    Units are SI, and each number stands for the decimal that it prints as. `length` is the whole dipole, or with
    `monopole` the height above a perfect ground at z = 0. `power` is what is radiated. `advance` is called for each
    box of the search. Raises InputError for bad input, such as a point on the wire, and Unsettled if the search runs
    out of boxes, or past `timeout` seconds.
    """
    require_limit(timeout)
    end = monotonic() + timeout

    def next_box() -> None:  # a box takes milliseconds, so no worker is needed to stop one
        if monotonic() > end:
            raise OutOfTime(f"the time limit of {timeout:g} s has passed")
        advance()

    radiator = Radiator(
        _positive(frequency, "the frequency"), _positive(length, "the length"), _positive(power, "the power"), monopole
    )
    points = tuple(_point(radiator, _exact(rho, "rho"), _exact(z, "z")) for rho, z in at)
    given: dict[Literal["E", "H"], Number | None] = {"E": limit_e, "H": limit_h}
    limits = {field: _positive(limit, f"the limit of {field}") for field, limit in given.items() if limit is not None}
    distances = tuple(_safe_distance(radiator, field, limit, next_box) for field, limit in limits.items())
    return NearField(radiator, points, distances)


def _exact(number: Number, name: str) -> Fraction:
    if isinstance(number, Fraction):
        return number
    if re.search(r"[eE][-+]?[\d_]{4}", str(number)):
        raise InputError(f"{name} is {number}, whose exponent is past the limit of 999")
    try:
        return Fraction(str(number))
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{name} must be a finite number in SI units, not {number!r}") from None


def _positive(number: Number, name: str) -> Fraction:
    if (value := _exact(number, name)) <= 0:
        raise InputError(f"{name} must be positive, not {number}")
    return value


@one_at_a_time()
def _between(low: Fraction, high: Fraction) -> arb:
    with ctx.workprec(BITS):
        return rational_ball(low).union(rational_ball(high))


def _rounded(value: Fraction, digits: int, rounding: str | None = None) -> Fraction:
    return Fraction(Context(digits, rounding).divide(value.numerator, value.denominator))


def _point(radiator: Radiator, rho: Fraction, z: Fraction) -> FieldPoint:
    place = "the point rho = {:g} m, z = {:g} m".format(*(Context(9).divide(*x.as_integer_ratio()) for x in (rho, z)))
    if rho < 0:
        raise InputError(f"{place}: rho is the distance from the axis, and cannot be negative")
    if radiator.monopole and z < 0:
        raise InputError(f"{place} is below the ground")
    if rho == 0 and abs(z) <= radiator.arm:
        raise InputError(f"{place} is on the wire, where the model's field has no finite value")
    e_rms, h_rms = exact_field(radiator, "E", rho, z), exact_field(radiator, "H", rho, z)
    return FieldPoint(rho, z, e_rms, h_rms, far_field(radiator, "E", rho, z), far_field(radiator, "H", rho, z))


def _safe_distance(
    radiator: Radiator, field: Literal["E", "H"], limit: Fraction, advance: Callable[[], None]
) -> SafeDistance:
    arm = radiator.arm
    with ctx.workprec(BITS):
        kappa = 2 * arb.pi() * rational_ball(arm / radiator.wavelength)
        found = bracket_distance(
            FieldLimit(field, kappa, rational_ball(limit * arm) / amplitude(radiator, field)), advance
        )
        rho, z = Fraction(found.p) * arm, exact_fraction(found.z) * arm
        # Short decimals serve best. The three waves confirm them, a formula that the search does not use.
        for digits in range(_DIGITS, _MAX_WITNESS_DIGITS):
            near = _rounded(rho, digits, ROUND_FLOOR)
            for height in (Fraction(0), _rounded(z, digits)):
                if exact_field(radiator, field, near, height) > rational_ball(limit):
                    safe = _rounded(Fraction(found.safe) * arm, _DIGITS, ROUND_CEILING)
                    witness = _point(radiator, near, height)
                    return SafeDistance(field, limit, safe, witness, far_field_distance(radiator, field, limit))
    raise Unsettled(f"the witness for the limit of {field} could not be confirmed")
