"""A map of the fields round a wire antenna."""

from os import PathLike
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import LogLocator

from emproof.numerics.arrays import Flags
from emproof.numerics.wires.near import Survey
from emproof.render.fields import FIELD_UNITS
from emproof.render.figures.style import figure

__all__ = ["plot_survey"]

_RANGE = 30  # of the colours on either side of the limit, since the field on a wire dwarfs all others
_SHOWN = 0.25  # where no limit is exceeded, the view holds the fields above this share of the greatest


def plot_survey(path: str | PathLike[str], survey: Survey, title: str = "") -> None:
    """Draw the r.m.s. E and H from above, with the wires, the greatest field and the line of each limit."""
    with figure(Path(path), (10.0, 5.0)) as canvas:
        for index, axes in enumerate(canvas.subplots(1, 2)):
            _draw(axes, survey, index)
        about = f"{survey.power:g} W at {survey.solution.frequency / 1e6:g} MHz, at a height of {survey.height:g} m"
        canvas.suptitle(
            f"{title + ': ' if title else ''}{about}. Numerical results, not certificates", parse_math=False
        )


def _draw(axes: Axes, survey: Survey, index: int) -> None:
    exposure, (x, y) = survey.exposures[index], survey.places.T
    unit, (left, right, bottom, top) = FIELD_UNITS[exposure.field], _view(survey)
    inside_wire = survey.strengths[:, index] == 0
    values = np.where(inside_wire, exposure.greatest, survey.strengths[:, index])
    weakest = values[(left <= x) & (x <= right) & (bottom <= y) & (y <= top)].min(initial=exposure.greatest)
    most = min(exposure.greatest, _RANGE * max(weakest, exposure.limit or np.median(values)))
    least = min(max(weakest, most / _RANGE**2), most / 5)
    ticks = np.asarray(LogLocator(subs=(1, 2, 5)).tick_values(least, most))
    ticks = ticks[(least <= ticks) & (ticks <= most)]
    filled = axes.tricontourf(x, y, np.log(values), np.linspace(np.log(least), np.log(most), 25), extend="both")
    bar = axes.figure.colorbar(filled, ax=axes, shrink=0.8, label=f"{exposure.field} ({unit}, r.m.s.)")
    bar.set_ticks(np.log(ticks).tolist(), labels=[f"{tick:g}" for tick in ticks])

    wires = survey.solution.antenna.wires
    axes.add_collection(LineCollection(list(np.stack([wires.starts, wires.ends], axis=1)[..., :2]), colors="black"))
    fed = [source.segment for source in survey.solution.antenna.sources]
    axes.plot(*wires.centres[fed, :2].T, "ko", ms=4, label="source")
    axes.plot(*exposure.at[:2], "x", color="#c40a0a", label="greatest")
    axes.set_title(f"Greatest {exposure.field}: {exposure.greatest:.4g} {unit}")
    if exposure.limit and exposure.bounds:
        axes.tricontour(x, y, np.log(values), [np.log(exposure.limit)], colors="#c40a0a", linestyles="solid")
        axes.plot([], [], "-", color="#c40a0a", label=f"limit, {exposure.limit:g} {unit}")
    axes.set(xlim=(left, right), ylim=(bottom, top), xlabel="x (m)", ylabel="y (m)", aspect="equal")
    axes.grid(False)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=3, frameon=False, columnspacing=1)


def _view(survey: Survey) -> tuple[float, float, float, float]:
    """A square round the regions above the limits, or else round the strong fields."""
    strong: Flags = np.zeros(len(survey.places), bool)
    for values, exposure in zip(survey.strengths.T, survey.exposures, strict=True):
        strong |= values > (exposure.limit if exposure.limit and exposure.bounds else _SHOWN * exposure.greatest)
    corners = np.concatenate([survey.places[strong], survey.solution._outline[:, :2]])
    (x, y), half = (corners.max(axis=0) + corners.min(axis=0)) / 2, 0.7 * np.ptp(corners, axis=0).max()
    half = max(half, np.ptp(survey.places) / 100)
    (left, bottom), (right, top) = survey.places.min(axis=0), survey.places.max(axis=0)
    return max(x - half, left), min(x + half, right), max(y - half, bottom), min(y + half, top)
