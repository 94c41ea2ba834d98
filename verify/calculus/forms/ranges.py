"""The range of a bound variable, whose ends may hold symbols, and what an expression is on it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from emproof.verify.algebra import spans
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import generic_points
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.regularity import is_analytic_at, is_continuous, singularities, zero_only_with
from emproof.verify.algebra.signs import ABOVE_ZERO, ANY_SIGN, AT_LEAST_ZERO, multiply_signs
from emproof.verify.calculus.forms.walks import outer_nodes
from emproof.verify.errors import Unsettled
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import COMPLEX, POSITIVE, REAL, Span
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, infinite_sign, substitute, walk, with_other_variable

Closed = tuple[bool, bool]  # whether the low end belongs to the range, and the high end
OPEN, CLOSED = (False, False), (True, True)
View = tuple[Algebra, Expr]  # the variable takes all its values as that expression does on that domain
_SAMPLES, _SAMPLE_BITS = 3, 53
_OVER_A_RANGE = ("integrate", "summation", "product")


@dataclass(frozen=True)
class Range:
    """From `low` to `high`, at every point of the domain of `algebra`, which lacks the variable."""

    variable: Expr
    low: Expr
    high: Expr
    algebra: Algebra
    whole: bool = False
    _views: dict[Closed, list[View]] = field(default_factory=dict, init=False, compare=False)

    @staticmethod
    def of(binder: Expr, algebra: Algebra) -> tuple[Expr, Range]:
        """The body and the range of an integral or a sum. Its variable shares its name with no other, free or bound."""
        inner = (node.args[1].name for node in walk(binder.args[0]) if node.op in BINDERS)
        body, variable, low, high = with_other_variable(binder, {*algebra.domain, *binder.symbols, *inner}).args
        return body, Range(variable, low, high, algebra, binder.op in ("summation", "product"))

    @property
    def name(self) -> str:
        return self.variable.name

    @property
    def finite_ends(self) -> list[Expr]:
        return [end for end in (self.low, self.high) if not infinite_sign(end)]

    @property
    def is_finite(self) -> bool:
        return len(self.finite_ends) == 2

    @cached_property
    def is_real(self) -> bool:
        return all(self.algebra.span(end).real for end in self.finite_ends)

    @cached_property
    def inside(self) -> Algebra:
        """The algebra on a domain that holds all values of the variable. For an integral those leave out the ends."""
        return self.views(CLOSED if self.whole else OPEN)[0][0]

    def between(self, low: Expr, high: Expr) -> Range:
        return Range(self.variable, low, high, self.algebra, self.whole)

    def at(self, expr: Expr, value: Expr) -> Expr:
        return substitute(expr, {self.name: value})

    def order(self, first: Expr, second: Expr) -> frozenset[int]:
        """The signs that `first - second` may take, where either may be infinite."""
        if infinite_sign(first) or infinite_sign(second):
            return frozenset({max(-1, min(1, infinite_sign(first) - infinite_sign(second)))})
        return self.algebra.signs(first - second) or frozenset({-1, 0, 1})

    def views(self, closed: Closed) -> list[View]:
        """Ways to run through the range: the variable in a span that holds it, then distances from the ends."""
        if closed not in self._views:
            found = [(self._hull(closed), self.variable), *self._from_the_ends(closed)]
            self._views[closed] = [(self.algebra.with_symbol(self.name, span), value) for span, value in found]
        return self._views[closed]

    def _hull(self, closed: Closed) -> Span:
        if not self.is_real:
            return COMPLEX
        reached = []
        for end, belongs in zip((self.low, self.high), closed, strict=True):
            extremes = [spans.End(end, True)] * 2 if infinite_sign(end) else spans.ends(self.algebra.span(end))
            reached += [spans.End(at, is_open or not belongs) for at, is_open in extremes]
        return replace(spans.between(reached[0], reached[-1]), integer=True) if self.whole else spans.hull(reached)

    def _from_the_ends(self, closed: Closed) -> Iterator[tuple[Span, Expr]]:
        """A span holds no relation between symbols, so symbolic ends need the distance from them."""
        if not any(end.symbols for end in self.finite_ends) and self.is_real:
            return
        if self.is_finite and not self.whole:
            share = Span(low=ZERO, high=ONE, low_open=not closed[0], high_open=not closed[1])
            yield share, self.low + (self.high - self.low) * self.variable
            return
        direction = -1 if infinite_sign(self.low) > 0 or infinite_sign(self.high) < 0 else 1
        for end, inward, belongs in ((self.low, direction, closed[0]), (self.high, -direction, closed[1])):
            if not infinite_sign(end):
                yield Span(integer=self.whole, low=ZERO, low_open=not belongs), end + inward * self.variable

    def shows(self, fact: Callable[[Algebra, Expr], bool], expr: Expr, closed: Closed = OPEN) -> bool:
        """Whether `fact` is shown of `expr` for all values of the variable."""
        for algebra, value in self.views(closed):
            try:
                if fact(algebra, self.at(expr, value)):
                    return True
            except Unsettled:
                continue
        return False

    def varying_nodes(self, expr: Expr) -> list[Expr]:
        """The nodes that hold the variable, without the insides of binders."""
        return outer_nodes(expr, self.name)

    def constant_parts(self, expr: Expr) -> list[Expr]:
        """The largest subtrees without the variable, and the finite ends."""
        operands = (arg for node in self.varying_nodes(expr) if node.op not in BINDERS for arg in node.args)
        return [*dict.fromkeys(part for part in (expr, *operands) if self.name not in part.symbols), *self.finite_ends]

    def defines(self, expr: Expr, closed: Closed) -> bool:
        """Whether `expr` has a value all over the range, wherever its constant parts have one."""
        return all(self.shows(has_no_singularity, node, closed) for node in self.varying_nodes(expr))

    def has_continuous(self, expr: Expr, closed: Closed) -> bool:
        if not self.is_real:
            return self.has_smooth(expr, CLOSED)
        return self.defines(expr, closed) and self.shows(is_continuous, expr, closed)

    def has_smooth(self, expr: Expr, closed: Closed) -> bool:
        """Whether it is defined and has the derivative that the rules give."""
        fact = _is_smooth_on_a_line if self.is_real else is_analytic_at
        return all(
            node.op not in BINDERS and self.shows(fact, node, closed)
            for node in self.varying_nodes(expr)
            if node.op not in ("symbol", "add", "mul", "neg")
        )

    def seems_to_converge(self, body: Expr) -> bool:
        """Whether balls enclose the integral or sum at a few points. This only says where to spend more effort."""
        binder = Expr("summation" if self.whole else "integrate", (body, self.variable, self.low, self.high))
        points = generic_points({name: self.algebra.domain[name] for name in binder.symbols}, _SAMPLES)
        return all(self.algebra.ball(substitute(binder, point), {}, _SAMPLE_BITS).is_finite() for point in points)

    def is_forward(self) -> bool:
        """Whether the ends of a sum are whole, and the high one is at most one below the low one."""
        if infinite_sign(self.low) > 0 or infinite_sign(self.high) < 0:
            return False
        whole = all(self.algebra.span(end).integer for end in self.finite_ends)
        return whole and (not self.is_finite or self.algebra.holds(self.high - self.low + 1, AT_LEAST_ZERO))


def has_no_singularity(algebra: Algebra, node: Expr) -> bool:
    if node.op in BINDERS:
        return is_defined(algebra, node)
    return all(map(algebra.is_nonzero, singularities(algebra, node)))


def _is_smooth_on_a_line(algebra: Algebra, node: Expr) -> bool:
    """Whether it is analytic there, or its argument runs along the cut without reaching the branch point."""
    function = record_of(node)
    has_plain_cut = function.along_cuts is not None and function.cuts.get("") == "x"
    if has_plain_cut and algebra.is_positive(-node.args[function.argument]):
        return has_no_singularity(algebra, node)
    return is_analytic_at(algebra, node)


def conditions_of_existence(binder: Expr, algebra: Algebra) -> list[Expr]:
    """Expressions such that an integral or a sum exists wherever they are defined. Raises Unsettled."""
    if binder.op in _OVER_A_RANGE:
        body, bounds = Range.of(binder, algebra)
        if bounds.is_finite and bounds.whole and bounds.is_forward():
            divisors = [each for node in bounds.varying_nodes(body) for each in _constant_divisors(node, bounds)]
            return [*bounds.constant_parts(body), *(ONE / divisor for divisor in divisors)]
        if bounds.is_finite and not bounds.whole and bounds.has_continuous(body, CLOSED):
            return bounds.constant_parts(body)
    raise Unsettled(f"it is not shown that {binder} is defined")


def _constant_divisors(node: Expr, bounds: Range) -> list[Expr]:
    """Expressions without the index, off whose zeros the node is defined in all terms: z for log(z*k) from k = 1.

    Raises Unsettled.
    """
    if bounds.shows(has_no_singularity, node, CLOSED):
        return []
    if node.op in BINDERS:
        raise Unsettled(f"it is not shown that {node} is defined")
    found, pending = [], list(singularities(bounds.inside, node))
    while pending:
        divisor = pending.pop()
        if bounds.name not in divisor.symbols:
            found.append(divisor)
        elif not bounds.shows(Algebra.is_nonzero, divisor, CLOSED):
            if (operands := zero_only_with(divisor)) is None:
                raise Unsettled(f"it is not shown that {node} is defined")
            pending += operands
    return found


def binder_span(binder: Expr, algebra: Algebra) -> Span:
    """An integral or a sum of a real body is real where it exists, and over a forward range it keeps a sign."""
    if binder.op not in _OVER_A_RANGE:
        return REAL if binder.op in ("root", "maximum", "minimum") else COMPLEX
    body, bounds = Range.of(binder, algebra)
    if not bounds.is_real or (bounds.whole and not bounds.is_forward()):
        return COMPLEX
    if not bounds.shows(lambda inner, expr: inner.span(expr).real, body, CLOSED if bounds.whole else OPEN):
        return COMPLEX
    if binder.op == "product":
        return POSITIVE if bounds.is_finite and bounds.inside.span_signs(body) == ABOVE_ZERO else REAL
    signs, direction = bounds.inside.span_signs(body) or ANY_SIGN, bounds.order(bounds.high, bounds.low)
    if bounds.whole:
        direction = ABOVE_ZERO if direction <= AT_LEAST_ZERO else AT_LEAST_ZERO
    return spans.signs_span(multiply_signs(signs, direction))
