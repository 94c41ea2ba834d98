"""`emproof check`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emproof.cli.audits import DEFAULT_SECONDS, TargetsArgument, TimeoutOption, exit_code, run_checks
from emproof.cli.executors import JobsOption, SchedulerOption
from emproof.cli.output import Exit, JsonFlag, print_json
from emproof.verify.errors import InputError

if TYPE_CHECKING:
    from emproof.formats.baseline import Baseline
    from emproof.verify.claims import Audit


def run(
    targets: TargetsArgument = None,
    junit: Annotated[Path | None, typer.Option(metavar="F", help="Also write the results as JUnit XML.")] = None,
    baseline: Annotated[
        Path | None, typer.Option(metavar="F", help="Fail if a verdict differs from this file's, or a claim is gone.")
    ] = None,
    update: Annotated[bool, typer.Option("--update-baseline", help="Record the verdicts in --baseline.")] = False,
    timeout: TimeoutOption = DEFAULT_SECONDS,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Check the papers or your claim files against expectation.

    Many claims are spread over all cores, unless --jobs says otherwise.
    """
    from emproof.cli.targets import resolve
    from emproof.formats.baseline import changes, write_baseline
    from emproof.render.audits import audits_json, print_results, print_summary
    from emproof.render.junit import write_junit

    before = _read_baseline(baseline, update)
    audits = run_checks(resolve(targets or ()), jobs, scheduler, timeout)
    now = _new_baseline(before, audits)
    recording = update and not any(audit.unfinished for audit in audits)
    changed = changes(before, now) if baseline and not update else []
    if as_json:
        print_json(audits_json(audits, changed))
    else:
        print_results(audits)
        print_summary(audits, changed)
    if junit:
        write_junit(junit, audits, changed)
    if baseline and recording:
        write_baseline(baseline, now)
    if update and not as_json:
        print(f"The verdicts are recorded in {baseline}." if recording else f"{baseline} is left as it was.")
    raise typer.Exit(Exit.FALSE if any(change.failure for change in changed) else exit_code(audits))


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
