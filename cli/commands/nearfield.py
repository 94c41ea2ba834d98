"""`emproof nearfield`: certified fields and distances round a dipole or a monopole."""

from pathlib import Path
from typing import Annotated

import typer

from emproof.cli.output import JsonFlag, print_json, progress
from emproof.cli.units import quantities, quantity
from emproof.verify.errors import InputError

WORDS = {"--at": 2}


def run(
    frequency: Annotated[str, typer.Option(metavar="F", help="Such as 14.2MHz.")],
    length: Annotated[str, typer.Option(metavar="L", help="The whole dipole, or the monopole's height.")],
    power: Annotated[str, typer.Option(metavar="P", help="The mean power that is radiated, such as 100W.")],
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="RHO Z", help="A point: its distance from the axis and its height above the feed."),
    ] = None,
    limit_e: Annotated[str | None, typer.Option(metavar="V", help="Certify the distance for this r.m.s. V/m.")] = None,
    limit_h: Annotated[str | None, typer.Option(metavar="A", help="Certify the distance for this r.m.s. A/m.")] = None,
    monopole: Annotated[bool, typer.Option("--monopole", help="A vertical wire fed against perfect ground.")] = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Map the fields as .png, .svg or .pdf.")] = None,
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds after which it is unsettled.")] = 300,
    as_json: JsonFlag = False,
) -> None:
    """Certified fields and distances near a dipole or monopole.

    The model is a thin wire with a sinusoidal current, in free space or over perfect ground. The result is no legal
    compliance assessment. --at may be repeated.
    """
    from emproof.render.nearfield import near_field_json, print_near_field
    from emproof.verify.nearfield import near_field

    antenna = (
        quantity(frequency, "Hz", "--frequency"),
        quantity(length, "m", "--length"),
        quantity(power, "W", "--power"),
    )
    points = [(rho, z) for rho, z in (quantities(words, "m", "--at", 2) for words in at or ())]
    e_limit = None if limit_e is None else quantity(limit_e, "V/m", "--limit-e")
    h_limit = None if limit_h is None else quantity(limit_h, "A/m", "--limit-h")
    if not (points or e_limit or h_limit or plot):
        raise InputError("nothing to compute: give --at RHO Z, --limit-e V, --limit-h A or --plot FILE")
    with progress("Clearing boxes") as advance:
        result = near_field(
            *antenna, at=points, limit_e=e_limit, limit_h=h_limit, monopole=monopole, advance=advance, timeout=timeout
        )
    if plot:
        from emproof.render.figures.nearfield import plot_near_field

        plot_near_field(plot, result)
    if as_json:
        print_json(near_field_json(result))
    else:
        print_near_field(result)
