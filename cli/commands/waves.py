"""`emproof waves`."""

from pathlib import Path
from typing import Annotated

import typer

from emproof.cli import wave_options as options
from emproof.cli.output import JsonFlag, print_json, warn
from emproof.verify.errors import InputError
from emproof.verify.wording import counted

WORDS = options.WORDS


def run(
    file: Annotated[Path, typer.Argument(metavar="FILE.sph", help="Spherical waves from TICRA's programs or Feko.")],
    direction: options.Direction = None,
    spectrum: options.Spectrum = False,
    block: Annotated[int | None, typer.Option(metavar="N", help="Use only this frequency, counted from 1.")] = None,
    out: options.Out = None,
    plot: options.Plot = None,
    phi: options.Phi = None,
    step: options.Step = None,
    components: options.Components = "theta-phi",
    as_json: JsonFlag = False,
) -> None:
    """Power, directivity and spectrum of a .sph file."""
    from emproof.formats.sph import read_sph
    from emproof.render.waves import block_json, print_blocks

    asked, files = options.directions(direction), options.Files(file, out or [], plot, phi or [], step, components)
    blocks = dict(enumerate(read_sph(file), 1))
    several = len(blocks) > 1
    if block is not None:
        if block not in blocks:
            raise InputError(f"--block {block}: {file} has {counted(len(blocks), 'block')}, counted from 1")
        blocks = {block: blocks[block]}
    names = {number: f"{file}, block {number}" if several else str(file) for number in blocks}
    files.write([each.waves for each in blocks.values()])
    if as_json:
        print_json({"sets": [block_json(each, asked) for each in blocks.values()]})
    else:
        print_blocks({names[number]: each for number, each in blocks.items()}, asked, whole_spectrum=spectrum)
    for number, each in blocks.items():
        for finding in each.findings:
            warn(f"{names[number]}: {finding.message}")
