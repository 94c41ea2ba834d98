"""The box that a user asks for, as exact rectangles."""

import re
from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor

from flint import ctx

from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.errors import InputError
from emproof.verify.recheck.certificate import Box
from emproof.verify.recheck.symbolic.source import Let, read_number
from emproof.verify.roots.evaluation.expression import constant_ball
from emproof.verify.roots.search import Target
from emproof.verify.roots.zeros.counting import round_number, sides_of

Edge = str | int | float | Fraction
PLAIN_DECIMAL = re.compile(r"-?\d{1,20}(\.\d{1,20})?")  # the full parser would take a tenth of a short search
_MAX_ASPECT = 10**250
_EDGE_DIGITS = 30  # of an edge that is not rational
_FLAT = Fraction(1, 10**30)  # beside its length, half the height of the box that stands for an interval


def bounds(edge: Edge, let: Let = ()) -> tuple[Fraction, Fraction]:
    """Of a real constant. They are equal for a rational."""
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
    unit = round_number(max(abs(low), abs(high))) / 10**_EDGE_DIGITS
    return floor(low / unit) * unit, ceil(high / unit) * unit


def read_box(edges: Sequence[Edge], let: Let = ()) -> Target:
    """A box without height stands for a very flat one."""
    if isinstance(edges, str) or len(edges) != 4:
        raise InputError("a box is four numbers: the least and greatest real part, then the same of the imaginary part")
    try:
        ends = [bounds(edge, let) for edge in edges]
    except InputError as error:
        raise InputError(f"in the box: {error}") from None
    box, inner = (Box(*(end[(index + k) % 2] for index, end in enumerate(ends))) for k in range(2))
    flat = ends[2] == ends[3]
    if inner.re_min >= inner.re_max or (inner.im_min >= inner.im_max and not flat):
        stated = " ".join(map(str, edges))
        raise InputError(f"the box {stated} is empty: write RE0 RE1 IM0 IM1 with RE0 < RE1 and IM0 <= IM1")
    shorter, longer = sides_of(box)
    if flat:
        reaches = (round_number(longer) * share for share in (_FLAT, Fraction(1, 10)))
        box, region = (box._replace(im_min=box.im_min - reach, im_max=box.im_max + reach) for reach in reaches)
        return Target(box, inner._replace(im_min=box.im_min, im_max=box.im_max), region)
    if longer / shorter > _MAX_ASPECT:
        raise InputError("the ratio of the sides of the box is past the limit of 1e250")
    return Target(box, box if inner == box else inner, box)
