"""Certified roots in the complex plane."""

from collections.abc import Sequence
from pathlib import Path
from textwrap import shorten

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from emproof.render.figures.style import figure
from emproof.verify.recheck.certificate import SphereMode
from emproof.verify.roots import Roots, sphere_resonances
from emproof.verify.roots.portrait import phases

__all__ = ["draw_portrait", "draw_resonances"]

_MARGIN = 0.06  # of each side of the box
_COLUMNS = 240
_FINE_UP_TO_ORDER = 60  # beyond it a point costs so much that the grid is coarser
_MARKERS = "os^"
_REPORT_BOX = ("0.2", "8", "-0.5", "3")


def _mark(axes: Axes, result: Roots, **style: object) -> None:
    places = [(float(root.re), float(root.im)) for root in result.roots]
    axes.plot([x for x, _ in places], [y for _, y in places], linestyle="none", **style)  # type: ignore[arg-type]


def _title(result: Roots) -> str:
    stated = result.certificate.function
    name = (
        f"Δ for ε = {stated.eps}, n = {stated.order}, {stated.wave} wave" if isinstance(stated, SphereMode) else stated
    )
    return f"{shorten(name, 70, placeholder=' …')}\n{result.count} zero{'s' * (result.count != 1)} in the box"


def draw_portrait(path: Path, result: Roots) -> None:
    """The phase of the function, with the box and the roots. The colours turn once round a simple zero."""
    stated = result.certificate.function
    order = stated.order if isinstance(stated, SphereMode) else 0
    columns = int(_COLUMNS * min(1, _FINE_UP_TO_ORDER / max(order, 1)) ** 0.5)
    left, right, bottom, top = map(float, result.certificate.box)
    across, up = (np.linspace(-_MARGIN, 1 + _MARGIN, count) for count in (columns, columns * 5 // 8))
    with figure(path, (6.4, 4.2)) as canvas:
        axes = canvas.subplots()
        mesh = axes.pcolormesh(
            left + (right - left) * across,
            bottom + (top - bottom) * up,
            np.degrees(phases(result.certificate, across.tolist(), up.tolist())),
            cmap="twilight",
            vmin=-180,
            vmax=180,
            rasterized=True,
        )
        label = "phase of x²Δ, up to a constant (degrees)" if order else "phase (degrees)"
        canvas.colorbar(mesh, label=label, ticks=range(-180, 181, 90))
        for colour, width in (("white", 2.6), ("black", 1.0)):
            axes.add_patch(Rectangle((left, bottom), right - left, top - bottom, fill=False, ec=colour, lw=width))
        _mark(axes, result, marker="o", markersize=5, markerfacecolor="white", markeredgecolor="black")
        for root in result.roots:
            if root.multiplicity > 1:
                place, plate = (float(root.re), float(root.im)), {"facecolor": "white", "pad": 1, "linewidth": 0}
                axes.annotate(f"×{root.multiplicity}", place, (6, 6), textcoords="offset points", bbox=plate)
        axes.grid(False)
        axes.set(xlabel="Re x" if order else "Re", ylabel="Im x" if order else "Im")
        axes.set_title(_title(result), parse_math=False)


def _resonance_panel(axes: Axes, eps: str, results: Sequence[tuple[int, str, Roots]]) -> None:
    for order, wave, result in results:
        colour = f"C{order - 1}"
        face = colour if wave == "E" else "none"
        _mark(axes, result, marker=_MARKERS[order - 1], color=colour, mfc=face, ms=5, label=f"{wave}, n = {order}")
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
