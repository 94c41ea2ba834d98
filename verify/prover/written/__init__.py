"""Reads a goal as the user wrote it: its divisors and its derivatives, without what the rules of calculus put in.

The modules beside this one find the points at which the written statement has no value.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.regularity import certain_poles
from emproof.verify.algebra.undefined import refuse_if_undefined
from emproof.verify.calculus.forms.punctured import factors
from emproof.verify.errors import InputError
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.tree import BINDERS, ZERO, Expr, contains, infinite_sign, rewrite, walk
from emproof.verify.prover.goal import Goal


@dataclass(frozen=True)
class Derivative:
    rule: Expr
    """What the rules of differentiation give. It may be defined at more points than the derivative, and at fewer."""
    function: Expr
    variables: frozenset[str]

    @property
    def varying_nodes(self) -> list[Expr]:
        """The nodes of its function that hold a variable, outside any integral, sum or limit."""
        nodes = (node for node, bound in _nodes(self.function) if not bound and node.op not in BINDERS)
        return [node for node in nodes if node.args and node.symbols & self.variables]


def marked_derivative(node: Expr) -> Derivative | None:
    """The derivative that a node of a guard stands for, if any. A guard marks each one as `f' + 0*f*x`."""
    if node.op != "add" or node.args[-1].value != "derivative" or node.args[-1].op != "mul":
        return None
    rule, (_, function, variable) = node.args[0], node.args[1].args
    return Derivative(rule, function, variable.symbols)


def unmarked(expr: Expr) -> Expr:
    """With each marked derivative replaced by its rule."""
    return rewrite(expr, lambda node: node.args[0] if marked_derivative(node) else node)


def count_of_terms(node: Expr) -> Expr | None:
    """None unless the node is a finite sum or product."""
    if node.op not in ("summation", "product") or any(map(infinite_sign, node.args[2:])):
        return None
    return node.args[3] - node.args[2] + 1


def _is_empty(binder: Expr) -> bool:
    count = count_of_terms(binder)
    return count is not None and Algebra(dict.fromkeys(count.symbols, COMPLEX)).is_zero(count)


def _nodes(expr: Expr) -> list[tuple[Expr, frozenset[str]]]:
    """Each node with the names that are bound there. Of a derivative, only the function is entered.

    The body of an empty sum or product is left out.
    """
    found: dict[tuple[Expr, frozenset[str]], None] = {}

    def visit(node: Expr, bound: frozenset[str]) -> None:
        bound &= node.symbols
        if (node, bound) in found:
            return
        found[node, bound] = None
        if derivative := marked_derivative(node):
            visit(derivative.function, bound)
        elif node.op in BINDERS:
            if not _is_empty(node):
                visit(node.args[0], bound | node.args[1].symbols)
            for end in node.args[2:]:
                visit(end, bound)
        else:
            for arg in node.args:
                visit(arg, bound)

    visit(expr, frozenset())
    return list(found)


def written_nodes(goal: Goal) -> list[tuple[Expr, frozenset[str]]]:
    """The nodes of the statement, each with those of its symbols that an integral, a sum or a limit binds."""
    return _nodes(goal.guard or goal.difference)


def derivatives(goal: Goal) -> list[Derivative]:
    """The goal's derivatives that hold no bound variable."""
    found = (marked_derivative(node) for node, bound in written_nodes(goal) if not bound) if goal.guard else ()
    return [derivative for derivative in found if derivative]


def _divisors(goal: Goal) -> Iterator[tuple[Algebra, Expr, frozenset[str]]]:
    """Each factor of a divisor, between an algebra that knows its symbols and those of them that are bound."""
    for node, bound in written_nodes(goal):
        if node.args and node.op not in ("add", "mul", "neg", *BINDERS):
            algebra = goal.algebra.on({**goal.domain, **dict.fromkeys(bound, COMPLEX)}) if bound else goal.algebra
            for divisor in certain_poles(algebra, node):
                for factor in factors(algebra, unmarked(divisor) if goal.guard else divisor):
                    yield algebra, factor, bound & factor.symbols


def divisors(goal: Goal) -> tuple[Expr, ...]:
    """Expressions in the goal's symbols, at each zero of which the statement is undefined."""
    free = (factor for _, factor, bound in _divisors(goal) if factor.symbols and not bound)
    return tuple(dict.fromkeys(factor for factor in free if not contains(factor, BINDERS)))


def refuse_undefined_constants(goal: Goal) -> None:
    """Raises InputError. A rule of differentiation may be undefined where the derivative is not, and does not count."""
    if not goal.guard:
        refuse_if_undefined(goal.left)
        refuse_if_undefined(goal.right)
        return
    for node, _ in written_nodes(goal):
        if not node.symbols and not any(map(marked_derivative, walk(node))):
            refuse_if_undefined(node)


def is_shown_undefined(goal: Goal) -> bool:
    """Whether the statement is proved to have no value anywhere on the goal's domain."""
    try:
        refuse_undefined_constants(goal)
    except InputError as error:
        return "is undefined" in str(error)
    return any(factor is ZERO or algebra.is_zero(factor) for algebra, factor, _ in _divisors(goal))
