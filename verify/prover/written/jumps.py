"""Finds where a function that a goal differentiates may jump across a branch cut, and so has no derivative."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import generic_points
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.regularity import cuts, is_continuous, is_off_cut
from emproof.verify.calculus.forms.ranges import CLOSED, Range
from emproof.verify.calculus.resolve import resolve
from emproof.verify.errors import Unsettled
from emproof.verify.functions.table import NOT_ANALYTIC
from emproof.verify.language.domain import COMPLEX, REAL, Domain
from emproof.verify.language.tree import BINDERS, Expr, call, infinite_sign, substitute, with_other_variable
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.written import Derivative, marked_derivative, unmarked


@dataclass(frozen=True)
class Jump:
    operand: Expr
    """The function may jump where this is negative."""
    bound: Domain = field(default_factory=dict, compare=False)
    """The spans of the operand's bound variables."""
    at_zero: bool = False
    """The operand is real, so the function may jump only where it is zero."""

    def text(self, goal: Goal) -> str:
        (operand,) = goal.as_written([self.operand])
        equation = f"{operand} = 0" if self.at_zero else f"arg({operand}) = pi"
        return f"{equation} for some {', '.join(self.bound)}" if self.bound else equation


def jumps(goal: Goal) -> list[Jump]:
    """Those of all derivatives in the goal, also of the ones inside a binder and of the ones taken of a sum.

    A jump in the variable of an integral or of a limit is an isolated point, which changes neither. A cut
    through the point of a complex limit leaves the guard without a limit, so that nothing is proved.
    """
    seen: set[tuple[Expr, Algebra, frozenset[str]]] = set()

    def jump(z: Expr, algebra: Algebra, *, at_zero: bool = False) -> Jump:
        return Jump(z, {name: algebra.domain[name] for name in sorted(z.symbols.difference(goal.domain))}, at_zero)

    def visit(node: Expr, algebra: Algebra, varying: frozenset[str], ignored: frozenset[str]) -> Iterator[Jump]:
        varying &= node.symbols
        if not node.args or (node, algebra, varying) in seen:
            return
        seen.add((node, algebra, varying))
        if derivative := marked_derivative(node):
            _check_complex_variables(derivative, algebra)
            yield from visit(derivative.function, algebra, varying | (derivative.variables - ignored), ignored)
        elif node.op in BINDERS:
            body, inside = _body(node, algebra)
            own = inside.domain.keys() - algebra.domain.keys() if node.op in ("integrate", "limit") else ()
            yield from visit(body, inside, varying, ignored.union(own))
            for end in node.args[2:]:
                yield from visit(end, algebra, varying, ignored)
                for z in _cuts_at_end(node, end, algebra) if node.op == "integrate" and varying & end.symbols else ():
                    yield jump(z, algebra, at_zero=algebra.is_real(z))
        else:
            yield from (jump(z, algebra) for z in (crossing_operands(algebra, node) if varying else ()))
            for arg in node.args:
                yield from visit(arg, algebra, varying, ignored)

    return list(dict.fromkeys(visit(goal.guard, goal.algebra, frozenset(), frozenset()))) if goal.guard else []


def _check_complex_variables(derivative: Derivative, algebra: Algebra) -> None:
    """Raises Unsettled. The rules take a bound variable to be real, which it is not at a complex point or end."""
    for node in derivative.varying_nodes:
        for name in sorted(node.symbols & derivative.variables) if node.op in NOT_ANALYTIC else ():
            if not algebra.domain[name].real:
                raise Unsettled(f"there is no derivative of {unmarked(node)} in the complex variable {name}")


def _body(binder: Expr, algebra: Algebra) -> tuple[Expr, Algebra]:
    """The body, and an algebra that knows its variable under a name which no other symbol has."""
    if binder.op == "derivative":
        body, variable, point, _ = binder.args
        return substitute(body, {variable.name: point}), algebra
    if binder.op == "limit":
        body, variable, point = with_other_variable(binder, algebra.domain).args
        is_on_axis = infinite_sign(point) or algebra.is_real(point)
        span = algebra.domain.get(binder.args[1].name, REAL) if is_on_axis else COMPLEX
        return body, algebra.on({**algebra.domain, variable.name: span})
    body, bounds = Range.of(binder, algebra)
    return body, bounds.inside


def _cuts_at_end(integral: Expr, end: Expr, algebra: Algebra) -> Iterator[Expr]:
    """The cuts at which the integrand may jump at this end. Only off them is it the integral's derivative.

    Raises Unsettled for a binder in it that may jump, since no cut tells where.
    """
    body, bounds = Range.of(integral, algebra)
    for node in bounds.varying_nodes(unmarked(body)):
        at_end = bounds.at(node, end)
        if node.op in BINDERS and not is_continuous_binder(algebra, at_end):
            raise Unsettled(f"no rule gives the derivative of {integral}, whose integrand may jump")
        if node.args and node.op not in BINDERS and not is_continuous(algebra, at_end):
            yield from (z for z in cuts(algebra, at_end) or () if not is_off_cut(algebra, z))


def is_continuous_binder(algebra: Algebra, binder: Expr) -> bool:
    """Whether it is shown to be continuous in its free symbols, by its body or by its closed form."""
    if binder.op in ("integrate", "summation", "product"):
        body, bounds = Range.of(binder, algebra)
        if bounds.is_finite and bounds.has_continuous(body, CLOSED):
            return True
    form = resolve(binder, algebra)
    return is_continuous(algebra, form) and is_defined(algebra, form)


def crossing_operands(algebra: Algebra, node: Expr) -> list[Expr]:
    """The operands that may cross a branch cut of the node's function. One that is real can only run along it."""
    complex_ones = (z for z in cuts(algebra, node) or () if node.op != "abs" and not algebra.span(z).real)
    near_cut = [unmarked(z) for z in complex_ones if not is_off_cut(algebra, z)]
    if not near_cut or is_continuous(algebra, unmarked(node)):
        return []
    return [z for z in near_cut if not algebra.is_real(z)]


def off_jumps(goal: Goal) -> Goal:
    """The same goal, with no witness on a jump. z + |z| is zero just on the cut; a bound variable takes one value."""
    found = ((jump, substitute(jump.operand, generic_points(jump.bound, 1)[0])) for jump in jumps(goal))
    return goal.avoiding(*(z if jump.at_zero else z + call("abs", z) for jump, z in found))
