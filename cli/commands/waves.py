"""`emproof waves`, and the options that `emproof expand` shares with it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emproof.cli.output import JsonFlag, print_json, warn
from emproof.cli.units import quantities, quantity
from emproof.verify.errors import InputError

if TYPE_CHECKING:
    from emproof.numerics.waves import Waves

__all__: list[str] = []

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
            if path.resolve() == self.source.resolve():
                raise InputError(f"--out {path}: that would overwrite the input")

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


def run(
    file: Annotated[Path, typer.Argument(metavar="FILE.sph", help="Spherical waves from TICRA's programs or Feko.")],
    direction: Direction = None,
    spectrum: Spectrum = False,
    block: Annotated[int | None, typer.Option(metavar="N", help="Use only this frequency, counted from 1.")] = None,
    out: Out = None,
    plot: Plot = None,
    phi: Phi = None,
    step: Step = None,
    components: Components = "theta-phi",
    json: JsonFlag = False,
) -> None:
    """Power, directivity and spectrum of a .sph file."""
    from emproof.formats.sph import read_sph
    from emproof.render.waves import block_json, print_blocks

    asked, files = directions(direction), Files(file, out or [], plot, phi or [], step, components)
    blocks = dict(enumerate(read_sph(file), 1))
    several = len(blocks) > 1
    if block is not None:
        if block not in blocks:
            raise InputError(f"--block {block}: {file} has {len(blocks)} block{'s' * several}, counted from 1")
        blocks = {block: blocks[block]}
    names = {number: f"{file}" + f", block {number}" * several for number in blocks}
    files.write([each.waves for each in blocks.values()])
    if json:
        print_json({"sets": [block_json(each, asked) for each in blocks.values()]})
    else:
        print_blocks({names[number]: each for number, each in blocks.items()}, asked, whole_spectrum=spectrum)
    for number, each in blocks.items():
        for finding in each.findings:
            warn(f"{names[number]}: {finding.message}")
