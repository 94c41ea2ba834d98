"""What to say when a search cannot succeed: the cause, the place, and a box that works."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.table import record_of
from emproof.verify.recheck.certificate import Box, Point, exact_text
from emproof.verify.recheck.symbolic.trees import quoted
from emproof.verify.roots.boxes import SearchBox
from emproof.verify.roots.evaluation.models import Effort, Exhausted
from emproof.verify.roots.geometry import power_of_ten_below, side_lengths
from emproof.verify.roots.search import SheetResult, UnknownSide
from emproof.verify.roots.zeros.contour import Blocked
from emproof.verify.roots.zeros.counting import InnerPole

Obstacle = Blocked | InnerPole | UnknownSide | Exhausted
OBSTACLES = (Blocked, InnerPole, UnknownSide, Exhausted)
Attempt = Callable[[SearchBox, Effort], SheetResult]
_TRIAL_BUDGET = 1500


def _place(obstacle: Obstacle) -> Point:
    if isinstance(obstacle, InnerPole | UnknownSide):
        return obstacle.disc.re, obstacle.disc.im
    return exact_fraction(obstacle.place.real), exact_fraction(obstacle.place.imag)


def _place_text(place: Point, box: Box) -> str:
    unit = power_of_ten_below(side_lengths(box)[1]) / 10**6
    re, im = (round(part / unit) * unit for part in place)
    return exact_text(re) + (f" {'-' if im < 0 else '+'} {exact_text(abs(im))}j" if im else "")


def _units(box: Box) -> Iterator[tuple[int, str, str, Fraction]]:
    """For each axis: its index, the names of its two edges, and a round step of a tenth of the side or less."""
    for axis in range(2):
        low, high = Box._fields[2 * axis : 2 * axis + 2]
        yield axis, low, high, power_of_ten_below((getattr(box, high) - getattr(box, low)) / 10)


def _around(box: Box, place: Point) -> Box:
    """The box with each edge through the place moved outwards."""
    for axis, low, high, unit in _units(box):
        for edge, outwards in ((low, -1), (high, 1)):
            if abs(getattr(box, edge) - place[axis]) < unit / 100:
                box = box._replace(**{edge: (round(place[axis] / unit) + outwards) * unit})
    return box


def _beside(box: Box, place: Point) -> list[Box]:
    """The parts of the box to the left and right of a place, and below and above it; the largest first."""
    parts = [
        box._replace(**{edge: value})
        for axis, low, high, unit in _units(box)
        for edge, inwards in ((low, 1), (high, -1))
        if getattr(box, low) < (value := (round(place[axis] / unit) + inwards) * unit) < getattr(box, high)
    ]
    return sorted(parts, key=lambda part: -side_lengths(part)[0] * side_lengths(part)[1])


def _advice(attempt: Attempt, box: Box, candidates: list[Box]) -> str:
    """The end of a message, which names the first candidate in which a short search succeeds."""
    for candidate in candidates:
        try:
            attempt(SearchBox(candidate, candidate, candidate), Effort(_TRIAL_BUDGET))
        except (*OBSTACLES, Unsettled):
            continue
        loss = "" if candidate.contains(box) else ", but it drops whatever zeros lie in the rest of the box"
        return f"; --box {candidate} would work{loss}"
    return ""


def refusal(obstacle: Obstacle, target: SearchBox, attempt: Attempt) -> Exception:
    """The error for what stopped a search. `attempt` repeats the search, to try other boxes."""
    box, place = target.region, _place(obstacle)
    where = _place_text(place, box)
    if isinstance(obstacle, Exhausted):
        return Unsettled(f"the search used up {obstacle.what} near {where}; try a smaller box")
    if isinstance(obstacle, UnknownSide) and obstacle.line == "edge":
        advice = _advice(attempt, box, [_around(box, place)])
        return InputError(f"a zero lies on the edge of the box, at {where}{advice}")
    if isinstance(obstacle, UnknownSide):
        return Unsettled(
            f"a zero or pole at {where} lies on a branch cut, or too near it to tell its side; write the function so "
            "that the cut runs elsewhere, as with I*sqrt(-g) for sqrt(g)"
        )
    advice = _advice(attempt, box, _beside(box, place))
    if isinstance(obstacle, InnerPole):
        side = "inside the box" if box.holds(obstacle.disc) else "on the edge of the box"
        if not obstacle.certain:
            return Unsettled(f"0/0 at {where}, {side}, is a pole or removable, and neither can be proved{advice}")
        return InputError(f"a pole of an operand lies at {where}, {side}{advice}")
    if obstacle.cause is None:
        return Unsettled(f"a zero or pole lies on the edge of the box, or too near it, at {where}{advice}")
    if obstacle.cause.node.op != "pow" and any(record_of(obstacle.cause.node).cuts.values()):
        return InputError(f"the branch cut of {quoted(obstacle.cause.node)} meets the box at {where}{advice}")
    return Unsettled(f"the function cannot be bounded near {where}: it is singular or too large there{advice}")
