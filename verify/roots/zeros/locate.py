"""Finding discs until their zeros add up to the count. The box is divided only to get better estimates."""

from dataclasses import dataclass, field, replace
from math import frexp, ldexp

import numpy as np
from flint import ctx

from emproof.verify.recheck.certificate import Disc
from emproof.verify.roots.evaluation.models import MAX_BITS, Exhausted
from emproof.verify.roots.zeros.contour import Blocked, Track, Walker
from emproof.verify.roots.zeros.discs import Refiner, Sizing
from emproof.verify.roots.zeros.estimates import Rule, Side, estimate, spread
from emproof.verify.roots.zeros.frame import FINEST, Line

_OFFSETS = (0.043, -0.071, 0.113, -0.157, 0.19)  # of a dividing line from the zeros' mean, which is often a zero
_SAME_PLACE = 1e-3  # of a cell; an estimate that is skipped by mistake comes up again at the next visit
_CLEARANCE = 2.0**-12  # of its length: a dividing line that passes closer to a zero is given up


@dataclass(frozen=True)
class _Cell:
    """Edges as fractions of the box's sides, and the lower, right, upper and left side, which may reach further."""

    left: float
    right: float
    bottom: float
    top: float
    sides: tuple[Side, ...]

    def lengths(self, aspect: tuple[float, float]) -> tuple[float, float]:
        """Its width and height in the frame's plane."""
        return (self.right - self.left) * aspect[0], (self.top - self.bottom) * aspect[1]


@dataclass
class _Locator:
    walker: Walker
    refiner: Refiner
    discs: list[Disc] = field(default_factory=list)
    places: list[complex] = field(default_factory=list)  # of the discs, in the frame's plane
    widest: float = 0  # their largest radius there

    def _rule(self, cell: _Cell) -> Rule:
        """The rule for the zeros in the cell that have no disc yet."""
        aspect = self.walker.frame.aspect
        spans = [(cell.left, cell.right), (cell.bottom, cell.top)] * 2
        rules = [side.rule(*span, aspect) for side, span in zip(cell.sides, spans, strict=True)]
        places = np.array(self.places, complex)
        across, up = places.real / aspect[0], places.imag / aspect[1]
        known = np.flatnonzero((cell.left <= across) & (across <= cell.right) & (cell.bottom <= up) & (up <= cell.top))
        found = np.array([-self.discs[index].multiplicity for index in known], complex)
        return Rule(
            np.concatenate([*(rule.places for rule in rules), places[known]]),
            np.concatenate([rules[0].weights, rules[1].weights, -rules[2].weights, -rules[3].weights, found]),
        )

    def _add(self, disc: Disc) -> bool:
        """Keep a disc that lies within the contour and meets no other, as the proof needs. Return whether it does."""
        frame = self.walker.frame
        if not frame.box.holds(disc):
            return False
        place = complex((disc.re - frame.box.re_min) / frame.longer, (disc.im - frame.box.im_min) / frame.longer)
        self.widest = max(self.widest, float(disc.radius / frame.longer))
        close = np.flatnonzero(np.abs(np.array(self.places, complex) - place) < 3 * self.widest + 1e-9)
        if any(disc.meets(self.discs[index]) for index in close):
            return False
        self.discs.append(disc)
        self.places.append(place)
        return True

    def visit(self, cell: _Cell) -> list[_Cell]:
        """Enclose what the cell's moments reveal, and return the cells that still need a visit."""
        frame, rule = self.walker.frame, self._rule(cell)
        missing = round(rule.weights.sum().real)
        if missing <= 0:
            return []
        wide, high = frame.aspect
        width, height = cell.lengths(frame.aspect)
        centre = complex((cell.left + cell.right) * wide, (cell.bottom + cell.top) * high) / 2
        reach, gained = frame.size + frexp(max(width, height))[1] - 1, 0
        images: list[complex] = []  # of the discs that came as mirror images
        for place, count in estimate(rule, missing, centre, width, height):
            if any(abs(place - image) < _SAME_PLACE * max(width, height) for image in images):
                continue
            with ctx.workprec(frame.bits(Line(high > wide, 0, 0, 1), 2.0**-32)):
                start = frame.point(place.real / wide, place.imag / high)
            discs = self.refiner.enclose(start, count, reach, self.walker.bits)
            for disc in filter(self._add, discs):
                gained += disc.multiplicity
                if self.walker.symmetric and disc.im and self._add(disc._replace(im=-disc.im)):
                    images.append(self.places[-1])
        if gained:
            return [cell]
        return self._divide(cell, *spread(rule, missing, centre))

    def _divide(self, cell: _Cell, mean: complex, square: complex) -> list[_Cell]:
        """Divide a cell across the line along which the zeros lie, or across the longer side if they form no line."""
        wide, high = self.walker.frame.aspect
        width, height = cell.lengths((wide, high))
        lined_up = abs(square.real) > (max(width, height) / 16) ** 2
        vertical = square.real > 0 if lined_up else width > height
        spans = (cell.left, cell.right), (cell.bottom, cell.top)
        (low, up), ends = spans if vertical else spans[::-1]
        share = ((mean.real / wide if vertical else mean.imag / high) - low) / (up - low)
        grain = ldexp(1, frexp(up - low)[1] - 8)
        shortest = max(FINEST, (ends[1] - ends[0]) * _CLEARANCE)
        for offset in _OFFSETS if grain >= FINEST else ():
            level = round((low + (min(max(share, 0.25), 0.75) + offset) * (up - low)) / grain) * grain
            try:
                (track,) = self.walker.walk([Line(vertical, level, *ends)], shortest)
            except Blocked:
                continue
            lower, right, upper, left = cell.sides
            divider = Side.along(track)
            if vertical:
                return [
                    _Cell(level, up, *ends, (lower, right, upper, divider)),
                    _Cell(low, level, *ends, (lower, divider, upper, left)),
                ]
            return [
                _Cell(*ends, level, up, (divider, right, upper, left)),
                _Cell(*ends, low, level, (lower, right, divider, left)),
            ]
        raise Exhausted("its tries to separate the zeros", self.walker.frame.point(mean.real / wide, mean.imag / high))


def locate(walker: Walker, edges: list[Track], count: int, sizing: Sizing) -> list[Disc]:
    """Disjoint discs inside the walker's box, whose multiplicities add up to `count`."""

    def depth(disc: Disc) -> int:
        """The contour has no zero, so a disc that meets it will shrink to one side of it."""
        return MAX_BITS if walker.frame.box.holds(disc) is None else sizing.depth(disc)

    search = _Locator(walker, Refiner(walker.function, walker.effort, replace(sizing, depth=depth), walker.frame.size))
    cells = [_Cell(0, 1, 0, 1, tuple(map(Side.along, edges)))] if count else []
    while sum(disc.multiplicity for disc in search.discs) != count:
        if not cells:
            raise Exhausted("its tries to find the zeros", walker.frame.point(0.5, 0.5))
        cells += search.visit(cells.pop())
    return sorted(search.discs)
