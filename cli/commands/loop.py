"""`emproof loop`: Kuzikova's loop antenna beside a dielectric sphere."""

from typing import Annotated

import typer

from emproof.cli import antenna_options as options
from emproof.cli.antenna_options import CsvFile, PlotFile, Tolerance, TouchstoneFile
from emproof.cli.output import JsonFlag, print_json, progress, warn
from emproof.cli.units import quantity
from emproof.verify.errors import InputError

WORDS = {"--frequency": None, "--distance": None}
_SWEEP = "Several values, or FIRST:LAST:COUNT, make a sweep."


def run(
    frequency: Annotated[list[str] | None, typer.Option(metavar="F...", help=f"{_SWEEP}  [default: 190MHz]")] = None,
    distance: Annotated[
        list[str] | None,
        typer.Option(metavar="D...", help=f"Between the centres, towards the feed. {_SWEEP}  [default: 1.578m]"),
    ] = None,
    radius: Annotated[str, typer.Option(metavar="R", help="Of the loop.")] = "0.263m",
    wire_radius: Annotated[str, typer.Option(metavar="A", help="Of its wire.")] = "1mm",
    gap: Annotated[str, typer.Option(metavar="G", help="The arc over which the source acts.")] = "20mm",
    sphere_radius: Annotated[str, typer.Option(metavar="RS", help="Of the sphere.")] = "0.1m",
    eps: Annotated[str, typer.Option("--eps", metavar="EPS", help="Its permittivity; 40-20j is lossy.")] = "5",
    tolerance: Tolerance = 1e-3,
    segments: Annotated[int | None, typer.Option(help="Round the loop.  [default: 192, or 40 a wavelength]")] = None,
    csv: CsvFile = None,
    touchstone: TouchstoneFile = None,
    reference: Annotated[str, typer.Option(metavar="OHMS", help="The impedance that S11 refers to.")] = "75",
    plot: PlotFile = None,
    as_json: JsonFlag = False,
) -> None:
    """Impedance of a loop antenna beside a dielectric sphere."""
    from emproof.formats.antenna_tables import write_loop_csv
    from emproof.formats.touchstone import check_touchstone, write_touchstone
    from emproof.numerics.scattering import Loop, loop_experiment

    frequencies = options.sweep(frequency or ["190MHz"], "Hz", "--frequency")
    distances = options.sweep(distance or ["1.578m"], "m", "--distance", positive=False)
    if (count := len(frequencies) * len(distances)) > options.MAX_POINTS:
        raise InputError(f"a sweep of {count} points is past the limit of {options.MAX_POINTS}")
    sizes = {"--radius": radius, "--wire-radius": wire_radius, "--gap": gap, "--sphere-radius": sphere_radius}
    *loop_sizes, size = (float(quantity(text, "m", option)) for option, text in sizes.items())
    loop, ohms = Loop(*loop_sizes), float(quantity(reference, "ohm", "--reference"))
    if touchstone:
        check_touchstone(touchstone, frequencies * len(distances))

    results = []
    with progress("Solving", count) as advance:
        for result in loop_experiment(
            frequencies,
            distances,
            loop=loop,
            sphere_radius=size,
            eps=options.permittivity(eps, "--eps"),
            tolerance=tolerance,
            segments=segments,
        ):
            results.append(result)
            advance()
    warnings = list(dict.fromkeys(warning for result in results for warning in result.warnings))
    for warning in warnings:
        warn(warning)
    if as_json:
        from emproof.render.antenna_json import loop_json

        print_json({"certified": False, "results": list(map(loop_json, results)), "warnings": warnings})
    else:
        from emproof.render.antennas import print_loop

        print_loop(loop, results)
    if csv:
        write_loop_csv(csv, results)
    if touchstone:
        write_touchstone(touchstone, frequencies, [result.impedance for result in results], ohms)
    if plot:
        from emproof.render.figures.antennas import plot_loop

        plot_loop(plot, results)
