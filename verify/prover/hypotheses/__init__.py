"""Decides a goal under hypotheses: a proof covers every point that meets them, and a witness meets them exactly."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain, islice

from emproof.verify.algebra.constants import ball_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import Point, generic_points
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.regularity import is_continuous
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.language.domain import Domain
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import ZERO, Expr, add, rewrite, substitute, symbol, with_other_variable
from emproof.verify.prover import witness, written
from emproof.verify.prover.abbreviation import abbreviate
from emproof.verify.prover.closed_forms import resolved
from emproof.verify.prover.explanations import refutation
from emproof.verify.prover.goal import Condition, Goal, sign_goal
from emproof.verify.prover.hypotheses.elimination import reduced, steps
from emproof.verify.prover.hypotheses.regions import Region, put_in
from emproof.verify.prover.methods import METHODS
from emproof.verify.prover.question import Question
from emproof.verify.prover.rules import Finding, examine
from emproof.verify.prover.subgoals import Prover
from emproof.verify.prover.witness.candidates import further_points, plain_points
from emproof.verify.verdict import Decision, Verdict, weakest

_MAX_STEPS, _MAX_WAYS = 60, 3
_MAX_FAILED_REGIONS = 4
_MAX_SAMPLED_REGIONS, _MAX_FURTHER_POINTS = 8, 500
_NO_POINT = "No point was found that meets the hypotheses; they may contradict each other."


def conditions_of(question: Question, *, with_case: bool = True) -> tuple[tuple[Condition, ...], Domain]:
    """The hypotheses written out, and the spans of their symbols."""
    statements = (*question.hypotheses, *(question.case if with_case else ()))
    goals = [resolved(goal).goal for goal in replace(question, statements=statements).goals()] if statements else []
    conditions = tuple(Condition(goal.relation, goal.difference) for goal in goals)
    return conditions, {name: span for goal in goals for name, span in goal.domain.items()} | dict(question.domain)


def leaves(region: Region) -> Iterator[Region]:
    """Regions that cover this one, with as few conditions left as the first way of each step gives."""
    pending, prover = [region], Prover.for_one_goal(METHODS)
    for count in range(2 * _MAX_STEPS):
        if pending and (part := reduced(pending.pop())) is not None:
            cover = next(steps(part, prover), None) if count < _MAX_STEPS else None
            if cover is None:
                yield part
            pending += reversed(cover or ())


def _points(
    conditions: Sequence[Condition], domain: Domain, names: list[str], *, simple: bool = True
) -> Iterator[Point]:
    """Exact points that meet the conditions, the `simple` ones or else seeded ones first."""
    whole = Goal("=", add(*map(symbol, names)), ZERO, domain, hypotheses=tuple(conditions))
    for part in islice(leaves(Region(domain, tuple(conditions))), _MAX_SAMPLED_REGIONS):
        local = _in_region(whole, part)
        generic = generic_points({name: part.domain[name] for name in local.symbols}, 12)
        for point in chain(
            () if simple else generic, plain_points(local), islice(further_points(local), _MAX_FURTHER_POINTS)
        ):
            if witness.meets_hypotheses(local, point):
                point = part.origin(point, whole.symbols)
                if witness.lies_in_domain(whole, point) and witness.meets_hypotheses(whole, point):
                    yield point


def sample_points(question: Question, count: int, *, simple: bool = False) -> list[Point]:
    """Up to `count` exact points of a scalar question's domain that meet its hypotheses."""
    conditions, domain = conditions_of(question)
    statements = tuple(Statement("=", side, ZERO) for each in question.statements for side in (each.left, each.right))
    plain = replace(question, statements=statements)
    own = {name: goal.domain[name] for goal in plain.goals() for name in goal.symbols}
    return list(islice(_points(conditions, own | dict(domain), sorted(own), simple=simple), count))


def decide_under(goal: Goal, question: Question, given: Point) -> Decision:
    conditions, domain = conditions_of(question)
    domain = {**domain, **goal.domain}
    if (
        narrow := reduced(Region(domain, tuple(each for each in conditions if len(each.expr.symbols) == 1)))
    ) and not question.case:
        domain = narrow.domain  # a limit in x is taken from above if x > 0
    linked = _linked(goal, conditions)
    goal = _with_own_variables(replace(goal, domain=domain, hypotheses=linked))
    written.refuse_undefined_constants(goal)
    if given and witness.lies_in_domain(goal, given) and witness.find(goal, [given]) is not None:
        finding: Finding = {name: given[name] for name in goal.symbols}
    else:
        finding = _Search(goal).whole()
    own = conditions_of(question, with_case=False)[0] if question.case else conditions
    if isinstance(finding, Decision):
        if finding.verdict is not Verdict.UNDECIDED and not _can_be_met(own, domain):
            return Decision(Verdict.UNDECIDED, "hypotheses", _NO_POINT)
        return finding
    rest = next(_points([each for each in conditions if each not in linked], domain, []), None)
    if finding is not None and rest is not None:
        return refutation(goal, finding | rest)
    apart = Region(domain, tuple(each for each in conditions if each not in linked))
    if question.case and next(leaves(apart), None) is None and _can_be_met(own, domain):
        return Decision(Verdict.PROVED, "hypotheses")
    return Decision(Verdict.UNDECIDED, "hypotheses", _NO_POINT)


