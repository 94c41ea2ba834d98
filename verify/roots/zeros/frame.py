"""Points and lines in a box, given by fractions of its sides, which doubles hold exactly."""

from math import frexp
from typing import NamedTuple

from flint import acb, arb, ctx

from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.recheck.certificate import Box
from emproof.verify.roots.evaluation.models import magnitude

# Positions are fractions of a side with at most 52 binary places, so that doubles add and halve them exactly: a
# segment's ends are multiples of 1/64 of its length or more, and none is shorter than this.
FINEST = 2.0**-44


class Line(NamedTuple):
    """A stretch parallel to an axis, in fractions of the box's sides."""

    vertical: bool
    level: float
    start: float
    end: float


EDGES = tuple(Line(side % 2 == 1, int(side in (1, 2)), 0, 1) for side in range(4))  # lower, right, upper and left


class Frame:
    """A box, and the points at fractions of its sides."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self._exact = (box.re_min, box.re_max - box.re_min, box.im_min, box.im_max - box.im_min)
        self.longer = max(self._exact[1::2])
        self._balls: dict[int, list[arb]] = {}
        _, width, _, height = self.balls()
        longer = width.max(height)
        self.size = magnitude(longer)  # as an exponent of two
        self.aspect = float(width / longer), float(height / longer)
        extent = magnitude(rational_ball(max(map(abs, box))))
        self._headroom = extent - magnitude(width), extent - magnitude(height)  # bits lost to the distance from 0

    def balls(self) -> list[arb]:
        """Left edge, width, lower edge and height, at the current precision."""
        balls = self._balls.get(ctx.prec)
        if balls is None:
            balls = self._balls[ctx.prec] = [rational_ball(value) for value in self._exact]
        return balls

    def point(self, across: float, up: float) -> acb:
        left, width, bottom, height = self.balls()
        return acb(left + width * across, bottom + height * up).mid()

    def on(self, line: Line, position: float) -> acb:
        return self.point(line.level, position) if line.vertical else self.point(position, line.level)

    def segment(self, line: Line, middle: float, half: float) -> acb:
        left, width, bottom, height = self.balls()
        across, up = (line.level, arb(middle, half)) if line.vertical else (arb(middle, half), line.level)
        return acb(left + width * across, bottom + height * up)

    def bits(self, line: Line, half: float) -> int:
        """A precision at which `point` is off by less than 2^-54 of a segment's half length."""
        return 64 + (self._headroom[line.vertical] - frexp(half)[1] + 29) // 32 * 32

    def step(self, line: Line, half: float) -> acb:
        _, width, _, height = self.balls()
        return acb(0, height * half) if line.vertical else acb(width * half)
