"""Deciding one claim, and what the steps of its derivations do to its verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from emproof.verify.claims.records import Claim, CrossCheck
from emproof.verify.claims.results import Result
from emproof.verify.claims.settings import decide_assertion, derivation_of, question
from emproof.verify.claims.steps import solutions_again
from emproof.verify.doubles import TOLERANCE
from emproof.verify.statements import with_repair
from emproof.verify.verdict import Decision, Verdict, conjunction, undecided, weakest


def decide_claim(claim: Claim) -> Result:
    """Decides and cross-checks the claim and its correction, without a time limit and without the steps under it."""
    decision = claim.judge(claim) if claim.judge else _decide_statements(claim)
    correction = conjunction(map(decide_assertion, claim.correction)) if claim.correction else None
    checks = [_cross_check_of(each) for each in (decision, correction) if each is not None]
    if claim.cross_check:
        checks.append(claim.cross_check())
    return Result(claim, decision, correction, _worst([check for check in checks if check]))


def _decide_statements(claim: Claim) -> Decision:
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


def _parts(claim: Claim) -> Iterator[Decision]:
    yield from (decide_assertion(assertion, claim.witness) for assertion in claim.statements)
    if claim.computation:
        yield claim.computation()


def _resting_on(decision: Decision, lemmas: Sequence[str], poles: Sequence[str]) -> Decision:
    """The decision with these lemmas added and, if it is a proof, these poles."""
    all_poles = tuple(dict.fromkeys((*decision.poles, *poles))) if decision else decision.poles
    return replace(decision, rests_on=tuple(sorted({*decision.rests_on, *lemmas})), poles=all_poles)


def _cross_check_of(decision: Decision) -> CrossCheck | None:
    """How far doubles disagree with the verdict. That a false statement fails in them too is no disagreement."""
    if (doubles := decision.doubles) is None:
        return None
    reason = f"{doubles.route[0].upper()}{doubles.route[1:]}, at seeded points."
    if decision.verdict is Verdict.REFUTED:
        return CrossCheck(0.0, TOLERANCE, reason) if doubles.residual > 0 else None
    is_conclusive = doubles.contradicts or doubles.residual <= TOLERANCE
    return CrossCheck(doubles.residual, TOLERANCE, reason) if is_conclusive else None


def _worst(checks: Sequence[CrossCheck]) -> CrossCheck | None:
    """One that disagrees, or else the one with the widest tolerance, with the reasons of all."""
    if not checks:
        return None
    worst = max(checks, key=lambda check: (not check.agrees, check.tolerance, check.residual))
    return replace(worst, reason=" ".join(dict.fromkeys(check.reason for check in checks)))


@dataclass(frozen=True)
class _DecidedStep:
    name: str
    is_solve: bool
    decision: Decision

    @property
    def is_false(self) -> bool:
        doubles = self.decision.doubles
        return self.decision.verdict is Verdict.REFUTED or (doubles is not None and doubles.contradicts)

    @property
    def outcome(self) -> str:
        witness = ", ".join(f"{name} = {value}" for name, value in (self.decision.witness or {}).items())
        return f"{self.name} is {self.decision.verdict}" + (f" at {witness}" if witness else "")


def _decided_steps(result: Result) -> Iterator[_DecidedStep]:
    """The steps under the claim that state something, so not the premises and definitions."""
    for derive, decisions in result.steps.items():
        derivation = derivation_of(derive)
        for index, decision in enumerate(decisions):
            step = derivation.steps[index]
            if decision.verdict is not Verdict.NOTED:
                name = f"in the derivation '{derivation.title}', step {index + 1} '{step.reason}'"
                yield _DecidedStep(name, step.kind == "solve", decision)


def with_step_verdicts(result: Result) -> Result:
    """No verdict stands on a step that is not proved, and a false step fails the run."""
    steps, decision = list(_decided_steps(result)), result.decision
    if unproved := [step for step in steps if not step.decision]:
        step = max(unproved, key=lambda step: step.is_false)
        reason = ". ".join(filter(None, (step.outcome, step.decision.detail.rstrip("."))))
        withheld = replace(undecided(reason), doubles=decision.doubles, doubles_reason=decision.doubles_reason)
        return replace(result, decision=withheld, false_step=step.outcome if step.is_false else None)
    claims_only_its_steps = decision.verdict is Verdict.NOTED and result.claim.expected is not Verdict.NOTED
    if steps and claims_only_its_steps and not result.crash:
        decision = weakest(step.decision for step in steps)
    lemmas = [lemma for derive in result.steps for lemma in derivation_of(derive).rests_on]
    lemmas += (lemma for step in steps for lemma in step.decision.rests_on)
    poles = [pole for step in steps if step.is_solve for pole in step.decision.poles]
    return replace(result, decision=_resting_on(decision, lemmas, poles))
