"""A whole deck, as the antennas and frequencies that it asks for."""

from collections import Counter
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np

from emproof.formats.nec import controls
from emproof.formats.nec.cards import Card, read_cards
from emproof.formats.nec.expression import Symbols
from emproof.formats.nec.geometry import BUILDERS, Structure
from emproof.numerics.arrays import Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.wires import Antenna, Conductivity, Line, Load, Source, Wires
from emproof.numerics.wires.checks import check_antenna
from emproof.verify.errors import InputError

MAX_DIRECTIONS = 300_000
MAX_RUNS = 100
_DEFAULT_FREQUENCY = 299.8e6  # NEC-2's
_OVERRIDE = "pass --ground none or --ground perfect to override the card"
_REFUSED = {
    **dict.fromkeys(("SP", "SM", "SC"), "a surface patch"),
    "GC": "a tapered wire",
    "GF": "a stored Green's function",
    "CW": "a hanging wire",
    "IS": "an insulating sheath",
    "NT": "a two-port network",
    "NX": "a second structure",
}
_OUTPUT_ONLY = {"PT", "PQ", "PL", "CP", "WG"}
_METHOD_ONLY = {"EK", "KH", "MP"}  # the kernel here is always the exact one, and nothing is approximated far away
_STARTERS = {"XQ", "RP", "NE", "NH"}
_KNOWN = {"GE", "GN", "GD", "EX", "LD", "TL", "FR", "Z0", "ZO", *BUILDERS, *_OUTPUT_ONLY, *_METHOD_ONLY, *_STARTERS}


@dataclass(frozen=True, eq=False)
class Run:
    """One antenna at some frequencies in hertz. A deck that changes its cards after XQ or RP has several."""

    antenna: Antenna
    frequencies: tuple[float, ...]
    _grids: list[controls.Grid] = field(default_factory=list, repr=False)

    def directions(self) -> tuple[Reals, Reals]:
        """θ and φ in degrees that the RP cards ask for; without one, every 5 degrees."""
        grids = self._grids or [(19 if self.antenna.ground else 37, 72, 0, 0, 5, 5)]
        if sum(grid[0] * grid[1] for grid in grids) > MAX_DIRECTIONS:
            raise InputError(f"the RP cards are past the limit of {MAX_DIRECTIONS} directions")
        pairs = [
            np.reshape(np.meshgrid(theta + theta_step * np.arange(rows), phi + phi_step * np.arange(columns)), (2, -1))
            for rows, columns, theta, phi, theta_step, phi_step in grids
        ]
        thetas, phis = np.hstack(pairs).astype(float)
        return thetas, phis


