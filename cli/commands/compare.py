"""`emproof compare`: judge each row of a table against certified values."""

import os
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emproof.cli.executors import JobsOption, SchedulerOption, executor
from emproof.cli.formula_options import LetOption, WhereOption
from emproof.cli.output import Exit, JsonFlag, progress, warn
from emproof.cli.streams import output_is_lost
from emproof.verify.errors import InputError, Unsettled

if TYPE_CHECKING:
    from rich.text import Text

    from emproof.formats.table import Table
    from emproof.verify.compare import Comparison, RowVerdict, Summary


_ERASE_LINE = "\r\x1b[K"


class _OutputClosed(Exception):
    """After `| head` there is no point in judging the other rows."""


def run(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A table of numbers whose header names the columns.")],
    statement: Annotated[str, typer.Argument(metavar="STATEMENT", help='Such as "qext = mie_qext(m, x)".')],
    rtol: Annotated[
        str | None, typer.Option(metavar="R", help="Relative tolerance; for =, 1e-9 unless --atol is given.")
    ] = None,
    atol: Annotated[str | None, typer.Option(metavar="A", help="Absolute tolerance, added to the relative.")] = None,
    figures: Annotated[
        int | None, typer.Option(metavar="N", help="Judge by N significant figures, in place of a tolerance.")
    ] = None,
    where: WhereOption = None,
    let: LetOption = None,
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds after which a row is undecided.")] = 100,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Judge each row of a table against certified values.

    The symbols of STATEMENT are the columns. With ~ in place of =, each cell is judged by its own printed digits.
    """
    from emproof.verify.compare import Comparison, Summary, compare
    from emproof.verify.deadline import require_limit
    from emproof.verify.language.definitions import split_definitions

    require_limit(timeout)
    definitions, summary = split_definitions(let or ()), Summary()
    comparison = Comparison(
        statement, rtol=rtol, atol=atol, figures=figures, where=where or (), definitions=definitions
    )
    # A first pass refuses a broken table before the long work starts. A pipe can be read only once.
    total = sum(1 for _ in _read(table, comparison).rows) if _can_be_read_twice(table) else None
    content = _read(table, comparison)
    report = _json_report if as_json else _text_report
    with (
        suppress(_OutputClosed),
        executor(jobs, scheduler) as pool,
        closing(compare(content.rows, comparison, pool, timeout=timeout)) as verdicts,
        report(comparison, content, summary) as show,
        progress("rows", total) as advance,
    ):
        _show_all(verdicts, show, advance)
    if content.skipped.count:
        warn(f"{table}: {content.skipped}")
    if summary.counts["refuted"]:
        raise typer.Exit(Exit.FALSE)
    if summary.counts["undecided"] or (output_is_lost() and summary.counts.total() != total):
        raise typer.Exit(Exit.UNSETTLED)


def _can_be_read_twice(path: Path) -> bool:
    return os.path.isfile(path) or os.path.isfile(str(path).partition("::")[0])


def _read(path: Path, comparison: "Comparison") -> "Table":
    from emproof.formats.table import read_table

    table = read_table(path, comparison.columns, complex_cells=True, non_finite=True)
    try:
        comparison.check_header([*table.header, *table.names])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return table


def _show_all(
    verdicts: Generator["RowVerdict", None, None], show: Callable[["RowVerdict"], None], advance: Callable[[], None]
) -> None:
    try:
        for row in verdicts:
            show(row)
            advance()
            if output_is_lost():
                raise _OutputClosed
    except KeyboardInterrupt as interrupt:
        # If it struck while a row was being shown, the stream has yet to hear of it and hand over what is finished.
        with suppress(KeyboardInterrupt):
            show(verdicts.throw(interrupt))
            for row in verdicts:
                show(row)
        raise Unsettled("interrupted; the rows that were finished are reported") from None


@contextmanager
def _json_report(
    comparison: "Comparison", table: "Table", summary: "Summary"
) -> Iterator[Callable[["RowVerdict"], None]]:
    """However the run ends, standard output is one whole object."""
    from emproof.render.compare import json_end, json_row, json_start

    def show(row: "RowVerdict") -> None:
        text = json_row(row, first=not summary.counts)
        summary.add(row)
        sys.stdout.write(text)

    complete = False
    sys.stdout.write(json_start(comparison, table.units))
    try:
        yield show
        complete = True
    finally:
        print(json_end(summary, table.skipped.count, complete=complete), end="", flush=True)


@contextmanager
def _text_report(
    comparison: "Comparison", table: "Table", summary: "Summary"
) -> Iterator[Callable[["RowVerdict"], None]]:
    from emproof.render.compare import heading, row_text, summary_text
    from emproof.render.terminal import console

    screen = console()

    def write(text: "Text") -> None:
        if screen.is_terminal:
            if sys.stderr.isatty():
                sys.stdout.write(_ERASE_LINE)  # the progress bar may be standing there
            screen.print(text, soft_wrap=True)
        else:
            print(text.plain, flush=True)  # rich would take longer over a row than judging it does

    def show(row: "RowVerdict") -> None:
        summary.add(row)
        if row.verdict != "proved":
            write(row_text(row))

    write(heading(comparison, table.units))
    try:
        yield show
    finally:
        write(summary_text(summary))
