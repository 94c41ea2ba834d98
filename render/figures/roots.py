"""Certified roots in the complex plane."""

from collections.abc import Sequence
from pathlib import Path
from textwrap import shorten
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from emproof.numerics.arrays import Reals
from emproof.render.figures.style import figure
from emproof.verify.deadline import within
from emproof.verify.recheck.certificate import Box, Certificate, SphereMode
from emproof.verify.roots import Root, Roots, sphere_resonances
from emproof.verify.roots.portrait import Grid, Portrait
from emproof.verify.roots.sweep import SweepPoint
from emproof.verify.wording import counted, shortened

__all__ = ["draw_dispersion", "draw_portrait", "draw_resonances"]

_MARGIN = 0.06  # of each side of the box
_COLUMNS = 240
_PORTRAIT_SECONDS = 300
_FINE_UP_TO_COST = 60  # beyond it the grid is coarser
_FLATTEST = 1e-20
_CUT_COLOUR = "#f2c200"
_MARKERS = "os^"
_STYLES: dict[str, dict[str, Any]] = {
    "zero": {"marker": "o", "ms": 5, "mfc": "white", "mec": "black", "zorder": 4},
    "pole": {"marker": "X", "ms": 8, "mfc": "black", "mec": "white", "zorder": 3},
    "left out": {"marker": "s", "ms": 5, "mfc": "black", "mec": "white", "zorder": 3},
}
_REPORT_BOX = ("0.2", "8", "-0.5", "3")


def _title(result: Roots) -> str:
    name = result.certificate.function
    if isinstance(name, SphereMode):
        name = f"Δ for ε = {name.eps}, n = {name.order}, {name.wave} wave"
    return f"{shortened(name, 70)}\n{counted(result.count, 'zero')} in the box"


def _view(result: Roots) -> Box:
    """The box, with some height if it stands for an interval."""
    box = result.certificate.box
    width = box.re_max - box.re_min
    flat = box.im_max - box.im_min < width * _FLATTEST
    return box._replace(im_min=box.im_min - width / 8, im_max=box.im_max + width / 8) if flat else box


def _draw_cuts(axes: Axes, across: Reals, up: Reals, operands: Sequence[Reals]) -> None:
    """Each cut runs where the phase of an operand passes 180 degrees."""
    drawn = False
    for angles in operands:
        heights = np.ma.masked_where(~(np.cos(angles) < 0), np.sin(angles))
        if heights.count() and heights.min() < 0 < heights.max():
            axes.contour(across, up, heights, [0], colors=_CUT_COLOUR, linewidths=2)
            drawn = True
    if drawn:
        axes.plot([], [], "-", color=_CUT_COLOUR, linewidth=2, label="cut")


def _draw_places(axes: Axes, result: Roots) -> None:
    kinds = {
        "zero": [(complex(root), root.multiplicity) for root in result.roots],
        "pole": [(complex(pole), pole.order) for pole in result.poles],
        "left out": [(complex(place.re, place.im), 1) for place in result.left_out],
    }
    plate = {"facecolor": "white", "pad": 1, "linewidth": 0}
    for label, places in kinds.items():
        if places:
            axes.plot(
                [z.real for z, _ in places], [z.imag for z, _ in places], ls="none", label=label, **_STYLES[label]
            )
        for z, order in places:
            if order > 1:
                axes.annotate(f"×{order}", (z.real, z.imag), (6, 6), textcoords="offset points", bbox=plate)


def _phases(certificate: Certificate, view: Box, across: list[float], up: list[float]) -> list[Grid]:
    return Portrait(certificate, view).phases(across, up)


