"""An integral or a sum whose closed form has exceptions: those values of its symbols are cases of their own.

The poles of the statement need no case, since it says nothing there.
"""

from collections.abc import Iterator
from dataclasses import replace

from emproof.verify.algebra.points import contains_value, first_integers
from emproof.verify.algebra.poles import poles
from emproof.verify.calculus.forms.binders import outermost
from emproof.verify.calculus.forms.punctured import Punctured, denominators
from emproof.verify.calculus.resolve import resolve
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import ONE, ZERO, Expr, substitute
from emproof.verify.prover.establish import establish
from emproof.verify.prover.goal import Goal, Proof

NAME = "exceptional values"
_MAX_WHOLE_VALUES = 24
_MAX_SYMBOLS = 3


def attempt(goal: Goal) -> Proof | None:
    binders = outermost(goal.difference)
    if not any(binder.symbols for binder in binders):
        return None
    divisors = denominators(goal.algebra, goal.left, goal.right)
    names = sorted(
        {name for binder in binders for name in binder.symbols}, key=lambda n: (not goal.domain[n].integer, n)
    )
    proofs = _prove(goal, divisors, names[:_MAX_SYMBOLS], resolved=not divisors)
    if proofs is None:
        return None
    goal.algebra.convergent.update(binders)
    methods = dict.fromkeys(name for proof in proofs for name in proof.method.split(", "))
    return Proof(", ".join([NAME, *methods]), frozenset().union(*(proof.lemmas for proof in proofs)))


def _prove(goal: Goal, divisors: tuple[Expr, ...], names: list[str], *, resolved: bool = False) -> list[Proof] | None:
    """Where no divisor is zero. Each case is proved only after all its binders have closed forms, and so exist."""
    if any(map(goal.algebra.is_zero, divisors)):
        return []
    if not resolved:
        algebra = Punctured(goal.domain, tuple(divisor for divisor in divisors if divisor.symbols))
        closed = {binder: resolve(binder, algebra) for binder in outermost(goal.difference)}
        if not any(outermost(value) for value in closed.values()):
            return _closed_case(goal, algebra, list(closed.values()))
    for index, name in enumerate(names):
        if cases := list(_cases(goal, divisors, name)):
            proofs: list[Proof] = []
            for case, own in cases:
                if (found := _prove(case, own, names[index + 1 :])) is None:
                    return None
                proofs += found
            return proofs
    return None


def _closed_case(goal: Goal, algebra: Punctured, values: list[Expr]) -> list[Proof] | None:
    try:
        if poles(algebra, *values):
            return None
    except Unsettled:
        return None
    proof = establish(replace(goal, left=resolve(goal.left, algebra), right=resolve(goal.right, algebra), guard=None))
    return None if proof is None else [Proof(proof.method, proof.lemmas | algebra.lemmas)]


def _cases(goal: Goal, divisors: tuple[Expr, ...], name: str) -> Iterator[tuple[Goal, tuple[Expr, ...]]]:
    """The ranges first, since they are the likeliest to fail."""
    span = goal.domain[name]
    points = _special_values(span)
    if not points:
        return
    if not span.real:
        yield goal, (*divisors, Expr("symbol", value=name))
    for piece in _pieces(span, points) if span.real else ():
        yield replace(goal, domain={**goal.domain, name: piece}), divisors
    for point in points:
        left, right, *own = (substitute(expr, {name: point}) for expr in (goal.left, goal.right, *divisors))
        yield replace(goal, left=left, right=right, guard=None), tuple(own)


def _special_values(span: Span) -> list[Expr]:
    """In order."""
    if not span.real:
        return [ZERO]
    if span.integer and len(values := first_integers(span, _MAX_WHOLE_VALUES + 1)) <= _MAX_WHOLE_VALUES:
        return sorted(values, key=lambda value: value.integer or 0)
    inner = [
        value for value in (-ONE, ZERO, ONE) if contains_value(replace(span, low_open=True, high_open=True), value)
    ]
    ends = [
        [end] if end is not None and not is_open else []
        for end, is_open in ((span.low, span.low_open), (span.high, span.high_open))
    ]
    return list(dict.fromkeys([*ends[0], *inner, *ends[1]]))


def _pieces(span: Span, points: list[Expr]) -> Iterator[Span]:
    """What is left of a real span without these points of it."""
    ends = list(dict.fromkeys([span.low, *points]))
    for low, high in zip(ends, [*ends[1:], span.high], strict=True):
        if low is high:
            continue
        if not span.integer:
            yield Span(low=low, high=high)
        elif low is None or high is None or (high - low).integer != 1:
            yield Span(True, True, low and low + 1, high and high - 1, low is None, high is None)
