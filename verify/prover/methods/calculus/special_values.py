"""An integral or a sum whose closed form has exceptions: those values of its symbols are cases of their own.

The poles of the statement need no case, since it says nothing there.
"""

from collections.abc import Iterator
from dataclasses import replace

from emproof.verify.algebra.points import first_integers
from emproof.verify.algebra.poles import poles
from emproof.verify.calculus.forms.binders import outermost
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.forms.punctured import Punctured, denominators
from emproof.verify.calculus.resolve import closed_form, resolve
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import ONE, ZERO, Expr, substitute, symbol
from emproof.verify.prover import splits
from emproof.verify.prover.goal import Case, Goal, Proof, joined
from emproof.verify.prover.subgoals import Prover

NAME = "exceptional values"
_MAX_WHOLE_VALUES = 24
_MAX_SYMBOLS = 3


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    binders = outermost(goal.difference)
    if not any(binder.symbols for binder in binders):
        return None
    divisors = denominators(goal.algebra, goal.left, goal.right)
    names = sorted(
        {name for binder in binders for name in binder.symbols}, key=lambda n: (not goal.domain[n].integer, n)
    )
    proofs = _prove(goal, divisors, names[:_MAX_SYMBOLS], prover, is_tried=not divisors)
    if proofs is None:
        return None
    methods = dict.fromkeys(name for proof in proofs for name in proof.method.split(", "))
    return replace(joined(", ".join([NAME, *methods]), *proofs), existing=frozenset(binders))


def _prove(
    goal: Goal, divisors: tuple[Expr, ...], names: list[str], prover: Prover, *, is_tried: bool = False
) -> list[Proof] | None:
    """Proves the goal where no divisor is zero. In each case all binders get closed forms, which shows that they exist.

    `is_tried` says that closed forms were sought for just this goal already.
    """
    if any(map(goal.algebra.is_zero, divisors)):
        return []
    if not is_tried:
        algebra = Punctured(goal.domain, tuple(divisor for divisor in divisors if divisor.symbols))
        closed = [closed_form(binder, algebra) for binder in outermost(goal.difference)]
        if not any(outermost(form.expr) for form in closed):
            return _closed_case(goal, algebra, closed, prover)
    for index, name in enumerate(names):
        if cases := list(_cases(goal, divisors, name)):
            proofs: list[Proof] = []
            for case, own in cases:
                if (found := _prove(case, own, names[index + 1 :], prover)) is None:
                    return None
                proofs += found
            return proofs
    return None


def _closed_case(goal: Goal, algebra: Punctured, forms: list[Cited], prover: Prover) -> list[Proof] | None:
    try:
        if poles(algebra, *(form.expr for form in forms)):
            return None
    except Unsettled:
        return None
    proof = prover.establish(
        replace(goal, left=resolve(goal.left, algebra), right=resolve(goal.right, algebra), guard=None)
    )
    return None if proof is None else [Proof(proof.method, proof.lemmas.union(*(form.lemmas for form in forms)))]


def _cases(goal: Goal, divisors: tuple[Expr, ...], name: str) -> Iterator[tuple[Goal, tuple[Expr, ...]]]:
    """Each case with its divisors. The ranges come first, since they are the likeliest to fail."""
    span = goal.domain[name]
    if span.real:
        cases = splits.at_points(goal, name, _special_values(span)) or []
    else:
        yield goal, (*divisors, symbol(name))
        cases = [Case(goal.domain, {name: ZERO})]
    for case in sorted(cases, key=lambda case: len(case.values)):
        yield case.of(replace(goal, guard=None)), tuple(substitute(divisor, case.values) for divisor in divisors)


def _special_values(span: Span) -> list[Expr]:
    if span.integer and len(values := first_integers(span, _MAX_WHOLE_VALUES + 1)) <= _MAX_WHOLE_VALUES:
        return values
    return [value for value in (span.low, -ONE, ZERO, ONE, span.high) if value is not None]
