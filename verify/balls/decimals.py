"""Balls as decimals, and printed decimals as the intervals that round to them."""

import re
from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb, ctx

from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.errors import InputError
from emproof.verify.language.vocabulary import MAX_NUMBER_DIGITS

_GUARD_DIGITS = 5
_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,9})?"
_PRINTED = re.compile(rf"([-+]?{_DECIMAL}(?![\d.eEij*]))?(?:([-+]?{_DECIMAL})(?:[ij]|\*I))?")


def _scientific(mantissa: str, exponent: int) -> str:
    """`mantissa` times 10^`exponent`, in plain notation where that is short. It stays text: ints have a digit limit."""
    sign, digits = "-" if mantissa.startswith("-") else "", mantissa.lstrip("-")
    point = len(digits) + exponent
    digits = digits.rstrip("0")
    if not digits:
        return "0"
    if -4 < point <= 0:
        return f"{sign}0.{'0' * -point}{digits}"
    if 0 < point <= 15:
        return sign + digits[:point].ljust(point, "0") + f".{digits[point:]}".rstrip(".")
    return f"{sign}{digits[0]}{f'.{digits[1:]}'.rstrip('.')}e{point - 1}"


def ball_json(ball: arb, digits: int = 15) -> dict[str, str]:
    """`mid` and `rad` as decimals, a few digits longer than `digits`; the radius covers the rounding too."""
    mid, rad, exponent = ball.mid_rad_10exp(digits + _GUARD_DIGITS)
    dropped = max(0, len(str(rad)) - 2)
    return {
        "mid": _scientific(str(mid), int(exponent)),
        "rad": _scientific(str(-(-rad // 10**dropped)), int(exponent) + dropped),
    }


def complex_ball_json(ball: acb, digits: int = 15) -> dict[str, dict[str, str]]:
    return {"re": ball_json(ball.real, digits), "im": ball_json(ball.imag, digits)}


def ball_text(ball: arb | acb, digits: int = 15) -> str:
    """The digits that are certain, to within one unit of the last; a part that may be zero shows as `±radius`."""
    if isinstance(ball, arb):
        text: str = ball.str(digits, radius=False) if not ball.contains(0) else _near_zero(ball)
        return re.sub(r"\.?0*(?=e|$)", "", text, count=1) if ball.is_exact() and "." in text else text
    if ball.imag.is_zero():
        return ball_text(ball.real, digits)
    imaginary = ball_text(ball.imag, digits) + "j"
    if ball.real.is_zero():
        return imaginary
    sign = imaginary[0] if imaginary[0] in "-±" else "+"
    return f"{ball_text(ball.real, digits)} {sign} {imaginary.removeprefix(sign)}"


def _near_zero(ball: arb) -> str:
    return "0" if ball.is_zero() else "±" + ball_json(arb(0, abs(ball).upper()))["rad"]


@dataclass(frozen=True)
class Printed:
    """A printed decimal: it stands for all that is nearer to `value` than half a `unit` of its last digit."""

    value: Fraction
    unit: Fraction

    def rounds_from(self, ball: arb, prec: int) -> bool | None:
        """Whether the ball's value rounds to this decimal; None if the ball is too wide to say, as at a tie."""
        with ctx.workprec(prec):
            excess = abs(ball - rational_ball(self.value)) - rational_ball(self.unit / 2)
        return True if excess < 0 else False if excess > 0 else None


def _printed_part(text: str | None) -> Printed | None:
    if text is None:
        return None
    mantissa, _, exponent = text.lower().partition("e")
    if max(len(mantissa), abs(int(exponent or 0))) > MAX_NUMBER_DIGITS:
        raise InputError(f"{text[:40]} is past the limit of {MAX_NUMBER_DIGITS} digits")
    return Printed(Fraction(text), Fraction(10) ** (int(exponent or 0) - len(mantissa.partition(".")[2])))


def parse_printed(text: str) -> tuple[Printed, Printed] | None:
    """The real and imaginary part of a printed number, or None if `text` is no such number.

    A part that is not printed is zero to as many places as the other.
    """
    match = _PRINTED.fullmatch(re.sub(r"\s", "", text).replace("−", "-"))
    real, imaginary = map(_printed_part, match.groups()) if match else (None, None)
    given = real or imaginary
    if given is None:
        return None
    zero = Printed(Fraction(0), given.unit)
    return real or zero, imaginary or zero


def rounds_to(ball: acb, printed: tuple[Printed, Printed], prec: int) -> bool | None:
    """Whether both parts round to the printed ones; None if the ball is too wide to say."""
    answers = {printed[0].rounds_from(ball.real, prec), printed[1].rounds_from(ball.imag, prec)}
    if False in answers:
        return False
    return None if None in answers else True


def rounded_text(ball: acb, digits: int) -> str:
    """A tight ball rounded to `digits` of its modulus: free of rounding noise, so the same on every machine."""
    parts = (part if abs(part) * 10**digits > abs(ball) else arb(0) for part in (ball.real.mid(), ball.imag.mid()))
    return ball_text(acb(*parts), digits)
