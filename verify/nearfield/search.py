"""How far from the axis a field exceeds a limit: boxes are cleared from the outside in, until one holds a witness."""

from collections.abc import Callable
from heapq import heappop, heappush
from math import inf, nextafter
from typing import NamedTuple

from flint import arb

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.nearfield.duals import Dual
from emproof.verify.nearfield.spheroidal import ON_BALLS, ON_DUALS, Field, height, strength_bound, strength_squared

GAP = 4e-4  # between the witness and the safe distance; rounding both outwards keeps it below 0.1 %
MAX_BOXES = 300_000
NEAREST, FARTHEST = 1e-12, 1e30  # in arm lengths; nearer than that, floats cannot resolve the feed
_THIN = 1.25  # a box with a larger ratio of distances is too wide for balls


class Box(NamedTuple):
    """Distances p = ρ/l from `near` to `far`, and angles θ from `low` to `high` right angles."""

    near: float
    far: float
    low: float
    high: float

    @property
    def centre(self) -> tuple[float, float]:
        return (self.near + self.far) / 2, (self.low + self.high) / 2

    def halves(self, *, in_distance: bool) -> tuple["Box", "Box"]:
        p, angle = self.centre
        if in_distance:
            return self._replace(far=p), self._replace(near=p)
        return self._replace(high=angle), self._replace(low=angle)


class Bracket(NamedTuple):
    """In arm lengths: the limit is exceeded at (`p`, `z`), and holds at every height from `safe` on."""

    p: float
    z: arb
    safe: float


class FieldLimit:
    """A limit on one field, which holds where F <= slope p. Works at the current precision."""

    def __init__(self, field: Field, kappa: arb, slope: arb) -> None:
        self.field, self.kappa, self.slope = field, kappa, slope
        self.right_angle = arb.pi() / 2
        self._shape = kappa, kappa.cos(), 2 * (kappa / 2).sin() ** 2

    def square_at(self, p: float, angle: float) -> arb:
        square: arb = strength_squared(self.field, *self._shape, arb(p), self.right_angle * angle, ON_BALLS)
        return square

    def spread(self, box: Box) -> tuple[arb, arb]:
        """How far F² on `box` may be from its value at the centre: a share for the distance, and one for the angle."""
        distances, angles = arb(box.near).union(arb(box.far)), arb(box.low).union(arb(box.high))
        p = Dual(distances, arb(1), arb(0))
        theta = Dual(angles * self.right_angle, arb(0), self.right_angle)
        square = strength_squared(self.field, *self._shape, p, theta, ON_DUALS)
        middle, angle = box.centre
        return abs(square.dx * (distances - middle)).upper(), abs(square.dy * (angles - angle)).upper()

    def is_exceeded(self, square: arb, p: float) -> bool:
        return bool(square > (self.slope * p) ** 2)

    def holds_from(self, square: arb) -> float:
        """A distance beyond which the limit holds wherever F² is at most `square`; infinite if that is not finite."""
        distance = abs(square).upper().sqrt() / self.slope
        return nextafter(float(distance.upper()), inf) if distance.is_finite() else inf

    def holds_at_every_height(self, p: float) -> bool:
        return bool(strength_bound(self.field, self.kappa, arb(p)) <= self.slope * p)


def _outer_edge(limit: FieldLimit) -> float:
    """Nearly the least distance from which the bound for all heights shows that the limit holds."""
    near, far = NEAREST / 2, FARTHEST
    if not limit.holds_at_every_height(far):
        raise InputError(f"the distance for {limit.field} is past the limit of {FARTHEST:g} arm lengths")
    while far > near * (1 + GAP / 8):
        middle = (near * far) ** 0.5
        near, far = (near, middle) if limit.holds_at_every_height(middle) else (middle, far)
    return far


def _better_witness(limit: FieldLimit, box: Box, square: arb, best: tuple[float, float]) -> tuple[float, float]:
    """Try the centre of `box`, where F² is `square`, and the distance at which that F would just exceed the limit."""
    p, angle = box.centre
    if limit.is_exceeded(square, p):
        best = max(best, box.centre)
    guess = min(limit.holds_from(square), box.far) * (1 - GAP / 8)
    if guess > max(best[0], box.near) and limit.is_exceeded(limit.square_at(guess, angle), guess):
        return guess, angle
    return best


def bracket_distance(limit: FieldLimit, advance: Callable[[], None]) -> Bracket:
    """Bracket the least safe distance.

    The queue covers all that may exceed the limit beyond the witness, so its farthest edge is a safe distance.
    """
    edge = _outer_edge(limit)
    queue = [(-edge, 1.0, Box(0.0, edge, 0.0, 1.0))]
    witness = (0.0, 0.0)
    for _ in range(MAX_BOXES):
        *_, box = heappop(queue)
        p, angle = witness
        if box.far <= p * (1 + GAP):
            return Bracket(p, height(arb(p), limit.right_angle * angle), max(p, box.far))
        if box.far < NEAREST:
            raise InputError(f"the distance for {limit.field} is below the limit of {NEAREST:g} arm lengths")
        advance()
        box = box._replace(near=max(box.near, p))
        in_distance = box.far > _THIN * box.near
        if not in_distance:
            square = limit.square_at(*box.centre)
            witness = _better_witness(limit, box, square, witness)
            outward, upward = limit.spread(box)
            box = box._replace(far=min(box.far, limit.holds_from(square + outward + upward)))
            if box.far < box.near:
                continue
            in_distance = bool(outward > upward)
        for half in box.halves(in_distance=in_distance):
            heappush(queue, (-half.far, half.high - half.low, half))
    raise Unsettled(f"the limit of {MAX_BOXES} boxes does not suffice for the distance for {limit.field}")