def draw_portrait(path: Path, result: Roots) -> None:
    """The phase of the function, with the box, the zeros, the poles and the cuts.

    The colours turn once round a simple zero, and the other way round a pole.
    """
    is_sphere, view = isinstance(result.certificate.function, SphereMode), _view(result)
    portrait = Portrait(result.certificate, view)
    columns = int(_COLUMNS * min(1, max(_FINE_UP_TO_COST / portrait.cost, 1 / 16)) ** 0.5)
    rows = columns * 5 // 16 * 2  # even, so that none lies on the middle line, where cuts often do
    shares = [np.linspace(-_MARGIN, 1 + _MARGIN, count) for count in (columns, rows)]
    across = float(view.re_min) + float(view.re_max - view.re_min) * shares[0]
    up = float(view.im_min) + float(view.im_max - view.im_min) * shares[1]
    left, right, bottom, top = map(float, result.certificate.box)
    lines = [share.tolist() for share in shares]
    with figure(path, (6.4, 4.4)) as canvas:
        axes = canvas.subplots()
        function, *operands = map(np.array, within(_PORTRAIT_SECONDS, _phases, result.certificate, view, *lines))
        mesh = axes.pcolormesh(across, up, np.degrees(function), cmap="twilight", vmin=-180, vmax=180, rasterized=True)
        label = "phase of x²Δ, up to a constant (degrees)" if is_sphere else "phase (degrees)"
        canvas.colorbar(mesh, label=label, ticks=range(-180, 181, 90))
        for colour, width in (("white", 2.6), ("black", 1.0)):
            axes.add_patch(Rectangle((left, bottom), right - left, top - bottom, fill=False, ec=colour, lw=width))
        _draw_cuts(axes, across, up, operands)
        _draw_places(axes, result)
        if axes.get_legend_handles_labels()[1] not in ([], ["zero"]):
            canvas.legend(loc="outside lower center", ncols=4, frameon=False)
        axes.grid(False)
        axes.set(xlabel="Re x" if is_sphere else "Re", ylabel="Im x" if is_sphere else "Im")
        axes.set_title(_title(result), parse_math=False)


def draw_dispersion(path: Path, name: str, points: Sequence[SweepPoint]) -> None:
    """The zeros of a sweep. They are not joined, since nothing is proved between the points."""
    sheets: dict[str, list[tuple[float, Root]]] = {"principal": []}
    for point in points:
        for label, result in ({"principal": point.roots, **point.roots.improper} if point.roots else {}).items():
            sheets.setdefault(label, []).extend((point.number, root) for root in result.roots)
    lossy = any(root.im != 0 for roots in sheets.values() for _, root in roots)
    with figure(path, (6.4, 5.2 if lossy else 3.8)) as canvas:
        panels = canvas.subplots(1 + lossy, sharex=True, squeeze=False)[:, 0]
        for axes, part in zip(panels, ("re", "im"), strict=False):
            for index, (label, roots) in enumerate(sheets.items()):
                values, parts = [value for value, _ in roots], [float(getattr(root, part)) for _, root in roots]
                style = {"marker": _MARKERS[index % 3], "mfc": "none" if index else None, "label": shorten(label, 60)}
                axes.plot(values, parts, linestyle="none", markersize=4, **style)
            for point in points:
                if point.roots is None:
                    axes.axvline(point.number, color="grey", linestyle=":", label="refused")
            axes.set_ylabel(part.title())
        handles, labels = panels[0].get_legend_handles_labels()
        labelled = dict(zip(labels, handles, strict=True))  # one entry for all refused points
        if len(labelled) > 1:
            canvas.legend(labelled.values(), labelled, loc="outside lower center", ncols=2, frameon=False)
        panels[-1].set_xlabel(name, parse_math=False)
        panels[0].set_title("Certified zeros")


def _resonance_panel(axes: Axes, eps: str, results: Sequence[tuple[int, str, Roots]]) -> None:
    for order, wave, result in results:
        colour = f"C{order - 1}"
        face = colour if wave == "E" else "none"
        across, up = [float(root.re) for root in result.roots], [float(root.im) for root in result.roots]
        axes.plot(across, up, _MARKERS[order - 1], color=colour, mfc=face, ms=5, label=f"{wave}, n = {order}")
    axes.set(yscale="log", xlim=(0, 8), xlabel="Re x", title=f"ε = {eps}")


def draw_resonances(path: Path) -> None:
    """The certified resonances of Kuzikova's two spheres, for n = 1 to 3 and both waves."""
    with figure(path, (7.2, 3.8)) as canvas:
        panels = canvas.subplots(1, 2, sharey=True)
        for axes, eps in zip(panels, ("5", "10"), strict=True):
            modes = [(n, wave, sphere_resonances(eps, n, wave, _REPORT_BOX)) for n in (1, 2, 3) for wave in "EH"]
            _resonance_panel(axes, eps, modes)
        panels[0].set_ylabel("Im x")
        panels[0].legend(loc="lower right", ncols=3, fontsize=7, columnspacing=0.6, handletextpad=0.1)
