"""A function's error at every input that was tried."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from emproof.render.figures.style import figure
from emproof.verify.accuracy import Accuracy

__all__: list[str] = []

_LEAST, _MOST = 1e-17, 1e2  # errors beyond these, a NaN and an exception are drawn on the edge
_LINEAR_RATIO = 300


def plot_accuracy(path: Path, found: Accuracy, title: str) -> None:
    """A panel for each real symbol, and two for a complex one."""
    places: dict[str, np.ndarray] = {}
    for name, example in found.worst.at.items():
        values = np.array([trial.at[name] for trial in found.trials])
        if isinstance(example, complex):
            places |= {f"|{name}|": np.abs(values), f"arg {name} in degrees": np.angle(values, deg=True)}
        else:
            places[name] = values.astype(float)
    with figure(path, (7.0, 1.0 + 2.4 * len(places))) as canvas:
        panels = canvas.subplots(len(places), squeeze=False)[:, 0]
        for panel, (label, place) in zip(panels, places.items(), strict=True):
            _draw(panel, found, *_on_scale(panel, label, place))
        canvas.suptitle(title, parse_math=False, fontsize=10, wrap=True)
        canvas.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)


def _on_scale(panel: Axes, label: str, place: np.ndarray) -> tuple[str, np.ndarray]:
    """Positions on a plain axis, since matplotlib's logarithmic ones overflow near the ends of the doubles."""
    sizes = np.abs(place[place != 0])
    if label.startswith("arg ") or sizes.size == 0 or np.quantile(sizes, 0.1) > sizes.max() / _LINEAR_RATIO:
        return label, place
    # Decades far from 1 are pressed together, which leaves the ordinary ones room.
    heights = np.arcsinh(np.log10(np.maximum(np.abs(place), sizes.min())) / 3)
    decades = [-300, -100, -30, -10, -6, -3, -1, 0, 1, 3, 6, 10, 30, 100, 300]
    if np.ptp(heights) < 3:
        decades = list(range(-300, 301)) if np.ptp(np.log10(sizes)) < 13 else decades
    shown = [power for power in decades if heights.min() - 0.01 <= np.arcsinh(power / 3) <= heights.max() + 0.01]
    panel.set_xticks(np.arcsinh(np.array(shown) / 3), [f"$10^{{{power}}}$" for power in shown])
    return (f"|{label}|" if place.min() < 0 else label), heights


def _draw(panel: Axes, found: Accuracy, label: str, place: np.ndarray) -> None:
    errors = np.clip([trial.relative for trial in found.trials], _LEAST, _MOST)
    fails = np.array([trial.fails for trial in found.trials])
    explained = ~fails & (errors > found.rtol)
    kinds = (
        (~fails & ~explained, "within", ".", "#00457c"),
        (explained, "explained", "+", "#888888"),
        (fails, "fails", "x", "#c4500a"),
    )
    for chosen, name, marker, colour in kinds:
        if chosen.any():
            panel.scatter(place[chosen], errors[chosen], 8, colour, marker, linewidths=0.6, label=name, rasterized=True)
    worst = found.trials.index(found.worst)
    panel.scatter(place[worst], errors[worst], 90, "none", edgecolors="#222222", label="worst")
    panel.axhline(max(found.rtol, _LEAST), color="#222222", linestyle="--", linewidth=0.8, label="rtol")
    panel.set(yscale="log", ylim=(_LEAST / 5, _MOST * 5), ylabel="relative error")
    panel.set_xlabel(label, parse_math=False)
