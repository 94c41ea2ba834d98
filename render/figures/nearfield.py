"""A map of E and H round a dipole or a monopole, with each limit's contour and its certified distance."""

from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap

from emproof.numerics.arrays import Reals
from emproof.render.fields import DISCLAIMER, FIELD_UNITS
from emproof.render.figures.style import figure
from emproof.render.nearfield import decimal, describe, model
from emproof.verify.errors import InputError
from emproof.verify.nearfield import NearField, Radiator, SafeDistance
from emproof.verify.nearfield.radiator import amplitude
from emproof.verify.nearfield.search import FARTHEST
from emproof.verify.nearfield.spheroidal import Field, strength_squared

_FIELDS: tuple[Field, ...] = ("E", "H")
_COLUMNS, _ROWS = 240, 401
_MAX_LEVELS = 9


def field_map(radiator: Radiator, field: Field, rho: Reals, z: Reals) -> Reals:
    """The r.m.s. field for rho > 0 in double precision, in the form that does not cancel for a short wire."""
    arm = float(radiator.arm)
    kappa, p, height = 2 * np.pi * float(radiator.arm / radiator.wavelength), rho / arm, np.abs(z) / arm
    u = (np.hypot(p, height - 1) + np.hypot(p, height + 1)) / 2
    # sin²θ is the positive root of x² + a x - p², taken in the way that adds two positive numbers.
    a = p**2 + height**2 - 1
    larger = (np.abs(a) + np.hypot(a, 2 * p)) / 2
    theta = np.arctan2(np.sqrt(np.where(a > 0, p**2 / larger, larger)), height / u)
    square = strength_squared(field, kappa, np.cos(kappa), 2 * np.sin(kappa / 2) ** 2, p, theta, np)
    values: Reals = float(amplitude(radiator, field)) * np.sqrt(square) / rho
    return values


def _window(result: NearField) -> tuple[float, float]:
    """The largest distance and height to show: the wire, the contours and the points."""
    arm = float(result.radiator.arm)
    safe = max((float(limit.safe) for limit in result.limits), default=arm)
    width = max([1.6 * safe, *(1.1 * float(point.rho) for point in result.points)])
    marked = [*result.points, *(limit.witness for limit in result.limits)]
    return width, max([1.2 * arm + safe, *(1.3 * abs(float(point.z)) for point in marked)])


def _levels(values: Reals) -> list[float]:
    """Steps of 1, 2, 5, or of decades where those are too many, over all but the wire and the nulls."""
    low, high = np.quantile(values[values > 0], (0.03, 0.985))
    decades = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
    for steps in ((1, 2, 5), (1, 3), (1,)):
        ladder = np.array([step * 10.0**decade for decade in decades for step in steps])
        levels = ladder[np.searchsorted(ladder, low, "right") - 1 : np.searchsorted(ladder, high) + 1]
        if len(levels) <= _MAX_LEVELS:
            break
    return [float(level) for level in levels]


def _draw_limit(axes: Axes, limit: SafeDistance, rho: Reals, z: Reals, values: Reals) -> None:
    bound = float(limit.limit)
    if values.min() < bound < values.max():
        axes.contour(rho, z, values, [bound], colors="black", linewidths=1.3)
    axes.plot([], [], "k-", linewidth=1.3, label=f"{decimal(limit.limit)} {FIELD_UNITS[limit.field]}")
    axes.axvline(float(limit.safe), color="black", linestyle="--", label=f"certified: {decimal(limit.safe)} m")
    axes.plot(float(limit.witness.rho), float(limit.witness.z), "ko", markerfacecolor="white", markersize=5)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), frameon=False, borderaxespad=0, labelspacing=0.2)


def plot_near_field(path: Path, result: NearField) -> None:
    radiator, arm = result.radiator, float(result.radiator.arm)
    width, top = _window(result)
    if max(width, top) > 10 * FARTHEST * arm:  # doubles would overflow
        raise InputError(f"{path}: a point to plot is past the limit of {FARTHEST:g} arm lengths from the feed")
    bottom = 0 if radiator.monopole else -top
    rho, z = np.meshgrid((np.arange(_COLUMNS) + 0.5) * width / _COLUMNS, np.linspace(bottom, top, _ROWS))
    with figure(path, (6.6, 3.7)) as canvas:
        panels = canvas.subplots(1, 2, sharey=True)
        for field, axes in zip(_FIELDS, panels, strict=True):
            values = field_map(radiator, field, rho, z)
            levels = _levels(values)
            shades = ListedColormap(colormaps["cividis"](np.linspace(0.3, 1, len(levels) + 1)))
            norm = BoundaryNorm(levels, shades.N, extend="both")
            extent = (0, width, bottom, top)
            bands = axes.imshow(
                values, shades, norm, aspect="auto", interpolation="none", origin="lower", extent=extent
            )
            canvas.colorbar(bands, ticks=levels, format="%g", label=f"{field} ({FIELD_UNITS[field]}, r.m.s.)")
            axes.plot([0, 0], [max(bottom, -arm), arm], "k-", linewidth=4, solid_capstyle="butt", clip_on=False)
            for point in result.points:
                axes.plot(float(point.rho), float(point.z), "k+", clip_on=False)
            for limit in result.limits:
                if limit.field == field:
                    _draw_limit(axes, limit, rho, z, values)
            axes.set(xlabel="ρ, from the axis (m)", xlim=(0, width), ylim=(bottom, top))
            axes.grid(False)
            axes.locator_params(axis="x", nbins=4)
        panels[0].set_ylabel("z, above the feed (m)")
        canvas.suptitle(describe(radiator))
        canvas.supxlabel(f"Model: {model(radiator)}. {DISCLAIMER}", size=7.5)
