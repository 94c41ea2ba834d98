"""An inequality in real or whole symbols, by enclosures on ever smaller boxes and by expansions at special points."""

from collections.abc import Iterator
from contextlib import suppress

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import generic_points
from emproof.verify.algebra.signs import ABOVE_ZERO, AT_LEAST_ZERO, Signs
from emproof.verify.bounds import boxes, line
from emproof.verify.bounds.rewriting import smoothed
from emproof.verify.bounds.search import Outcome
from emproof.verify.budget import Budget
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import BINDERS, Expr, call, contains, walk
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover, Result
from emproof.verify.prover.witness.candidates import is_slow

NAME = "branch and bound"
_WORK_PER_OPERAND = 8_000
_SAMPLE_BITS = 128


def attempt(goal: Goal, prover: Prover) -> Result:
    if not goal.is_symbolic_inequality or not all(goal.domain[name].real for name in goal.difference.symbols):
        return None
    if is_slow(goal.difference) and not contains(goal.difference, BINDERS):  # too slow on wide balls
        return None
    lemmas = _learn_operand_signs(goal, prover.budget)
    expr = goal.difference if goal.is_inequality else call("abs", goal.difference)
    outcome = _show_sign(expr, goal.algebra, goal.allowed_signs - {-1}, prover.budget)
    return Proof(NAME, frozenset(outcome.lemmas | lemmas)) if outcome.proved else outcome.suspects


def _show_sign(expr: Expr, algebra: Algebra, allowed: Signs, budget: Budget) -> Outcome:
    expr = smoothed(expr, algebra)
    if len(expr.symbols) == 1:
        return line.show_sign(expr, min(expr.symbols), algebra, allowed, budget)
    return boxes.show_sign(expr, algebra, allowed, budget) if expr.symbols else Outcome(proved=False)


def _learn_operand_signs(goal: Goal, budget: Budget) -> set[str]:
    """Show that divisors are not zero and radicands not negative, so that the sides count as defined and real."""
    algebra, lemmas = goal.algebra, set()
    for operand, allowed in dict.fromkeys(_restricted_operands(goal.difference)):
        if not operand.symbols or not algebra.span(operand).real:
            continue
        (point,) = generic_points({name: goal.domain[name] for name in operand.symbols}, 1)
        sign = -1 if ball_at(operand, point, _SAMPLE_BITS).real < 0 else 1
        wanted = frozenset(sign * value for value in allowed)
        if (algebra.span_signs(operand) or {0}) <= wanted:
            continue
        with suppress(Unsettled):
            outcome = _show_sign(
                sign * operand, algebra, allowed, budget.part(min(_WORK_PER_OPERAND, budget.left // 8))
            )
            if outcome.proved:
                algebra.learn(operand, wanted)
                lemmas |= outcome.lemmas
    return lemmas


def _restricted_operands(expr: Expr) -> Iterator[tuple[Expr, Signs]]:
    """Each divisor, radicand and operand of a logarithm, with the signs that it needs up to a factor of -1."""
    for node in walk(expr) if not contains(expr, BINDERS) else ():
        if node.op in ("div", "log"):
            yield node.args[-1], ABOVE_ZERO
        elif node.op == "sqrt" or (node.op == "pow" and node.args[1].integer is None):
            yield node.args[0], AT_LEAST_ZERO
        elif node.op == "pow" and (node.args[1].integer or 0) < 0:
            yield node.args[0], ABOVE_ZERO
