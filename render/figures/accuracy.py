"""A function's error at every input that was tried."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from emproof.render.figures.style import figure
from emproof.verify.accuracy import Accuracy

_LEAST, _MOST = 1e-17, 1e2  # errors beyond these, a NaN and an exception are drawn on the edge
_LINEAR_RATIO = 300
_PLAIN_DECADES = 25
_ROUND_POWERS = [sign * power for power in (0, 300, 100, 30, 10, 3, 1) for sign in (1, -1)]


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
    powers = np.log10(np.maximum(np.abs(place), sizes.min()))
    is_compressed = np.ptp(powers) > _PLAIN_DECADES  # the decades far from 1 then get less room

    def height(power: Any) -> Any:
        return np.arcsinh(power / 3) if is_compressed else power

    heights, shown = height(powers), list[int]()
    for power in _ROUND_POWERS if is_compressed else range(-308, 309):
        is_clear = all(abs(height(power) - height(other)) > np.ptp(heights) / 14 for other in shown)
        if is_clear and powers.min() - 0.01 <= power <= powers.max() + 0.01:
            shown.append(power)
    panel.set_xticks([height(power) for power in shown], [f"$10^{{{power}}}$" for power in shown])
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
            panel.scatter(
                place[chosen], errors[chosen], s=8, c=colour, marker=marker, linewidths=0.6, label=name, rasterized=True
            )
    worst = found.trials.index(found.worst)
    panel.scatter(place[worst], errors[worst], s=90, c="none", edgecolors="#222222", label="worst")
    panel.axhline(max(found.rtol, _LEAST), color="#222222", linestyle="--", linewidth=0.8, label="rtol")
    panel.set(yscale="log", ylim=(_LEAST / 5, _MOST * 5), ylabel="relative error")
    panel.set_xlabel(label, parse_math=False)
