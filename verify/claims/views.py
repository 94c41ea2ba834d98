"""One claim in all its views, and what the steps under it do to its verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from emproof.verify.claims.records import Claim, CrossCheck, Derivation, Result
from emproof.verify.claims.settings import opened, question
from emproof.verify.claims.steps import decide_assertion, solutions_again
from emproof.verify.doubles import TOLERANCE
from emproof.verify.statements import with_repair
from emproof.verify.verdict import Decision, Verdict, conjunction, undecided, weakest


def _parts(claim: Claim) -> Iterator[Decision]:
    yield from (decide_assertion(assertion, claim.witness) for assertion in claim.statements)
    if claim.computation:
        yield claim.computation()


def _decided(claim: Claim) -> Decision:
    if not (claim.statements or claim.computation):
        return Decision(Verdict.NOTED, "none")
    poles: list[str] = []
    for setting in dict.fromkeys(assertion.setting for assertion in (*claim.statements, *claim.correction)):
        for step, again in solutions_again(setting):
            if not again:
                return undecided(f"on this claim's own domain, the step '{step.reason}' is not proved")
            poles += again.poles
    decision = conjunction(_parts(claim))
    if len(claim.statements) == 1 and not (claim.corrected or claim.correction or claim.computation):
        decision = with_repair(question(claim.statements[0]), decision)
    return _resting_on(decision, claim.rests_on, poles)


def _resting_on(decision: Decision, lemmas: Sequence[str], poles: Sequence[str]) -> Decision:
    left_out = tuple(dict.fromkeys((*decision.poles, *poles))) if decision else decision.poles
    return replace(decision, rests_on=tuple(sorted({*decision.rests_on, *lemmas})), poles=left_out)


def _agreement(decision: Decision) -> CrossCheck | None:
    """How far doubles disagree with the verdict. That a false statement fails in them too is no disagreement."""
    if (doubles := decision.doubles) is None:
        return None
    reason = f"{doubles.route[0].upper()}{doubles.route[1:]}, at seeded points."
    if decision.verdict is Verdict.REFUTED:
        return CrossCheck(0.0, TOLERANCE, reason) if doubles.residual > 0 else None
    return (
        CrossCheck(doubles.residual, TOLERANCE, reason)
        if doubles.contradicts or doubles.residual <= TOLERANCE
        else None
    )


def _worst(checks: Sequence[CrossCheck]) -> CrossCheck | None:
    """The first that disagrees, or else the one with the widest tolerance, with all their reasons."""
    if not checks:
        return None
    worst = max(checks, key=lambda check: (not check.agrees, check.tolerance, check.residual))
    return replace(worst, reason=" ".join(dict.fromkeys(check.reason for check in checks)))


def views(claim: Claim) -> Result:
    """Without a time limit, and without the steps under it."""
    decision = claim.judge(claim) if claim.judge else _decided(claim)
    correction = conjunction(map(decide_assertion, claim.correction)) if claim.correction else None
    checks = [_agreement(each) for each in (decision, correction) if each is not None]
    checks += [claim.cross_check()] if claim.cross_check else []
    return Result(claim, decision, correction, _worst([check for check in checks if check]))


def _is_false(decision: Decision) -> bool:
    return decision.verdict is Verdict.REFUTED or (decision.doubles is not None and decision.doubles.contradicts)


def _complaint(title: str, number: int, reason: str, decision: Decision) -> str:
    witness = ", ".join(f"{name} = {value}" for name, value in (decision.witness or {}).items())
    place = f"in the derivation '{title}', step {number} '{reason}' is {decision.verdict}"
    return place + f" at {witness}" * bool(witness) + f". {decision.detail.rstrip('.')}" * bool(decision.detail)


def on_derivations(result: Result) -> Result:
    """No verdict stands on a step that is not proved, and a false step fails the run."""
    steps = [
        (opened(derive).title, number, reason, decision)
        for derive, decisions in result.steps.items()
        for number, (reason, decision) in enumerate(
            zip([step.reason for step in opened(derive).steps], decisions, strict=True), 1
        )
        if decision.verdict is not Verdict.NOTED
    ]
    if unproved := sorted((step for step in steps if not step[-1]), key=lambda step: not _is_false(step[-1])):
        complaint = _complaint(*unproved[0])
        withheld = replace(
            undecided(complaint), doubles=result.decision.doubles, doubles_reason=result.decision.doubles_reason
        )
        return replace(
            result, decision=withheld, false_step=complaint.partition(". ")[0] if _is_false(unproved[0][-1]) else None
        )
    decision = result.decision
    if steps and decision.verdict is Verdict.NOTED and result.claim.expected is not Verdict.NOTED and not result.crash:
        decision = weakest(step[-1] for step in steps)
    lemmas = [lemma for derive in result.steps for lemma in opened(derive).rests_on]
    lemmas += (lemma for *_, step in steps for lemma in step.rests_on)
    solved = (
        each
        for derive, decisions in result.steps.items()
        if isinstance(derive, Derivation)
        for step, each in zip(derive.steps, decisions, strict=True)
        if step.kind == "solve"
    )
    return replace(result, decision=_resting_on(decision, lemmas, [pole for each in solved for pole in each.poles]))
