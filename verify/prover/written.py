"""Reads a goal as the user wrote it: its divisors and its derivatives, without what the rules of calculus put in."""

from collections.abc import Iterator
from dataclasses import dataclass

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.regularity import certain_poles, cuts, is_continuous, is_off_cut
from emproof.verify.algebra.ring import ABOVE_ZERO
from emproof.verify.algebra.undefined import refuse_if_undefined
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.errors import InputError
from emproof.verify.language.domain import COMPLEX, Domain
from emproof.verify.language.tree import BINDERS, ZERO, Expr, contains, outermost_binders, rewrite, walk
from emproof.verify.prover.goal import Goal


@dataclass(frozen=True)
class Derivative:
    rule: Expr
    """What the rules of differentiation give. It may be defined at more points than the derivative, and at fewer."""
    function: Expr
    variables: frozenset[str]

    @property
    def varying_nodes(self) -> list[Expr]:
        """Of its function, outside any integral, sum or limit."""
        nodes = (node for node, bound in _nodes(self.function) if not bound and node.op not in BINDERS)
        return [node for node in nodes if node.args and node.symbols & self.variables]


def marked_derivative(node: Expr) -> Derivative | None:
    """A guard holds `f' + 0*f*x` for each derivative."""
    if node.op != "add" or node.args[-1].value != "derivative" or node.args[-1].op != "mul":
        return None
    rule, (_, function, variable) = node.args[0], node.args[1].args
    return Derivative(rule, function, variable.symbols)


def unmarked(expr: Expr) -> Expr:
    return rewrite(expr, lambda node: node.args[0] if marked_derivative(node) else node)


def _nodes(expr: Expr) -> list[tuple[Expr, frozenset[str]]]:
    """Each with the names that are bound there. Of a derivative, only the function is entered."""
    found: dict[tuple[Expr, frozenset[str]], None] = {}

    def visit(node: Expr, bound: frozenset[str]) -> None:
        bound &= node.symbols
        if (node, bound) in found:
            return
        found[node, bound] = None
        if derivative := marked_derivative(node):
            visit(derivative.function, bound)
        elif node.op in BINDERS:
            visit(node.args[0], bound | node.args[1].symbols)
            for end in node.args[2:]:
                visit(end, bound)
        else:
            for arg in node.args:
                visit(arg, bound)

    visit(expr, frozenset())
    return list(found)


def written_nodes(goal: Goal) -> list[tuple[Expr, frozenset[str]]]:
    """Each with those of its symbols that are variables of an integral, a sum or a limit around it."""
    return _nodes(goal.guard or goal.difference)


def derivatives(goal: Goal) -> list[Derivative]:
    """Those that hold no bound variable."""
    found = (marked_derivative(node) for node, bound in written_nodes(goal) if not bound) if goal.guard else ()
    return [derivative for derivative in found if derivative]


def factors(algebra: Algebra, expr: Expr) -> Iterator[Expr]:
    """Parts at whose zeros `expr` is zero or undefined."""
    if expr.op == "mul":
        yield from (factor for arg in expr.args for factor in factors(algebra, arg))
    elif expr.op in ("neg", "div", "sqrt", "abs", "conjugate") or (
        expr.op == "pow" and algebra.span_signs(expr.args[1]) in (ABOVE_ZERO, frozenset({-1}))
    ):
        yield from factors(algebra, expr.args[0])
    else:
        yield expr


def _divisors(goal: Goal) -> Iterator[tuple[Algebra, Expr, frozenset[str]]]:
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


def jumps(goal: Goal) -> list[Expr]:
    """Where one of these is negative, a function that the goal differentiates may jump across a branch cut."""
    return _jumps(goal.algebra, derivatives(goal))


def jumps_under_binders(goal: Goal) -> dict[Expr, Domain]:
    """As `jumps`, each with the spans of its bound variables.

    A jump in the variable of an integral is a single point of its range, which does not matter.
    """

    def visit(expr: Expr, algebra: Algebra) -> Iterator[tuple[Expr, Domain]]:
        for binder in outermost_binders(expr):
            if binder.op in ("integrate", "summation", "product") and any(map(marked_derivative, walk(binder))):
                body, bounds = Range.of(binder, algebra)
                found = (marked_derivative(node) for node, bound in _nodes(body) if not bound)
                free = [each for each in found if each and each.variables.issubset(goal.symbols)]
                for z in _jumps(bounds.inside, free):
                    if names := z.symbols.difference(goal.symbols):
                        yield z, {name: bounds.inside.domain[name] for name in sorted(names)}
                yield from visit(body, bounds.inside)

    return dict(visit(goal.guard, goal.algebra)) if goal.guard else {}


def _jumps(algebra: Algebra, taken: list[Derivative]) -> list[Expr]:
    found = []
    for node in dict.fromkeys(node for derivative in taken for node in derivative.varying_nodes):
        crossed = [z for z in cuts(algebra, node) or () if node.op != "abs" and not algebra.span(z).real]
        crossed = [unmarked(z) for z in crossed if not is_off_cut(algebra, z)]
        if crossed and not is_continuous(algebra, unmarked(node)):
            found += [z for z in crossed if not algebra.is_real(z)]
    return list(dict.fromkeys(found))
