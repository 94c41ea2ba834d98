"""The cards before GE, which build the segments."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from emproof.formats.nec.cards import Card
from emproof.numerics.arrays import Indices, Reals
from emproof.numerics.wires import Wires
from emproof.numerics.wires.checks import MAX_SEGMENTS


@dataclass
class Structure:
    """The segments so far, in NEC's order."""

    tips: Reals = field(default_factory=lambda: np.empty((0, 2, 3)))
    radii: Reals = field(default_factory=lambda: np.empty(0))
    tags: Indices = field(default_factory=lambda: np.empty(0, np.intp))
    origins: list[str] = field(default_factory=list)
    cell: int = 0
    """How many segments GR or GX repeated, while NEC-2 still counts on that symmetry; otherwise 0."""
    tilted: bool = False
    """Whether that symmetry has been turned so that a ground would break it."""
    awaiting_taper: int | None = None
    """The number of segments, if the card before was a GW of radius 0."""
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.tags)

    def wires(self) -> Wires:
        seen: Counter[int] = Counter()
        names = []
        for index, (tag, origin) in enumerate(zip(self.tags.tolist(), self.origins, strict=True), 1):
            seen[tag] += 1
            names.append(f"segment {seen[tag]} of tag {tag} ({origin})" if tag else f"segment {index} ({origin})")
        return Wires(self.tips[:, 0], self.tips[:, 1], self.radii, tuple(names))

    def tagged(self, card: Card, tag: int) -> Indices:
        """The segments with a tag, or all for tag 0."""
        found = np.flatnonzero((self.tags == tag) | (tag == 0))
        if not len(found):
            raise card.error(f"no segment has the tag {tag}" if tag else "there is no wire before this card")
        return found

    def check_room(self, card: Card, count: int) -> None:
        if len(self) + count > MAX_SEGMENTS:
            raise card.error(f"{len(self) + count} segments are past the limit of {MAX_SEGMENTS}")

    def append(self, tips: Reals, radii: Reals, tags: Indices, origins: list[str]) -> None:
        self.tips, self.radii = np.concatenate([self.tips, tips]), np.concatenate([self.radii, radii])
        self.tags, self.origins, self.cell = np.concatenate([self.tags, tags]), self.origins + origins, 0

    def copy(self, card: Card, first: int, copies: int, move: Callable[[Reals], Reals], tag_step: int) -> None:
        """Copy the segments from `first` on, each copy from the one before."""
        self.check_room(card, copies * (len(self) - first))
        tips, radii, tags = self.tips[first:], self.radii[first:], self.tags[first:]
        origins = [f"{origin}, copied by {card.name} on line {card.line}" for origin in self.origins[first:]]
        for _ in range(copies):
            tips, tags = move(tips), tags + tag_step * (tags != 0)
            self.append(tips, radii, tags, origins)


def _fractions(structure: Structure, card: Card) -> Reals:
    """From 0 to 1, at the ends of the card's segments. As in NEC-2, a wire of no segments is left out."""
    count = card.whole(1)
    if count < 0:
        raise card.error(f"a wire cannot have {count} segments")
    structure.check_room(card, count)
    return np.linspace(0, 1, count + 1)


def _add_wire(structure: Structure, card: Card, points: Reals, radius: float) -> None:
    count = len(points) - 1
    tips, origin = np.stack([points[:-1], points[1:]], axis=1), f"{card.name} on line {card.line}"
    structure.append(tips, np.full(count, radius), np.full(count, card.whole(0)), [origin] * count)


def _straight(structure: Structure, card: Card) -> None:
    start, end = np.array(card.reals(2, 3)), np.array(card.reals(5, 3))
    _add_wire(structure, card, start + _fractions(structure, card)[:, None] * (end - start), card.real(8))


def _taper(structure: Structure, card: Card) -> None:
    """Give the wire of the GW card before lengths and radii in geometric progression."""
    count, (growth, first, last) = structure.awaiting_taper, card.reals(2, 3)
    if count is None:
        raise card.error("this card must follow a GW card whose radius is 0")
    if card.whole(0):
        raise card.error(f"GC {card.whole(0)} is NEC-4's and is not supported; only GC 0, a ratio of lengths, is")
    if min(growth, first, last) <= 0:
        raise card.error("the ratio of lengths and both radii must be positive")
    if count:
        start, end = structure.tips[-count, 0], structure.tips[-1, 1]
        sums = np.append(0, np.cumsum(growth ** np.arange(count)))
        points = start + (sums / sums[-1])[:, None] * (end - start)
        structure.tips[-count:] = np.stack([points[:-1], points[1:]], axis=1)
        structure.radii[-count:] = np.geomspace(first, last, count)


