"""`emproof antenna`: a NEC-2 deck, alone or beside a dielectric sphere."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from emproof.cli import antenna_options as options
from emproof.cli.antenna_options import CsvFile, PlotFile, Tolerance, TouchstoneFile
from emproof.cli.output import JsonFlag, complex_json, print_json, progress, warn
from emproof.cli.units import quantities, quantity
from emproof.verify.errors import InputError

if TYPE_CHECKING:
    from emproof.numerics.scattering import Analysis, Sphere

__all__: list[str] = []

WORDS = {"--sphere": 2, "--at": 3}
_MAX_PATTERN_ROWS = 2_000_000


def run(
    path: Annotated[Path, typer.Argument(metavar="DECK.nec", help="A NEC-2 or 4nec2 deck.")],
    ground: Annotated[Literal["none", "perfect"] | None, typer.Option(help="Override the deck's GN card.")] = None,
    sphere: Annotated[
        str | None, typer.Option(metavar="RADIUS EPS", help="A sphere beside the antenna; EPS 40-20j is lossy.")
    ] = None,
    at: Annotated[str | None, typer.Option(metavar="X Y Z", help="The sphere's centre.")] = None,
    tolerance: Tolerance = 1e-3,
    density: Annotated[int, typer.Option(help="Start from a mesh this many times as fine.")] = 1,
    refine_all: Annotated[bool, typer.Option("--refine-all", help="Halve every element of a large mesh too.")] = False,
    csv: CsvFile = None,
    pattern: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the RP cards' pattern as CSV.")] = None,
    currents: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the segments' currents as CSV.")] = None,
    touchstone: TouchstoneFile = None,
    reference: Annotated[
        str | None, typer.Option(metavar="OHMS", help="The impedance that S11 refers to.  [default: Z0 card, or 50]")
    ] = None,
    plot: PlotFile = None,
    as_json: JsonFlag = False,
) -> None:
    """Impedance, gain and pattern of a NEC-2 wire antenna."""
    from emproof.formats import antenna_tables
    from emproof.formats.nec import read_deck
    from emproof.formats.touchstone import check_touchstone, write_touchstone
    from emproof.numerics.scattering import analyse

    ball, deck = _sphere(sphere, at), read_deck(path, ground=ground)
    ohms = float(quantity(reference, "ohm", "--reference")) if reference else deck.reference or 50.0
    frequencies = [frequency for part in deck.runs for frequency in part.frequencies]
    options.check_outputs(plot, csv, pattern, currents, touchstone, source=path)
    if touchstone:
        check_touchstone(touchstone, frequencies)
        if any(len(part.antenna.sources) > 1 for part in deck.runs):
            raise InputError(f"{touchstone}: a .s1p file has one port, but the deck has several sources; use --csv")
    directions = [angles for part in deck.runs if pattern for angles in [part.directions()] * len(part.frequencies)]
    if sum(len(theta) for theta, _ in directions) > _MAX_PATTERN_ROWS:
        raise InputError(f"{pattern}: the pattern is past the limit of {_MAX_PATTERN_ROWS} rows")

    results, records = [], []
    with progress("Solving", len(frequencies)) as advance:
        for part in deck.runs:
            for result in analyse(
                part.antenna, part.frequencies, ball, tolerance=tolerance, density=density, refine_all=refine_all
            ):
                results.append(result)
                records.append(_as_json(result))
                advance()
    warnings = list(dict.fromkeys([*deck.warnings, *(warning for result in results for warning in result.warnings)]))
    for warning in warnings:
        warn(warning)
    if as_json:
        print_json({"certified": False, "results": records, "warnings": warnings})
    else:
        from emproof.render.antennas import print_antenna

        print_antenna(results)

    solutions = [result.solution for result in results]
    if csv:
        antenna_tables.write_antenna_csv(csv, results)
    if pattern:
        antenna_tables.write_pattern_csv(pattern, [(s, *d) for s, d in zip(solutions, directions, strict=True)])
    if currents:
        antenna_tables.write_currents_csv(currents, solutions)
    if touchstone:
        write_touchstone(touchstone, frequencies, [solution.impedance for solution in solutions], ohms)
    if plot:
        from emproof.render.figures.antennas import plot_antenna

        plot_antenna(plot, results, path.name)


def _sphere(sphere: str | None, at: str | None) -> "Sphere | None":
    from emproof.numerics.scattering import Sphere

    if sphere is None and at is None:
        return None
    if sphere is None or at is None or len(sphere.split()) != 2:
        raise InputError("a sphere needs both --sphere RADIUS EPS and --at X Y Z")
    (radius, eps), (x, y, z) = sphere.split(), map(float, quantities(at, "m", "--at", 3))
    return Sphere(float(quantity(radius, "m", "--sphere")), options.permittivity(eps, "--sphere"), (x, y, z))


def _as_json(result: "Analysis") -> dict[str, object]:
    solution, coupling = result.solution, result.coupling
    record: dict[str, object] = {
        "frequency_mhz": solution.frequency / 1e6,
        "impedance": complex_json(solution.impedance),
        "impedances": [complex_json(impedance) for impedance in solution.impedances],
        "gain_dbi": solution.peak.gain_dbi,
        "theta": solution.peak.theta,
        "phi": solution.peak.phi,
        "refinement": {
            "elements": [result.coarse.elements, solution.elements],
            "impedance_change": result.impedance_change,
            "gain_change_db": result.gain_change_db,
        },
    }
    if coupling:
        record["impedance_free"] = complex_json(result.free.impedance)
        record["harmonics"] = {"order": coupling.order, "waves": coupling.waves, "truncation": coupling.truncation}
    return record
