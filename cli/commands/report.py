"""`emproof report`."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emproof.cli.audits import TargetsArgument, TimeoutOption, exit_code, load_subjects, run_checks
from emproof.cli.executors import JobsOption, SchedulerOption
from emproof.cli.output import Exit, JsonFlag, print_json, progress
from emproof.formats.files import require_writable
from emproof.verify.errors import InputError, Unsettled

if TYPE_CHECKING:
    from emproof.render.report import ReportFile

_SPELLINGS = {"markdown": "md", "latex": "tex"}


def run(
    targets: TargetsArgument = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder of the reports.")] = Path("reports"),
    formats: Annotated[
        list[str] | None,
        typer.Option("--format", metavar="md|html|tex", help="Repeatable, or as md,html,tex.  [default: md]"),
    ] = None,
    check: Annotated[bool, typer.Option("--check", help="Write nothing, and fail if a file is stale.")] = False,
    timeout: TimeoutOption = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Check a manuscript, your claim files or the papers, and write reports.

    It ends on the same summary and exit code as `emproof check`.
    """
    from emproof.render.audits import audits_json, print_summary
    from emproof.render.report import BASELINE, checked_formats, write_reports

    words = [word for given in formats or ["md"] for word in re.split("[,/]", given.lower())]
    suffixes = checked_formats(_SPELLINGS.get(word.strip(), word.strip()) for word in words)
    if os.path.exists(out) and not out.is_dir():
        raise InputError(f"--out {out}: this is a file, not a folder")
    if not check:
        require_writable(out / BASELINE)
    audits = run_checks(load_subjects(targets), jobs, scheduler, timeout)
    if not as_json:
        print_summary(audits)
    files = []
    try:
        if any(audit.unfinished for audit in audits):
            raise Unsettled("interrupted, so no report is written")
        with progress("reports and figures"):
            files = write_reports(audits, out, suffixes, dry_run=check)
    finally:
        if as_json:
            stale = [str(file.path) for file in files if file.stale]
            print_json({"files": [str(file.path) for file in files], "stale": stale, **audits_json(audits)})
    if not as_json:
        _print_files(files, out, check)
    raise typer.Exit(Exit.FALSE if check and any(file.stale for file in files) else exit_code(audits))


def _print_files(files: Sequence["ReportFile"], out: Path, check: bool) -> None:
    stale = [file.path for file in files if file.stale]
    figures = [] if check else [path for path in stale if path.suffix == ".png"]
    for path in stale:
        if check:
            print(f"Stale: {path}")
        elif path not in figures:
            print(f"Wrote {path}" if path.exists() else f"Removed {path}")
    if figures:
        print(f"Figures drawn in {figures[0].parent}: {len(figures)}")
    if not stale:
        print(f"The reports in {out} are up to date.")
    elif check:
        print("Run this command without --check to bring them up to date.")
