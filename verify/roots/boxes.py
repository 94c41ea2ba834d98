"""The box that a user asks for, as exact rectangles."""

import re
from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from flint import ctx

from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.errors import InputError
from emproof.verify.recheck.certificate import Box, Disc
from emproof.verify.recheck.symbolic.reading import Let, read_number
from emproof.verify.roots.evaluation.expression import constant_ball
from emproof.verify.roots.geometry import power_of_ten_below, side_lengths

Edge = str | int | float | Fraction
PLAIN_DECIMAL = re.compile(r"-?\d{1,20}(\.\d{1,20})?")  # the full parser would take a tenth of a short search
_MAX_ASPECT = 10**250
_EDGE_DIGITS = 30  # of an edge that is not rational
_FLAT = Fraction(1, 10**30)  # beside its length, half the height of the box that stands for an interval


class SearchBox(NamedTuple):
    """Where to search. Edges that are not rational lie between those of `inner` and `box`."""

    box: Box
    inner: Box
    region: Box  # what the contours go round: the box, or more if that is a mere line

    def holds(self, disc: Disc) -> bool | None:
        """As `Box.holds`, for the edges that the user wrote."""
        inside = self.box.holds(disc)
        if inside and self.inner is not self.box and not self.inner.holds(disc):
            return None
        return inside


def real_bounds(edge: Edge, let: Let = ()) -> tuple[Fraction, Fraction]:
    """A lower and an upper bound of a real constant, which are equal for a rational."""
    if isinstance(edge, Fraction) or PLAIN_DECIMAL.fullmatch(str(edge)):
        return Fraction(str(edge)), Fraction(str(edge))
    tree = read_number(str(edge), let)
    if tree.rational is not None:
        return tree.rational, tree.rational
    with ctx.workprec(256):
        value = None if tree.symbols else constant_ball(tree)
        if value is None or not value.imag.is_zero():
            raise InputError(f"{edge} is no real number")
        low, high = exact_fraction(value.real.lower()), exact_fraction(value.real.upper())
    if low == high:
        return low, high
    unit = power_of_ten_below(max(abs(low), abs(high))) / 10**_EDGE_DIGITS
    return floor(low / unit) * unit, ceil(high / unit) * unit


def _heightened(box: Box, margin: Fraction) -> Box:
    return box._replace(im_min=box.im_min - margin, im_max=box.im_max + margin)


def read_box(edges: Sequence[Edge], let: Let = ()) -> SearchBox:
    """The rectangles for four edges. A box without height stands for a very flat one."""
    if isinstance(edges, str) or len(edges) != 4:
        raise InputError("a box is four numbers: the least and greatest real part, then the same of the imaginary part")
    try:
        ends = [real_bounds(edge, let) for edge in edges]
    except InputError as error:
        raise InputError(f"in the box: {error}") from None
    left, right, bottom, top = ends
    box, inner = Box(left[0], right[1], bottom[0], top[1]), Box(left[1], right[0], bottom[1], top[0])
    flat = bottom == top
    if inner.re_min >= inner.re_max or (inner.im_min >= inner.im_max and not flat):
        stated = " ".join(map(str, edges))
        raise InputError(f"the box {stated} is empty: write RE0 RE1 IM0 IM1 with RE0 < RE1 and IM0 <= IM1")
    shorter, longer = side_lengths(box)
    if flat:
        unit = power_of_ten_below(longer)
        box, region = _heightened(box, unit * _FLAT), _heightened(box, unit / 10)
        return SearchBox(box, inner._replace(im_min=box.im_min, im_max=box.im_max), region)
    if longer / shorter > _MAX_ASPECT:
        raise InputError("the ratio of the sides of the box is past the limit of 1e250")
    return SearchBox(box, box if inner == box else inner, box)
