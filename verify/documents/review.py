"""Decides a formula of a document. It is refuted only if no plain explanation of its failure is found."""

from collections.abc import Iterator
from dataclasses import replace

from flint import acb

from emproof.verify.algebra.points import Point, generic_points
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.claims import Assertion, Claim
from emproof.verify.claims.settings import decide_assertion, question, scope_of, with_cross_check
from emproof.verify.deadline import Crash, within
from emproof.verify.documents.knowledge import plain
from emproof.verify.documents.prose import REQUIRING, SOLVING
from emproof.verify.documents.records import Advice, Caveat, DisplayClaim, Noted
from emproof.verify.documents.variants import variants
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.expressions import lower_tree
from emproof.verify.language.definitions import free_symbols, reached
from emproof.verify.language.tree import BINDERS, Expr
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import Question
from emproof.verify.statements import with_repair
from emproof.verify.verdict import Decision, Verdict, conjunction, undecided

TRIAL_SECONDS = 15.0
_SAMPLES, _BITS = 3, 40
_HOLDING = (Verdict.PROVED, Verdict.SUPPORTED)
_OSCILLATING = ("sin", "cos", "tan", "cot", "tanh", "coth", "besselj", "bessely", "jn", "yn")
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "!=": "="}


def noted(caveat: Caveat) -> Noted:
    return Noted(Verdict.NOTED, "none", f"{caveat.reason[0].upper()}{caveat.reason[1:]}.", advice=caveat.advice)


def judge(claim: Claim) -> Decision:
    assert isinstance(claim, DisplayClaim)
    try:
        if claim.expected is Verdict.REFUTED:
            return conjunction(map(decide_assertion, claim.statements))
        return _reviewed(claim)
    except InputError as error:
        return noted(Caveat(f"it cannot be judged: {str(error).splitlines()[0].partition(', at character')[0]}"))
    except Unsettled as error:
        return noted(claim.premise) if claim.premise else undecided(str(error))


def _reviewed(claim: DisplayClaim) -> Decision:
    (assertion,) = claim.statements
    posed = question(assertion)
    decision = within(2 * TRIAL_SECONDS, decide, posed) if claim.premise else decide(posed)
    if decision.verdict is Verdict.REFUTED:
        if caveat := next(_explanations(claim, posed, decision), None):
            return noted(caveat)
        return with_repair(posed, with_cross_check(assertion.setting, posed, decision))
    if not decision and claim.premise and decision.verdict is not Verdict.SUPPORTED:
        return noted(claim.premise)
    return with_cross_check(assertion.setting, posed, decision)


def _decided(assertion: Assertion) -> Verdict:
    return decide(question(assertion)).verdict


def _verdict(assertion: Assertion) -> Verdict | None:
    """None if it has no meaning."""
    try:
        return within(TRIAL_SECONDS, _decided, assertion)
    except (InputError, Crash):
        return None
    except Unsettled:
        return Verdict.UNDECIDED


def _explanations(claim: DisplayClaim, posed: Question, decision: Decision) -> Iterator[Caveat]:
    """The most helpful first."""
    unsure = []
    for variant in variants(claim, posed):
        verdict = _verdict(variant.assertion)
        is_open = variant.is_premise and verdict is Verdict.UNDECIDED
        if (verdict in _HOLDING or is_open) and (
            not variant.unless_proved or _verdict(variant.unless_proved) not in _HOLDING
        ):
            if not is_open:
                yield variant.caveat
            unsure.append(replace(variant.caveat, reason=variant.caveat.reason.replace("it follows", "it may follow")))
    doubts = [replace(caveat, reason=f"it fails as read, but {caveat.reason}") for caveat in claim.caveats]
    yield from (caveat for caveat in doubts if caveat.advice)
    yield from filter(None, [claim.premise, *doubts])
    if "dimension" in decision.method and not posed.declared.units:
        yield Caveat("only some of its quantities have units")
    yield from _no_identity(claim, posed)
    yield from unsure
    for link in claim.earlier:
        left = link.statement.left
        is_redefined = left.op in ("symbol", "call") and left.name in posed.definitions and not link.is_balanced
        if is_redefined and _verdict(link.assertion) is Verdict.REFUTED and left.name != claim.restates:
            reason = f"it fails as read, but {left.name} gets another meaning at {link.place}"
            yield Caveat(reason, Advice(f"forget {left.name}", link.place))


