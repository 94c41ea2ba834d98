"""Checking claims: each is a job of its own, with a time limit, and one that crashes stops no other."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from dataclasses import replace
from functools import partial
from typing import TypeVar

from emproof.verify.claims import Assertion, Audit, Claim, ClaimSet, CrossCheck, Derive, Result
from emproof.verify.deadline import MAX_SECONDS, Crash, within
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.expand import built_in
from emproof.verify.prover.decide import decide, weakest
from emproof.verify.prover.question import Question
from emproof.verify.settings import lineage, question, step_questions
from emproof.verify.statements import with_repair
from emproof.verify.threads import one_at_a_time
from emproof.verify.verdict import Decision, Verdict

__all__ = ["check"]

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

DEFAULT_SECONDS = 120.0


def _undecided(reason: str) -> Decision:
    return Decision(Verdict.UNDECIDED, "none", f"{reason[:1].upper()}{reason[1:]}.")


def _decide_claim(claim: Claim, questions: Sequence[Question]) -> Decision:
    if not questions and not claim.computation:
        return Decision(Verdict.NOTED, "none")
    parts: list[Callable[[], Decision] | None] = [partial(decide, posed, claim.witness) for posed in questions]
    decision = weakest(compute() for compute in (*parts, claim.computation) if compute)
    return replace(decision, rests_on=tuple(sorted({*decision.rests_on, *claim.rests_on})))


def _views(
    claim: Claim, statements: Sequence[Question], correction: Sequence[Question]
) -> tuple[Decision, Decision | None, CrossCheck | None]:
    return (
        _decide_claim(claim, statements),
        weakest(map(decide, correction)) if correction else None,
        claim.cross_check(claim) if claim.cross_check else None,
    )


def _preload() -> None:
    """Here once, and not in the process of every claim."""
    built_in()


@one_at_a_time()
def _posed(assertions: Iterable[Assertion]) -> list[Question]:
    _preload()
    return list(map(question, assertions))


def check_claim(claim: Claim, seconds: float = DEFAULT_SECONDS) -> Result:
    """The claim by itself, taking its derivations on trust; `check_claims` checks those too."""
    try:
        statements = _posed(claim.statements)
        result = Result(claim, *within(seconds, _views, claim, statements, _posed(claim.correction)))
    except Unsettled as error:
        return Result(claim, _undecided(str(error)))
    except Exception as error:
        return _crashed(claim, error)
    if len(statements) == 1 and not (claim.corrected or claim.computation):
        return replace(result, decision=with_repair(statements[0], result.decision))
    return result


def _crashed(claim: Claim, error: BaseException) -> Result:
    cause = str(error) if isinstance(error, Crash | InputError) else f"{type(error).__name__}: {error}"
    return Result(claim, _undecided("it could not be checked"), crash=cause)


def _decide_steps(questions: Sequence[Question]) -> tuple[Decision, ...]:
    return tuple(map(decide, questions))


def check_derivation(derive: Derive, seconds: float = DEFAULT_SECONDS) -> tuple[Decision, ...]:
    """A decision for each step."""
    with one_at_a_time():
        _preload()
        questions = step_questions(derive)
    return within(seconds, _decide_steps, questions)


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
    futures = {executor.submit(work, job): job for job in jobs}
    try:
        for future in as_completed(futures):
            yield futures.pop(future), future.exception() or future.result()
    except KeyboardInterrupt:
        yield from ((job, done.exception() or done.result()) for done, job in futures.items() if done.done())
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
        if isinstance(decisions, Unsettled):
            return replace(result, decision=_undecided(f"in the derivation '{derivation.title}', {decisions}"))
        if isinstance(decisions, BaseException):
            return _crashed(result.claim, Crash(f"in the derivation '{derivation.title}': {decisions}"))
        for step, decision in zip(derivation.steps, decisions, strict=True):
            if decision.verdict is not Verdict.PROVED:
                reason = f"in the derivation '{derivation.title}', the step '{step.reason}' is {decision.verdict}"
                return replace(result, decision=_undecided(reason))
        lemmas.update(derivation.rests_on, *(decision.rests_on for decision in decisions))
    return replace(result, decision=replace(result.decision, rests_on=tuple(sorted(lemmas))))


def _check_job(seconds: float, job: Claim | Derive) -> Result | tuple[Decision, ...]:
    return check_claim(job, seconds) if isinstance(job, Claim) else check_derivation(job, seconds)


def check_claims(
    claims: Sequence[Claim], executor: Executor | None = None, seconds: float = DEFAULT_SECONDS
) -> Iterator[Result]:
    """Check every claim and the derivations under it. Results come as they finish, and do not depend on `executor`."""
    jobs: list[Claim | Derive] = []
    for claim in claims:
        try:
            jobs += [*(derive for derive in lineage(claim.derivations) if derive not in jobs), claim]
        except Exception as error:
            yield _crashed(claim, error)
    steps: dict[Derive, Sequence[Decision] | BaseException] = {}
    waiting: list[Result] = []  # for their derivations, which other workers may still be at
    for job, outcome in _each(partial(_check_job, seconds), jobs, executor):
        if not isinstance(job, Claim):
            assert not isinstance(outcome, Result)
            steps[job] = outcome
        elif isinstance(outcome, BaseException):
            yield _crashed(job, outcome)
        else:
            assert isinstance(outcome, Result)
            waiting.append(replace(outcome, claim=job))
        for result in [result for result in waiting if steps.keys() >= set(lineage(result.claim.derivations))]:
            waiting.remove(result)
            yield _on_derivations(result, steps)


def check(
    *subjects: ClaimSet,
    executor: Executor | None = None,
    timeout: float = DEFAULT_SECONDS,
    on_result: Callable[[Result], None] = lambda result: None,
) -> list[Audit]:
    """Check papers and claim files, with `timeout` seconds for each claim. The audits do not depend on `executor`.

    `on_result` hears of each result as soon as it is there, which serves for progress, and saves it from a Ctrl-C.
    """
    if not 0 < timeout <= MAX_SECONDS:
        raise InputError(f"the time limit must be above 0 s and at most {MAX_SECONDS} s, not {timeout:g}")
    results = []
    for result in check_claims([claim for subject in subjects for claim in subject.claims], executor, timeout):
        on_result(result)
        results.append(result)
    return audits_of(subjects, results)


def audits_of(subjects: Iterable[ClaimSet], results: Iterable[Result]) -> list[Audit]:
    """Put results in the order of their claims. A claim without a result is left out."""
    by_claim = {id(result.claim): result for result in results}  # two files may use the same id
    return [
        Audit(subject, tuple(by_claim[id(claim)] for claim in subject.claims if id(claim) in by_claim))
        for subject in subjects
    ]
