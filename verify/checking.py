"""Checking claims: each is a job of its own, with a time limit, and one that crashes stops no other."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed
from dataclasses import replace
from functools import partial
from itertools import groupby
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any, TypeVar

from emproof.verify.claims import Audit, Audits, Claim, ClaimSet, CrossCheck, Derive, Result
from emproof.verify.deadline import Crash, close_idle_forks, require_limit, uncounted, within_batch
from emproof.verify.deadline.executors import as_executor
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import Question
from emproof.verify.settings import lineage, question, step_questions
from emproof.verify.statements import load_prover, with_repair
from emproof.verify.verdict import Decision, Verdict, undecided, weakest

if TYPE_CHECKING:
    from distributed import Client

__all__ = ["check"]

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

DEFAULT_SECONDS = 120.0


def _decide_claim(claim: Claim, questions: Sequence[Question]) -> Decision:
    if not questions and not claim.computation:
        return Decision(Verdict.NOTED, "none")
    parts: list[Callable[[], Decision] | None] = [partial(decide, posed, claim.witness) for posed in questions]
    decision = weakest(compute() for compute in (*parts, claim.computation) if compute)
    return replace(decision, rests_on=tuple(sorted({*decision.rests_on, *claim.rests_on})))


def _views(claim: Claim) -> tuple[Decision, Decision | None, CrossCheck | None]:
    """In a worker."""
    _start_up(claim.derivations)
    statements, correction = list(map(question, claim.statements)), list(map(question, claim.correction))
    decision = _decide_claim(claim, statements)
    if len(statements) == 1 and not (claim.corrected or claim.computation):
        decision = with_repair(statements[0], decision)
    return (
        decision,
        weakest(map(decide, correction)) if correction else None,
        claim.cross_check(claim) if claim.cross_check else None,
    )


def _start_up(derivations: Iterable[Derive]) -> None:
    """Build what a fork inherits, so that a new interpreter has as much time for its job."""
    load_prover()
    with uncounted():
        lineage(derivations)


def check_claim(claim: Claim, seconds: float = DEFAULT_SECONDS) -> Result:
    """The claim by itself, taking its derivations on trust; `check_claims` checks those too."""
    if not (claim.statements or claim.correction or claim.computation or claim.cross_check):
        return Result(claim, _decide_claim(claim, ()))
    try:
        load_prover()
        return Result(claim, *within_batch(seconds, _views, claim))
    except Exception as error:
        return _failed(claim, error)


def _failed(claim: Claim, error: BaseException, place: str = "") -> Result:
    if isinstance(error, Unsettled) and not isinstance(error, Crash):
        return Result(claim, undecided(f"{place}{error}"))
    cause = str(error) if isinstance(error, Crash | InputError) else f"{type(error).__name__}: {error}"
    return Result(claim, undecided("it could not be checked"), crash=place + cause)


def _decide_steps(derive: Derive) -> tuple[Decision, ...]:
    _start_up([derive])
    return tuple(map(decide, step_questions(derive)))


def check_derivation(derive: Derive, seconds: float = DEFAULT_SECONDS) -> tuple[Decision, ...]:
    """A decision for each step."""
    load_prover()
    return within_batch(seconds, _decide_steps, derive)


def _each(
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


def _on_derivations(result: Result, steps: Mapping[Derive, Sequence[Decision] | BaseException]) -> Result:
    """No verdict stands on a derivation with a step that is not proved."""
    lemmas = set(result.decision.rests_on)
    under = lineage(result.claim.derivations)
    checked = {derive: tuple(found) for derive in under if not isinstance(found := steps[derive], BaseException)}
    result = replace(result, steps=checked)
    for derive in under:
        derivation, decisions = derive(), steps[derive]
        if isinstance(decisions, BaseException):
            failed = _failed(result.claim, decisions, f"in the derivation '{derivation.title}', ")
            return replace(failed, steps=checked)
        for step, decision in zip(derivation.steps, decisions, strict=True):
            if decision.verdict is not Verdict.PROVED:
                reason = f"in the derivation '{derivation.title}', the step '{step.reason}' is {decision.verdict}"
                return replace(result, decision=undecided(reason))
        lemmas.update(derivation.rests_on, *(decision.rests_on for decision in decisions))
    return replace(result, decision=replace(result.decision, rests_on=tuple(sorted(lemmas))))


def _check_job(seconds: float, job: Claim | Derive) -> Result | tuple[Decision, ...]:
    return check_claim(job, seconds) if isinstance(job, Claim) else check_derivation(job, seconds)


def check_claims(
    claims: Sequence[Claim], executor: Executor | None = None, seconds: float = DEFAULT_SECONDS
) -> Iterator[Result]:
    """Check every claim and the derivations under it. Results come as they finish, and do not depend on `executor`."""
    close_idle_forks()
    jobs: list[Claim | Derive] = []
    for claim in claims:
        try:
            jobs += [*(derive for derive in lineage(claim.derivations) if derive not in jobs), claim]
        except Exception as error:
            yield _failed(claim, error)
    steps: dict[Derive, Sequence[Decision] | BaseException] = {}
    waiting: list[Result] = []  # for their derivations, which other workers may still be at
    for job, outcome in _each(partial(_check_job, seconds), jobs, executor):
        if not isinstance(job, Claim):
            assert not isinstance(outcome, Result)
            steps[job] = outcome
        elif isinstance(outcome, BaseException):
            yield _failed(job, outcome)
        else:
            assert isinstance(outcome, Result)
            waiting.append(replace(outcome, claim=job))
        for result in [result for result in waiting if steps.keys() >= set(lineage(result.claim.derivations))]:
            waiting.remove(result)
            yield _on_derivations(result, steps)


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
    `on_result` hears of each result as soon as it is there, which serves for progress, and saves it from a Ctrl-C.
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
    """The one place where verify/ reaches up, so that `check("notes.claims.toml")` needs no second import."""
    from emproof.cli.targets import resolve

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
