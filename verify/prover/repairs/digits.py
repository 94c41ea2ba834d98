"""The number that should stand in place of a misprinted one."""

from decimal import Decimal
from fractions import Fraction
from math import floor, log10

from emproof.verify.balls.decimals import Printed
from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.language.tree import Expr

_MAX_EXPONENT = 2000
_GUARD_BITS = 256


def right_digits(constant: Expr, printed: tuple[Printed, Printed]) -> str | None:
    """The value to the places that were printed, or to as many digits where its size is quite another."""
    digits = max(len(str(abs(part.value / part.unit))) for part in printed)
    ball = ball_at(constant, {}, _GUARD_BITS + 4 * digits)
    if not ball.is_finite() or not abs(ball) < 10**_MAX_EXPONENT:
        return None
    parts = [
        exact_fraction(part) if abs(part) * 10**_MAX_EXPONENT > 1 else Fraction(0) for part in (ball.real, ball.imag)
    ]
    places = [_exponent(part.unit) for part in printed]
    size = max(map(abs, parts))
    if size and not -1 < _exponent(size) - min(places) <= digits + 1:
        places = [_exponent(size) - digits + 1] * 2
    real, imaginary = (Decimal(f"{round(x / Fraction(10) ** k)}e{k}") for x, k in zip(parts, places, strict=True))
    return f"{real:g}" + (f"{imaginary:+g}j" if imaginary else "")


def _exponent(size: Fraction) -> int:
    return floor(log10(size.numerator) - log10(size.denominator) + 1e-12)
