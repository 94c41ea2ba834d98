"""A root, a maximum or a minimum, from a guess of its place that is then proved, or from a bound on its function."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import Point, generic_points
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.regularity import is_analytic, is_continuous
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.calculus.extrema import EXTREMA
from emproof.verify.calculus.forms.ranges import CLOSED, OPEN, Closed, Range
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.language.tree import BINDERS, ZERO, Expr, contains, infinite_sign, rewrite, walk
from emproof.verify.prover import splits
from emproof.verify.prover.goal import Goal, Proof, joined
from emproof.verify.prover.polynomials import all_roots, factored
from emproof.verify.prover.subgoals import Prover

NAME = "root or extremum"
_BITS = 128
_MAX_GUESSES = 2


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if not contains(goal.difference, EXTREMA):
        return None
    binders = [node for node in walk(goal.difference) if node.op in BINDERS]
    if any(node.op not in EXTREMA or contains(node.args[0], BINDERS) for node in binders):
        return None
    return _by_values(goal, binders, prover) or (_by_bound(goal, prover) if len(binders) == 1 else None)


def _by_values(goal: Goal, binders: list[Expr], prover: Prover) -> Proof | None:
    values, proofs = {}, []
    for binder in binders:
        if (found := _exact_value(binder, goal, prover)) is None:
            return None
        values[binder] = found[0]
        proofs.append(found[1])
    left, right = (rewrite(side, lambda node: values.get(node, node)) for side in (goal.left, goal.right))
    proof = prover.establish(Goal(goal.relation, left, right, goal.domain))
    return proof and replace(joined(NAME, proof, *proofs), forms=tuple(values.items()))


def _by_bound(goal: Goal, prover: Prover) -> Proof | None:
    """What is above every value of a continuous function is above its maximum, which it attains."""
    for binder, op in ((goal.right, "maximum"), (goal.left, "minimum")):
        if goal.is_inequality and binder.op == op and (found := _function(binder, goal)):
            body, bounds = found
            margin = goal.left - body if op == "maximum" else body - goal.right
            if bounds.is_finite and (proof := _throughout(margin, goal.relation, bounds, CLOSED, prover)):
                return Proof(NAME, proof.lemmas, existing=frozenset({binder}))
    return None


def _function(binder: Expr, goal: Goal) -> tuple[Expr, Range] | None:
    """The body and the range, if the body is real and continuous on an interval that is not empty."""
    body, bounds = Range.of(binder, goal.algebra)
    if not (bounds.is_real and bounds.order(bounds.high, bounds.low) == {1}):
        return None
    facts = (is_defined, is_continuous, Algebra.is_real)
    return (body, bounds) if all(bounds.shows(fact, body, CLOSED) for fact in facts) else None


def _throughout(expr: Expr, relation: str, bounds: Range, closed: Closed, prover: Prover) -> Proof | None:
    """Proves `expr relation 0` on the whole range."""
    algebra, x = bounds.views(closed)[-1]
    return prover.establish(Goal(relation, bounds.at(expr, x), ZERO, algebra.domain))


def _exact_value(binder: Expr, goal: Goal, prover: Prover) -> tuple[Expr, Proof] | None:
    if (found := _function(binder, goal)) is None:
        return None
    body, bounds = found
    side = -1 if binder.op == "minimum" else 1
    (point,) = generic_points(goal.used_domain, 1)
    for place in _best_guesses(binder.op, body, bounds, goal, point):
        value = bounds.at(body, place)
        proofs = [prover.establish(Goal(">=", margin, ZERO, goal.domain)) for margin in _margins(place, bounds)]
        if not (all(proofs) and is_defined(goal.algebra, place) and goal.algebra.is_real(place)):
            continue
        if binder.op == "root":
            proofs += [
                prover.establish(Goal("=", value, ZERO, goal.domain)),
                _has_at_most_one_zero(binder, body, bounds, prover),
            ]
        else:
            proofs.append(_throughout(side * (value - body), ">=", bounds, CLOSED, prover))
        if all(proofs):
            return place if binder.op == "root" else value, joined(NAME, *filter(None, proofs))
    return None


def _margins(place: Expr, bounds: Range) -> list[Expr]:
    """How far the place lies inside each finite end."""
    return [way * (place - end) for way, end in ((1, bounds.low), (-1, bounds.high)) if not infinite_sign(end)]


def _has_at_most_one_zero(binder: Expr, body: Expr, bounds: Range, prover: Prover) -> Proof | None:
    """Between two zeros the derivative would be zero, by Rolle's theorem."""
    if not binder.symbols and ball_at(binder, {}, _BITS).is_finite():
        return Proof(NAME)
    derivative = differentiate(body, bounds.name)
    is_smooth = bounds.shows(is_analytic, body, OPEN) and bounds.shows(is_defined, derivative, OPEN)
    return _throughout(derivative, "!=", bounds, OPEN, prover) if is_smooth else None


def _best_guesses(op: str, body: Expr, bounds: Range, goal: Goal, point: Point) -> list[Expr]:
    """The guesses that lie in the interval at one point of the domain, and come nearest to the extremum or root."""
    scores = {}
    for place in dict.fromkeys(_guesses(op, body, bounds, goal)):
        x, value = ball_at(place, point, _BITS), ball_at(bounds.at(body, place), point, _BITS)
        margins = (ball_at(margin, point, _BITS) for margin in _margins(place, bounds))
        is_inside = x.imag.contains(0) and not any(margin.real < 0 for margin in margins)
        if is_inside and value.is_finite() and (op != "root" or value.contains(0)):
            scores[place] = 0 if op == "root" else float(value.real) * (-1 if op == "maximum" else 1)
    return sorted(scores, key=scores.__getitem__)[:_MAX_GUESSES]


def _guesses(op: str, body: Expr, bounds: Range, goal: Goal) -> Iterator[Expr]:
    if op == "root":
        yield from (side for side in (goal.left, goal.right) if not contains(side, BINDERS))
    yield from bounds.finite_ends
    with suppress(Unsettled):
        for factor, _ in factored(body if op == "root" else differentiate(body, bounds.name))[1]:
            yield from all_roots(bounds.inside, factor, bounds.name) or ()
    if bounds.is_finite:
        yield from (bounds.low + (bounds.high - bounds.low) * Fraction(k, 12) for k in range(1, 12))
    yield from splits.PLAIN_NUMBERS
