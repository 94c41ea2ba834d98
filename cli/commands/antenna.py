"""`emproof antenna`: a NEC-2 deck, alone or beside a dielectric sphere."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from emproof.cli import antenna_options as options
from emproof.cli.antenna_options import CsvFile, PlotFile, Tolerance, TouchstoneFile
from emproof.cli.output import JsonFlag, print_json, progress, warn
from emproof.cli.survey_options import Height, LimitE, LimitH, MapFile, NearFile, Power, SurveyOptions, survey_options
from emproof.cli.units import quantities, quantity
from emproof.verify.errors import InputError

if TYPE_CHECKING:
    from emproof.formats.nec import Deck, Run
    from emproof.numerics.scattering import Analysis, Sphere
    from emproof.numerics.wires.near import Survey
    from emproof.numerics.wires.near.points import PointFields


WORDS = {"--sphere": 2, "--at": 3}
_MAX_PATTERN_ROWS = 2_000_000


@dataclass(frozen=True)
class _Result:
    """All that is asked for at one frequency."""

    part: "Run"
    analysis: "Analysis"
    near: "PointFields | None"
    survey: "Survey | None"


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
    power: Power = None,
    height: Height = None,
    limit_e: LimitE = None,
    limit_h: LimitH = None,
    map_file: MapFile = None,
    near: NearFile = None,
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
    """Impedance, gain, pattern and near fields of a NEC-2 wire antenna."""
    from emproof.formats import antenna_tables
    from emproof.formats.nec import read_deck
    from emproof.formats.touchstone import check_touchstone, write_touchstone
    from emproof.numerics.scattering import analyse

    scatterer = _sphere(sphere, at)
    deck = read_deck(path, ground=ground)
    wanted = survey_options(power, height, limit_e, limit_h, map_file)
    if scatterer and (wanted or near):
        raise InputError("near fields beside a sphere are not supported")
    ohms = float(quantity(reference, "ohm", "--reference")) if reference else deck.reference or 50.0
    frequencies = [frequency for part in deck.runs for frequency in part.frequencies]
    if touchstone:
        check_touchstone(touchstone, frequencies)
        if any(len(part.antenna.sources) > 1 for part in deck.runs):
            raise InputError(f"{touchstone}: a .s1p file has one port, but the deck has several sources; use --csv")
    _check_requests(deck, path, pattern, near)

    found = []
    with progress("Solving", len(frequencies)) as advance:
        for part in deck.runs:
            for result in analyse(
                part.antenna, part.frequencies, scatterer, tolerance=tolerance, density=density, refine_all=refine_all
            ):
                found.append(_with_near_fields(part, result, wanted))
                advance()
    _report(deck, found, pattern is not None, wanted, as_json)

    results = [each.analysis for each in found]
    solutions = [result.solution for result in results]
    if csv:
        antenna_tables.write_antenna_csv(csv, results)
    if pattern:
        patterns = ((each.analysis.solution, *each.part.directions(), each.part.directive()) for each in found)
        antenna_tables.write_pattern_csv(pattern, patterns)
    if near:
        antenna_tables.write_near_csv(near, [each.near for each in found if each.near])
    if currents:
        antenna_tables.write_currents_csv(currents, solutions)
    if touchstone:
        write_touchstone(touchstone, frequencies, [solution.impedance for solution in solutions], ohms)
    if plot:
        from emproof.render.figures.antennas import plot_antenna

        plot_antenna(plot, results, path.name)
    if map_file:
        from emproof.render.figures.exposure import plot_survey

        plot_survey(map_file, max((each.survey for each in found if each.survey), key=_severity), path.name)


def _check_requests(deck: "Deck", path: Path, pattern: Path | None, near: Path | None) -> None:
    if pattern and sum(len(part.directions()[0]) * len(part.frequencies) for part in deck.runs) > _MAX_PATTERN_ROWS:
        raise InputError(f"{pattern}: the pattern is past the limit of {_MAX_PATTERN_ROWS} rows")
    if near and not any(len(part.near_points()[0]) for part in deck.runs):
        raise InputError(f"{path}: --near needs an NE or NH card with points, and no more of them than the limit")


def _with_near_fields(part: "Run", analysis: "Analysis", wanted: SurveyOptions | None) -> _Result:
    from emproof.numerics.wires.near import survey
    from emproof.numerics.wires.near.points import point_fields

    _ = analysis.gain_change_db, analysis.average_gain  # cached; computed here, while the progress bar shows
    near, (points, magnetic) = None, part.near_points()
    if len(points) and not analysis.coupling:
        near = point_fields(analysis.solution, analysis.coarse, points, magnetic, wanted.power if wanted else None)
    return _Result(part, analysis, near, survey(analysis.solution, **asdict(wanted)) if wanted else None)


def _report(
    deck: "Deck", found: list[_Result], with_pattern: bool, wanted: SurveyOptions | None, as_json: bool
) -> None:
    warnings = [*deck.warnings, *(warning for each in found for warning in _warnings(each, with_pattern))]
    if features := {name: place for each in found for name, place in each.analysis.nec2_differences().items()}:
        listed = "; ".join(f"{feature}, at {place}" if place else feature for feature, place in features.items())
        warnings.append(f"NEC-2 may differ by over 5 % or 0.2 dB, as it often does with {listed}")
    warnings = list(dict.fromkeys(warnings))
    for warning in warnings:
        warn(warning)
    if as_json:
        from emproof.render.antenna_json import antenna_json

        results = [antenna_json(each.analysis, each.near, each.survey) for each in found]
        print_json({"certified": False, "results": results, "warnings": warnings})
        return
    from emproof.render.antennas import print_antenna, print_points, print_surveys

    print_antenna([each.analysis for each in found])
    if near := [each.near for each in found if each.near]:
        print_points(near, wanted.power if wanted else None)
    if surveys := [each.survey for each in found if each.survey]:
        print_surveys(surveys)


def _warnings(result: _Result, with_pattern: bool) -> list[str]:
    warnings = [*result.analysis.warnings, *result.analysis.pattern_warnings()]
    warnings += [warning for extra in (result.near, result.survey) if extra for warning in extra.warnings]
    if result.analysis.coupling and len(result.part.near_points()[0]):
        warnings.append("the NE and NH cards are skipped: near fields beside a sphere are not supported")
    if with_pattern and result.part.directive().any():
        warnings.append("as its RP card asks, the pattern has the directive gain; the peak gain still counts all loss")
    return warnings


def _severity(survey: "Survey") -> float:
    """What chooses the frequency of the map: the field that comes nearest its limit or passes it most; else E."""
    ratios = [exposure.greatest / exposure.limit for exposure in survey.exposures if exposure.limit]
    return max(ratios, default=survey.exposures[0].greatest)


def _sphere(sphere: str | None, at: str | None) -> "Sphere | None":
    from emproof.numerics.scattering import Sphere

    if sphere is None and at is None:
        return None
    if sphere is None or at is None or len(sphere.split()) != 2:
        raise InputError("a sphere needs both --sphere RADIUS EPS and --at X Y Z")
    (radius, eps), (x, y, z) = sphere.split(), map(float, quantities(at, "m", "--at", 3))
    return Sphere(float(quantity(radius, "m", "--sphere")), options.permittivity(eps, "--sphere"), (x, y, z))
