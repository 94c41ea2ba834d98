"""How an integrand behaves at the ends of its range.

Every bound holds uniformly on a complex neighbourhood of each value of the parameters, so an integral that passes may
be differentiated under its sign (Weierstrass).
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from itertools import product

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.regularity import complex_cuts, is_analytic_at
from emproof.verify.calculus.forms.polynomials import coefficients, linear
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.forms.walks import outer_nodes, varying_calls
from emproof.verify.calculus.holonomic.generic import Generic
from emproof.verify.calculus.resolve import closed_form
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.functions.formulas import basic_form, each_at, made_of
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import COMPLEX, REAL
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, add, call, contains, infinite_sign, symbol, wrap
from emproof.verify.series.analyticity import is_analytic_near

_MAX_MULTIPLICITY, _MAX_POWER = 4, 4
_OPERAND = symbol("the operand")
_PHRAGMEN = "Phragmén and Lindelöf's bound on an entire function of exponential type"


def check_integrable(body: Expr, bounds: Range, names: set[str], generic: Generic) -> None:
    """Check that the integral converges absolutely, and is analytic in the named symbols. Raises Unsettled."""
    for node in outer_nodes(body):
        generic.analytic(node, bounds.inside, {bounds.name, *names})
    if not all(_is_smaller(body, bounds, end, -1, generic) for end in (bounds.low, bounds.high)):
        raise Unsettled(f"the integral of {body} is not shown to converge absolutely")


def boundary_terms(certificate: Expr, bounds: Range, generic: Generic) -> Expr:
    """The integral of the certificate's derivative. Raises Unsettled if it may have a pole in the range."""
    for node in outer_nodes(certificate):
        generic.analytic(node, bounds.inside, {bounds.name})
    return _at_end(certificate, bounds, bounds.high, generic) - _at_end(certificate, bounds, bounds.low, generic)


def _at_end(certificate: Expr, bounds: Range, end: Expr, generic: Generic) -> Expr:
    """The limit of the certificate at the end."""
    terms = certificate.args if certificate.op == "add" else (certificate,)
    rest = add(*(term for term in terms if not _is_smaller(term, bounds, end, 0, generic)))
    if bounds.name not in rest.symbols or (not infinite_sign(end) and _End(bounds, end).is_analytic(rest)):
        return bounds.at(rest, end)
    side = None if infinite_sign(end) else "+" if end is bounds.low else "-"
    value, lemmas = closed_form(Expr("limit", (rest, bounds.variable, end), side), bounds.algebra)
    if contains(value, (*BINDERS, "oo")):
        raise Unsettled(f"the certificate may have a pole at {end}")
    generic.lemmas |= lemmas
    return value


def _is_smaller(expr: Expr, bounds: Range, end: Expr, power: int, generic: Generic) -> bool:
    """Whether `expr` is O(distance^(power + e)) at a finite end, or O(t^(power - e)) at infinity, for some e > 0."""
    with suppress(Unsettled):
        if infinite_sign(end):
            return all(tail.is_below(power, bounds) for tail in _Infinity(bounds, generic).tails(expr))
        return all(bounds.algebra.is_positive(own - power) for own in _End(bounds, end).orders(expr))
    return False


def _base_and_power(node: Expr, name: str) -> tuple[Expr, Expr] | None:
    if node.op in ("sqrt", "log"):  # a logarithm is below every power, and all comparisons here are strict
        return node.args[0], ONE / 2 if node.op == "sqrt" else ZERO
    return (node.args[0], node.args[1]) if node.op == "pow" and name not in node.args[1].symbols else None


@dataclass(frozen=True)
class _End:
    """Orders of vanishing at a finite end of the range."""

    bounds: Range
    end: Expr

    def is_analytic(self, expr: Expr) -> bool:
        algebra, name = self.bounds.algebra, self.bounds.name
        return all(is_analytic_near(algebra, node, name, self.end) for node in varying_calls(expr, name))

    def orders(self, node: Expr) -> list[Expr]:
        """Powers of the distance whose sum, times logarithms, bounds the node."""
        match node.op, node.args:
            case _ if self.bounds.name not in node.symbols:
                return [ZERO]
            case "mul" | "neg", factors:
                return [add(*choice) for choice in product(*map(self.orders, factors))]
            case "div", (top, bottom):
                return [order - self._exact_order(bottom) for order in self.orders(top)]
            case "pow", (base, power) if (power.integer or 0) > 0:
                return [order * power for order in self.orders(base)]
            case _ if self.is_analytic(node):
                return [wrap(self._multiplicity(node)[0])]
            case "add", terms:
                return [order for term in terms for order in self.orders(term)]
        return [self._order_of_power(node)]

    def _exact_order(self, node: Expr) -> Expr:
        """The power of the distance that bounds the node from above and from below."""
        match node.op, node.args:
            case _ if self.bounds.name not in node.symbols:
                return ZERO
            case "mul" | "neg", factors:
                return add(*map(self._exact_order, factors))
            case "div", (top, bottom):
                return self._exact_order(top) - self._exact_order(bottom)
            case function, _ if function not in ("pow", "sqrt") and self.is_analytic(node):
                count, first = self._multiplicity(node)
                if is_defined(self.bounds.algebra, first) and self.bounds.algebra.is_nonzero(first):
                    return wrap(count)
            case "pow" | "sqrt", _:
                return self._order_of_power(node)
        raise Unsettled(f"the order of {node} at {self.end} is not known")

    def _order_of_power(self, node: Expr) -> Expr:
        if (found := _base_and_power(node, self.bounds.name)) is None:
            raise Unsettled(f"the order of {node} at {self.end} is not known")
        base, power = found
        is_whole = node.op == "pow" and self.bounds.algebra.span(power).integer
        if not (is_whole or self.bounds.inside.is_positive(base)):
            raise Unsettled(f"{base} may come near the cut of {node}")
        return self._exact_order(base) * (power if self.bounds.algebra.span(power).real else call("re", power))

    def _multiplicity(self, node: Expr) -> tuple[int, Expr]:
        """How many derivatives are shown to be zero at the end, and the next one there."""
        algebra, count = self.bounds.algebra, 0
        while count < _MAX_MULTIPLICITY:
            value = self.bounds.at(node, self.end)
            if not (algebra.is_zero(value) and is_defined(algebra, value)):
                break
            node, count = differentiate(node, self.bounds.name), count + 1
        return count, self.bounds.at(node, self.end)


