"""Aligned text for a person. Users' text stays text: nothing is read as markup."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

_PIPE_WIDTH = 120
_LINE_END = re.compile(r"(?: |\x1b\[[0-9;]*m)+(?=\n)")  # blanks and changes of colour


class _Trimmed(Console):
    """rich pads each row of a table to the full width. Those blanks show up in diffs, and wrap in a narrower window."""

    def print(self, *objects: Any, **options: Any) -> None:
        with self.capture() as captured:
            super().print(*objects, **options)
        self.file.write(_LINE_END.sub(lambda end: end[0].replace(" ", ""), captured.get()))
        self.file.flush()


def console() -> Console:
    """Standard output, coloured on a terminal."""
    screen = _Trimmed(markup=False, highlight=False, emoji=False)
    if screen.legacy_windows:  # it takes its colours from system calls, which text cannot carry
        screen = _Trimmed(markup=False, highlight=False, emoji=False, color_system=None)
    if not screen.is_terminal:
        screen.width = _PIPE_WIDTH
    return screen


def table(headers: Sequence[str], rows: Iterable[Sequence[str | Text]], *, left: int = 0) -> Table:
    """A table without rules, whose first `left` columns are aligned left and the others right."""
    grid = Table(box=None, pad_edge=False, header_style="bold")
    for index, header in enumerate(headers):
        grid.add_column(Text(header), justify="left" if index < left else "right", overflow="fold")
    for row in rows:
        grid.add_row(*(Text(cell) if isinstance(cell, str) else cell for cell in row))
    return grid
