"""Decides one goal. The rules of the verdicts are enforced here, not in the methods."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from emproof.verify.algebra.points import Point, generic_points
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.calculus.forms.punctured import Punctured
from emproof.verify.errors import Unsettled
from emproof.verify.functions.table import citations
from emproof.verify.language.tree import BINDERS, ZERO, Expr, call, contains, walk
from emproof.verify.prover import splits, witness, written
from emproof.verify.prover.closed_forms import Resolved, resolved
from emproof.verify.prover.explanations import refutation, unsettled, with_written_binders, wrong_closed_form
from emproof.verify.prover.goal import Case, Goal, Proof, known_nonzero
from emproof.verify.prover.methods.exact import enclosure
from emproof.verify.prover.subgoals import Prover
from emproof.verify.prover.witness.candidates import further_points, is_slow, plain_points, simplest_point
from emproof.verify.prover.written.jumps import jumps, off_jumps
from emproof.verify.prover.written.nonexistence import lacks_value
from emproof.verify.prover.written.poles import sorted_poles
from emproof.verify.verdict import Decision, Verdict, weakest

Finding = Decision | Point | None
"""A verdict of proved, a confirmed witness, or neither."""

_MAX_SPLITS = 2
_MAX_POLE_POINTS = 8


def decide_goal(goal: Goal, prover: Prover, given: Point | None = None) -> Decision:
    written.refuse_undefined_constants(goal)
    finding = examine(goal, prover, given)
    return finding if isinstance(finding, Decision) else refutation(goal, finding)


def examine(goal: Goal, prover: Prover, given: Point | None = None) -> Decision | Point:
    """A witness, or any other verdict. A `given` point is tried first, and examined like any other."""
    goal, samples = off_jumps(goal), witness.Samples()
    if given and witness.lies_in_domain(goal, given) and witness.fails_at(goal, given, witness.THOROUGH_BITS, samples):
        return {name: given[name] for name in goal.symbols}
    rewritten = resolved(goal) if goal.symbols else Resolved(goal, goal)
    finding: Finding = witness.find(rewritten.goal, plain_points(rewritten.goal), samples=samples)
    obstacle = ""
    if finding is None:
        if not goal.symbols and not _ball_decides(goal, samples):
            rewritten = resolved(goal)
        try:
            finding = _by_methods(rewritten, prover, samples, _MAX_SPLITS)
        except Unsettled as error:
            obstacle = f"It holds where it has a meaning, but {error}."
    if finding is None:
        finding = next((found for found in _further_findings(rewritten, prover, samples) if found is not None), None)
    if finding is None:
        decision = unsettled(rewritten.goal, samples, obstacle, [method.module.NAME for method in prover.methods])
        return replace(decision, detail=with_written_binders(decision.detail, goal))
    if isinstance(finding, Decision):
        return finding
    point = simplest_point(goal.used_domain) | finding
    if (binder := rewritten.wrong_form(point)) and witness.find(goal, [point]) is None:
        return wrong_closed_form(binder, point)
    return point


def _further_findings(rewritten: Resolved, prover: Prover, samples: witness.Samples) -> Iterator[Finding]:
    yield _attack_poles(rewritten, prover)
    yield from _further_witnesses(rewritten.goal, prover, samples)
    yield samples.unreal
    yield _by_cases(rewritten, prover, _MAX_SPLITS) if samples.defined else None


def _ball_decides(goal: Goal, samples: witness.Samples) -> bool:
    """A constant inequality that one ball has settled needs no closed forms, which may take long to find."""
    sides = (ball_at(side, {}, witness.QUICK_BITS[0]) for side in (goal.left, goal.right))
    is_settled = samples.agreeing > 0 and 0 not in goal.allowed_signs
    return is_settled and (goal.rounding or all(side.imag.is_zero() for side in sides))


def _by_methods(rewritten: Resolved, prover: Prover, samples: witness.Samples, splits_left: int) -> Finding:
    """Raises Unsettled if the rewritten goal is proved, but the statement as written does not follow."""
    goal = rewritten.goal
    result = prover.run(goal, samples)
    if result is None and goal.relation == ">=":  # it may be an identity in disguise
        result = prover.establish(replace(goal, relation="="))
    if not isinstance(result, Proof):
        return result[0] if result else None
    rewritten = rewritten.with_forms(dict(result.forms))
    poles = sorted_poles(rewritten, result.existing)
    (point, *more) = generic_points({name: goal.domain[name] for name in rewritten.written.symbols}, 3)
    if not samples.defined:
        witness.find(goal, [point, *more], witness.CONSTANT_BITS[1:4], samples)
    if (poles.named or poles.cases) and not samples.defined:
        raise Unsettled("no point was found where it is defined")
    if goal.is_inequality and not (goal.algebra.is_real(goal.left) and goal.algebra.is_real(goal.right)):
        raise Unsettled("its sides are not shown to be real")
    if binder := rewritten.wrong_form(point):
        return witness.find(rewritten.written, [point]) or wrong_closed_form(binder, point)
    parts = [_proved(rewritten, result, poles.named)]
    for pole in poles.cases:
        if not isinstance(finding := _at_pole(rewritten.written, pole, prover, splits_left), Decision):
            return finding
        parts.append(finding)
    return weakest(parts)


def _proved(rewritten: Resolved, proof: Proof, poles: list[Expr]) -> Decision:
    goal = rewritten.written
    method = f"asymptotic series, {proof.method}" if contains(goal.difference, ("limit",)) else proof.method
    if goal.hypotheses:
        excluded = Punctured(goal.domain, known_nonzero(goal.hypotheses))
        poles = [pole for pole in poles if not excluded.is_nonzero(pole)]
    named = [f"{pole} = 0" for pole in goal.as_written(poles)]
    named += [*(jump.text(goal) for jump in jumps(goal)), *proof.left_out]
    lemmas = proof.lemmas | rewritten.lemmas
    if rewritten.goal.symbols or proof.method != enclosure.NAME:  # one ball uses no formula of a function
        lemmas |= citations(goal.guard or goal.difference)
    return Decision(
        Verdict.PROVED, method, rests_on=tuple(sorted(lemmas)), poles=tuple(dict.fromkeys(named)), proof=proof.steps
    )


def _at_pole(goal: Goal, pole: Expr, prover: Prover, splits_left: int) -> Decision | Point:
    """Decides the written statement where a rewriting divided by zero. Raises Unsettled."""
    cases = splits.on_zeros(goal, pole) if splits_left else None
    findings = [(case, _in_case(goal, case, prover, splits_left - 1)) for case in cases or ()]
    for case, finding in findings:
        if isinstance(finding, dict) and witness.lies_in_domain(goal, point := case.origin(finding, goal)):
            return point
    decisions = [finding for _, finding in findings if isinstance(finding, Decision)]
    if cases is not None and len(decisions) == len(cases):
        return weakest([Decision(Verdict.PROVED, "case split"), *decisions])
    if (found := witness.find(goal, islice(splits.some_zeros(goal, pole), _MAX_POLE_POINTS))) is not None:
        return found
    raise Unsettled(f"it may also have one where {goal.as_written([pole])[0]} = 0, and is not proved there")


def _attack_poles(rewritten: Resolved, prover: Prover) -> Point | None:
    """A witness at a pole that the rewriting added, which balls on the rewritten goal never reach."""
    with suppress(Unsettled):
        for pole in sorted_poles(rewritten).cases:
            with suppress(Unsettled):
                if isinstance(finding := _at_pole(rewritten.written, pole, prover, 1), dict):
                    return finding
    return None


def _in_case(whole: Goal, case: Case, prover: Prover, splits_left: int, outer: str = "") -> Finding:
    """Decides one case, whose closed forms and derivatives are found anew. `outer` is the place of a case around it."""
    try:
        goal = off_jumps(whole.restated(case))
        place = " and ".join(f"{name} = {value}" for name, value in case.values.items()) or outer
        if written.is_shown_undefined(goal) or lacks_value(whole, case):
            return Decision(Verdict.PROVED, "case split", poles=(place,)) if place else None  # a stretch is no pole
        rewritten = resolved(goal)
        samples = witness.Samples()
        if (point := witness.find(rewritten.goal, plain_points(rewritten.goal), samples=samples)) is not None:
            return point
        if contains(rewritten.goal.difference, BINDERS) and goal.symbols:
            return _by_cases(rewritten, prover, splits_left, place)
        finding = _by_methods(rewritten, prover, samples, splits_left)
    except Unsettled:
        return None
    return replace(finding, method="case split") if isinstance(finding, Decision) and finding else finding


def _by_cases(rewritten: Resolved, prover: Prover, splits_left: int, place: str = "") -> Finding:
    goal, decisions = rewritten.written, []
    for case in _cases(rewritten) if splits_left else ():
        if not isinstance(finding := _in_case(goal, case, prover, splits_left - 1, place), Decision):
            return finding if finding is None else case.origin(finding, goal)
        decisions.append(finding)
    return weakest(decisions) if decisions else None


def _cases(rewritten: Resolved) -> list[Case]:
    """The two sides of a jump; or else the values or signs of a parameter, with which a closed form may differ."""
    goal = rewritten.written
    if crossings := [goal.algebra.simplify(call("im", jump.operand)) for jump in jumps(goal) if not jump.bound]:
        return splits.at_zeros(goal, crossings) or []
    binders = [node for node in walk(rewritten.goal.difference) if node.op in BINDERS]
    free = sorted({name for node in binders for name in node.symbols}.intersection(goal.symbols))
    if not free or any(node.op == "limit" and node.args[1].name in goal.symbols for node in binders):
        return []
    by_signs = (splits.at_points(goal, name, [ZERO]) for name in free)
    return splits.each_value(goal) or next(filter(None, by_signs), [])


def _further_witnesses(goal: Goal, prover: Prover, samples: witness.Samples) -> Iterator[Point | None]:
    slow = contains(goal.difference, BINDERS)
    if goal.symbols:
        bits = witness.QUICK_BITS if slow else witness.THOROUGH_BITS
        yield witness.find(goal, plain_points(goal), bits, samples)
        yield witness.find(goal, further_points(goal), bits[:2], samples)
        if goal.is_inequality and not slow:
            from emproof.verify.prover.witness.minima import lowest_points  # on demand: scipy is slow to load

            yield witness.find(goal, lowest_points(goal))
    else:
        costly = is_slow(goal.difference)
        yield witness.find(goal, [{}], witness.THOROUGH_BITS if costly else witness.CONSTANT_BITS, samples)
    if goal.relation == "=" and not slow:
        # What is left once the large terms have cancelled exactly may be too small for any ball beside them.
        remainder = goal.algebra.simplify(goal.difference)
        rest = replace(goal, left=remainder, right=ZERO, guard=goal.guard or goal.difference)
        yield witness.find(rest, plain_points(rest))
    if samples.tie is not None and not slow:
        tie = Case(goal.domain, samples.tie).of(replace(goal, relation="="))
        yield samples.tie if prover.establish(tie) else None