def _varying(assertion: Assertion, side: Expr, names: frozenset[str]) -> list[str]:
    """Those of the symbols by which the side changes at some sample point. One that cancels does not."""
    scope = scope_of(assertion.setting)
    entries = lower_tree(side, scope).entries
    first, *others = generic_points(scope.assumptions.domain, _SAMPLES)

    def values(point: Point) -> list[acb]:
        return [ball_at(entry, point, _BITS) for entry in entries]

    def is_same(point: Point) -> bool:
        return all(a.is_finite() and b.is_finite() and a.overlaps(b) for a, b in zip(start, values(point), strict=True))

    if not names.union(*(entry.symbols for entry in entries)) <= first.keys():
        return sorted(names)
    start = values(first)
    return [name for name in sorted(names) if not all(is_same({**first, name: other[name]}) for other in others)]


def _own_symbols(assertion: Assertion, side: Expr, names: frozenset[str]) -> list[str]:
    try:
        return within(TRIAL_SECONDS, _varying, assertion, side, names) if names else []
    except (InputError, Unsettled):
        return sorted(names)


def _no_identity(claim: DisplayClaim, posed: Question) -> Iterator[Caveat]:
    """The signs that it is a condition, an example or a new definition, and was never meant to hold everywhere."""
    (statement,), (assertion,) = posed.statements, claim.statements
    sides = (statement.left, statement.right)
    free = [free_symbols(side, posed.definitions) for side in sides]
    own = [_own_symbols(assertion, side, free[index] - free[1 - index]) for index, side in enumerate(sides)]
    advice = Advice(f"forget {claim.restates}" if claim.restates else "given")
    if statement.relation in _OPPOSITE and any(own):
        opposite = f"{plain(sides[0])} {_OPPOSITE[statement.relation]} {plain(sides[1])}"
        if _verdict(replace(assertion, text=opposite)) is not Verdict.PROVED:
            yield Caveat("it is a condition: it holds for some values and not for others", Advice("given"))
    if statement.relation == "~" and not statement.clause and any(own):
        name = (own[0] or own[1])[0]
        yield Caveat(f"it is a value for some {', '.join(own[0] or own[1])}", Advice(f"let {name} = ..."))
    if all(own):
        yield Caveat(f"it ties {', '.join(own[0])} to {', '.join(own[1])}, which nothing before it does", advice)
    if (
        claim.restates
        and not any(free)
        and statement.right.ops <= {"number", "neg", "quantity", "mul", "div", "pi", "pow"}
    ):
        is_literal = posed.definitions[claim.restates].body.ops <= {
            "number",
            "neg",
            "quantity",
            "mul",
            "div",
            "pi",
            "pow",
        }
        if is_literal:
            yield Caveat(f"it gives {claim.restates} another value", advice)
    kinds = [{node.op for node in reached([side], posed.definitions)}.isdisjoint(_OSCILLATING) for side in sides]
    is_required = REQUIRING.fullmatch(claim.cue) and (any(own) or kinds[0] != kinds[1] or not posed.definitions)
    if any(free) and (SOLVING.fullmatch(claim.cue) or is_required) and (not claim.restates or any(own)):
        yield Caveat(f"it fails as an identity, but after '{claim.cue}' it may be an equation to solve", advice)
    for index, side in enumerate(sides):
        other = sides[1 - index]
        is_simple = other.ops.isdisjoint(("add", "diff", "abs", *BINDERS)) or other.op in ("re", "im")
        if not free[index] and own[1 - index] and (is_simple or claim.cue):
            yield Caveat(f"it fixes a value of {', '.join(own[1 - index])}", advice)
        if side.op == "symbol" and side.name in own[index]:
            yield Caveat(f"it brings in the name {side.name}", Advice(f"let {side.name} = {plain(other)}"))
    if any(own) and claim.regime:
        yield Caveat(f"it fails in general, but the text says '{claim.regime}'", advice)
    if any(own) and claim.cue and claim.restates:
        yield Caveat(f"it fails in general, but after '{claim.cue}' it may be a special case", advice)
    in_definitions = {
        node.name for node in reached([each.body for each in posed.definitions.values()], {}) if node.op == "symbol"
    }
    if claim.restates and (new := [name for name in own[1] if name not in in_definitions]) and len(new) > 1:
        yield Caveat(f"it states {claim.restates} by the new symbols {', '.join(new)}", advice)
