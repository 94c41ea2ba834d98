"""What a certificate holds. Every number in it is an exact rational, and none is believed."""

from dataclasses import dataclass
from decimal import Decimal, Inexact, localcontext
from fractions import Fraction
from typing import NamedTuple

from emproof.verify.language.tree import PI, Expr, I, wrap

__all__ = ["Box", "Certificate", "Disc", "RemovablePoint", "Sphere", "SphereMode"]

Point = tuple[Fraction, Fraction]
ORIGIN = Fraction(0), Fraction(0)


def exact_text(number: Fraction) -> str:
    """A decimal where there is one, and a fraction otherwise."""
    with localcontext(prec=number.numerator.bit_length() + number.denominator.bit_length()) as context:
        context.clear_flags()
        decimal = (Decimal(number.numerator) / number.denominator).normalize()
        if context.flags[Inexact]:
            return str(number)
    return f"{decimal:f}" if -8 < decimal.adjusted() < 16 else f"{decimal:e}"


class Disc(NamedTuple):
    """A disc round re + j im that holds `multiplicity` zeros."""

    re: Fraction
    im: Fraction
    radius: Fraction
    multiplicity: int

    def meets(self, other: "Disc") -> bool:
        """Whether the squares round the two discs meet."""
        reach = self.radius + other.radius
        return abs(self.re - other.re) <= reach and abs(self.im - other.im) <= reach


class Box(NamedTuple):
    """A closed rectangle of the complex plane."""

    re_min: Fraction
    re_max: Fraction
    im_min: Fraction
    im_max: Fraction

    def holds(self, disc: Disc) -> bool | None:
        """Whether the disc lies inside or outside; None if the square round it meets the edge."""
        re, im, radius, _ = disc
        left, right, bottom, top = re - radius, re + radius, im - radius, im + radius
        if self.re_min < left and right < self.re_max and self.im_min < bottom and top < self.im_max:
            return True
        return False if right < self.re_min or self.re_max < left or top < self.im_min or self.im_max < bottom else None

    def touches(self, point: Point) -> bool:
        return self.re_min <= point[0] <= self.re_max and self.im_min <= point[1] <= self.im_max

    def __str__(self) -> str:
        return " ".join(map(exact_text, self))


class SphereMode(NamedTuple):
    """Which determinant: the relative permittivity as text, the order n, and the wave "E" or "H"."""

    eps: str
    order: int
    wave: str


Sphere = SphereMode  # its name in the first release


class RemovablePoint(NamedTuple):
    """The point re + j im, or pi times that, where a numerator and its denominator both vanish."""

    re: Fraction
    im: Fraction
    times_pi: bool

    def as_expression(self) -> Expr:
        return (wrap(self.re) + wrap(self.im) * I) * (PI if self.times_pi else 1)


@dataclass(frozen=True)
class Certificate:
    """The claim that `function` has `count` zeros in `box`, one disc for each, and the outline of its proof.

    The contour runs anticlockwise round `contour_box`, which is `box`, or a little more if a zero lies very near the
    edge. `discs` holds all zeros within the contour.
    """

    function: str | SphereMode
    box: Box
    count: int
    contour_box: Box
    pieces: tuple[tuple[Point, Point], ...]
    discs: tuple[Disc, ...]
    removable: tuple[RemovablePoint, ...] = ()
