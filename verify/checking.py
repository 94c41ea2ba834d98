"""Checking papers and claim files from Python."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from itertools import groupby
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any

from emproof.verify.claims import Audit, Audits, ClaimSet, Result
from emproof.verify.claims.running import DEFAULT_SECONDS, check_claims
from emproof.verify.deadline import require_limit
from emproof.verify.deadline.executors import as_executor

if TYPE_CHECKING:
    from distributed import Client

__all__ = ["check"]


def check(
    *subjects: ClaimSet | str | PathLike[str],
    executor: "Executor | Client | None" = None,
    timeout: float = DEFAULT_SECONDS,
    on_result: Callable[[Result], None] = lambda result: None,
) -> Audits:
    """Check papers and claim files, with `timeout` seconds for each claim. The audits do not depend on `executor`.

    A subject is a `ClaimSet`, or a target of `emproof check`: the path of a claim file or a folder, a paper, an id.
    The list is true only if every claim comes out as expected.

    `executor` is any `concurrent.futures.Executor` or a Dask client; if it breaks down, `Unsettled` is raised.
    `on_result` is called with each result as soon as it is there: for progress, or to keep it past a Ctrl-C.
    """
    require_limit(timeout)
    results = []
    loaded = _loaded(subjects)
    claims = [claim for subject in loaded for claim in subject.claims]
    for result in check_claims(claims, as_executor(executor), timeout):
        on_result(result)
        results.append(result)
    return audits_of(loaded, results)


def _loaded(subjects: Iterable[ClaimSet | str | PathLike[str]]) -> list[ClaimSet]:
    """Loads the targets among them. It imports against the layers, so that `check("paper.tex")` works."""
    from emproof.papers.targets import resolve

    loaded: list[ClaimSet] = []
    for are_targets, group in groupby(subjects, key=lambda subject: not isinstance(subject, ClaimSet)):
        given: list[Any] = list(group)
        loaded += resolve(list(map(fspath, given))) if are_targets else given
    return loaded


def audits_of(subjects: Iterable[ClaimSet], results: Iterable[Result]) -> Audits:
    """Put results in the order of their claims. A claim without a result is left out."""
    by_claim = {id(result.claim): result for result in results}  # two files may use the same id
    return Audits(
        Audit(subject, tuple(by_claim[id(claim)] for claim in subject.claims if id(claim) in by_claim))
        for subject in subjects
    )
