"""Decides a formula of a document. It is refuted only if no plain explanation of its failure is found."""

from collections.abc import Iterator
from dataclasses import replace

from emproof.verify.claims import Claim
from emproof.verify.claims.settings import decide_assertion, question, with_cross_check
from emproof.verify.deadline import within
from emproof.verify.documents.records import Advice, Caveat, DisplayClaim, Noted
from emproof.verify.documents.review.conditions import signs_of_no_identity
from emproof.verify.documents.review.definitions import shared_misprints
from emproof.verify.documents.review.trials import HOLDING, TRIAL_SECONDS, trial_verdict
from emproof.verify.documents.review.variants import variants
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import Question
from emproof.verify.statements import with_repair
from emproof.verify.verdict import Decision, Verdict, conjunction, undecided


def judge(claim: Claim) -> Decision:
    assert isinstance(claim, DisplayClaim)
    try:
        if claim.expected is Verdict.REFUTED:
            return conjunction(map(decide_assertion, claim.statements))
        decision = _reviewed(claim)
        if decision.verdict is Verdict.NOTED:
            return decision
        (assertion,) = claim.statements
        posed = question(assertion)
        return with_repair(posed, with_cross_check(assertion.setting, posed, decision))
    except InputError as error:
        return _noted(Caveat(f"it cannot be judged: {str(error).splitlines()[0].partition(', at character')[0]}"))
    except Unsettled as error:
        return _noted(claim.premise) if claim.premise else undecided(str(error))


def _noted(caveat: Caveat) -> Noted:
    return Noted(Verdict.NOTED, "none", f"{caveat.reason[0].upper()}{caveat.reason[1:]}.", advice=caveat.advice)


def _reviewed(claim: DisplayClaim) -> Decision:
    posed = question(claim.statements[0])
    decision = within(2 * TRIAL_SECONDS, decide, posed) if claim.premise else decide(posed)
    if decision.verdict is Verdict.REFUTED:
        caveat = next(_explanations(claim, posed, decision), None)
        return _noted(caveat) if caveat else decision
    return _noted(claim.premise) if claim.premise and decision.verdict not in HOLDING else decision


def _explanations(claim: DisplayClaim, posed: Question, decision: Decision) -> Iterator[Caveat]:
    """The reasons not to call the failure a misprint, the most helpful first."""
    unsure = []
    for variant in variants(claim, posed):
        verdict = trial_verdict(variant.assertion)
        is_open = variant.is_premise and verdict is Verdict.UNDECIDED
        if not (verdict in HOLDING or is_open) or (variant.relies_on and trial_verdict(variant.relies_on) in HOLDING):
            continue
        if is_open:
            unsure.append(replace(variant.caveat, reason=variant.caveat.reason.replace("it follows", "it may follow")))
        else:
            yield variant.caveat
    doubts = [replace(caveat, reason=f"it fails as read, but {caveat.reason}") for caveat in claim.caveats]
    yield from (caveat for caveat in doubts if caveat.advice)
    yield from filter(None, [claim.premise, *doubts])
    if "dimension" in decision.method and not posed.declared.units:
        yield Caveat("only some of its quantities have units")
    yield from signs_of_no_identity(claim, posed)
    yield from (caveat for earlier, caveat in shared_misprints(claim) if _is_reported(earlier))
    yield from unsure
    yield from _redefinitions(claim, posed)


def _is_reported(claim: DisplayClaim) -> bool:
    """Whether an earlier claim that fails comes out as refuted. If not, a later one has to show the misprint."""
    if claim.expected is Verdict.REFUTED:
        return trial_verdict(claim.statements[0]) is Verdict.REFUTED
    try:
        return _reviewed(claim).verdict is Verdict.REFUTED
    except (InputError, Unsettled):
        return False


def _redefinitions(claim: DisplayClaim, posed: Question) -> Iterator[Caveat]:
    """The names in the claim to which an earlier formula gave another meaning, without a `forget`."""
    for link in claim.earlier:
        left = link.statement.left
        is_redefined = left.op in ("symbol", "call") and left.name in posed.definitions and not link.is_balanced
        if is_redefined and left.name != claim.restates and trial_verdict(link.assertion) is Verdict.REFUTED:
            reason = f"it fails as read, but {left.name} gets another meaning at {link.place}"
            yield Caveat(reason, Advice(f"forget {left.name}", link.place))
