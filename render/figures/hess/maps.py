"""Maps round a resonant dipole of order m, in units of its half length: the wire runs from -1 to +1."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap

from emproof.numerics.arrays import Reals
from emproof.render.figures.hess.formulas import sample
from emproof.render.figures.style import figure

E_FACTOR, H_FACTOR = "near_field_e(l, rho, z)", "near_field_h(l, rho, z)"
_IMPEDANCE = f"{E_FACTOR}/{H_FACTOR}"
_HALF_POWER = 0.5**0.5
_HALF_POWER_DB = 20 * np.log10(_HALF_POWER)
_FACTOR_LEVELS = (0, 0.2, 0.4, 0.6, _HALF_POWER, 0.8, 0.9, 0.97, 1)
_DECIBEL_LEVELS = (-20, -10, -6, _HALF_POWER_DB, -2, -1, -0.5, 0)
_TAG = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}

Grid = tuple[Reals, Reals, Reals]


def half_length(m: int) -> float:
    return (2 * m - 1) / 4


def saddles(m: int) -> Reals:
    """The values of ζ at the saddles, by eq. 22."""
    return (2 * np.arange(1, 2 * m) - 1.0) / (2 * (2 * m - 1))


def _grid(expression: str, m: int, width: float = 2, height: float = 1.6) -> Grid:
    """z/l, ρ/l and the values there. The first row keeps just off the axis, where the formulas are 0/0."""
    z, rho = np.meshgrid(np.linspace(-width, width, 480), np.linspace(1e-3, height, 200))
    l = half_length(m)
    return z, rho, sample(expression, l=l, rho=rho * l, z=z * l)


@contextmanager
def _map(
    path: Path, grid: Grid, levels: Sequence[float], bold: Sequence[float], title: str, label: str
) -> Iterator[Axes]:
    """Bands between `levels` that grow lighter upwards, with a line at each `bold` level."""
    z, rho, values = grid
    below, above = values.min() < levels[0] - 1e-9, values.max() > levels[-1] + 1e-9
    count = len(levels) - 1 + int(below) + int(above)
    shades = ListedColormap(colormaps["cividis"](np.linspace(0.35, 1, count)))
    extend = ("neither", "min", "max", "both")[below + 2 * above]
    with figure(path, (6.4, 2.9)) as canvas:
        axes = canvas.subplots()
        bands = axes.imshow(
            values,
            cmap=shades,
            norm=BoundaryNorm(levels, count, extend=extend),  # type: ignore[arg-type]
            extent=(z.min(), z.max(), 0, rho.max()),
            origin="lower",
            interpolation="none",
        )
        axes.contour(z, rho, values, bold, colors="black", linewidths=1.1, linestyles="solid")
        axes.plot([-1, 1], [0, 0], "k-", linewidth=4, solid_capstyle="butt", clip_on=False)
        axes.set(title=title, xlabel="z/l, along the wire", ylabel="ρ/l", ylim=(0, rho.max()))
        axes.grid(False)
        scale = canvas.colorbar(bands, cax=axes.inset_axes((1.03, 0, 0.03, 1)), label=label)
        scale.set_ticks(levels, labels=[f"{level:.3g}".replace("-", "−") for level in levels])
        yield axes


def _tag(axes: Axes, text: str, z: float, rho: float) -> None:
    axes.text(z, rho, text, ha="center", va="center", bbox=_TAG)


def _prolate_point(u: float, v: float) -> tuple[float, float]:
    return u * v, ((u**2 - 1) * (1 - v**2)) ** 0.5


def _mark_saddles(axes: Axes, m: int) -> None:
    """By eq. 23."""
    zeta = np.concatenate([saddles(m), -saddles(m)])
    axes.plot(zeta * np.sqrt(2 - zeta**2), 1 - zeta**2, "ko", markerfacecolor="white", markersize=5)


def _tag_hyperbolas(axes: Axes, m: int) -> None:
    for zeta in saddles(m):
        _tag(axes, f"ζ = {round(zeta * (4 * m - 2))}/{4 * m - 2}".replace("3/6", "1/2"), *_prolate_point(1.75, zeta))


def _title(m: int) -> str:
    return f"Dipole of length {'' if m == 1 else 2 * m - 1}λ/2 (m = {m})"


def draw_electric_factor(m: int, path: Path) -> None:
    with _map(path, _grid(E_FACTOR, m), _FACTOR_LEVELS, [_HALF_POWER], _title(m), "$N_E$") as axes:
        _mark_saddles(axes, m)
        _tag_hyperbolas(axes, m)
        if m == 1:
            for region in (("I", 0.2, 0.45), ("II", 0.75, 0.25), ("III", 0.3, 1.3), ("IV", 1.45, 0.55)):
                _tag(axes, *region)


def draw_magnetic_factor(m: int, path: Path) -> None:
    with _map(path, _grid(H_FACTOR, m), _FACTOR_LEVELS, [_HALF_POWER], _title(m), "$N_H$") as axes:
        _tag_hyperbolas(axes, m)


def draw_decibels(factor: str, label: str, path: Path) -> None:
    with _map(path, _grid(f"20*log10({factor})", 1), _DECIBEL_LEVELS, [_HALF_POWER_DB], _title(1), label):
        pass


def draw_cells(path: Path) -> None:
    """Each cell between the circle and the hyperbolas is marked with the side of -3 dB that it is computed to be on."""
    m, levels = 2, (-6, _HALF_POWER_DB, -2)
    l = half_length(m)
    with _map(path, _grid(f"20*log10({E_FACTOR})", m), levels, [_HALF_POWER_DB], _title(m), "$n_E$ (dB)") as axes:
        for v in (-0.93, -2 / 3, -1 / 3, 0, 1 / 3, 2 / 3, 0.93):
            for u in (np.sqrt(1 + 0.2 * (1 - v**2)), 1.6):
                z, rho = _prolate_point(u, v)
                above = sample(E_FACTOR, l=l, rho=rho * l, z=z * l) > _HALF_POWER
                axes.text(z, max(rho, 0.05), "+" if above else "−", ha="center", va="center", size=11, weight="bold")


def draw_impedance(path: Path) -> None:
    levels = (0.2, 0.4, 0.6, 0.8, 1, 1.25, 2, 4)
    with _map(path, _grid(_IMPEDANCE, 1), levels, [1], _title(1), "$Z_{nf}/Z_0$") as axes:
        _tag_hyperbolas(axes, 1)


def draw_impedance_far(path: Path) -> None:
    levels, l = (0.9, 0.95, 0.99, 1), half_length(1)
    with _map(path, _grid(_IMPEDANCE, 1, 10, 8), levels, levels, _title(1), "$Z_{nf}/Z_0$") as axes:
        rho = np.linspace(0.01, 8, 8000)
        for crossing in np.interp(levels[:-1], sample(_IMPEDANCE, l=l, rho=rho * l, z=0), rho):
            axes.annotate(
                f"ρ = {crossing * l:.3f} λ",
                (0, crossing),
                (-9, crossing),
                va="center",
                bbox=_TAG,
                arrowprops={"arrowstyle": "->", "linewidth": 0.7},
            )
        _tag(axes, "ζ = 1/2", *_prolate_point(8, 0.5))
