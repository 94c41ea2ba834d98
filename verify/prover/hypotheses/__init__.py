"""Decides a goal under hypotheses: a proof covers every point that meets them, and a witness meets them exactly."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

from emproof.verify.algebra.points import Point
from emproof.verify.language.tree import ZERO, Expr, rewrite, with_other_variable
from emproof.verify.prover import witness, written
from emproof.verify.prover.explanations import refutation
from emproof.verify.prover.goal import Condition, Goal
from emproof.verify.prover.hypotheses.conditions import conditions_of
from emproof.verify.prover.hypotheses.elimination import steps
from emproof.verify.prover.hypotheses.feasibility import (
    can_be_met,
    has_impossible_condition,
    is_shown_empty,
    points_meeting,
)
from emproof.verify.prover.hypotheses.reduction import reduced
from emproof.verify.prover.hypotheses.regions import Cover, Region, in_region
from emproof.verify.prover.methods import METHODS
from emproof.verify.prover.question import Question
from emproof.verify.prover.rules import Finding, examine
from emproof.verify.prover.subgoals import Prover
from emproof.verify.verdict import Decision, Verdict, weakest

_MAX_STEPS, _MAX_WAYS = 60, 3
_MAX_FAILED_REGIONS = 4

_EMPTY_REGION = Decision(Verdict.PROVED, "hypotheses")
_NO_POINT = Decision(
    Verdict.UNDECIDED, "hypotheses", "No point was found that meets the hypotheses; they may contradict each other."
)


def decide_under(goal: Goal, question: Question, given: Point) -> Decision:
    """Decides a goal of the question under its hypotheses and its case. A `given` point is tried first."""
    conditions, domain = conditions_of(question)
    domain = {**domain, **goal.domain}
    bounds = tuple(each for each in conditions if len(each.expr.symbols) == 1 and not each.gaps)
    if not question.case and (narrow := reduced(Region(domain, bounds))):
        domain = narrow.domain  # a limit in x is taken from above if x > 0
    linked = _linked(goal, conditions)
    goal = _with_own_variables(replace(goal, domain=domain, hypotheses=linked))
    written.refuse_undefined_constants(goal)
    if given and witness.lies_in_domain(goal, given) and witness.find(goal, [given]) is not None:
        finding: Finding = {name: given[name] for name in goal.symbols}
    else:
        finding = _searched(goal)
    hypotheses = conditions_of(replace(question, case=()))[0] if question.case else conditions
    if isinstance(finding, Decision):
        if finding.verdict is not Verdict.UNDECIDED and not can_be_met(hypotheses, domain):
            return _NO_POINT
        lemmas = set(finding.rests_on).union(*(each.lemmas for each in linked))
        return replace(finding, rests_on=tuple(sorted(lemmas))) if finding else finding
    unlinked = [each for each in conditions if each not in linked]
    rest = next(points_meeting(unlinked, domain, []), None)
    if finding is not None and rest is not None:
        return refutation(goal, finding | rest)
    if question.case and is_shown_empty(unlinked, domain) and can_be_met(hypotheses, domain):
        return _EMPTY_REGION
    return _NO_POINT


def _searched(goal: Goal) -> Finding:
    """A proof must also cover the gaps of the conditions, where only the other conditions are known to hold."""
    finding = _Search(goal).run()
    exact = tuple(each for each in goal.hypotheses if not each.gaps)
    for gap in dict.fromkeys(gap for each in goal.hypotheses for gap in each.gaps):
        if not (isinstance(finding, Decision) and finding):
            break
        there = _Search(replace(goal, hypotheses=(*exact, Condition("=", gap)))).run()
        if not (isinstance(there, Decision) and there):
            detail = f"The hypotheses may hold where {goal.as_written([gap])[0]} = 0, and it is not proved there."
            return Decision(Verdict.UNDECIDED, "hypotheses", detail)
        finding = weakest([finding, there])
    return finding


def _with_own_variables(goal: Goal) -> Goal:
    """Renames the variables of limits, whose spans the elimination must leave alone."""
    domain = dict(goal.domain)

    @cache
    def renamed(node: Expr) -> Expr:
        if node.op != "limit" or node.args[1].name not in goal.symbols:
            return node
        other = with_other_variable(node, domain)
        domain[other.args[1].name] = domain[node.args[1].name]
        return other

    left, right, guard = (expr and rewrite(expr, renamed) for expr in (goal.left, goal.right, goal.guard))
    return replace(goal, left=left or ZERO, right=right or ZERO, guard=guard, domain=domain)


def _linked(goal: Goal, conditions: Sequence[Condition]) -> tuple[Condition, ...]:
    """The conditions that share a symbol with the goal or with such a condition, and those without symbols."""
    names = set(goal.symbols)
    for _ in conditions:
        names.update(*(each.expr.symbols for each in conditions if each.expr.symbols & names))
    return tuple(each for each in conditions if each.expr.symbols <= names)


@dataclass
class _Search:
    """Tries the ways to eliminate the hypotheses until one gives a proof in all its regions, or a witness."""

    goal: Goal
    steps_left: int = _MAX_STEPS
    failures_left: int = _MAX_FAILED_REGIONS
    unsettled: Decision | None = None

    def run(self) -> Finding:
        region = Region(self.goal.domain, self.goal.hypotheses)
        finding = self._in(region)
        if finding is None and region.conditions:  # the new symbols may only have hidden what is true without them
            finding = self._at_leaf(region)
        return self.unsettled if finding is None else finding

    def _in(self, whole: Region) -> Finding:
        region = reduced(whole)
        if region is None:
            return _EMPTY_REGION
        tried = False
        for cover in islice(steps(region, Prover.for_one_goal(METHODS)), _MAX_WAYS):
            if self.steps_left <= 0 or self.failures_left <= 0:
                break
            self.steps_left, tried = self.steps_left - 1, True
            if (finding := self._in_each(cover)) is not None:
                return finding
        return None if tried or self.failures_left <= 0 else self._at_leaf(region)

    def _in_each(self, cover: Cover) -> Finding:
        """Goes on after a region without a proof, since another may hold a witness."""
        proofs = []
        for region in cover:
            if isinstance(finding := self._in(region), dict):
                return finding
            if finding is not None:
                proofs.append(finding)
        return weakest([_EMPTY_REGION, *proofs]) if len(proofs) == len(cover) else None

    def _at_leaf(self, region: Region) -> Finding:
        goal, prover = in_region(self.goal, region), Prover.for_one_goal(METHODS)
        if has_impossible_condition(region, prover):
            return _EMPTY_REGION
        if written.is_shown_undefined(goal):
            return self._failed("It is undefined on a whole part of the domain that the hypotheses leave.")
        finding = examine(goal, prover)
        if isinstance(finding, Decision):
            return finding if finding.verdict is Verdict.PROVED else self._failed(finding)
        point = region.origin(finding, self.goal.symbols)
        if witness.lies_in_domain(self.goal, point) and witness.meets_hypotheses(self.goal, point):
            return point
        return self._failed("It fails at a point where the hypotheses are not shown to hold, nor to fail.")

    def _failed(self, why: Decision | str) -> Finding:
        """Counts a region that has neither a proof nor a witness, and keeps the reason of the first."""
        if self.unsettled is None:
            self.unsettled = why if isinstance(why, Decision) else Decision(Verdict.UNDECIDED, "hypotheses", why)
        self.failures_left -= 1
        return None
