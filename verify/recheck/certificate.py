"""What a certificate holds. Every number in it is an exact rational, and the checker trusts none."""

from dataclasses import dataclass
from decimal import Decimal, Inexact, localcontext
from fractions import Fraction
from typing import NamedTuple

from emproof.verify.language.tree import PI, Expr, I, wrap

__all__ = ["Box", "Certificate", "Disc", "LeftOut", "RemovablePoint", "Sphere", "SphereMode"]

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


def _side(low: Fraction, high: Fraction, gap: Fraction) -> int:
    """1 if high - low > gap, -1 if low - high > gap, and otherwise 0.

    Fractions would take ten times as long, to reduce each result.
    """
    (a, b), (c, d), (e, f) = low.as_integer_ratio(), high.as_integer_ratio(), gap.as_integer_ratio()
    distance, reach = (c * b - a * d) * f, e * b * d
    return 1 if distance > reach else -1 if -distance > reach else 0


class Disc(NamedTuple):
    """A disc round re + j im. It, or for a cluster the square round it, holds `multiplicity` zeros."""

    re: Fraction
    im: Fraction
    radius: Fraction
    multiplicity: int

    def meets(self, other: "Disc") -> bool:
        """Whether the squares round the two discs meet."""
        reach = self.radius + other.radius
        return abs(self.re - other.re) <= reach and abs(self.im - other.im) <= reach

    @property
    def square(self) -> "Box":
        return Box(self.re - self.radius, self.re + self.radius, self.im - self.radius, self.im + self.radius)


class Box(NamedTuple):
    """A closed rectangle of the complex plane."""

    re_min: Fraction
    re_max: Fraction
    im_min: Fraction
    im_max: Fraction

    def holds(self, disc: Disc) -> bool | None:
        """Whether the disc lies inside or outside; None if the square round it meets the edge."""
        re, im, radius, _ = disc
        sides = (
            _side(self.re_min, re, radius),
            _side(re, self.re_max, radius),
            _side(self.im_min, im, radius),
            _side(im, self.im_max, radius),
        )
        return False if -1 in sides else None if 0 in sides else True

    def touches(self, point: Point) -> bool:
        """Whether the point lies inside or on the edge."""
        return self.re_min <= point[0] <= self.re_max and self.im_min <= point[1] <= self.im_max

    def meets(self, other: "Box") -> bool:
        across = self.re_min <= other.re_max and other.re_min <= self.re_max
        return across and self.im_min <= other.im_max and other.im_min <= self.im_max

    def contains(self, other: "Box") -> bool:
        across = self.re_min <= other.re_min and other.re_max <= self.re_max
        return across and self.im_min <= other.im_min and other.im_max <= self.im_max

    def intersection(self, other: "Box") -> "Box":
        """The common part, which has no area if the two do not overlap."""
        left, right = max(self.re_min, other.re_min), min(self.re_max, other.re_max)
        return Box(left, right, max(self.im_min, other.im_min), min(self.im_max, other.im_max))

    @property
    def has_area(self) -> bool:
        return self.re_min < self.re_max and self.im_min < self.im_max

    def without(self, hole: "Box") -> list["Box"]:
        """The parts outside the hole, as rectangles with an area: to its left and right, then below and above."""
        if not (common := self.intersection(hole)).has_area:
            return [self]
        left, right = common.re_min, common.re_max
        rests = (
            self._replace(re_max=left),
            self._replace(re_min=right),
            Box(left, right, self.im_min, hole.im_min),
            Box(left, right, hole.im_max, self.im_max),
        )
        return [rest for rest in rests if rest.has_area]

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


class LeftOut(NamedTuple):
    """A small square round re + j im, of half side `radius`, for which the proof says less.

    At a "branch point" or "singular point" it says nothing. At a "0/0" it gives the zeros less the poles, so that pairs
    of them may hide.
    """

    re: Fraction
    im: Fraction
    radius: Fraction
    reason: str

    @property
    def square(self) -> Box:
        return Disc(self.re, self.im, self.radius, 0).square


BRANCH_POINT, SINGULAR_POINT, ZERO_OVER_ZERO = "branch point", "singular point", "0/0"


class Branch(NamedTuple):
    """All zeros within `contour` of a factor's continuation across its cuts, from these `sides` of them."""

    sides: tuple[int, ...]
    contour: Box
    discs: tuple[Disc, ...]


class Tile(NamedTuple):
    """A part of the box. One without branches lies round a branch point, and is free of zeros or left out."""

    box: Box
    branches: tuple[Branch, ...]


@dataclass(frozen=True)
class Certificate:
    """The claim that `function` has `count` zeros in `box`, one disc for each, and the outline of its proof.

    `factors` has the tiles of each factor of the function. If it is None, the function is analytic, and one contour
    does: it runs anticlockwise round `contour_box`, which is `box`, or a little more if a zero lies very near the edge.
    `discs` then holds all zeros within that contour.
    """

    function: str | SphereMode
    box: Box
    count: int
    contour_box: Box
    pieces: tuple[tuple[Point, Point], ...]
    discs: tuple[Disc, ...]
    removable: tuple[RemovablePoint, ...] = ()
    poles: tuple[Disc, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    let: tuple[tuple[str, str], ...] = ()
    sheet: tuple[int, ...] = ()  # how often each operand with a cut has gone round 0
    logarithms_cancelled: bool = False
    factors: tuple[tuple[Tile, ...], ...] | None = None