def _arc(structure: Structure, card: Card) -> None:
    radius, first, last, wire_radius = card.reals(2, 4)
    if abs(last - first) > 360.00001:
        raise card.error("an arc of more than 360 degrees would overlap itself")
    angles = np.radians(first + _fractions(structure, card) * (last - first))
    _add_wire(structure, card, radius * np.column_stack([np.cos(angles), 0 * angles, np.sin(angles)]), wire_radius)


def _helix(structure: Structure, card: Card) -> None:
    spacing, length, x_start, y_start, x_end, y_end, wire_radius = card.reals(2, 7)
    if not spacing or not length:
        raise card.error("a helix needs a spacing of its turns and a length that are not zero")
    if x_end == x_start:  # NEC-2 then takes the helix for a cylinder, whatever the last y radius
        y_start = y_end = y_start or x_start
    fractions = _fractions(structure, card)
    heights = fractions * abs(length)
    x = (x_start + fractions * (x_end - x_start)) * np.cos(2 * np.pi * heights / spacing)
    y = (y_start + fractions * ((y_end or x_end) - y_start)) * np.sin(2 * np.pi * heights / spacing)
    _add_wire(structure, card, np.column_stack([x, y, heights] if length > 0 else [y, x, heights]), wire_radius)


def _scale(structure: Structure, card: Card) -> None:
    first, last, factor = card.whole(0), card.whole(1), card.real(2)
    if factor <= 0:
        raise card.error(f"the factor, which is the third field, must be positive, not {factor:g}")
    chosen = np.full(len(structure), True)
    if 0 < first <= last:
        chosen = (structure.tags >= first) & (structure.tags <= last)
    if not chosen.all():
        structure.cell = 0
        structure.warnings.append(
            card.message(f"only tags {first} to {last} are scaled, as in xnec2c; NEC-2 scales all")
        )
    structure.tips[chosen] *= factor
    structure.radii[chosen] *= factor


def _rotation(axis: int, degrees: float) -> Reals:
    """The matrix that turns row vectors about an axis."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.roll(np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]]), axis, axis=(0, 1))


def _move(structure: Structure, card: Card) -> None:
    tag_step, copies, angles, shift = card.whole(0), card.whole(1), card.reals(2, 3), np.array(card.reals(5, 3))
    if copies < 0:
        raise card.error(f"the number of copies cannot be {copies}")
    first = int(structure.tagged(card, card.whole(8))[0])
    turn = _rotation(0, angles[0]) @ _rotation(1, angles[1]) @ _rotation(2, angles[2])
    if copies:
        structure.copy(card, first, copies, lambda tips: tips @ turn + shift, tag_step)
        return
    structure.tips[first:] = structure.tips[first:] @ turn + shift
    structure.tags[first:] += tag_step * (structure.tags[first:] != 0)
    structure.cell = 0 if first else structure.cell
    structure.tilted |= any(angles[:2])


def _rotate(structure: Structure, card: Card) -> None:
    cell, count = len(structure.tagged(card, 0)), card.whole(1)
    if count < 1:
        raise card.error(f"the structure must occur at least once, not {count} times")
    turn = _rotation(2, 360 / count)
    structure.copy(card, 0, count - 1, lambda tips: tips @ turn, card.whole(0))
    structure.cell, structure.tilted = cell, False


def _reflect(structure: Structure, card: Card) -> None:
    cell, tag_step, digits = len(structure.tagged(card, 0)), card.whole(0), f"{card.whole(1):03}"
    if len(digits) > 3 or set(digits) - {"0", "1"}:
        raise card.error(f"the second field is three digits 0 or 1, for x, y and z, not {digits}")
    for axis in (2, 1, 0):
        if digits[axis] == "1":
            structure.copy(card, 0, 1, partial(np.multiply, 1 - 2 * np.eye(3)[axis]), tag_step)
            tag_step *= 2
    structure.cell, structure.tilted = cell, digits[2] == "1"


def build(structure: Structure, card: Card) -> None:
    BUILDERS[card.name](structure, card)
    structure.awaiting_taper = card.whole(1) if card.name == "GW" and not card.real(8) else None


BUILDERS: dict[str, Callable[[Structure, Card], None]] = {
    "GW": _straight,
    "GC": _taper,
    "GA": _arc,
    "GH": _helix,
    "GS": _scale,
    "GM": _move,
    "GR": _rotate,
    "GX": _reflect,
}
