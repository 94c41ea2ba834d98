"""The whole search in a box, and what to say when it cannot succeed."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from math import floor, log10

from flint import acb

from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.tree import Expr
from emproof.verify.recheck.certificate import Box, Certificate, Disc, Point, SphereMode, exact_text
from emproof.verify.recheck.symbolic.form import Form
from emproof.verify.roots.contour import FINEST, Blocked, Line, Track
from emproof.verify.roots.counting import BranchPoint, Count, Pole, count_zeros
from emproof.verify.roots.discs import Goal
from emproof.verify.roots.locate import locate
from emproof.verify.roots.models import Analytic, Effort, Exhausted

Obstacle = Blocked | Pole | BranchPoint
_NEAR_EDGE = 2.0**-22  # of a side; for a zero nearer than about this, moving the edge costs less than passing it
_MARGINS = (1, Fraction(1, 100))  # of the first choice, which may take in a pole or a cut
_MOVES = 8
_TRIAL_BOXES = 16
_TRIAL_BUDGET = 1500
_LONGEST_QUOTE = 60


def _round_number(size: Fraction) -> Fraction:
    """A power of ten below `size`, by at most a factor of 40."""
    return Fraction(10) ** floor((size.numerator.bit_length() - size.denominator.bit_length() - 1) * log10(2))


def _sides(box: Box) -> list[Fraction]:
    return sorted((box.re_max - box.re_min, box.im_max - box.im_min))


def _moved_out(box: Box, line: Line, share: Fraction | int) -> Box:
    shorter, longer = _sides(box)
    margin = _round_number(max(shorter / 10, longer / 1000)) * share
    field = Box._fields[2 * (not line.vertical) + (line.level == 1)]
    return box._replace(**{field: getattr(box, field) + (margin if line.level else -margin)})


def _count_near(function: Form | Analytic, box: Box, effort: Effort) -> Count:
    """Count in the box, or in a slightly larger one if a zero of the function or a denominator is near an edge."""
    for share in _MARGINS:
        larger = box
        for _ in range(_MOVES):
            try:
                return count_zeros(function, larger, effort, _NEAR_EDGE)
            except (Blocked, Pole, BranchPoint) as obstacle:
                if isinstance(obstacle, Blocked) and not obstacle.cause:
                    larger = _moved_out(larger, obstacle.line, share)
                elif larger is box or (isinstance(obstacle, Pole) and box.holds(obstacle.disc) is not False):
                    raise
                else:
                    break
    return count_zeros(function, box, effort, 2 * FINEST)


def _pieces(box: Box, edges: list[Track]) -> tuple[tuple[Point, Point], ...]:
    width, height = box.re_max - box.re_min, box.im_max - box.im_min
    points = [(box.re_min, box.im_min)]
    for side, edge in enumerate(edges):
        re, im = points[-1]
        for joint in map(Fraction, edge.joints[1:] if side < 2 else edge.joints[-2::-1]):
            points.append((re, box.im_min + height * joint) if side % 2 else (box.re_min + width * joint, im))
    return tuple(pairwise(points))


def _place(where: Obstacle | Exhausted | Disc) -> Point:
    if isinstance(where, Pole | Disc):
        disc = where.disc if isinstance(where, Pole) else where
        return disc.re, disc.im
    place: acb = where.place
    return exact_fraction(place.real), exact_fraction(place.imag)


def _place_text(place: Point, box: Box) -> str:
    unit = _round_number(_sides(box)[1]) / 10**6
    re, im = (round(part / unit) * unit for part in place)
    return exact_text(re) + (f" {'-' if im < 0 else '+'} {exact_text(abs(im))}j" if im else "")


def _beside(box: Box, place: Point) -> Iterator[Box]:
    """The parts of the box to the left and right of a place, and below and above it."""
    for axis, part in enumerate(place):
        low, high = Box._fields[2 * axis : 2 * axis + 2]
        unit = _round_number((getattr(box, high) - getattr(box, low)) / 10)
        for field, edge in ((low, (round(part / unit) + 1) * unit), (high, (round(part / unit) - 1) * unit)):
            if getattr(box, low) < edge < getattr(box, high):
                yield box._replace(**{field: edge})


def _advice(function: Form | Analytic, box: Box, place: Point) -> str:
    """The end of a message: a large part of the box in which the count succeeds, if a few trials find one."""
    candidates = list(_beside(box, place))
    for trial in range(_TRIAL_BOXES):
        if not candidates:
            break
        # A box that only shaves off the place is the largest, and meets the same cut again: so later try small ones.
        candidates.sort(key=lambda part: _sides(part)[0] * _sides(part)[1])
        candidate = candidates.pop(-1 if trial < 3 or trial % 2 == 0 else len(candidates) // 2)
        with suppress(Exhausted):
            try:
                count_zeros(function, candidate, Effort(_TRIAL_BUDGET), _NEAR_EDGE)
                return f"; --box {candidate} would work"
            except (Blocked, Pole, BranchPoint) as obstacle:
                if trial >= 3 or isinstance(obstacle, Pole):
                    candidates += _beside(candidate, _place(obstacle))
    return ""


def _quoted(node: Expr) -> str:
    text = str(node)
    return text if len(text) <= _LONGEST_QUOTE else f"{node.op}(...)"


def _refusal(function: Form | Analytic, box: Box, obstacle: Obstacle) -> Exception:
    place = _place(obstacle)
    where, advice = _place_text(place, box), _advice(function, box, place)
    if isinstance(obstacle, Pole):
        side = "inside the box" if box.holds(obstacle.disc) else "on the edge of the box"
        if not obstacle.certain:
            return Unsettled(f"0/0 at {where}, {side}, is a pole or removable, and neither can be proved{advice}")
        on_top = isinstance(function, Form) and obstacle.quotient is function.function
        return InputError(f"{'a pole' if on_top else 'a pole of an operand'} lies at {where}, {side}{advice}")
    if obstacle.cause is None:
        return Unsettled(f"a zero or pole lies on the edge of the box, or too near it, at {where}{advice}")
    node = obstacle.cause.node
    if node.op in ("div", "exp", "sin", "cos", "hyp0f1", "outgoing", "rgamma", "pow", "mul", "add"):
        return Unsettled(f"the function cannot be bounded near {where}: it is singular or too large there{advice}")
    return InputError(f"the branch cut of {_quoted(node)} meets the box at {where}{advice}")


def search(
    name: str | SphereMode, function: Form | Analytic, box: Box, bits: int, effort: Effort, *, each_part: bool = False
) -> tuple[Certificate, str | None]:
    """Count and enclose the zeros in the box; `name` is how the certificate states the function.

    Also gives the part, "re" or "im", whose change of sign maps zeros to zeros, if there is one.
    """
    try:
        count = _count_near(function, box, effort)
        contour_box = count.walker.frame.box
        discs = locate(
            count.walker,
            count.edges,
            count.zeros,
            Goal(bits, each_part, [box] if box == contour_box else [box, contour_box]),
        )
    except (Blocked, Pole, BranchPoint) as obstacle:
        raise _refusal(function, box, obstacle) from None
    except Exhausted as stop:
        where = _place_text(_place(stop), box)
        raise Unsettled(f"the search used up {stop.what} near {where}; try a smaller box") from None
    inside = 0
    for disc in discs:
        if box.holds(disc):
            inside += disc.multiplicity
        elif box.holds(disc) is None or not contour_box.holds(disc):
            advice = f"; --box {contour_box} would work" if all(map(contour_box.holds, discs)) else ""
            raise InputError(f"a zero lies on the edge of the box, at {_place_text(_place(disc), box)}{advice}")
    pieces = _pieces(contour_box, count.edges)
    return Certificate(
        name, box, inside, contour_box, pieces, tuple(discs), count.removable
    ), count.walker.function.mirror
