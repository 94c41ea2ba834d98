"""`emproof check`."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emproof.cli.audits import TargetsArgument, TimeoutOption, exit_code, load_subjects, run_checks
from emproof.cli.executors import JobsOption, SchedulerOption
from emproof.cli.output import Exit, JsonFlag, print_json, warn
from emproof.formats.files import require_writable, updating
from emproof.verify.errors import InputError

if TYPE_CHECKING:
    from emproof.formats.baseline import Baseline, Change
    from emproof.verify.claims import Audit


def run(
    targets: TargetsArgument = None,
    junit: Annotated[Path | None, typer.Option(metavar="F", help="Also write the results as JUnit XML.")] = None,
    baseline: Annotated[
        Path | None, typer.Option(metavar="F", help="Fail if a verdict differs from this file's, or a claim is gone.")
    ] = None,
    update: Annotated[bool, typer.Option("--update-baseline", help="Record the verdicts in --baseline.")] = False,
    timeout: TimeoutOption = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Check a manuscript, your claim files or the built-in papers.

    Many claims are spread over all cores, unless --jobs says otherwise.
    """
    stamp = _stamp(baseline)  # before the slow imports, while a run that began with this one is still at work
    from emproof.formats.baseline import changes
    from emproof.render.audits import audits_json, print_results, print_summary
    from emproof.render.junit import write_junit

    subjects = load_subjects(targets)
    for output in filter(None, (junit, baseline if update else None)):  # a folder's claim files are known only now
        require_writable(output)
    before = _read_baseline(baseline, update)
    audits = run_checks(subjects, jobs, scheduler, timeout)
    recording = update and not any(audit.unfinished for audit in audits)
    changed = changes(before, _new_baseline(before, audits)) if baseline and not update else []
    dropped = []
    try:
        with ExitStack() as outputs:  # so that one that fails costs no other
            if junit:
                outputs.callback(write_junit, junit, audits, changed)
            if baseline and recording:
                dropped = _record(baseline, stamp, audits)
    finally:
        if as_json:
            print_json(audits_json(audits, changed))
        else:
            print_results(audits)
            print_summary(audits, changed)
    if dropped:
        warn(f"{baseline} no longer holds {', '.join(dropped)}, which this run did not check")
    if update and not as_json:
        print(f"The verdicts are recorded in {baseline}." if recording else f"{baseline} is left as it was.")
    raise typer.Exit(_exit_code(audits, changed))


def _exit_code(audits: Sequence["Audit"], changed: Sequence["Change"]) -> Exit:
    """A verdict that has merely become unsettled contradicts nothing."""
    failures = [change for change in changed if change.failure]
    if any(change.now not in ("supported", "undecided") for change in failures):
        return Exit.FALSE
    return exit_code(audits) or (Exit.UNSETTLED if failures else Exit.OK)


def _stamp(path: Path | None) -> tuple[int, int] | None:
    """A value that changes whenever the file is written."""
    found = os.stat(path) if path and os.path.exists(path) else None
    return (found.st_ino, found.st_mtime_ns) if found else None


def _record(path: Path, stamp: object, audits: Sequence["Audit"]) -> list[str]:
    """Update the baseline, and return the claim files that are dropped from it.

    If another run has written it since `stamp` was taken, none is dropped, as it may hold that run's verdicts.
    """
    from emproof.formats.baseline import updated, write_baseline

    with updating(path):
        before = _read_baseline(path, update=True)
        now = _new_baseline(before, audits) if _stamp(path) == stamp else updated(before, audits)
        write_baseline(path, now)
    return sorted(set(before) - set(now))


def _read_baseline(path: Path | None, update: bool) -> "Baseline":
    from emproof.formats.baseline import read_baseline

    if path is None and update:
        raise InputError("--update-baseline needs --baseline FILE, which says where to record the verdicts")
    if path is not None and not path.exists() and not update:
        raise InputError(f"there is no baseline {path}; add --update-baseline to record one")
    is_new = path is None or not path.exists() or (update and path.stat().st_size == 0)
    return {} if path is None or is_new else read_baseline(path)


def _new_baseline(before: "Baseline", audits: Sequence["Audit"]) -> "Baseline":
    """A paper that was not asked for is still there. A claim file may have been deleted, so it counts as vanished."""
    from emproof.formats.baseline import updated
    from emproof.papers import NAMES

    present = {*NAMES, *(audit.subject.name for audit in audits)}
    return updated({name: verdicts for name, verdicts in before.items() if name in present}, audits)
