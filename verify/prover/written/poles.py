"""Sorts the poles of a rewritten goal into those of the written statement, and those that are cases to prove."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from emproof.verify.algebra.constants import constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined, poles
from emproof.verify.algebra.regularity import (
    cuts,
    is_analytic,
    is_continuous,
    is_continuous_along_cuts,
    is_off_cut,
    singularities,
    zero_only_with,
)
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.forms.punctured import Punctured, factors
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.forms.walks import outer_nodes
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.functions.table import NOT_ANALYTIC
from emproof.verify.language.domain import COMPLEX, Domain
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, contains, rewrite, substitute, walk
from emproof.verify.prover import written
from emproof.verify.prover.closed_forms import Resolved
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.written.jumps import is_continuous_binder


@dataclass(frozen=True)
class Poles:
    named: list[Expr]
    """At their zeros the written statement may be undefined. Where it is defined there, the proof covers it."""
    cases: list[Expr]
    """At their zeros only a rewriting or a term of an empty sum is undefined, so the proof says nothing."""


class _WithExisting(Calculus):
    """Knows that some integrals and sums exist wherever their constant parts do."""

    def __init__(self, domain: Domain, existing: frozenset[Expr] = frozenset()) -> None:
        super().__init__(domain)
        self._existing = existing

    def conditions_of_existence(self, node: Expr) -> list[Expr]:
        if node not in self._existing:
            return super().conditions_of_existence(node)
        body, bounds = Range.of(node, self)
        return bounds.constant_parts(body)


def sorted_poles(rewritten: Resolved, existing: frozenset[Expr] = frozenset()) -> Poles:
    """The poles of a proved goal. Raises Unsettled unless it is shown to be defined elsewhere.

    `existing` are the binders without a closed form that the proof has shown to exist.
    """
    goal = rewritten.goal
    algebra = _WithExisting(goal.domain, existing) if existing else goal.algebra
    if not goal.guard and not rewritten.forms:
        return Poles(poles(algebra, goal.left, goal.right), [])
    divisors = written.divisors(rewritten.written)
    functions = [written.unmarked(derivative.function) for derivative in written.derivatives(goal)]
    parts = [goal.left, goal.right, *functions, *_forms_of_guard(rewritten)]
    found = poles(algebra, *parts, *(ONE / divisor for divisor in divisors))
    own_nodes = _own_nodes(rewritten)
    own = {pole for node in own_nodes for pole in _poles_of(algebra, node)}.union(divisors)
    foreign = {pole for node in walk(*parts) if node not in own_nodes for pole in _poles_of(algebra, node)}
    beside_divisors = _beside(goal, divisors)
    added = [pole for pole in found if (pole in foreign or pole not in own) and not beside_divisors.is_nonzero(pole)]
    cases = [pole for pole in added if not _follows_by_continuity(rewritten, pole, beside_divisors)]
    kinks = {pole for pole in added if pole not in cases and _may_be_kink(goal, pole)}
    named = [pole for pole in found if pole in own or pole in kinks]
    return Poles(named, [*cases, *_counts_of_terms(rewritten.written)])


def _counts_of_terms(goal: Goal) -> Iterator[Expr]:
    """Factors of the length of each sum or product that may be empty, and then hides a pole that only its body has."""

    def divisors_of(expr: Expr) -> tuple[Expr, ...]:
        return written.divisors(replace(goal, left=expr, right=ZERO, guard=goal.guard and expr))

    def without(total: Expr) -> Expr:
        return rewrite(goal.guard or goal.difference, lambda node: ONE if node is total else node)

    for node, bound in written.written_nodes(goal):
        count = None if bound else written.count_of_terms(node)
        if count and count.symbols and not goal.algebra.is_nonzero(count) and (inner := divisors_of(node)):
            around = Punctured(goal.domain, divisors_of(without(node)))
            if not all(map(around.is_nonzero, inner)):
                yield from factors(goal.algebra, goal.algebra.simplify(count))


def added_poles(rewritten: Resolved, nonzero: tuple[Expr, ...]) -> list[Expr]:
    """Where only a closed form or a rule of differentiation may be undefined, given that `nonzero` are not zero."""
    goal, own_nodes = rewritten.goal, _own_nodes(rewritten)
    beside_divisors = _beside(goal, (*written.divisors(rewritten.written), *nonzero))
    new_nodes = (node for node in walk(goal.difference) if node not in own_nodes and node.op not in BINDERS)
    free_nodes = (node for node in new_nodes if node.symbols and node.symbols <= goal.domain.keys())
    divisors = (divisor for node in free_nodes for divisor in singularities(goal.algebra, node))
    found = dict.fromkeys(pole for divisor in divisors for pole in factors(goal.algebra, divisor))
    return [pole for pole in found if not beside_divisors.is_nonzero(pole)]


def _beside(goal: Goal, divisors: tuple[Expr, ...]) -> Algebra:
    """Off the zeros of the divisors. The normal form clears a complex one with its conjugate, so that counts too."""
    norms = (divisor * Expr("conjugate", (divisor,)) for divisor in divisors if not goal.algebra.span(divisor).real)
    return Punctured(goal.domain, (*divisors, *norms))


def _own_nodes(rewritten: Resolved) -> set[Expr]:
    """The operations that the user wrote, as they stand in the rewritten goal."""
    nodes = [node for node, bound in written.written_nodes(rewritten.written) if not bound and node.args]
    nodes = [node for node in nodes if not written.marked_derivative(node)]
    if rewritten.goal.guard:
        nodes = list(written.unmarked(Expr("list", tuple(nodes))).args)  # as one tree, so that each part is done once
    return {rewritten.put_in(node) for node in nodes if node.op not in BINDERS}


def _forms_of_guard(rewritten: Resolved) -> list[Expr]:
    """A function that is differentiated under a binder must be defined there too."""
    marked = (binder for binder in rewritten.forms if any(map(written.marked_derivative, walk(binder))))
    return [rewritten.forms[binder] for binder in marked if rewritten.forms[binder].ops.isdisjoint(("oo",))]


def _poles_of(algebra: Algebra, node: Expr) -> Iterator[Expr]:
    """All that `poles` may list for this node alone."""
    if node.symbols and node.symbols <= algebra.domain.keys() and node.op not in BINDERS:
        with suppress(Unsettled):
            pending = list(singularities(algebra, node))
            while pending:
                yield (divisor := pending.pop())
                pending += zero_only_with(divisor) or ()


def _derivatives_with(goal: Goal, pole: Expr) -> list[written.Derivative]:
    """The derivatives whose rule has this pole."""

    def has_pole(rule: Expr) -> bool:
        return any(pole in _poles_of(goal.algebra, node) for node in walk(written.unmarked(rule)))

    return [derivative for derivative in written.derivatives(goal) if has_pole(derivative.rule)]


def _follows_by_continuity(rewritten: Resolved, pole: Expr, beside_divisors: Algebra) -> bool:
    """A derivative that exists at an isolated pole of its rule is the limit of its values there, by Darboux's theorem.

    Where the function is analytic, any continuous symbol may approach the pole. Otherwise only the variable may.
    """
    goal = rewritten.goal
    sources = _derivatives_with(goal, pole)
    forms = walk(*(form for binder, form in rewritten.forms.items() if form is not binder))
    if not sources or 0 not in goal.allowed_signs or any(pole in _poles_of(goal.algebra, node) for node in forms):
        return False
    smooth = all(is_analytic(goal.algebra, written.unmarked(derivative.function)) for derivative in sources)
    names = pole.symbols if smooth else pole.symbols & frozenset().union(*(each.variables for each in sources))
    return any(
        _has_isolated_zeros(beside_divisors, pole, name)
        and not any(_may_jump(goal.algebra, node, name) for node in outer_nodes(goal.difference, name))
        for name in sorted(names)
    )


def _has_isolated_zeros(algebra: Algebra, pole: Expr, name: str) -> bool:
    """Whether its zeros in this symbol are isolated, whatever values the others have."""
    span = algebra.domain[name]
    if span.integer or (span.low and span.high and not constant_sign(span.high - span.low)):
        return False
    if pole.symbols == {name}:  # `poles` has shown its zeros to be thin
        return True
    is_entire = is_analytic(Calculus({**algebra.domain, name: COMPLEX}), pole)
    with suppress(Unsettled):
        for _ in range(3):
            values = (pole, substitute(pole, {name: ZERO})) if is_entire else (pole,)
            if any(algebra.is_nonzero(value) and is_defined(algebra, value) for value in values):
                return True
            pole = differentiate(pole, name, real=span.real)
    return False


def _may_jump(algebra: Algebra, node: Expr, name: str) -> bool:
    """Whether the node's own function may be discontinuous in this symbol."""
    if node.op in BINDERS:
        return not is_continuous_binder(algebra, node)
    if not node.args or node.op == "abs" or is_continuous(algebra, node):
        return False
    if (own_cuts := cuts(algebra, node)) is None:
        return True
    near = [z for z in own_cuts if not is_off_cut(algebra, z)]
    if near and (node.op in NOT_ANALYTIC or not is_continuous_along_cuts(algebra, node, frozenset({name}))):
        return True
    # On a cut in the plane of a symbol, the value is the limit from one side. Along a line, it need not be.
    return any((contains(z, NOT_ANALYTIC) or algebra.domain[name].real) and not algebra.span(z).real for z in near)


def _may_be_kink(goal: Goal, pole: Expr) -> bool:
    """Whether the pole is a branch point of a differentiated function, where the derivative need not exist."""
    nodes = [written.unmarked(node) for each in _derivatives_with(goal, pole) for node in each.varying_nodes]
    branch_points = [cuts(goal.algebra, node) for node in nodes]
    known = tuple(z for own in branch_points for z in own or ())
    return None in branch_points or Punctured(goal.domain, known).is_nonzero(pole)
