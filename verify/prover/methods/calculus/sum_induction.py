"""A statement with sums up to a whole symbol, by induction on that symbol."""

from dataclasses import replace

from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.calculus.forms.polynomials import linear
from emproof.verify.calculus.forms.punctured import Punctured, denominators
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.resolve import closed_form
from emproof.verify.language.tree import BINDERS, INFINITY, ZERO, Expr, add, contains, substitute, symbol, walk
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover

NAME = "induction on a sum"
_MAX_NEW_TERMS = 4


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    ends = [end for node in walk(goal.difference) if node.op == "summation" for end in node.args[2:]]
    for name in goal.symbols if goal.relation != "!=" else ():
        span = goal.domain[name]
        counts = span.integer and any(name in end.symbols for end in ends)
        if counts and span.low is not None and (proof := _by_induction(goal, name, span.low, prover)):
            return proof
    return _below_the_series(goal, prover) if goal.is_inequality and goal.right.op == "summation" else None


def _below_the_series(goal: Goal, prover: Prover) -> Proof | None:
    """A sum of terms that are not negative is at most the whole series, if that converges."""
    series = goal.right.with_args((*goal.right.args[:3], INFINITY))
    if series is goal.right or series.symbols or not is_defined(goal.algebra, goal.right):
        return None
    body, onward = Range.of(series, goal.algebra)
    if not onward.inside.holds(body, AT_LEAST_ZERO) or not is_defined(goal.algebra, series):
        return None
    relation = ">=" if onward.inside.is_positive(body) else goal.relation
    total, lemmas = closed_form(series, goal.algebra)
    proof = prover.establish(Goal(relation, goal.left, total, goal.domain))
    return proof and Proof(NAME, proof.lemmas | lemmas)


def _by_induction(goal: Goal, name: str, first: Expr, prover: Prover) -> Proof | None:
    """The goal holds at the first value, and the difference then stays as it is or, for an inequality, never falls."""
    # One gap would break the chain, so a pole must be one for all values of the symbol.
    divisors = tuple(d for d in denominators(goal.algebra, goal.left, goal.right) if name not in d.symbols)
    algebra = Punctured(goal.domain, divisors)
    following = _following(goal.difference, name, algebra)
    if following is None or not (is_defined(algebra, goal.difference) and is_defined(algebra, following)):
        return None
    rise = following - goal.difference
    start, lemmas = closed_form(substitute(goal.difference, {name: first}), algebra)
    if contains(start, BINDERS):
        return None
    if algebra.is_zero(rise):
        step: Proof | None = Proof(NAME)
    else:
        rise = algebra.simplify(rise)
        usable = goal.is_inequality and not contains(rise, BINDERS)
        step = prover.establish(Goal(">=", rise, ZERO, goal.domain)) if usable else None
    base = step and prover.establish(replace(goal, left=start, right=ZERO, guard=None))
    return step and base and Proof(NAME, step.lemmas | base.lemmas | lemmas)


def _following(expr: Expr, name: str, algebra: Punctured) -> Expr | None:
    """`expr` at the next value of the symbol, with each sum as the present one and the terms that come or go."""
    if name not in expr.symbols or expr.op == "symbol":
        return substitute(expr, {name: symbol(name) + 1})
    if expr.op not in BINDERS:
        args = [_following(arg, name, algebra) for arg in expr.args]
        return expr.with_args(filter(None, args)) if all(args) else None
    if expr.op != "summation":
        return None
    body, bounds = Range.of(expr, algebra)
    changes = []
    for end, side, offset in ((bounds.high, 1, 1), (bounds.low, -1, 0)):
        line = linear(end, name, algebra) if name in end.symbols else (end, ZERO)
        slope = line[1].integer if line else None
        if slope is None or abs(slope) > _MAX_NEW_TERMS or name in body.symbols:
            return None
        changes += [side * bounds.at(body, end + offset + step) for step in range(slope)]
        changes += [-side * bounds.at(body, end + offset + step) for step in range(slope, 0)]
    return add(expr, *changes)
