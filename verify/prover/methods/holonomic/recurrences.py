"""The zero test by a recurrence: an induction, from where its leading coefficient is no longer zero."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

from emproof.verify.algebra.facts import Algebra
from emproof.verify.budget import Spent
from emproof.verify.calculus.forms.polynomials import linear, padded
from emproof.verify.calculus.forms.walks import replaced
from emproof.verify.calculus.holonomic import high_derivatives
from emproof.verify.calculus.holonomic.closure import Unknowns, annihilator, with_unknowns
from emproof.verify.calculus.holonomic.generic import Generic
from emproof.verify.calculus.holonomic.operators import Equation, NoEquation, Operator, counting_from
from emproof.verify.calculus.holonomic.telescoping import Telescoping
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import Expr, contains, fresh_symbol, outermost_binders, substitute, symbol, wrap
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.methods.holonomic.draft import Draft
from emproof.verify.prover.subgoals import Prover

NAME = "recurrence"
_DELAYS = (0, 1, 2, 5)  # how long after the first value the recurrence may start

Sequence = Callable[[int], Expr]


def prove(goal: Goal, name: str, prover: Prover) -> Proof:
    """Proves the goal by a recurrence in this symbol. Raises Unsettled."""
    draft = Draft(goal, prover, Generic(prover.budget))
    for value, first in _progressions(goal, name):
        subject = "y = left - right" if value is symbol(name) else f"y = left - right, with {value} for {name},"
        draft.renumbering = _inverse(value, name, goal.algebra)
        _by_induction(draft, substitute(goal.difference, {name: value}), name, first, subject)
        _extend_exceptions(draft, name, first)
    return draft.finished(NAME)


def _inverse(value: Expr, name: str, algebra: Algebra) -> dict[str, Expr]:
    """The substitution that undoes that of a linear `value` for the symbol."""
    start, step = padded(value, name, algebra, 1)
    return {} if value is symbol(name) else {name: (symbol(name) - start) / step}


def _extend_exceptions(draft: Draft, name: str, first: int) -> None:
    """An exception at one order breaks the induction for all later ones, so that order becomes a symbol of its own."""
    domain = draft.goal.domain
    order = fresh_symbol(name, draft.goal.difference, *map(symbol, domain))
    draft.generic.exceptions = {substitute(each, {name: order}): None for each in draft.generic.exceptions}
    if any(order.name in each.symbols for each in draft.generic.exceptions):
        draft.goal = replace(draft.goal, domain=counting_from(first, order.name, domain).domain)


def _progressions(goal: Goal, name: str) -> list[tuple[Expr, int]]:
    """Expressions in the symbol, each with its first value, that run through the whole span, and perhaps past it."""
    n, span = symbol(name), goal.domain[name]
    low, high = (None if end is None else end.integer for end in (span.low, span.high))
    rays = [(n, 0), (-n, 1)]
    if low is not None:
        rays = [(n, low)]
    elif high is not None:
        rays = [(-n, -high)]
    ends = (end for node in outermost_binders(goal.difference) for end in node.args[2:] if name in end.symbols)
    if not any(contains(end, ("floor",)) for end in ends):
        return rays
    return [(substitute(ray, {name: 2 * n + odd}), (first + 1 - odd) // 2) for ray, first in rays for odd in (0, 1)]


def _by_induction(draft: Draft, written: Expr, name: str, first: int, subject: str) -> None:
    whole, generic = counting_from(first, name, draft.goal.domain), draft.generic
    difference, telescoping = draft.standardised(written, whole), Telescoping(Operator(name, is_shift=True))
    _check_existence(draft, difference, whole)
    for delay in _DELAYS:
        trial = replace(draft, generic=generic.trial(), steps=[])
        try:
            equation = _equation(trial, difference, counting_from(first + delay, name, whole.domain), telescoping)
            break
        except (NoEquation, Spent):
            raise
        except Unsettled:
            continue
    else:
        raise Unsettled("the recurrence may break down at some order")
    generic.exceptions |= trial.generic.exceptions
    generic.lemmas |= trial.generic.lemmas
    draft.steps += trial.steps
    draft.note_equation(equation, subject, f"for {name} >= {first + delay}")
    others = {other: span for other, span in draft.goal.domain.items() if other != name}
    values = {}
    for index in range(first, first + delay + equation.order):
        value = substitute(written, {name: wrap(index)})
        derivatives = (node for node in outermost_binders(value) if node.op == "derivative")
        values[f"y({index})"] = replaced(value, {d: high_derivatives.written_out(d, whole) for d in derivatives})
    draft.check_values(values, others, "none is needed")


def _check_existence(draft: Draft, difference: Expr, whole: Algebra) -> None:
    binders = outermost_binders(difference)
    for binder in binders:
        if binder.op == "derivative":
            found = high_derivatives.where_not_analytic(binder, whole, draft.generic)
            poles, cuts = ([draft.as_stated(expr) for expr in exprs] for exprs in found)
            draft.poles += poles
            draft.left_out += [*(f"{pole} = 0" for pole in poles), *(f"arg({z}) = pi" for z in cuts)]
        else:
            draft.require_existence(binder, whole, set())
    draft.generic.defined(difference, whole)
    unknowns = Unknowns(Operator("", is_shift=True)).new(len(binders))
    rest = replaced(difference, dict(zip(binders, unknowns, strict=True)))
    draft.generic.parts.append((with_unknowns(whole, rest), rest))


def _equation(draft: Draft, difference: Expr, algebra: Algebra, telescoping: Telescoping) -> Equation:
    operator = telescoping.operator
    unknowns, binders = Unknowns(operator), outermost_binders(difference)
    places = dict(zip(binders, unknowns.new(len(binders)), strict=True))
    varying = [binder for binder in binders if operator.name in binder.symbols]
    sequences = _of_derivatives(draft, [node for node in varying if node.op == "derivative"], unknowns, algebra)
    for binder in (node for node in varying if node.op != "derivative"):
        found = telescoping.equation(binder, algebra, draft.generic)
        draft.note_certificate(binder, found, algebra)
        sequences[binder] = unknowns.sequence(found.equation, symbol(operator.name))
    abstract = replaced(difference, places)

    def shifts() -> Iterator[Expr]:
        for step in count():
            members = {places[binder].name: sequence(step) for binder, sequence in sequences.items()}
            yield substitute(operator.shifted(abstract, step), members)

    equation = annihilator(shifts(), operator, algebra, draft.generic)
    draft.generic.nonzero(equation.coefficients[-1], algebra)
    return equation


def _of_derivatives(draft: Draft, nodes: list[Expr], unknowns: Unknowns, algebra: Algebra) -> dict[Expr, Sequence]:
    """A sequence of unknowns for each derivative. Those of one function at one point share theirs."""
    name, sequences = unknowns.operator.name, dict[Expr, Sequence]()
    while pending := [node for node in nodes if node not in sequences]:
        body, variable, point, order = pending[0].args
        line = linear(order, name, algebra)
        if name in (body.symbols | point.symbols) or line is None or (rate := line[1].integer or 0) <= 0:
            raise NoEquation(f"{pending[0]} is no sequence of derivatives")
        alike = (node for node in pending if node.args[:3] == (body, variable, point))
        offsets = {node: gap for node in alike if (gap := algebra.simplify(node.args[3] - order).integer) is not None}
        lowest = min(offsets, key=offsets.__getitem__)
        own, recurrence = high_derivatives.recurrence(lowest, algebra, draft.generic)
        member = unknowns.sequence(recurrence, lowest.args[3])
        sequences |= {node: _every(member, gap - offsets[lowest], rate) for node, gap in offsets.items()}
        text = f"f = {substitute(body, {variable.name: symbol(own.operator.name)})} solves {own.left_text('f')} = 0"
        draft.note("certificate", f"{text}, and Leibniz's rule links its derivatives")
    return sequences


def _every(sequence: Sequence, first: int, rate: int) -> Sequence:
    return lambda step: sequence(first + rate * step)
