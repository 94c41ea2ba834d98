"""The zero test by a differential equation.

For generic parameters, the equation and the initial values make the difference zero near one point. Continuity carries
that to all parameters, and the identity theorem to the whole domain.
"""

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import open_part
from emproof.verify.budget import Spent
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.forms.walks import replaced
from emproof.verify.calculus.holonomic import continuation, taylor
from emproof.verify.calculus.holonomic.closure import Unknowns, annihilator, with_unknowns
from emproof.verify.calculus.holonomic.convergence import terms_that_count
from emproof.verify.calculus.holonomic.generic import Generic
from emproof.verify.calculus.holonomic.operators import Equation, NoEquation, Operator
from emproof.verify.calculus.holonomic.telescoping import Telescoping
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import ONE, ZERO, Expr, contains, outermost_binders, substitute
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.methods.holonomic.draft import Draft
from emproof.verify.prover.subgoals import Prover

NAME = "differential equation"


def prove(goal: Goal, name: str, prover: Prover) -> Proof:
    """Proves the goal by an equation in this symbol. Raises Unsettled."""
    span, telescoping = goal.domain[name], Telescoping(Operator(name, is_shift=False))
    opened = open_part({name: span})[name]
    if contains(goal.difference, ("derivative",)) or not (opened.low_open and opened.high_open):
        raise NoEquation(f"{name} has one value, or the order of a derivative is a symbol")
    failure = Unsettled("no point was tried")
    for point in dict.fromkeys(filter(None, (ZERO, ONE, span.low, span.high))):
        try:
            return _from_point(Draft(goal, prover, Generic(prover.budget, {name})), point, telescoping)
        except (NoEquation, Spent):
            raise
        except Unsettled as error:
            failure = error
    raise failure


def _from_point(draft: Draft, point: Expr, telescoping: Telescoping) -> Proof:
    goal, generic, operator = draft.goal, draft.generic, telescoping.operator
    name, span = operator.name, continuation.hull(goal.domain[operator.name], point)
    whole, near = (Algebra({**goal.domain, name: own}) for own in (span, continuation.beside(span, point)))
    plain = draft.standardised(goal.difference, whole)
    difference = continuation.numerator(plain, name, whole)
    continuation.check_continuation(difference, name, point, whole, generic)
    for binder in outermost_binders(plain):
        draft.require_existence(binder, whole, {name})
        body, bounds = Range.of(binder, whole)
        if bounds.whole and name in binder.symbols:
            if bounds.is_finite:
                raise NoEquation("a finite sum is left to its recurrence")
            terms_that_count(body, bounds.name, name, point, 0, whole, generic)
    unknowns = Unknowns(operator)
    values = {binder: _unknown(binder, unknowns, near, telescoping, draft) for binder in outermost_binders(difference)}
    placeholders = dict(zip(values, unknowns.new(len(values)), strict=True))
    at_point = substitute(replaced(difference, placeholders), {name: point})
    generic.parts.append((with_unknowns(whole, at_point), at_point))
    abstract = unknowns.for_open_functions(replaced(difference, values), near)
    equation = annihilator(unknowns.derivatives(abstract), operator, near, generic)
    subject = "y = left - right" if difference is plain else "y = left - right, times its divisors,"
    draft.note_equation(equation, subject, f"near {name} = {point}, and is analytic there")
    _check_initial_values(draft, difference, equation, point, whole)
    generic.lemmas.add(continuation.IDENTITY_THEOREM)
    return draft.finished(NAME)


def _unknown(binder: Expr, unknowns: Unknowns, near: Algebra, telescoping: Telescoping, draft: Draft) -> Expr:
    """An unknown function in place of the binder, which solves the binder's equation."""
    if unknowns.operator.name not in binder.symbols:
        return unknowns.new(1)[0]
    found = telescoping.equation(binder, near, draft.generic)
    draft.note_certificate(binder, found, near)
    return unknowns.solution(found.equation)


def _check_initial_values(draft: Draft, difference: Expr, equation: Equation, point: Expr, whole: Algebra) -> None:
    name = equation.operator.name
    values = {
        "y" + "'" * order + f"({point})": taylor.derivative_at(difference, name, point, order, whole, draft.generic)
        for order in taylor.free_orders(equation, point, whole, draft.generic)
    }
    others = {other: span for other, span in draft.goal.domain.items() if other != name}
    draft.check_values(values, others, "none is needed: no other solution is analytic there")
