"""`emproof expand`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from emproof.cli import wave_options as options
from emproof.cli.output import JsonFlag, print_json, warn
from emproof.cli.units import quantity
from emproof.numerics.errors import ModelError
from emproof.verify.errors import InputError

WORDS = options.WORDS


def run(
    file: Annotated[Path, typer.Argument(metavar="SAMPLES.csv", help="Tangential E, and H if known, on a sphere.")],
    frequency: Annotated[str, typer.Option(metavar="F", help="In Hz, or with a unit: 2.4GHz.")],
    radius: Annotated[str, typer.Option(metavar="R", help="Of the sphere, in m or with a unit: 6cm.")],
    reject_outside: Annotated[
        bool, typer.Option("--reject-outside", help="Remove the field of sources outside the sphere. Needs H.")
    ] = False,
    degree: Annotated[int | None, typer.Option(metavar="N", help="The highest degree; chosen if not given.")] = None,
    direction: options.Direction = None,
    spectrum: options.Spectrum = False,
    out: options.Out = None,
    plot: options.Plot = None,
    phi: options.Phi = None,
    step: options.Step = None,
    components: options.Components = "theta-phi",
    as_json: JsonFlag = False,
) -> None:
    """Expand fields sampled on a sphere in spherical waves."""
    from emproof.formats.samples import samples_and_doubts
    from emproof.numerics.waves import expand
    from emproof.render.waves import expansion_json, print_expansion

    hertz, metres = float(quantity(frequency, "Hz", "--frequency")), float(quantity(radius, "m", "--radius"))
    asked, files = options.directions(direction), options.Files(file, out or [], plot, phi or [], step, components)
    samples, doubts = samples_and_doubts(file)
    try:
        expansion = expand(samples, hertz, metres, reject_outside=reject_outside, degree=degree)
    except ModelError as error:
        raise InputError(f"{file}: {error}") from None
    expansion = replace(expansion, findings=(*doubts, *expansion.findings))
    files.write([expansion.waves])
    if as_json:
        print_json({"sets": [expansion_json(expansion, samples.grid, asked)]})
    else:
        print_expansion(str(file), expansion, samples.grid, asked, whole_spectrum=spectrum)
    for finding in expansion.findings:
        warn(f"{file}: {finding.message}")
    if as_json and samples.h is None:
        warn(f"{file} has E alone, so the result assumes that there are no sources outside the sphere")
