"""The cards after GE, each read into what it stands for."""

import math
import re
from dataclasses import replace

import numpy as np

from emproof.formats.nec.cards import Card
from emproof.formats.nec.geometry import Structure
from emproof.numerics.arrays import Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.wires import Conductivity, Insulation, Line, Load, Network, Soil, Source
from emproof.numerics.wires.checks import check_soil
from emproof.numerics.wires.model import AnyLoad, SoilMethod
from emproof.verify.errors import InputError

MAX_FREQUENCIES = 2001
_OTHER_SOURCES = {
    **dict.fromkeys((1, 2, 3), "a plane wave"),
    4: "an elementary current",
    5: "a slope discontinuity",
}
_SOIL_METHODS: dict[int, SoilMethod] = {0: "reflection", 2: "sommerfeld", 3: "mininec"}
_USUAL_QUALITY = 100.0  # 4nec2's, for a trap that gives none
OVERRIDE = "pass --ground none or --ground perfect to override the card"


def source(structure: Structure, card: Card) -> Source:
    if (kind := card.whole(0)) not in (0, 6):
        name = _OTHER_SOURCES.get(kind, "unknown")
        raise card.error(f"EX {kind} ({name}) is not supported; only EX 0 and 6, a voltage and a current source, are")
    segment, strength = _segment(structure, card, 1, 2), complex(*card.reals(4, 2)) or 1
    return Source(segment, current=strength) if kind else Source(segment, strength)


def load(structure: Structure, card: Card) -> AnyLoad:
    kind = card.whole(0)
    if not 0 <= kind <= 7:
        raise card.error(f"LD {kind} is not supported; only LD 0 to 7 are")
    segments = _loaded_segments(structure, card)
    if kind == 7:
        return _insulation(structure, card, segments)
    if kind == 6:
        quality, inductance, capacitance = card.reals(4, 3)
        if inductance <= 0 or min(quality, capacitance) < 0:
            raise card.error("a trap needs a positive inductance, and a Q and a capacitance that are not negative")
        return Load(segments, 0, inductance, capacitance, parallel=True, quality=quality or _USUAL_QUALITY)
    if kind == 5:
        if card.real(4) <= 0:
            raise card.error(f"the conductivity must be positive, not {card.real(4):g}")
        return Conductivity(segments, card.real(4))
    if kind == 4:
        return Load(segments, resistance=card.real(4), reactance=card.real(5))
    resistance, inductance, capacitance = card.reals(4, 3)
    if kind in (1, 3) and not (resistance or inductance or capacitance):
        raise card.error("a parallel load needs a resistance, an inductance or a capacitance")
    return Load(segments, resistance, inductance, capacitance, parallel=kind in (1, 3), per_metre=kind in (2, 3))


def line(structure: Structure, card: Card) -> Line:
    first, second = _segment(structure, card, 0, 1), _segment(structure, card, 2, 3)
    impedance, length = card.reals(4, 2)
    if not impedance or length < 0:
        raise card.error("a line needs an impedance that is not zero, and a length that is not negative")
    length = length or math.dist(structure.tips[first].mean(axis=0), structure.tips[second].mean(axis=0))
    shunts = complex(*card.reals(6, 2)), complex(*card.reals(8, 2))
    return Line(first, second, abs(impedance), length, crossed=impedance < 0, shunts=shunts)


def network(structure: Structure, card: Card) -> Network:
    y11, y12, y22 = (complex(*card.reals(index, 2)) for index in (4, 6, 8))
    return Network(_segment(structure, card, 0, 1), _segment(structure, card, 2, 3), y11, y12, y22)


def soil(card: Card) -> Soil:
    """The soil of a GN card. A negative conductivity stands for the imaginary part of the permittivity."""
    if (kind := card.whole(0)) not in _SOIL_METHODS:
        raise card.error(f"GN {kind} is not supported; only GN -1 to 3 are")
    if card.whole(1):
        raise card.error(f"a radial ground screen is not supported; {OVERRIDE}")
    if _has_second_medium(card):
        raise card.error(f"a second ground medium is not supported; {OVERRIDE}")
    found = Soil(card.real(4), card.real(5), _SOIL_METHODS[kind])
    try:
        check_soil(replace(found, conductivity=abs(found.conductivity)))
    except ModelError as error:
        raise card.error(f"{error}; correct it, or {OVERRIDE}") from None
    return found


