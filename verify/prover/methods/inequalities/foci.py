"""An inequality in the distances from two points on an axis, as from the ends of a dipole.

In prolate spheroidal coordinates both distances are polynomials. With any a > 0, the points z = a u v and
rho = a sqrt((u² - 1)(1 - v²)) fill the half plane rho > 0 as u > 1 and -1 < v < 1, and their ends add the axis.
"""

from collections.abc import Iterator
from itertools import permutations

from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import BINDERS, ONE, Expr, call, contains, fresh_symbol, symbol, walk
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover

NAME = "spheroidal coordinates"
_MAX_ROOTS = 4


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if not goal.is_symbolic_inequality or contains(goal.difference, BINDERS):
        return None
    for rho, z, a in _foci(goal):
        u, v = (fresh_symbol(stem, goal.difference, *map(symbol, goal.domain)) for stem in "uv")
        off_axis = goal.algebra.is_positive(rho)
        spans = {
            u.name: Span(low=ONE, low_open=off_axis),
            v.name: Span(low=-ONE, high=ONE, low_open=off_axis, high_open=off_axis),
        }
        values = {z.name: a * u * v, rho.name: a * call("sqrt", (u**2 - 1) * (1 - v**2))}
        result = prover.settle(goal.substituted(values, spans))
        return Proof(NAME, result.lemmas) if isinstance(result, Proof) else None
    return None


def _foci(goal: Goal) -> Iterator[tuple[Expr, Expr, Expr]]:
    """rho, z and a, where the goal holds the square roots of both rho² + (z - a)² and rho² + (z + a)²."""
    algebra = goal.algebra
    squares = [node.args[0] for node in walk(goal.difference) if node.op == "sqrt" and len(node.symbols) > 1]
    for near, far in permutations(squares[:_MAX_ROOTS], 2):
        for rho, z in permutations(map(symbol, sorted(near.symbols & far.symbols)), 2):
            if not (algebra.holds(rho, AT_LEAST_ZERO) and algebra.span(z).real):
                continue
            a = algebra.simplify((far - near) / (4 * z))
            is_length = a.symbols.isdisjoint((rho.name, z.name)) and algebra.is_positive(a) and is_defined(algebra, a)
            if is_length and algebra.is_zero(near - rho**2 - (z - a) ** 2):
                yield rho, z, a