@dataclass(frozen=True)
class _Tail:
    """The bound C * t^power * |exp(exponent)|, perhaps times an exponential in t of unknown rate."""

    exponent: Expr = ZERO
    power: Expr = ZERO
    least_degree: int = 0
    """The degree in t from which a falling exponent beats that factor: 1 for exp(e*t) with any e > 0, 2 for some e."""

    def __mul__(self, other: "_Tail") -> "_Tail":
        least_degree = max(self.least_degree, other.least_degree)
        return _Tail(self.exponent + other.exponent, self.power + other.power, least_degree)

    def is_below(self, power: int, bounds: Range) -> bool:
        _, *rates = coefficients(self.exponent, bounds.name, bounds.inside) or [ZERO]
        margin = -call("re", rates[-1]) if rates else power - self.power
        return len(rates) >= self.least_degree and bounds.algebra.is_positive(margin)


def _products(first: list[_Tail], second: list[_Tail]) -> list[_Tail]:
    return list(dict.fromkeys(a * b for a in first for b in second))


@dataclass(frozen=True)
class _Infinity:
    """Bounds as the variable tends to oo."""

    bounds: Range
    generic: Generic

    def tails(self, node: Expr) -> list[_Tail]:
        """Bounds whose sum, times logarithms, is at least the modulus of the node."""
        match node.op, node.args:
            case _ if self.bounds.name not in node.symbols:
                return [_Tail()]
            case "symbol", _:
                return [_Tail(power=ONE)]
            case "add" | "neg", terms:
                return [tail for term in terms for tail in self.tails(term)]
            case "mul", factors:
                return reduce(_products, map(self.tails, factors))
            case "div", (top, bottom):
                return _products(self.tails(top), [_Tail(power=-self._degree(bottom))])
            case "pow", (base, power) if 0 < (power.integer or 0) <= _MAX_POWER:
                return reduce(_products, [self.tails(base)] * (power.integer or 0))
            case "exp", (exponent,):
                return [_Tail(exponent)]
            case "log", (base,):
                self._degree(base, positive=True)  # raises unless the operand is a polynomial that ends up positive
                return [_Tail()]
            case "pow" | "sqrt", _:
                return [_Tail(power=self._degree(node))]
        span = self.bounds.inside.span(node)
        if span.real and span.low and span.high and self._is_fixed(node):
            return [_Tail()]
        if not (span.low and span.high) and node.op in made_of("exp") and (form := basic_form(node)):
            return self.tails(form)
        self.generic.lemmas.add(_PHRAGMEN)
        return [self._of_exponential_type(node)]

    def _is_fixed(self, expr: Expr) -> bool:
        """Whether its parameters are all whole, so that none needs a complex neighbourhood."""
        return all(self.bounds.algebra.domain[name].integer for name in expr.symbols - {self.bounds.name})

    def _degree(self, node: Expr, *, positive: bool = False) -> Expr:
        """The power of t that bounds the node from above and below. With `positive`, it must end up positive too."""
        algebra = self.bounds.algebra
        if node.op == "mul" and not positive:
            return add(*(self._degree(factor) for factor in node.args if self.bounds.name in factor.symbols))
        if node.op != "log" and not positive and (found := _base_and_power(node, self.bounds.name)):
            return self._degree(found[0], positive=not algebra.span(found[1]).integer) * call("re", found[1])
        *lower, lead = coefficients(node, self.bounds.name, self.bounds.inside) or [ZERO]
        if not (algebra.is_positive(lead) if positive else algebra.is_nonzero(lead)):
            raise Unsettled(f"the growth of {node} may change with a parameter")
        return wrap(len(lower))

    def _of_exponential_type(self, node: Expr) -> _Tail:
        """An entire function whose equation has bounded coefficients is at most C*exp(c*|z|).

        If it is also bounded on the real line, it is at most C*exp(c*|im z|), and im z is a small multiple of t.
        """
        function, inside = record_of(node), self.bounds.inside
        place, equation = function.argument, function.equation
        general = node.with_operand(place, _OPERAND)
        plane = Algebra({**inside.domain, _OPERAND.name: COMPLEX})
        others = (arg for index, arg in enumerate(node.args) if index != place)
        is_fixed = all(self._is_fixed(arg) and self.bounds.name not in arg.symbols for arg in others)
        is_entire = complex_cuts(plane, general) == [] and is_analytic_at(plane, general)
        if equation and equation.right == "0" and is_fixed and is_entire:
            *lower, lead = (coefficients(c, _OPERAND.name, plane) for c in each_at(general, equation.coefficients))
            is_bounded = all(len(c) <= len(lead) for c in lower) and plane.is_nonzero(lead[-1])
            if is_bounded and linear(node.args[place], self.bounds.name, inside):
                values = Algebra({**inside.domain, _OPERAND.name: REAL}).span(general)
                is_small = inside.span(node.args[place]).real and values.low and values.high
                return _Tail(least_degree=1 if is_small else 2)
        raise Unsettled(f"the growth of {node} is not known")
