"""The options of `emproof antenna` for near fields."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from emproof.cli.units import quantity
from emproof.verify.errors import InputError

HEAD_HEIGHT = 2.0  # metres

Power = Annotated[str | None, typer.Option(metavar="P", help="The mean input power, such as 100W. Starts a survey.")]
Height = Annotated[str | None, typer.Option(metavar="Z", help="Of the surveyed plane.  [default: 2m]")]
LimitE = Annotated[str | None, typer.Option(metavar="V", help="Find the region above this r.m.s. V/m.")]
LimitH = Annotated[str | None, typer.Option(metavar="A", help="Find the region above this r.m.s. A/m.")]
MapFile = Annotated[Path | None, typer.Option("--map", metavar="FILE", help="Map the survey as .png, .svg or .pdf.")]
NearFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the NE and NH cards' fields as CSV.")]


@dataclass(frozen=True)
class SurveyOptions:
    power: float
    height: float
    limit_e: float | None
    limit_h: float | None


def survey_options(
    power: str | None, height: str | None, limit_e: str | None, limit_h: str | None, map_file: Path | None
) -> SurveyOptions | None:
    if power is None:
        given = {"--height": height, "--limit-e": limit_e, "--limit-h": limit_h, "--map": map_file}
        for option, value in given.items():
            if value is not None:
                raise InputError(f"{option} needs --power, the mean power into the antenna")
        return None
    return SurveyOptions(
        float(quantity(power, "W", "--power")),
        HEAD_HEIGHT if height is None else float(quantity(height, "m", "--height", positive=False)),
        None if limit_e is None else float(quantity(limit_e, "V/m", "--limit-e")),
        None if limit_h is None else float(quantity(limit_h, "A/m", "--limit-h")),
    )
