"""What exact algebra can show about expressions on one domain."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, reduce
from typing import Self, TypeVar

from flint import acb

from emproof.verify.algebra import spans
from emproof.verify.algebra.constants import constant_is_real, constant_sign
from emproof.verify.algebra.convert import convert
from emproof.verify.algebra.field import Field, Undefined, Units, UnitsChanged
from emproof.verify.algebra.points import ball_at
from emproof.verify.algebra.polysigns import ratio_signs
from emproof.verify.algebra.regularity import zero_only_with
from emproof.verify.algebra.ring import Ratio, RingFull
from emproof.verify.algebra.signs import ABOVE_ZERO, ANY_SIGN, AT_LEAST_ZERO, NOT_ZERO, Signs, add_signs, multiply_signs
from emproof.verify.algebra.zeros import holds_everywhere, is_nowhere_zero, is_zero_everywhere
from emproof.verify.balls.evaluate import Values
from emproof.verify.errors import Unsettled
from emproof.verify.functions.enclosing import NAN
from emproof.verify.functions.formulas import at, holds, span_of, template
from emproof.verify.functions.table import NOT_ANALYTIC, record_of
from emproof.verify.language.domain import COMPLEX, REAL, Domain, Span
from emproof.verify.language.tree import BINDERS, PI, Expr, call, contains

Result = TypeVar("Result")

_FIRST_SIZE, _MAX_SIZE = 16, 1024
_MAX_RESTARTS = 60


def _convert_or_raise_undefined(field: Field, expr: Expr) -> Ratio:
    try:
        return convert(field, expr)
    except ZeroDivisionError:
        if holds_everywhere(field):
            raise Undefined from None
        raise Unsettled("it divides by zero, but for points that a rewriting has left out") from None


@cache
def _signs_of_function(name: str, sign: int) -> Signs | None:
    """The signs that a function of one operand may take, where that operand has this sign."""
    try:
        return spans.span_signs(spans.apply(name, [spans.signs_span(frozenset({sign}))]))
    except Unsettled:
        return None


class Algebra:
    """Every answer holds at each point of `domain` where the expression is defined. False means "not shown"."""

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self._learnt: dict[Expr, Span] = {}
        self._spans: dict[Expr, Span] = {}
        self._signs: dict[Expr, Signs | None] = {}

    # Integrals and sums are opaque here. `calculus.enclosures.Calculus` overrides these three.

    def enclose_binder(self, node: Expr, values: Values, analytic: frozenset[str]) -> acb:
        return NAN

    def binder_span(self, node: Expr) -> Span:
        return COMPLEX

    def conditions_of_existence(self, node: Expr) -> list[Expr]:
        """Expressions that, where they are defined, show that the integral or sum exists."""
        raise Unsettled(f"it is not shown that {node} exists")

    def on(self, domain: Domain) -> Self:
        """The same kind of algebra on another domain."""
        return type(self)(domain)

    def with_symbol(self, name: str, span: Span) -> Self:
        """The same facts, on a domain with one more symbol."""
        return self.on({**self.domain, name: span})

    def ball(self, expr: Expr, point: Mapping[str, Expr], prec: int) -> acb:
        return ball_at(expr, point, prec, self.enclose_binder)

    def learn(self, expr: Expr, signs: Signs) -> None:
        """Record that `expr` is real with these signs on the whole domain, which the caller has proved."""
        self._learnt[expr] = spans.clip(self.real_span(expr), spans.signs_span(signs))
        self._spans, self._signs = dict(self._learnt), {}

    def in_normal_form(
        self, expr: Expr, use: Callable[[Field, Ratio], Result], *, assuming: bool = True, for_zero: bool = False
    ) -> Result:
        """Apply `use` to the normal form, which holds where no polynomial in `field.assumed` is zero.

        Unless `assuming`, a function stays as it is where its form would add to those. `for_zero` says that the caller
        only asks whether the form is zero.
        Raises Undefined if `expr` is defined nowhere, and Unsettled if it is too large.
        """
        size, split = _FIRST_SIZE, contains(expr, NOT_ANALYTIC)
        units: Units = {}
        for _ in range(_MAX_RESTARTS):
            field = Field(self, size, units, split=split, assuming=assuming, for_zero=for_zero)
            try:
                return use(field, _convert_or_raise_undefined(field, expr))
            except UnitsChanged:
                continue
            except RingFull:
                if (size := 2 * size) > _MAX_SIZE:
                    break
        raise Unsettled("the normal form needs too many generators")

    def _attempt(
        self,
        expr: Expr,
        use: Callable[[Field, Ratio], Result],
        otherwise: Result,
        *,
        assuming: bool = True,
        for_zero: bool = False,
    ) -> Result:
        try:
            return self.in_normal_form(expr, use, assuming=assuming, for_zero=for_zero)
        except (Unsettled, ZeroDivisionError):
            return otherwise

    def is_zero(self, expr: Expr) -> bool:
        is_zero_if_assumed = False

        def test(field: Field, value: Ratio) -> bool:
            nonlocal is_zero_if_assumed
            is_zero_if_assumed = value.top.is_zero() and bool(field.assumed)
            return is_zero_everywhere(field, expr, value)

        if self._attempt(expr, test, False, for_zero=True):
            return True
        # A needless rewriting may have brought a divisor whose zeros cannot be covered, so try without those.
        return is_zero_if_assumed and self._attempt(expr, test, False, assuming=False, for_zero=True)

    def simplify(self, expr: Expr) -> Expr:
        """The normal form as an expression, equal to `expr` where that is defined; else `expr` itself."""
        return self._attempt(expr, lambda field, value: value.to_expr() if holds_everywhere(field) else expr, expr)

    def span(self, expr: Expr) -> Span:
        """Bounds by interval arithmetic alone, and whether `expr` is plainly real or whole."""
        if expr not in self._spans:
            try:
                self._spans[expr] = self._span(expr)
            except Unsettled:
                self._spans[expr] = COMPLEX
        return self._spans[expr]

    def _span(self, expr: Expr) -> Span:
        if not expr.symbols and not contains(expr, BINDERS):
            whole = expr.integer is not None or expr.op == "floor"
            return replace(spans.closed(expr, expr), integer=whole) if constant_is_real(expr) else COMPLEX
        if expr.op == "symbol":
            return self.domain.get(expr.name, COMPLEX)
        if expr.op in ("re", "im") and not self.span(expr.args[0]).real:
            return self._part_span(expr.op, expr.args[0])
        if expr.op in BINDERS:
            return self.binder_span(expr)
        operands = [self.span(arg) for arg in expr.args]
        span = spans.apply(expr.op, operands)
        if all(operand.real for operand in operands) and not any(fact.trend for fact in record_of(expr).ranges):
            span = self._narrowed_by_form(expr, span)
        return span

    def _narrowed_by_form(self, node: Expr, span: Span) -> Span:
        """Intersect `span` with that of the node's first form without I, such as sin(x)/cos(x) for tan(x)."""
        if node.op in spans.EXACT_RULES:
            return span
        for form in record_of(node).forms:
            if not isinstance(form.formula, str) or form.needs or contains(template(form.formula), ("I",)):
                continue
            if holds(node, form.where, lambda expr, bound: spans.is_inside(self.span(expr), bound)):
                other = self.span(at(node, template(form.formula)))
                if not other.real:
                    return span
                return spans.clip(other, span) if span.real else other
        return span

    def _part_span(self, part: str, expr: Expr) -> Span:
        """The span of the real or imaginary part of `expr`; `part` is "re" or "im"."""
        if expr.op in ("add", "neg"):
            return spans.apply(expr.op, [self.span(call(part, arg)) for arg in expr.args])
        if expr.op == "div" and self.span(expr.args[1]).real:
            return self.span(call(part, expr.args[0]) / expr.args[1])
        if expr.op == "mul" and len(expr.args) > 1:
            first, rest = expr.args[0], Expr("mul", expr.args[1:]) if expr.args[2:] else expr.args[1]
            a, b, c, d = (call(name, factor) for factor in (first, rest) for name in ("re", "im"))
            return self.span(a * c - b * d if part == "re" else a * d + b * c)
        return next((span_of(fact.values) for fact in record_of(expr).ranges if fact.part == part), REAL)

    def real_span(self, expr: Expr) -> Span:
        """The span of an expression that is known to be real, so that a root's or a logarithm's operand is >= 0."""
        span = self.span(expr)
        if not span.real and expr.op in ("sqrt", "log") and (operand := self.span(expr.args[0])).real:
            span = spans.apply(expr.op, [spans.clip(operand, spans.NONNEGATIVE)])
        return span if span.real else REAL

    def span_signs(self, expr: Expr) -> Signs | None:
        try:
            return spans.span_signs(self.span(expr))
        except Unsettled:
            return ANY_SIGN

    def signs(self, expr: Expr) -> Signs | None:
        """The signs that `expr` may take; None if it is not shown to be real."""
        if expr not in self._signs:
            self._signs[expr] = signs = self.span_signs(expr)  # a recursive call gets this answer
            for method in (self._signs_of_operands, self._signs_of_normal_form):
                if (signs is None or len(signs) > 1) and (found := method(expr)) is not None:
                    signs = found & (signs or ANY_SIGN)
                self._signs[expr] = signs
        return self._signs[expr]

    def holds(self, expr: Expr, allowed: Signs) -> bool:
        """Whether `expr` is real, with a sign in `allowed`."""
        answers = (ask(expr) for ask in (self.span_signs, self.signs))
        return any(signs is not None and signs <= allowed for signs in answers)

    def lies_in(self, expr: Expr, span: Span) -> bool:
        if span.integer and not self.span(expr).integer:
            return False
        if span.low is None and span.high is None:
            return span.integer or self.is_real(expr)
        if span.low is span.high and expr.symbols:
            return False  # rare, and costly to ask
        if span.low is not None and not self.holds(expr - span.low, ABOVE_ZERO if span.low_open else AT_LEAST_ZERO):
            return False
        return span.high is None or self.holds(span.high - expr, ABOVE_ZERO if span.high_open else AT_LEAST_ZERO)

    def is_positive(self, expr: Expr) -> bool:
        return self.holds(expr, ABOVE_ZERO)

    def is_real(self, expr: Expr) -> bool:
        return self.holds(expr, ANY_SIGN) or self.is_zero(call("im", expr))

    def is_nonzero(self, expr: Expr) -> bool:
        """Whether `expr`, real or not, is zero nowhere."""
        if (operands := zero_only_with(expr)) is not None:
            return all(map(self.is_nonzero, operands))
        if self.holds(expr, NOT_ZERO) or (expr.op == "sin" and self._is_between_integers(expr.args[0] / PI)):
            return True
        return self._attempt(
            expr, lambda field, value: is_nowhere_zero(field, value.top) and holds_everywhere(field), False
        )

    def _is_between_integers(self, expr: Expr) -> bool:
        """Whether `expr` is real and never whole, like q + s/n for a whole q and 0 < s < n. No span shows that."""

        def remainder(field: Field, value: Ratio) -> Expr | None:
            whole = field.ratio(value.top // value.bottom)
            is_quotient = not value.bottom.is_one() and whole.is_integer and holds_everywhere(field)
            return (value - whole).to_expr() if is_quotient else None

        rest = self._attempt(expr, remainder, None) if len(expr.symbols) > 1 else None
        return rest is not None and any(self.is_positive(x) and self.is_positive(1 - x) for x in (rest, -rest))

    def _signs_of_normal_form(self, expr: Expr) -> Signs | None:
        if not expr.symbols and self.span(expr).real and (sign := constant_sign(expr)) is not None:
            return frozenset({sign})
        return self._attempt(
            expr, lambda field, value: ratio_signs(field, value) if holds_everywhere(field) else None, None
        )

    def _signs_of_operands(self, expr: Expr) -> Signs | None:
        if expr.op == "abs":
            return ABOVE_ZERO if self.is_nonzero(expr.args[0]) else AT_LEAST_ZERO
        has_ranges = len(expr.args) == 1 and any(fact.where for fact in record_of(expr).ranges)
        if not has_ranges and expr.op not in ("add", "mul", "div", "neg", "pow", "sign", "re", "conjugate"):
            return None
        operands = [signs for signs in map(self.signs, expr.args) if signs is not None]
        if len(operands) < len(expr.args):
            return None
        first = operands[0]
        match expr.op:
            case "add":
                return reduce(add_signs, operands)
            case "mul":
                return reduce(multiply_signs, operands)
            case "div":
                return multiply_signs(first, operands[1] - {0} or NOT_ZERO)
            case "neg":
                return frozenset(-sign for sign in first)
            case "log":
                return self.signs(expr.args[0] - 1) if first <= AT_LEAST_ZERO else None
            case "pow" if power := expr.args[1].integer:
                return first if power % 2 else frozenset(map(abs, first))
            case "pow":
                return (first if operands[1] == ABOVE_ZERO else first | {1}) if first <= AT_LEAST_ZERO else None
            case "sign" | "re" | "conjugate":
                return first
        found = [_signs_of_function(expr.op, sign) for sign in first]
        return None if None in found else frozenset().union(*filter(None, found))
