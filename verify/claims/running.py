"""Running claims: each is a job of its own, with a time limit, and one that crashes stops no other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TypeVar

from emproof.verify.claims.deciding import decide_claim, with_step_verdicts
from emproof.verify.claims.records import Claim, Derive
from emproof.verify.claims.results import Result
from emproof.verify.claims.settings import derivation_of, with_dependencies
from emproof.verify.claims.steps import decide_steps
from emproof.verify.deadline import Crash, close_idle_forks, uncounted, within_batch
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.statements import load_prover
from emproof.verify.verdict import Decision, Verdict, undecided

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

DEFAULT_SECONDS = 120.0


def _start_up(derivations: Iterable[Derive]) -> None:
    """Loads, outside the time limit, what a fork inherits, so that a new interpreter has as much time for its job."""
    load_prover()
    with uncounted():
        import_module("emproof.verify.cross_check")
        with_dependencies(derivations)


def _claim_job(claim: Claim) -> Result:
    """Runs in a worker. The result has a stub for the claim, which the caller has already."""
    _start_up(claim.derivations)
    return replace(decide_claim(claim), claim=Claim(claim.id))


def check_claim(claim: Claim, seconds: float = DEFAULT_SECONDS) -> Result:
    """Checks the claim by itself, taking its derivations on trust; `check_claims` checks those too."""
    if not (claim.statements or claim.correction or claim.computation or claim.cross_check):
        return Result(claim, Decision(Verdict.NOTED, "none"))
    try:
        load_prover()
        return replace(within_batch(seconds, _claim_job, claim), claim=claim)
    except Exception as error:
        return _failed(claim, error)


def _failed(claim: Claim, error: BaseException, place: str = "") -> Result:
    if isinstance(error, Unsettled) and not isinstance(error, Crash):
        return Result(claim, undecided(f"{place}{error}"))
    cause = str(error) if isinstance(error, Crash | InputError) else f"{type(error).__name__}: {error}"
    return Result(claim, undecided("it could not be checked"), crash=place + cause)


def _derivation_job(derive: Derive) -> tuple[Decision, ...]:
    _start_up([derive])
    return decide_steps(derive)


def check_derivation(derive: Derive, seconds: float = DEFAULT_SECONDS) -> tuple[Decision, ...]:
    """A decision for each step."""
    if not derivation_of(derive).steps:
        return ()
    load_prover()
    return within_batch(seconds, _derivation_job, derive)


def _run_all(
    work: Callable[[Job], Outcome], jobs: Sequence[Job], executor: Executor | None
) -> Iterator[tuple[Job, Outcome | BaseException]]:
    """Each job with its outcome or its error, as they finish."""
    if executor is None:
        for job in jobs:
            try:
                yield job, work(job)
            except Exception as error:
                yield job, error
        return
    futures: dict[Future[Outcome], Job] = {}
    try:
        futures.update((executor.submit(work, job), job) for job in jobs)
        for future in as_completed(futures):
            if isinstance(broken := future.exception(), BrokenExecutor):
                raise broken
            yield futures.pop(future), future.exception() or future.result()
    except (KeyboardInterrupt, BrokenExecutor) as error:
        finished = [future for future in futures if future.done() and not future.cancelled()]
        yield from ((futures[future], future.result()) for future in finished if not future.exception())
        if isinstance(error, BrokenExecutor):
            raise Unsettled(f"the workers failed: {error}") from None
        raise
    finally:
        for future in futures:
            future.cancel()


def _with_steps(result: Result, steps: Mapping[Derive, tuple[Decision, ...] | BaseException]) -> Result:
    under = {derive: steps[derive] for derive in with_dependencies(result.claim.derivations)}
    checked = {derive: found for derive, found in under.items() if not isinstance(found, BaseException)}
    result = with_step_verdicts(replace(result, steps=checked))
    for derive, found in under.items():
        if isinstance(found, BaseException) and not result.false_step:
            return replace(
                _failed(result.claim, found, f"in the derivation '{derivation_of(derive).title}', "), steps=checked
            )
    return result


def _check_job(seconds: float, job: Claim | Derive) -> Result | tuple[Decision, ...]:
    return check_claim(job, seconds) if isinstance(job, Claim) else check_derivation(job, seconds)


def check_claims(
    claims: Sequence[Claim], executor: Executor | None = None, seconds: float = DEFAULT_SECONDS
) -> Iterator[Result]:
    """Check every claim and the derivations under it. Results come as they finish, and do not depend on `executor`."""
    close_idle_forks()
    jobs: list[Claim | Derive] = []
    queued: set[Derive] = set()
    for claim in claims:
        try:
            fresh = [derive for derive in with_dependencies(claim.derivations) if derive not in queued]
        except Exception as error:
            yield _failed(claim, error)
            continue
        queued.update(fresh)
        jobs += [*fresh, claim]
    steps: dict[Derive, tuple[Decision, ...] | BaseException] = {}
    waiting: dict[Derive, list[Result]] = defaultdict(list)  # for a derivation that another worker is still at
    for job, outcome in _run_all(partial(_check_job, seconds), jobs, executor):
        if isinstance(job, Claim):
            assert not isinstance(outcome, tuple)
            ready = [_failed(job, outcome) if isinstance(outcome, BaseException) else replace(outcome, claim=job)]
        else:
            assert not isinstance(outcome, Result)
            steps[job], ready = outcome, waiting.pop(job, [])
        for result in ready:
            missing = next(
                (derive for derive in with_dependencies(result.claim.derivations) if derive not in steps), None
            )
            if missing is None:
                yield _with_steps(result, steps)
            else:
                waiting[missing].append(result)