def frequencies(card: Card) -> tuple[float, ...]:
    stepping, count, first = card.whole(0), card.whole(1) or 1, card.real(4)
    if stepping not in (0, 1):
        raise card.error(f"the stepping must be 0 (add) or 1 (multiply), not {stepping}")
    if not 1 <= count <= MAX_FREQUENCIES:
        raise card.error(f"the number of frequencies must be from 1 to the limit of {MAX_FREQUENCIES}, not {count}")
    step, index = card.real(5) if count > 1 else 0.0, np.arange(count)
    hertz: Reals = 1e6 * (first * step**index if stepping else first + step * index)
    if not ((hertz > 0) & np.isfinite(hertz)).all():
        raise card.error("every frequency must be positive and finite")
    return tuple(float(f"{value:.13g}") for value in hertz)


def _has_second_medium(card: Card) -> bool:
    try:
        return any(card.real(index) for index in (6, 7))
    except InputError:  # words after the last field are a comment
        return False


def _insulation(structure: Structure, card: Card, segments: tuple[int, ...]) -> Insulation:
    permittivity, radius = card.reals(4, 2)
    wire = float(structure.radii[list(segments)].max())
    if permittivity < 1 or radius < wire * (1 - 1e-9):
        raise card.error(
            f"insulation needs a permittivity of 1 or more, and an outer radius of at least the wire's {wire:g} m"
        )
    if permittivity > 1 and radius > wire > 0:
        excess = 100 * ((permittivity * radius / wire) ** (1 / 12) - 1)
        message = f"4nec2 fits an empirical factor to this insulation, and will show about {excess:.0f} % more effect"
        structure.warnings.append(card.message(message))
    return Insulation(segments, permittivity, radius)


def _place(card: Card, index: int, count: int) -> int:
    """A segment's number from 1, which 4nec2 also gives as a percentage of the way along."""
    if index >= len(card.fields) or not card.fields[index].endswith("%"):
        return card.whole(index)
    percent = replace(card, fields=tuple(text.rstrip("%") for text in card.fields))
    if not 0 <= percent.real(index) <= 100:
        raise card.error(f"{card.fields[index]} is not between 0% and 100%")
    return max(1, math.ceil(percent.real(index) * count / 100))


def _missing(tag: int, place: int, count: int) -> str:
    return f"segment {place} is missing: {f'tag {tag}' if tag else 'the deck'} has segments 1 to {count}"


def _segment(structure: Structure, card: Card, tag_index: int, place_index: int) -> int:
    tag = card.whole(tag_index)
    segments = structure.tagged(card, tag)
    place = _place(card, place_index, len(segments))
    if not 1 <= place <= len(segments):
        raise card.error(_missing(tag, place, len(segments)))
    return int(segments[place - 1])


def _loaded_segments(structure: Structure, card: Card) -> tuple[int, ...]:
    tag = card.whole(1)
    segments = structure.tagged(card, tag)
    first, last = (_place(card, index, len(segments)) for index in (2, 3))
    first, last = first or 1, last or first or len(segments)
    if not 1 <= first <= len(segments):
        raise card.error(_missing(tag, first, len(segments)))
    if last < first:
        raise card.error(f"the last segment, {last}, comes before the first, {first}")
    if last > first and card.fields[3:4] and re.fullmatch(r"\d+\.\d*", card.fields[3]) and "." not in card.fields[2]:
        structure.warnings.append(card.message(f"{card.fields[3]} is read as the last segment; is a field missing?"))
    if last > len(segments):
        structure.warnings.append(card.message(f"{_missing(tag, last, len(segments))}, so the load ends there"))
    return tuple(segments[first - 1 : last].tolist())
