"""An inequality on an unbounded range, from one period."""

from fractions import Fraction
from math import gcd, lcm

from emproof.verify.algebra.constants import constant_is_real, constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import contains_value
from emproof.verify.bounds.guesses import hull
from emproof.verify.functions.derivative import differentiate
from emproof.verify.functions.formulas import basic_form
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import BINDERS, PI, ZERO, Expr, I, contains
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.polynomials import is_polynomial
from emproof.verify.prover.subgoals import Prover, Result

NAME = "periodicity"
_MAX_HARMONIC = 1000


def attempt(goal: Goal, prover: Prover) -> Result:
    if not goal.is_symbolic_inequality or contains(goal.difference, BINDERS):
        return None
    spans = {}
    for name in sorted(goal.difference.symbols):
        span = goal.domain[name]
        is_unbounded = span.real and not span.integer and None in (span.low, span.high)
        if is_unbounded and (period := _period(goal.difference, name, goal.algebra)) is not None:
            spans[name] = _one_period(span, period)
    return prover.settle_all(NAME, [goal.substituted({}, spans)]) if spans else None


def _one_period(span: Span, period: Expr) -> Span:
    """One period inside the span. It is closed, so that it holds a copy of every point."""
    if span.low is None and span.high is None:
        start = -period / 2
    elif span.low is not None:
        start = period * (hull(span.low)[1] // hull(period)[0] + 1) if not contains_value(span, ZERO) else ZERO
    else:
        start = period * (hull(span.high or ZERO)[0] // hull(period)[1] - 2)
    return Span(low=start, high=start + period, low_open=False, high_open=False)


def _period(expr: Expr, name: str, algebra: Algebra) -> Expr | None:
    """A period of every node, so that the points where `expr` is undefined repeat too."""
    frequencies = _frequencies(expr, name, algebra)
    if not frequencies or not all(constant_is_real(f) and constant_sign(f) for f in frequencies):
        return None
    ratios = [algebra.simplify(frequency / frequencies[0]).rational for frequency in frequencies]
    known = [ratio for ratio in ratios if ratio is not None]
    unit = Fraction(gcd(*(r.numerator for r in known)), lcm(*(r.denominator for r in known)))
    if len(known) < len(ratios) or max(map(abs, known)) > _MAX_HARMONIC * unit:
        return None
    return algebra.simplify(2 * PI / (unit * frequencies[0] * (constant_sign(frequencies[0]) or 1)))


def _frequencies(node: Expr, name: str, algebra: Algebra) -> list[Expr] | None:
    """The frequencies of the sines and cosines that the symbol occurs in; None if it occurs elsewhere."""
    if name not in node.symbols:
        return []
    if node.op in ("sin", "cos", "exp") and is_polynomial(node.args[0], name):
        derivative = algebra.simplify(differentiate(node.args[0], name) / (I if node.op == "exp" else 1))
        return None if derivative.symbols else [derivative]
    if node.args and (form := basic_form(node)) and contains(form, ("sin", "cos")):
        return _frequencies(form, name, algebra)
    found: dict[Expr, None] = {}
    for arg in node.args:
        if (own := _frequencies(arg, name, algebra)) is None:
            return None
        found.update(dict.fromkeys(own))
    return list(found) or None
