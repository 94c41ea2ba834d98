"""Where a formula is hard for doubles: its zeros, poles, removable points and cuts, found by Newton's method.

These points only steer the search, so nothing here needs a proof.
"""

from collections.abc import Iterator
from typing import NamedTuple

from flint import acb, ctx

from emproof.verify.accuracy.axes import Number, Point
from emproof.verify.accuracy.reference import Reference
from emproof.verify.calculus.enclosures import evaluate
from emproof.verify.errors import InputError
from emproof.verify.functions.expand import expand
from emproof.verify.functions.formulas import each_at
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import BINDERS, PI, Expr, call, contains, walk
from emproof.verify.threads import one_at_a_time

_BITS = 320
_STEP_BITS = 80  # of the differences that stand for derivatives
_SETTLED_BITS = 56
_MAX_STEPS = 12
_ALONG_CUT = (1, 7)  # points of (-oo, 0] on which a cut's formula is solved, beside its branch point


class ZeroSearch(NamedTuple):
    """A search for a zero of `expr`, from `start` along one axis."""

    expr: Expr
    axis: int
    start: Point


def critical_expressions(reference: Reference) -> list[Expr]:
    """Expressions whose zeros are the special points. Those of poles and cuts come first."""
    nodes = [node for node in walk(reference.expr) if node.args and node.symbols and node.op not in BINDERS]
    found = [expr for node in nodes for expr in _singularities(node)]
    found += [reference.expr, *(gap for _, gap in reference.hypotheses)]
    found += [node for node in nodes if node.op == "add"]  # its terms cancel
    found += [arg for node in nodes if node.op not in ("add", "mul", "neg") for arg in node.args]
    usable = (expr for expr in found if expr.symbols and expr.symbols <= set(reference.names))
    return [expr for expr in dict.fromkeys(usable) if not contains(expr, BINDERS)]


def _singularities(node: Expr) -> Iterator[Expr]:
    """Expressions that vanish at its poles and cuts. The record's conditions are ignored: a false one costs little."""
    record = record_of(node)
    for poles in record.poles.values():
        for expr in each_at(node, poles.formulas):
            yield call("sin", PI * expr.args[0]) if expr.op == "gamma" else expand(expr)
    is_whole_power = node.op == "pow" and node.args[1].integer is not None
    for cuts in () if is_whole_power else (*record.cuts.values(), record.real_cuts or ""):
        for expr in map(expand, each_at(node, cuts)):
            yield from (expr, *(expr + depth for depth in _ALONG_CUT))


@one_at_a_time()
def zero_from(reference: Reference, search: ZeroSearch) -> Number | None:
    """By Schröder's form of Newton's method, which is as quick at a multiple zero, and finds poles too."""
    axis, balls = reference.axes[search.axis], reference.balls(search.start)
    place = balls[axis.name]
    with ctx.workprec(_BITS):
        for _ in range(_MAX_STEPS):
            size = abs(place).mid() + 2.0**-_STEP_BITS
            step = size * 2.0**-_STEP_BITS
            try:
                below, here, above = (
                    evaluate(search.expr, balls | {axis.name: place + side * step}, _BITS).mid() for side in (-1, 0, 1)
                )
            except InputError:
                return None
            slope, curvature = (above - below) / (2 * step), (above - 2 * here + below) / step**2
            move = here * slope / (slope**2 - here * curvature)
            if not move.is_finite():
                break
            place = (place - (move if axis.kind is complex else move.real)).mid()
            if abs(move) < size * 2.0**-_SETTLED_BITS:
                break
            if not abs(place) < 1e6 * (size + 1):
                return None
    return axis.admitted(_rounded(place))


def _rounded(place: acb) -> complex:
    """As doubles, with a negligible part made exactly zero, since users' code often has a branch for just that."""
    number = complex(place)
    noise = max(abs(number.real) * 1e-20, abs(number.imag) * 1e-20, 1e-30)
    return complex(*(part if abs(part) > noise else 0.0 for part in (number.real, number.imag)))
