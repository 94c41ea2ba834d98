"""One look for every figure: legible in grey, because lines differ in dash as well as in colour."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from emproof.formats.files import require_plot_suffix, whole_file

_STYLE: Any = {
    "axes.prop_cycle": cycler(color=["#00457c", "#c4500a", "#1b7f5c", "#7a3e9d", "#222222"])
    + cycler(linestyle=["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1))]),
    "axes.grid": True,
    "axes.titlesize": 10,
    "font.size": 9,
    "grid.color": "#dddddd",
    "grid.linewidth": 0.5,
    "image.cmap": "cividis",
    "legend.framealpha": 0.9,
    "lines.linewidth": 1.4,
    "savefig.dpi": 110,
    "svg.hashsalt": "emproof",
}


@contextmanager
def figure(path: Path, size: tuple[float, float] = (6.0, 3.8)) -> Iterator[Figure]:
    """A figure of `size` inches to draw on, saved to `path` when the block ends.

    Pass `parse_math=False` wherever users' text goes into a title or a label.
    """
    require_plot_suffix(path)
    with matplotlib.rc_context(_STYLE):
        canvas = Figure(figsize=size, layout="constrained")
        yield canvas
        with whole_file(path) as scratch:
            canvas.savefig(scratch)
