"""How the terms of a series fall: with the index, and with the distance from a point.

Every bound holds uniformly on a complex neighbourhood of each value of the parameters, so a series that passes may
be differentiated term by term (Weierstrass).
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import product

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.signs import AT_LEAST_ZERO, AT_MOST_ZERO
from emproof.verify.calculus.forms.polynomials import coefficients, linear
from emproof.verify.calculus.holonomic.generic import Generic
from emproof.verify.calculus.holonomic.operators import Operator, counting_from
from emproof.verify.errors import Unsettled
from emproof.verify.functions.expansions.fields import AT_MOST_ONE, BOUNDED
from emproof.verify.functions.formulas import basic_form, each_at, holds, made_of, templates
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.tree import ONE, ZERO, Expr, add, call, substitute, symbol, wrap
from emproof.verify.series.formulas import written_out

_FAR_INDEX = 1000  # convergence depends only on the terms from here on
_MAX_POWER = 8
_ORDER = symbol("the order")
_POINCARE = "Poincaré's bound on the solutions of a recurrence"


@dataclass(frozen=True)
class _Growth:
    """At most C * k!^factorials * (|ratio| + e)^k, for every e > 0."""

    factorials: Fraction = Fraction(0)
    ratio: Expr = ONE


def _times(first: list[_Growth], second: list[_Growth]) -> list[_Growth]:
    pairs = ((a, b) for a in first for b in second)
    return list(dict.fromkeys(_Growth(a.factorials + b.factorials, a.ratio * b.ratio) for a, b in pairs))


def check_decay(term: Expr, index: str, algebra: Algebra, generic: Generic) -> None:
    """Check that the term falls at least geometrically, wherever it is defined for all indices. Raises Unsettled."""
    far = counting_from(_FAR_INDEX, index, algebra.domain)
    for growth in _Bounds(index, far, generic).above(term):
        room = 1 - call("abs", far.simplify(growth.ratio)) ** 2
        if growth.factorials > 0 or (growth.factorials == 0 and not far.is_positive(room)):
            raise Unsettled(f"{term} is not shown to fall geometrically")


def _majorant(node: Expr, index: str, algebra: Algebra, generic: Generic) -> tuple[Expr, Expr] | None:
    """The record's bound on a function whose order grows with the index, and what must be at least 2 for it to hold."""
    function = record_of(node)
    places = [place for place, arg in enumerate(node.args) if index in arg.symbols]
    if len(places) != 1 or places[0] == function.argument or not algebra.span(order := node.args[places[0]]).real:
        return None
    if not (line := linear(order, index, algebra)) or not (rate := line[1].rational):
        return None
    for form in function.expansions.forms:
        fits = form.operand == function.operands[places[0]] and form.at == ("oo" if rate > 0 else "-oo")
        if fits and form.where in ("", f"{form.operand}: integer") and holds(node, form.where, algebra.lies_in):
            bound = written_out(form.text, node, 0, 0)
            if BOUNDED.name not in bound.symbols:
                generic.lemmas |= {form.lemma} - {""}
                return substitute(bound, {AT_MOST_ONE.name: ONE}), order if rate > 0 else -order
    return None


