"""The options that `loop` and `antenna` share."""

import re
from pathlib import Path
from typing import Annotated

import typer

from emproof.cli.units import quantity
from emproof.verify.errors import InputError

MAX_POINTS = 2001

Tolerance = Annotated[float, typer.Option(help="The part of the sphere's effect that the harmonics may leave out.")]
CsvFile = Annotated[Path | None, typer.Option("--csv", metavar="FILE", help="Write the results as CSV.")]
TouchstoneFile = Annotated[Path | None, typer.Option(metavar="FILE.s1p", help="Write S11 as a Touchstone file.")]
PlotFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the results as .png, .svg or .pdf.")]


def permittivity(text: str, option: str) -> complex:
    """A relative permittivity such as 5, 40-20j or 40-j20."""
    spelled = re.sub(r"[ij]\*?([\d.].*)", r"\1j", text.replace("−", "-").replace(" ", "").lower())
    try:
        return complex(re.sub(r"\*?[ij]$", "j", spelled))
    except ValueError:
        raise InputError(f"{option} {text}: expected a relative permittivity such as 5 or 40-20j") from None


def sweep(texts: list[str], unit: str, option: str, *, positive: bool = True) -> list[float]:
    """The values of an option whose words are numbers, or ranges FIRST:LAST:COUNT."""
    values: list[float] = []
    for word in " ".join(texts).split():
        parts = word.split(":")
        if len(parts) == 1:
            values.append(float(quantity(word, unit, option, positive=positive)))
        elif len(parts) == 3 and re.fullmatch(r"[0-9]{1,9}", parts[2]) and 2 <= (count := int(parts[2])) <= MAX_POINTS:
            first, last = (quantity(part, unit, option, positive=positive) for part in parts[:2])
            values += [float(first + (last - first) * index / (count - 1)) for index in range(count)]
        else:
            raise InputError(
                f"{option} {word}: a range is FIRST:LAST:COUNT, from 2 points to the limit of {MAX_POINTS}"
            )
    if not values:
        raise InputError(f"{option} needs a value")
    return values
