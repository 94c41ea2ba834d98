"""Finds exact points that meet hypotheses, or shows that there are none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from emproof.verify.algebra.constants import ball_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import Point, generic_points
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.regularity import is_continuous
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.language.domain import Domain
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import ZERO, add, symbol
from emproof.verify.prover import witness
from emproof.verify.prover.goal import Condition, Goal, sign_goal
from emproof.verify.prover.hypotheses.conditions import conditions_of
from emproof.verify.prover.hypotheses.elimination import steps
from emproof.verify.prover.hypotheses.reduction import reduced
from emproof.verify.prover.hypotheses.regions import Region, in_region
from emproof.verify.prover.methods import METHODS
from emproof.verify.prover.question import Question
from emproof.verify.prover.subgoals import Prover
from emproof.verify.prover.witness.candidates import further_points, plain_points

_MAX_STEPS = 60
_MAX_SAMPLED_REGIONS, _MAX_FURTHER_POINTS = 8, 500


def leaves(region: Region) -> Iterator[Region]:
    """Regions that cover this one, from always taking the first step of the elimination."""
    pending, prover, steps_left = [region], Prover.for_one_goal(METHODS), _MAX_STEPS
    while pending:
        steps_left -= 1
        if (part := reduced(pending.pop())) is not None:
            cover = next(steps(part, prover), None) if steps_left >= 0 else None
            if cover is None:
                yield part
            pending += reversed(cover or ())


def is_shown_empty(conditions: Sequence[Condition], domain: Domain) -> bool:
    """Whether it is proved that no point meets the conditions."""
    region, prover = Region(domain, tuple(each for each in conditions if not each.gaps)), Prover.for_one_goal(METHODS)
    return all(has_impossible_condition(part, prover) for part in leaves(region))


def has_impossible_condition(region: Region, prover: Prover) -> bool:
    opposites = {"=": "!=", "!=": "=", ">": ">=", ">=": ">"}
    return any(
        prover.establish(sign_goal(-each.expr, opposites[each.relation], region.domain)) for each in region.conditions
    )


def points_meeting(
    conditions: Sequence[Condition], domain: Domain, names: list[str], *, simple: bool = True
) -> Iterator[Point]:
    """Exact points that meet the conditions, the `simple` ones or else seeded ones first."""
    whole = Goal("=", add(*map(symbol, names)), ZERO, domain, hypotheses=tuple(conditions))
    for part in islice(leaves(Region(domain, tuple(conditions))), _MAX_SAMPLED_REGIONS):
        local = in_region(whole, part)
        generic = generic_points({name: part.domain[name] for name in local.symbols}, 12)
        further = islice(further_points(local), _MAX_FURTHER_POINTS)
        for point in chain(() if simple else generic, plain_points(local), further):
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
    return list(islice(points_meeting(conditions, own | dict(domain), sorted(own), simple=simple), count))


def can_be_met(conditions: Sequence[Condition], domain: Domain) -> bool:
    """Whether it is proved that some point meets the conditions."""
    return _changes_sign(conditions, domain) or next(points_meeting(conditions, domain, []), None) is not None


def _changes_sign(conditions: Sequence[Condition], domain: Domain) -> bool:
    """One equation, as besselj(0, x) = 0, has a solution if it is continuous and takes both signs."""
    if len(conditions) != 1 or conditions[0].relation != "=":
        return False
    goal = sign_goal(conditions[0].expr, "=", domain)
    is_connected = not any(domain[name].integer for name in goal.symbols)
    facts = (is_defined, is_continuous, Algebra.is_real)
    if not (is_connected and all(fact(goal.algebra, goal.left) for fact in facts)):
        return False
    return {1, -1} <= {ball_sign(ball_at(goal.left, point, 64).real) for point in plain_points(goal)}