@dataclass(frozen=True)
class _Bounds:
    index: str
    algebra: Algebra
    generic: Generic

    def above(self, node: Expr) -> list[_Growth]:
        """Bounds whose sum is at least the modulus of the node."""
        match node.op, node.args:
            case _ if self.index not in node.symbols or node.op == "symbol":
                return [_Growth()]
            case "add" | "neg", terms:
                return list(dict.fromkeys(growth for term in terms for growth in self.above(term)))
            case "mul", factors:
                return reduce(_times, map(self.above, factors))
            case "div", (top, bottom):
                return _times(self.above(top), [self._of_power(bottom, -1)])
            case "pow", (base, power) if 0 < (power.integer or 0) <= _MAX_POWER:
                return reduce(_times, [self.above(base)] * (power.integer or 0))
            case function, _ if function in made_of("exp") - {"exp"} and (form := basic_form(node)):
                return self.above(form)
        if found := _majorant(node, self.index, self.algebra, self.generic):
            return self.above(found[0])
        return [self._by_recurrence(node) or self._of_power(node, 1)]

    def _of_power(self, node: Expr, power: int) -> _Growth:
        """A bound on node^power, for a hypergeometric term: from the ratio of one value to the one before."""
        match node.op, node.args:
            case _ if self.index not in node.symbols or node.op == "symbol":
                return _Growth()
            case "mul" | "neg", factors:
                return reduce(_times, ([self._of_power(factor, power)] for factor in factors))[0]
            case "pow", (base, exponent) if exponent.integer:
                return self._of_power(base, power * exponent.integer)
            case "pow", (base, exponent) if self.index not in base.symbols and (rate := self._rate(exponent)):
                return _Growth(ratio=base ** (rate * power))
            case "exp", (exponent,) if line := linear(exponent, self.index, self.algebra):
                return _Growth(ratio=call("exp", power * line[1]))
        following = Operator(self.index, is_shift=True).shifted(node, 1)
        parts = self.algebra.in_normal_form(following / node, lambda ring, r: [*map(ring.to_expr, (r.top, r.bottom))])
        top, bottom = (coefficients(part, self.index, self.algebra) for part in parts)
        if not top or not self.algebra.is_nonzero((bottom if power > 0 else top)[-1]):
            raise Unsettled(f"the growth of {node} may change with a parameter")
        self.generic.zero(parts[1] * following - parts[0] * node, self.algebra)
        return _Growth(Fraction(power * (len(top) - len(bottom))), (top[-1] / bottom[-1]) ** power)

    def _rate(self, expr: Expr) -> int | None:
        """The slope in the index, if it is a whole number."""
        line = linear(expr, self.index, self.algebra)
        return line[1].integer if line else None

    def _by_recurrence(self, node: Expr) -> _Growth | None:
        """No solution of a three-term recurrence outgrows the roots of its characteristic equation."""
        function, algebra = record_of(node), self.algebra
        rule = function.recurrence
        if rule is None or len(templates(rule.coefficients)) != 3 or rule.right != "0":
            return None
        place = function.operands.index(rule.operand)
        general = node.with_operand(place, _ORDER)
        rate = self._rate(node.args[place]) or 0
        if self.index in general.symbols or rate <= 0 or not holds(node, rule.where, algebra.lies_in):
            return None
        wider = Algebra({**algebra.domain, _ORDER.name: COMPLEX})
        last, middle, lead = (coefficients(c, _ORDER.name, wider) for c in each_at(general, rule.coefficients))
        if not lead or not all(map(algebra.is_nonzero, (lead[-1], *each_at(node, rule.needs)))):
            return None
        # Divided by order!^excess, a solution has the characteristic equation r^2 + p*r + q = 0.
        excess = max(Fraction(0), Fraction(len(middle) - len(lead)), Fraction(len(last) - len(lead), 2))
        p = middle[-1] / lead[-1] if len(middle) - len(lead) == excess else ZERO
        q = last[-1] / lead[-1] if len(last) - len(lead) == 2 * excess else ZERO
        on_a_circle = algebra.is_real(p) and algebra.holds(p**2 - 4 * q, AT_MOST_ZERO)
        radius = call("sqrt", call("abs", q)) + (ZERO if on_a_circle else call("abs", p))
        self.generic.lemmas.add(_POINCARE)
        return _Growth(excess * rate, (radius * wrap(rate) ** excess) ** rate)


def terms_that_count(
    term: Expr, index: str, name: str, point: Expr, order: int, algebra: Algebra, generic: Generic
) -> int:
    """The index from which the derivatives of an analytic term, up to `order` in `name`, are zero at `point`.

    Raises Unsettled.
    """

    def valuations(node: Expr, far: Algebra) -> list[Expr]:
        """The node vanishes at the point at least to the lowest of these orders."""
        match node.op, node.args:
            case _ if name not in node.symbols:
                return [ZERO]
            case "add" | "neg", terms:
                return [value for part in terms for value in valuations(part, far)]
            case "mul", factors:
                return [add(*choice) for choice in product(*(valuations(factor, far) for factor in factors))]
            case "div", (top, _):
                return valuations(top, far)
            case "pow", (base, power) if far.span(power).integer and far.holds(power, AT_LEAST_ZERO):
                if index not in base.symbols and far.is_zero(substitute(base, {name: point})):
                    return [power]
                return [value * power for value in valuations(base, far)]
        if node.args and (found := _majorant(node, index, far, generic)) and far.holds(found[1] - 2, AT_LEAST_ZERO):
            return valuations(found[0], far)
        return [ZERO]

    for start in range(order + 4):
        far = counting_from(start, index, algebra.domain)
        if all(far.is_positive(value - order) for value in valuations(term, far)):
            return start
    raise Unsettled(f"every term of the series may count at {name} = {point}")