def _can_be_met(conditions: Sequence[Condition], domain: Domain) -> bool:
    return _changes_sign(conditions, domain) or next(_points(conditions, domain, []), None) is not None


def _changes_sign(conditions: Sequence[Condition], domain: Domain) -> bool:
    """One equation, as besselj(0, x) = 0, has a solution if it is continuous and takes both signs."""
    if len(conditions) != 1 or conditions[0].relation != "=":
        return False
    goal = sign_goal(conditions[0].expr, "=", domain)
    is_connected = not any(domain[name].integer for name in goal.symbols)
    if not (
        is_connected and all(fact(goal.algebra, goal.left) for fact in (is_defined, is_continuous, Algebra.is_real))
    ):
        return False
    return {1, -1} <= {ball_sign(ball_at(goal.left, point, 64).real) for point in plain_points(goal)}


def _with_own_variables(goal: Goal) -> Goal:
    """A limit is taken inside its variable's span, which the elimination must leave alone."""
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
    """Those that share a symbol with the goal, or with such a condition, and those without symbols."""
    names = set(goal.symbols)
    for _ in conditions:
        names.update(*(each.expr.symbols for each in conditions if each.expr.symbols & names))
    return tuple(each for each in conditions if each.expr.symbols <= names)


def _in_region(goal: Goal, region: Region) -> Goal:
    done: dict[Expr, Expr] = {}
    plain = goal.algebra.on(region.domain)
    left, right, guard, avoided = (
        expr and put_in(expr, region.values, plain, done) for expr in (goal.left, goal.right, goal.guard, goal.avoided)
    )
    assert left and right
    return Goal(
        goal.relation,
        left,
        right,
        region.domain,
        guard,
        goal.rounding,
        as_written=partial(_in_users_symbols, goal, region, done),
        avoided=avoided,
        at_values=None if region.values else goal.at_values,
        hypotheses=region.conditions,
    )


def _in_users_symbols(goal: Goal, region: Region, done: dict[Expr, Expr], exprs: list[Expr]) -> list[Expr]:
    originals = {new: old for old, new in reversed(done.items()) if new.symbols}
    return goal.as_written([substitute(abbreviate(expr, originals), region.meanings) for expr in exprs])


@dataclass
class _Search:
    """Tries the ways to eliminate the hypotheses until one gives a proof in all its regions, or a witness."""

    goal: Goal
    steps_left: int = _MAX_STEPS
    failures_left: int = _MAX_FAILED_REGIONS
    unsettled: Decision | None = None

    def whole(self) -> Finding:
        region = Region(self.goal.domain, self.goal.hypotheses)
        finding = self._in(region)
        if finding is None and region.conditions:  # the new symbols may only have hidden what is true without them
            finding = self._at_leaf(region)
        return self.unsettled if finding is None else finding

    def _in(self, whole: Region) -> Finding:
        region = reduced(whole)
        if region is None:
            return Decision(Verdict.PROVED, "hypotheses")
        tried = False
        for cover in islice(steps(region, Prover.for_one_goal(METHODS)), _MAX_WAYS):
            if self.steps_left <= 0 or self.failures_left <= 0:
                break
            self.steps_left, tried = self.steps_left - 1, True
            if (finding := self._in_each(cover)) is not None:
                return finding
        return None if tried or self.failures_left <= 0 else self._at_leaf(region)

    def _in_each(self, cover: list[Region]) -> Finding:
        findings = [Decision(Verdict.PROVED, "hypotheses")]
        is_proved = True
        for region in cover:
            if isinstance(finding := self._in(region), dict):
                return finding
            is_proved &= finding is not None
            findings += [] if finding is None else [finding]
        return weakest(findings) if is_proved else None

    def _at_leaf(self, region: Region) -> Finding:
        goal, prover = _in_region(self.goal, region), Prover.for_one_goal(METHODS)
        if region.conditions and _is_empty(region, prover):
            return Decision(Verdict.PROVED, "hypotheses")
        finding = None if written.is_shown_undefined(goal) else examine(goal, prover)
        if isinstance(finding, Decision) and finding.verdict is Verdict.PROVED:
            return finding
        if isinstance(finding, dict):
            point = region.origin(finding, self.goal.symbols)
            if witness.lies_in_domain(self.goal, point) and witness.meets_hypotheses(self.goal, point):
                return point
        if self.unsettled is None:
            self.unsettled = (
                finding
                if isinstance(finding, Decision)
                else Decision(
                    Verdict.UNDECIDED,
                    "hypotheses",
                    "It is undefined on a whole part of the domain that the hypotheses leave.",
                )
            )
        self.failures_left -= 1
        return None


def _is_empty(region: Region, prover: Prover) -> bool:
    opposites = {"=": "!=", "!=": "=", ">": ">=", ">=": ">"}
    return any(
        prover.establish(sign_goal(-each.expr, opposites[each.relation], region.domain)) for each in region.conditions
    )
