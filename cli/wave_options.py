"""The options that `waves` and `expand` share."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emproof.cli.units import quantities, quantity
from emproof.verify.errors import InputError

if TYPE_CHECKING:
    from emproof.numerics.waves import Waves

WORDS = {"--direction": 2, "--phi": None}

Direction = Annotated[
    list[str] | None, typer.Option(metavar="THETA PHI", help="Give the directivity there (degrees). Repeatable.")
]
Spectrum = Annotated[bool, typer.Option("--spectrum", help="List every degree, however long the spectrum.")]
Out = Annotated[list[Path] | None, typer.Option(metavar="FILE", help="Write a .sph or a .cut file. Repeatable.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw pattern and spectrum (.png, .svg or .pdf).")]
Phi = Annotated[list[str] | None, typer.Option(metavar="PHI...", help="The planes of the cuts, in file and plot.")]
Step = Annotated[str | None, typer.Option(metavar="DEGREES", help="The step of θ in a .cut file.")]
Components = Annotated[str, typer.Option(metavar="NAME", help="In a .cut file: theta-phi, circular or ludwig3.")]


def directions(options: list[str] | None) -> list[tuple[float, float]]:
    pairs = (quantities(option, "deg", "--direction", 2) for option in options or [])
    return [(float(theta), float(phi)) for theta, phi in pairs]


@dataclass(frozen=True)
class Files:
    """The files to write, with names that are checked before the work starts."""

    source: Path
    out: Sequence[Path]
    plot: Path | None
    phi: Sequence[str]
    step: str | None
    components: str

    def __post_init__(self) -> None:
        for path in self.out:
            if path.suffix.lower() not in (".sph", ".cut"):
                raise InputError(f"--out {path}: the name must end in .sph or .cut")

    def write(self, sets: Sequence["Waves"]) -> None:
        from emproof.formats.cut import PLANES, write_cut
        from emproof.formats.sph import write_sph

        planes = [float(plane) for option in self.phi for plane in quantities(option, "deg", "--phi")]
        step = None if self.step is None else float(quantity(self.step, "deg", "--step"))
        if self.plot:
            from emproof.render.figures.waves import draw_patterns

            draw_patterns(self.plot, sets, phi_deg=planes or (0, 90), title=self.source.name)
        for path in self.out:
            if path.suffix.lower() == ".sph":
                write_sph(path, sets)
            else:
                write_cut(path, sets, phi_deg=planes or PLANES, step_deg=step, components=self.components.lower())
