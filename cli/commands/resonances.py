"""`emproof resonances`."""

import re
from functools import partial
from itertools import product
from pathlib import Path
from typing import Annotated

import typer

from emproof.cli.commands import roots
from emproof.cli.output import JsonFlag, print_json, progress
from emproof.cli.units import quantity
from emproof.verify.errors import InputError, Unsettled

_ORDERS = re.compile(r"\s*(\d{1,9})\s*(?:(?:-|–|\.\.|:)\s*(\d{1,9})\s*)?")
_WAVES = {"E": "E", "H": "H", "TM": "E", "TE": "H", "BOTH": "EH"}


def _orders(text: str, limit: int) -> list[int]:
    orders: set[int] = set()
    for part in text.split(","):
        match = _ORDERS.fullmatch(part)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise InputError(f"--order {text}: expected an order such as 3, a range such as 1-10, or a list of them")
        first, last = int(match[1]), int(match[2] or match[1])
        if first < 1 or last > limit:
            raise InputError(f"--order {text}: orders run from 1 to the limit of {limit}")
        orders.update(range(first, last + 1))
    return sorted(orders)


def _items(text: str) -> list[str]:
    """The items of a list, with or without its square brackets. A comma inside round ones belongs to a call."""
    return [item.strip() for item in re.split(r",(?![^()]*\))", text.strip().removeprefix("[").removesuffix("]"))]


def _for_mode(path: Path, wave: str, order: int, several: bool) -> Path:
    return roots.tagged(path, f"{wave}{order}") if several else path


def run(
    eps: Annotated[
        str,
        typer.Option("--eps", metavar="EPS", help="Relative permittivity, such as 5 or 12-0.1j; loss is Im eps < 0."),
    ],
    order: Annotated[str, typer.Option(metavar="N", help="An order, a range such as 1-10, or a list such as 1,4-6.")],
    wave: Annotated[str, typer.Option(metavar="E|H|both", help="E is the electric (TM) wave, H the magnetic (TE).")],
    box: roots.BoxOption,
    radii: Annotated[
        str | None,
        typer.Option(
            metavar="R1,R2,...", help="Outer radii of layers, from the core outwards; --eps then lists theirs."
        ),
    ] = None,
    radius: Annotated[
        str | None, typer.Option(metavar="R", help="The sphere's radius, such as 10cm, to print frequencies.")
    ] = None,
    sheets: Annotated[str, typer.Option(hidden=True)] = "principal",  # accepted as by `roots`; a sphere has one
    digits: roots.DigitsOption = 15,
    certificate: roots.CertificateOption = None,
    plot: roots.PlotOption = None,
    budget: roots.BudgetOption = roots.BUDGET,
    timeout: roots.TimeoutOption = roots.TIMEOUT,
    as_json: JsonFlag = False,
) -> None:
    """Certify all resonances x = k0 R of a sphere in a box.

    For several orders or waves each gets its own certificate and plot: FILE-E1.json, FILE-E2.json and so on.
    """
    from emproof.formats.certificate import write_certificate
    from emproof.render.roots import print_resonances, resonances_json
    from emproof.verify.recheck.symbolic.sphere import MAX_SPHERE_ORDER
    from emproof.verify.roots import sphere_resonances
    from emproof.verify.roots.layers import layered_resonances

    if wave.upper() not in _WAVES:
        raise InputError(f"--wave {wave}: expected E, H or both")
    metres = None if radius is None else quantity(radius, "m", "--radius")
    modes = list(product(_WAVES[wave.upper()], _orders(order, MAX_SPHERE_ORDER)))
    several, results = len(modes) > 1, []
    search = partial(sphere_resonances, eps)
    if radii is not None:
        search = partial(layered_resonances, _items(eps), _items(radii))
    elif len(_items(eps)) > 1:
        raise InputError(f"--eps {eps}: layers need --radii; a decimal mark is a point")
    with progress("resonances", len(modes)) as advance:
        for kind, n in modes:
            try:
                results.append(search(n, kind, box, digits=digits, budget=budget, timeout=timeout))
            except (InputError, Unsettled) as error:
                raise type(error)(f"{kind} wave, order {n}: {error}" if several else str(error)) from None
            advance()
    for mode, result in zip(modes, results, strict=True):
        if certificate:
            write_certificate(_for_mode(certificate, *mode, several), result.certificate)
        if plot:
            from emproof.render.figures.roots import draw_portrait

            draw_portrait(_for_mode(plot, *mode, several), result)
    if as_json:
        print_json(resonances_json(modes, results, digits, metres))
    else:
        print_resonances(modes, results, digits, metres)
