"""Aligned text for a person. Users' text stays text: nothing is read as markup."""

from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

__all__: list[str] = []

_PIPE_WIDTH = 120


def console() -> Console:
    """Standard output, coloured on a terminal."""
    screen = Console(markup=False, highlight=False, emoji=False)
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
