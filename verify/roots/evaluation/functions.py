"""What the search takes from a function's record, for any function that is not one of its primitives."""

from emproof.verify.errors import InputError
from emproof.verify.functions.expand import expand
from emproof.verify.functions.formulas import cases, each_at, formula_at, holds
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import Expr, call
from emproof.verify.recheck.symbolic.primitives import PRIMITIVES, definition, to_primitives
from emproof.verify.recheck.symbolic.trees import quoted, varying_nodes


def _lies_in(expr: Expr, span: Span) -> bool:
    """True if the expression is a plain number that lies in the span."""
    value = expr.rational
    if value is None or (span.integer and value.denominator != 1):
        return False
    for end, is_open, sign in ((span.low, span.low_open, 1), (span.high, span.high_open, -1)):
        if end is not None and (end.rational is None or sign * (value - end.rational) < 0):
            return False
        if end is not None and is_open and value == end.rational:
            return False
    return True


def _form(node: Expr) -> Expr | None:
    """The first of the record's forms that applies. What it `needs` may fail at single points, as poles do."""
    for form in record_of(node).forms:
        if holds(node, form.where, _lies_in) and all(n.symbols or n.rational for n in each_at(node, form.needs)):
            if form.formula is None:
                return None
            if found := formula_at(node, form.formula):
                return expand(found)
    return None


def _poles(node: Expr) -> list[Expr] | None:
    """Functions whose zeros include the node's poles, or None if its record knows none."""
    known = next(cases(node, record_of(node).poles, _lies_in), None)
    return None if known is None else [part for part in each_at(node, known.formulas) if part.symbols]


def _simpler(node: Expr) -> Expr | None:
    """A form of the node in primitives, which shows its poles and cuts; None if it is entire or has no such form."""
    record, poles = record_of(node), _poles(node)
    if not record.cuts:
        raise InputError(f"{quoted(node)} is not analytic in {min(node.symbols)}, so its zeros cannot be counted")
    if poles == [] and next(cases(node, record.cuts, _lies_in), None) == "":
        return None
    if form := _form(node):
        new = set(varying_nodes(form)).difference(varying_nodes(node)[:-1])
        if poles is None or all(part.op in PRIMITIVES or definition(part) for part in new):
            return form
    if poles is None:
        raise InputError(f"{quoted(node)}: the poles of {node.op} are not known for these operands")
    return None


def in_primitives(source: Expr) -> Expr:
    return to_primitives(source, _simpler)


def possible_poles(function: Expr) -> list[tuple[Expr, Expr]]:
    """Each node that is no primitive, with functions that vanish wherever it has a pole."""
    return [
        (node, in_primitives(call("rgamma", *place.args) if place.op == "gamma" else expand(place)))
        for node in varying_nodes(function)
        if node.op not in PRIMITIVES
        for place in _poles(node) or ()
    ]


def is_real_for_real(node: Expr) -> bool:
    """Whether the function is real for real operands off its cuts. One with a constant on a cut is refused later."""
    return record_of(node).conjugate == node.op
