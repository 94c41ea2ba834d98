"""Reads the cards of a deck in order, and keeps the state that NEC-2 would have."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np

from emproof.formats.nec import controls, requests
from emproof.formats.nec.cards import Card, read_cards
from emproof.formats.nec.controls import OVERRIDE
from emproof.formats.nec.deck import Deck, Run
from emproof.formats.nec.expression import Symbols
from emproof.formats.nec.geometry import BUILDERS, Structure, build
from emproof.numerics.errors import ModelError
from emproof.numerics.wires import Antenna, Line, Load, Network, Soil, Source, Wires
from emproof.numerics.wires.checks import check_antenna
from emproof.numerics.wires.contacts import on_ground
from emproof.numerics.wires.model import AnyLoad
from emproof.verify.errors import InputError

MAX_NEAR_POINTS = 1_000_000
MAX_RUNS = 100
_DEFAULT_FREQUENCY = 299.8e6  # NEC-2's
_REFUSED = {
    **dict.fromkeys(("SP", "SM", "SC"), "a surface patch"),
    "GF": "a stored Green's function",
    "CW": "a hanging wire",
    "IS": "an insulating sheath",
    "NX": "a second structure",
}
_GEOMETRY = {*BUILDERS, "GE"}
_SETTINGS = {"GN", "GD", "EX", "LD", "TL", "NT", "FR"}
_STARTERS = {"XQ", "RP", "NE", "NH"}
_REFERENCE = {"Z0", "ZO"}
_PRINTING = {"PT", "PQ", "PL"}
# CP and WG ask for other output. The kernel here is always the exact one, and nothing is approximated far away.
_IGNORED = {*_PRINTING, "CP", "WG", "EK", "KH", "MP"}
_KNOWN = _GEOMETRY | _SETTINGS | _STARTERS | _REFERENCE | _IGNORED


def read_deck(path: str | PathLike[str], *, ground: Literal["none", "perfect"] | None = None) -> Deck:
    """Read a NEC-2 deck. `ground` overrides its GN card.

    Raises `InputError`, with the line, for a fault or for a card that changes the physics and is not supported.
    """
    if ground not in (None, "none", "perfect"):
        raise InputError(f"the ground must be none or perfect, not {ground}")
    symbols, reader = Symbols(), _Reader(Path(path), ground)
    with np.errstate(all="ignore"):  # sizes that overflow are refused by name afterwards
        for card in read_cards(Path(path), symbols):
            reader.take(card)
        reader.finish()
    if symbols.rounded_up:
        reader.warnings.append(f"{path}: int() rounds to the nearest whole number, as in 4nec2; fix() truncates")
    return Deck(tuple(reader.runs), tuple(dict.fromkeys(reader.warnings)), reader.reference)


class _Reader:
    def __init__(self, path: Path, override: str | None) -> None:
        self.path, self.override = path, override
        self.structure = Structure()
        self.warnings = self.structure.warnings
        self.wires: Wires | None = None
        self.ground, self.contact = override == "perfect", False
        self.soil: Soil | None = None
        self.had_ground = False
        self.sources: list[Source] = []
        self.loads: list[AnyLoad] = []
        self.links: list[Line | Network] = []
        self.frequencies: tuple[float, ...] = ()
        self.reference: float | None = None
        self.runs: list[Run] = []
        self.patterns: list[requests.Pattern] = []
        self.near: list[requests.NearRequest] = []
        self.previous_group = ""
        self.pending: dict[str, int] = {}
        """The kinds of card that no run has used yet, with the line of the last one."""

    def take(self, card: Card) -> None:
        if card.name in _REFUSED:
            raise card.error(f"this card ({_REFUSED[card.name]}) changes the physics and is not supported")
        if card.name not in _KNOWN:
            raise card.error("this is not a NEC-2 card; a comment starts with CM or '")
        if card.warning:
            self.warnings.append(card.message(card.warning))
        if card.name in _GEOMETRY:
            self._build(card)
        elif card.name in _REFERENCE:
            self.reference = card.real(0) if card.real(0) > 0 else None
        elif self.wires is None:
            raise card.error("the geometry must end with a GE card before this one")
        elif card.name in _STARTERS:
            self._start(card)
        elif card.name in _SETTINGS:
            self._set(card)
        if card.name not in _PRINTING | _REFERENCE:  # these do not end a group
            self.previous_group = _group(card)

    def finish(self) -> None:
        if not len(self.structure):
            raise InputError(f"{self.path}: the deck has no wire (GW, GA or GH card)")
        if not self.sources:
            raise InputError(f"{self.path}: the deck has no source (EX card)")
        if not self.frequencies:
            self.frequencies = (_DEFAULT_FREQUENCY,)
            self.warnings.append(f"{self.path}: there is no FR card, so the frequency is NEC-2's 299.8 MHz")
        if self.runs and self.pending:
            line = min(self.pending.values())
            self.warnings.append(f"{self.path}, line {line}: cards after the last XQ or RP make one more run")
        self._run()

    def _build(self, card: Card) -> None:
        if self.wires is not None:
            raise card.error("geometry cannot follow the GE card")
        if card.name == "GE":
            self.wires, self.contact = self.structure.wires(), card.whole(0) > 0
        else:
            build(self.structure, card)

    def _set(self, card: Card) -> None:
        """Cards of one kind in a row act together; a later group replaces the earlier one."""
        if card.name in ("GN", "GD"):
            self._set_ground(card)
            return
        group = _group(card)
        fresh = group != self.previous_group or group == "FR"
        if fresh and group in self.pending:
            message = f"as in NEC-2, this card replaces the {group} cards up to line {self.pending[group]}"
            self.warnings.append(card.message(message + ("" if group == "FR" else "; put them in a row to keep all")))
        self.pending[group] = card.line
        match card.name:
            case "FR":
                self.frequencies = controls.frequencies(card)
            case "EX":
                self.sources = [*([] if fresh else self.sources), controls.source(self.structure, card)]
            case "LD" if card.whole(0) == -1:
                self.loads = []
            case "LD":
                self.loads = [*([] if fresh else self.loads), controls.load(self.structure, card)]
            case "TL" | "NT" if card.whole(1) == -1:
                self.links = []
            case "TL" | "NT":
                read = controls.line if card.name == "TL" else controls.network
                self.links = [*([] if fresh else self.links), read(self.structure, card)]

    def _set_ground(self, card: Card) -> None:
        if self.override:
            self.had_ground |= card.name == "GN" and card.fields[:1] != ("-1",)
            return
        if card.name == "GD":
            raise card.error(f"a second ground medium is not supported; {OVERRIDE}")
        kind = card.whole(0)
        ground, soil = kind != -1, None if kind in (-1, 1) else controls.soil(card)
        if (self.ground, self.soil) != (ground, soil):
            self.ground, self.soil, self.pending["GN"] = ground, soil, card.line

    def _start(self, card: Card) -> None:
        if card.name == "RP":
            mode = card.whole(0)
            if mode == 1:
                raise card.error("RP 1 (the ground wave) is not supported; only RP 0, the far field, is")
            if mode and not self.override:
                raise card.error(f"RP {mode} asks for a cliff or a ground screen, which is not supported; {OVERRIDE}")
            self.patterns.append(requests.pattern(card))
        elif card.name != "XQ":
            self._ask_near(card)
        # Some programs read the whole deck first, so their RP may come before EX or FR.
        if self.sources and self.frequencies:
            self._run()

    def _ask_near(self, card: Card) -> None:
        request = requests.near(card)
        if request.grid.size:
            self.near.append(request)
        elif any(request.grid.counts):
            self.warnings.append(
                card.message("one of the three counts is 0, so as in NEC-2 the card asks for no point")
            )

    def _run(self) -> None:
        if self.pending or not self.runs:
            antenna = self._antenna()
            self.runs.append(Run(antenna, self.frequencies))
            if len(self.runs) > MAX_RUNS or sum(len(run.frequencies) for run in self.runs) > controls.MAX_FREQUENCIES:
                limits = f"{MAX_RUNS} runs or {controls.MAX_FREQUENCIES} frequencies"
                raise InputError(f"{self.path}: the deck is past the limit of {limits}")
            try:
                check_antenna(antenna)
            except ModelError as error:
                raise InputError(f"{self.path}: {error}") from None
            self.warnings.extend(f"{self.path}: {doubt}" for doubt in self._warnings_about(antenna))
        self.runs[-1]._patterns.extend(self.patterns)
        self._add_near(self.runs[-1])
        self.patterns, self.near, self.pending = [], [], {}

    def _add_near(self, run: Run) -> None:
        """Too many points cost the deck its near fields, but not its other results."""
        earlier = sum(request.grid.size * len(each.frequencies) for each in self.runs for request in each._near)
        if earlier + sum(request.grid.size for request in self.near) * len(run.frequencies) <= MAX_NEAR_POINTS:
            run._near.extend(self.near)
        else:
            limit = f"the limit of {MAX_NEAR_POINTS} points over all frequencies"
            self.warnings.append(f"{self.path}: NE and NH cards are skipped, since they are past {limit}")

    def _antenna(self) -> Antenna:
        assert self.wires is not None
        soil = self.soil
        if soil and soil.conductivity < 0:  # NEC-2 turns it into a conductivity at the first frequency
            soil = replace(soil, conductivity=soil.conductivity / Soil(1, 1).eps(self.frequencies[0]).imag)
        lines = [link for link in self.links if isinstance(link, Line)]
        networks = [link for link in self.links if isinstance(link, Network)]
        loads = self._symmetric_loads()
        return Antenna(self.wires, self.sources, loads, lines, self.ground, self.contact, networks, soil)

    def _warnings_about(self, antenna: Antenna) -> Iterator[str]:
        if self.contact and not self.ground and not self.override:
            yield "GE 1 has no ground to connect to without a GN card; this is free space"
        touching = on_ground(antenna.wires).any(axis=1)
        if self.override == "none" and self.had_ground and self.contact and touching.any():
            name = antenna.wires.name(touching.argmax())
            yield f"with --ground none, {name} has lost the ground that it was connected to, and ends in the air"
        if len(self.frequencies) > 1 and any(isinstance(load, Load) and load.quality for load in antenna.loads):
            yield "a trap (LD 6) keeps its Q at every frequency here; 4nec2 keeps the resistance of the first"

    def _symmetric_loads(self) -> list[AnyLoad]:
        """While GR's or GX's symmetry holds, NEC-2 gives every copy the loads of the original, and no others."""
        cell, count = self.structure.cell, len(self.structure)
        if not cell or (self.structure.tilted and self.contact):
            return self.loads
        repeated = [
            replace(load, segments=tuple(s + shift for shift in range(0, count, cell) for s in originals))
            for load in self.loads
            if (originals := [s for s in load.segments if s < cell])
        ]
        if _loads_by_segment(repeated) != _loads_by_segment(self.loads):
            self.warnings.append(
                f"{self.path}: as in NEC-2, each copy made by GR or GX has the loads of the original and no others; "
                "make the copies with GM to load them differently"
            )
        return repeated


def _group(card: Card) -> str:
    """Lines and networks are one kind of card to NEC-2."""
    return "TL and NT" if card.name in ("TL", "NT") else card.name


def _loads_by_segment(loads: list[AnyLoad]) -> Counter[tuple[int, AnyLoad]]:
    return Counter((segment, replace(load, segments=())) for load in loads for segment in load.segments)
