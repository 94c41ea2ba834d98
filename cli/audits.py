"""What `check`, `show` and `report` share: their options, the run itself, and the exit code."""

import os
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from emproof.cli.executors import MAX_JOBS, executor
from emproof.cli.output import Exit, progress, warn
from emproof.verify.errors import Unsettled

if TYPE_CHECKING:
    from emproof.verify.claims import Audit, Audits, ClaimSet, Result

TargetsArgument = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[TARGET]...",
        help="A paper (hess, kuzikova, zhao, foundations), an id or the start of one, FILE.toml, FILE.toml::ID, "
        "a manuscript (.tex, .md, .rst, .ipynb), or a folder of *.claims.toml. All papers if none is given.",
        show_default=False,
    ),
]
TimeoutOption = Annotated[
    float | None,
    typer.Option(metavar="S", help="Seconds after which a claim is undecided.  [default: 120; 60 for manuscripts]"),
]
_SECONDS, _MANUSCRIPT_SECONDS = 120, 60  # a manuscript has formulas that nobody expects a proof of
_CLAIMS_PER_WORKER = 10  # fewer do not repay its start


def load_subjects(targets: Sequence[str] | None) -> list["ClaimSet"]:
    """The claims that the targets name. Warnings go to standard error, without Python's file and line."""
    from emproof.papers.targets import resolve

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        subjects = resolve(targets or ())
    for warning in caught:
        warn(str(warning.message))
    return subjects


def run_checks(
    subjects: Sequence["ClaimSet"], jobs: int | None, scheduler: str | None, timeout: float | None
) -> "Audits":
    """After Ctrl-C, or if the cluster is lost, the audits hold the results that were finished."""
    from emproof.verify.checking import audits_of, check
    from emproof.verify.documents.records import Manuscript

    if timeout is None:
        timeout = _MANUSCRIPT_SECONDS if all(isinstance(subject, Manuscript) for subject in subjects) else _SECONDS
    total = sum(len(subject.claims) for subject in subjects)
    if jobs is None and scheduler is None:
        jobs = max(1, min(_cores(), total // _CLAIMS_PER_WORKER, MAX_JOBS))
    finished: list[Result] = []
    try:
        with executor(jobs, scheduler) as pool, progress("claims", total) as advance:

            def keep(result: "Result") -> None:
                finished.append(result)
                advance()

            check(*subjects, executor=pool, timeout=timeout, on_result=keep)
    except KeyboardInterrupt:
        pass
    except Unsettled as error:
        warn(str(error))
    return audits_of(subjects, finished)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def exit_code(audits: Sequence["Audit"]) -> Exit:
    """A run that has shown nothing to be wrong, but lacks a verdict or has crashed, is unsettled.

    A manuscript lacks a verdict only if none of its formulas has one.
    """
    from emproof.verify.documents.records import Manuscript
    from emproof.verify.verdict import Verdict

    failed = [result for audit in audits for result in audit.results if result.failure]
    if any(not (result.merely_unsettled or result.crash) for result in failed):
        return Exit.FALSE
    judged = (Verdict.PROVED, Verdict.REFUTED)
    is_unjudged = any(
        isinstance(audit.subject, Manuscript) and not any(result.decision.verdict in judged for result in audit.results)
        for audit in audits
    )
    return Exit.UNSETTLED if failed or is_unjudged or any(audit.unfinished for audit in audits) else Exit.OK
