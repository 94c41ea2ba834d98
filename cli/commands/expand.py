"""`emproof expand`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from emproof.cli.commands import waves
from emproof.cli.output import JsonFlag, print_json, warn
from emproof.cli.units import quantity
from emproof.numerics.errors import ModelError
from emproof.verify.errors import InputError

__all__: list[str] = []

WORDS = waves.WORDS


def run(
    file: Annotated[Path, typer.Argument(metavar="SAMPLES.csv", help="Tangential E, and H if known, on a sphere.")],
    frequency: Annotated[str, typer.Option(metavar="F", help="In Hz, or with a unit: 2.4GHz.")],
    radius: Annotated[str, typer.Option(metavar="R", help="Of the sphere, in m or with a unit: 6cm.")],
    reject_outside: Annotated[
        bool, typer.Option("--reject-outside", help="Remove the field of sources outside the sphere. Needs H.")
    ] = False,
    degree: Annotated[int | None, typer.Option(metavar="N", help="The highest degree; chosen if not given.")] = None,
    direction: waves.Direction = None,
    spectrum: waves.Spectrum = False,
    out: waves.Out = None,
    plot: waves.Plot = None,
    phi: waves.Phi = None,
    step: waves.Step = None,
    components: waves.Components = "theta-phi",
    json: JsonFlag = False,
) -> None:
    """Expand fields sampled on a sphere in spherical waves."""
    from emproof.formats.samples import samples_and_doubts
    from emproof.numerics.waves import expand
    from emproof.render.waves import expansion_json, print_expansion

    hertz, metres = float(quantity(frequency, "Hz", "--frequency")), float(quantity(radius, "m", "--radius"))
    asked, files = waves.directions(direction), waves.Files(file, out or [], plot, phi or [], step, components)
    samples, doubts = samples_and_doubts(file)
    try:
        expansion = expand(samples, hertz, metres, reject_outside=reject_outside, degree=degree)
    except ModelError as error:
        raise InputError(f"{file}: {error}") from None
    expansion = replace(expansion, findings=(*doubts, *expansion.findings))
    files.write([expansion.waves])
    if json:
        print_json({"sets": [expansion_json(expansion, samples.grid, asked)]})
    else:
        print_expansion(str(file), expansion, samples.grid, asked, whole_spectrum=spectrum)
    for finding in expansion.findings:
        warn(f"{file}: {finding.message}")
    if json and samples.h is None:
        warn(f"{file} has E alone, so the result assumes that there are no sources outside the sphere")