@dataclass(frozen=True, eq=False)
class Deck:
    runs: tuple[Run, ...]
    warnings: tuple[str, ...]
    reference: float | None
    """The ohms of xnec2c's Z0 card."""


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
    """NEC-2's state as the cards go by."""

    def __init__(self, path: Path, override: str | None) -> None:
        self.path, self.override = path, override
        self.structure = Structure()
        self.warnings = self.structure.warnings
        self.wires: Wires | None = None
        self.ground, self.contact = override == "perfect", False
        self.sources: list[Source] = []
        self.loads: list[Load | Conductivity] = []
        self.lines: list[Line] = []
        self.frequencies: tuple[float, ...] = ()
        self.reference: float | None = None
        self.runs: list[Run] = []
        self.grids: list[controls.Grid] = []
        self.previous = ""
        self.pending: dict[str, int] = {}
        """The kinds of card that no run has used yet, with the line of the last one."""

    def take(self, card: Card) -> None:
        if card.name in _REFUSED:
            raise card.error(f"this card ({_REFUSED[card.name]}) changes the physics and is not supported")
        if card.name not in _KNOWN:
            raise card.error("this is not a NEC-2 card; a comment starts with CM or '")
        if card.name in BUILDERS or card.name == "GE":
            self._build(card)
        elif card.name in ("Z0", "ZO"):
            self.reference = card.real(0) if card.real(0) > 0 else None
        elif self.wires is None:
            raise card.error("the geometry must end with a GE card before this one")
        elif card.name in _STARTERS:
            self._start(card)
        elif card.name not in _OUTPUT_ONLY | _METHOD_ONLY:
            self._set(card)
        if card.name not in ("PT", "PQ", "PL", "Z0", "ZO"):
            self.previous = card.name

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
            BUILDERS[card.name](self.structure, card)

    def _set(self, card: Card) -> None:
        """Cards of one kind in a row act together; a later group replaces the earlier one."""
        if card.name in ("GN", "GD"):
            self._set_ground(card)
            return
        fresh = card.name != self.previous or card.name == "FR"
        if fresh and card.name in self.pending:
            message = f"as in NEC-2, this card replaces the {card.name} cards up to line {self.pending[card.name]}"
            self.warnings.append(card.say(message + ("" if card.name == "FR" else "; put them in a row to keep all")))
        self.pending[card.name] = card.line
        match card.name:
            case "FR":
                self.frequencies = controls.frequencies(card)
            case "EX":
                self.sources = [*([] if fresh else self.sources), controls.source(self.structure, card)]
            case "LD" if card.whole(0) == -1:
                self.loads = []
            case "LD":
                self.loads = [*([] if fresh else self.loads), controls.load(self.structure, card)]
            case "TL" if card.whole(1) == -1:
                self.lines = []
            case "TL":
                self.lines = [*([] if fresh else self.lines), controls.line(self.structure, card)]

    def _set_ground(self, card: Card) -> None:
        if self.override:
            return
        if card.name == "GD":
            raise card.error(f"a second ground is not supported; {_OVERRIDE}")
        if (kind := card.whole(0)) not in (-1, 1):
            raise card.error(f"GN {kind} asks for lossy ground, which is not supported; {_OVERRIDE}")
        if self.ground != (kind == 1):
            self.ground, self.pending["GN"] = kind == 1, card.line

    def _start(self, card: Card) -> None:
        if card.name == "RP":
            mode = card.whole(0)
            if mode == 1:
                raise card.error("RP 1 (the ground wave) is not supported; only RP 0, the far field, is")
            if mode and not self.override:
                raise card.error(f"RP {mode} asks for a cliff or a ground screen, which is not supported; {_OVERRIDE}")
            self.grids.append(controls.grid(card))
        # Some programs read the whole deck first, so their RP may come before EX or FR.
        if self.sources and self.frequencies:
            self._run()

    def _run(self) -> None:
        if self.pending or not self.runs:
            assert self.wires is not None
            antenna = Antenna(self.wires, self.sources, self._symmetric_loads(), self.lines, self.ground, self.contact)
            self.runs.append(Run(antenna, self.frequencies))
            if len(self.runs) > MAX_RUNS or sum(len(run.frequencies) for run in self.runs) > controls.MAX_FREQUENCIES:
                limits = f"{MAX_RUNS} runs or {controls.MAX_FREQUENCIES} frequencies"
                raise InputError(f"{self.path}: the deck is past the limit of {limits}")
            try:
                check_antenna(antenna)
            except ModelError as error:
                raise InputError(f"{self.path}: {error}") from None
            if self.contact and not self.ground and not self.override:
                self.warnings.append(f"{self.path}: GE 1 has no ground to connect to without GN 1; this is free space")
        self.runs[-1]._grids.extend(self.grids)
        self.grids, self.pending = [], {}

    def _symmetric_loads(self) -> list[Load | Conductivity]:
        """While GR's or GX's symmetry holds, NEC-2 gives every copy the loads of the original, and no others."""
        cell, count = self.structure.cell, len(self.structure)
        if not cell or (self.structure.tilted and self.contact):
            return self.loads
        repeated = [
            replace(load, segments=tuple(s + shift for shift in range(0, count, cell) for s in originals))
            for load in self.loads
            if (originals := [s for s in load.segments if s < cell])
        ]
        if _census(repeated) != _census(self.loads):
            self.warnings.append(
                f"{self.path}: as in NEC-2, each copy made by GR or GX has the loads of the original and no others; "
                "make the copies with GM to load them differently"
            )
        return repeated


def _census(loads: list[Load | Conductivity]) -> Counter[tuple[int, Load | Conductivity]]:
    return Counter((segment, replace(load, segments=())) for load in loads for segment in load.segments)
