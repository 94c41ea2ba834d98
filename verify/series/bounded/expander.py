"""From a tree to its expansion, with a bounded remainder, as one symbol nears a point or infinity."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial, reduce
from math import ceil
from operator import add, mul

from flint import acb, arb

from emproof.verify.algebra.poles import is_defined
from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.balls.functions import apply
from emproof.verify.errors import Unsettled
from emproof.verify.functions.expansions.fields import AT_MOST_ONE, BOUNDED
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import BINDERS, Expr, call, symbol
from emproof.verify.series.bounded import elementary
from emproof.verify.series.bounded.elementary import IMAGINARY_UNIT, MINUS_ONE
from emproof.verify.series.bounded.expansion import Expansion, TooNear, at_most, inside, term
from emproof.verify.series.bounded.scales import FLAT, PLAIN, UNIT, HalfLine, raised
from emproof.verify.series.exact import Exact
from emproof.verify.series.formulas import UNKNOWNS, formulas_near, identities
from emproof.verify.series.intervals import span_interval

_MAX_PLACE = 2**52
_POSITIVE = call("exp", call("re", symbol("any number")))  # stands for an operand that is known to be positive


class BoundedExpander:
    """The symbol `name` is point + side/x on the half-line, or side*x if there is no point. `ball` encloses constants.

    An expansion proves its tree defined there, unless `where_defined` says that it need only hold where that is so.
    """

    def __init__(
        self,
        line: HalfLine,
        name: str,
        point: Expr | None,
        side: int,
        ball: Callable[[Expr], acb],
        *,
        where_defined: bool = False,
    ) -> None:
        self._line, self._algebra, self._ball, self._where_defined = line, line.algebra, ball, where_defined
        self._moving = UNKNOWNS | {name}
        self.lemmas: set[str] = set()
        self.too_near = False  # whether a cruder way was taken that a later start may avoid
        step = term(line, Exact.of(side), (PLAIN, UNIT if point is None else -UNIT, 0))
        self._tried: set[Expr] = set()
        self._done = {AT_MOST_ONE: at_most(line, arb(1))}
        self._done[symbol(name)] = step if point is None else step + term(line, Exact(ball(point), point))

    def __call__(self, node: Expr) -> Expansion:
        if node not in self._done:
            if self._moving.isdisjoint(node.symbols):
                found = term(self._line, Exact(self._ball(node), node))
            else:
                found = self._first_that_works(node)
            is_real = not found.real and UNKNOWNS.isdisjoint(node.symbols) and self._algebra.span(node).real
            self._done[node] = found.real_if(is_real).without_zeros()
        return self._done[node]

    def _first_that_works(self, node: Expr) -> Expansion:
        if node in self._tried:  # it has failed, or a formula has led back to it
            raise Unsettled("an expression has no expansion")
        self._tried.add(node)
        try:
            for way in () if node.op in BINDERS else self._ways(node, [self(arg) for arg in node.args]):
                try:
                    return way()
                except Unsettled as error:
                    self.too_near |= isinstance(error, TooNear)
        except Unsettled:
            pass
        if UNKNOWNS.isdisjoint(node.symbols):
            bounds = span_interval(self._algebra, node)
            if bounds is not None and bounds.is_finite and (self._where_defined or is_defined(self._algebra, node)):
                return inside(self._line, acb(bounds.ball))
        raise Unsettled("an expression has no expansion")

    def _ways(self, node: Expr, operands: list[Expansion]) -> Iterator[Callable[[], Expansion]]:
        """Ways to expand the node, the best first. The last give a bound alone, which may do beside small factors."""
        u = operands[0]
        match node.op:
            case "add" | "mul":
                yield lambda: reduce(add if node.op == "add" else mul, operands)
            case "neg":
                yield lambda: u.scaled(MINUS_ONE)
            case "div":
                yield lambda: u * elementary.power(operands[1], Fraction(-1))
            case "pow":
                yield lambda: self._power(*node.args)
            case "sqrt":
                yield lambda: elementary.power(u, Fraction(1, 2))
            case "exp" | "log":
                yield partial(elementary.exp if node.op == "exp" else elementary.log, u)
            case "conjugate":
                yield u.conjugate
            case "re" | "im":
                yield lambda: elementary.real_part(u if node.op == "re" else u.scaled(IMAGINARY_UNIT * MINUS_ONE))
            case "abs":
                yield lambda: elementary.modulus(u)
                yield lambda: (u * at_most(self._line, arb(1))).real_if(True)
            case "sign":
                yield lambda: self._sign(*node.args)
            case "arg":
                yield lambda: self(call("im", call("log", *node.args)))
            case _:
                yield from self._ways_of_function(node, operands)
        if node.op not in ("add", "mul", "neg") and all(hull.is_finite() for hull in map(Expansion.hull, operands)):
            yield lambda: inside(self._line, apply(node.op, [operand.hull() for operand in operands]))

    def _sign(self, operand: Expr) -> Expansion:
        u = self(operand)
        return term(self._line, Exact.of(u.sign())) if u.real else self(operand / call("abs", operand))

    def _power(self, base: Expr, exponent: Expr) -> Expansion:
        if exponent.rational is None:
            if self._moving.isdisjoint(base.symbols) and self._ball(base).is_zero() and self(exponent).sign() > 0:
                return self(base)
            return elementary.exp((self(exponent) * elementary.log(self(base))).without_zeros())
        if base.op == "abs" and exponent.rational % 2 == 0:
            inner = self(base.args[0])
            return elementary.power((inner * inner.conjugate()).real_if(True).without_zeros(), exponent.rational / 2)
        return elementary.power(self(base), exponent.rational)

    def _ways_of_function(self, node: Expr, operands: list[Expansion]) -> Iterator[Callable[[], Expansion]]:
        place, *others = (index for index, arg in enumerate(node.args) if not self._moving.isdisjoint(arg.symbols))
        u, h = operands[place], operands[place].without(FLAT)
        if (decay := record_of(node).expansions.decay) and place == 0 and not others:
            yield partial(self._by_decay, node, decay)
        is_sine = node.op in ("sin", "cos")
        if not (others or is_sine) and (at := self._place(u)):
            side = partial(_sign_if_shown, h)
            for formula, lemma in formulas_near(node, place, at, self._algebra, self._line.order, side):
                if BOUNDED.name not in formula.symbols:
                    yield partial(self._by_formula, node, formula, [], lemma)
        if not others and elementary.tends_to_zero(h):
            yield lambda: elementary.taylor(node.op, [operand.constant for operand in operands], place, h)
        if is_sine:
            yield lambda: elementary.sine(u, cosine=node.op == "cos")
            return
        for formula, needs in identities(node, self._algebra):
            yield partial(self._by_formula, node, formula, needs, "")

    def _by_decay(self, node: Expr, decay: Callable[..., tuple[arb, arb] | None]) -> Expansion:
        """A geometric bound, for a function whose whole order grows."""
        order, *fixed = node.args
        if not (self._algebra.span(order).integer and self(order).sign() > 0):
            raise Unsettled("an order is not shown to be whole")
        first = ceil(exact_fraction((1 / elementary.power(self(order), Fraction(-1)).size()).lower()))
        bound = decay(first, *map(self._ball, fixed))
        if bound is None or not 0 < bound[1] < 1:
            raise TooNear("no bound holds from this order on")
        rate = exact_fraction(bound[1].log().upper())
        return at_most(self._line, bound[0]) * self(call("exp", rate * (order - first)))

    def _place(self, u: Expansion) -> str | None:
        """The infinite place or the whole number that u keeps near enough for the formulas there."""
        h = u.without(FLAT)
        if elementary.tends_to_zero(h):
            # Not by `unique_fmpz`, which aborts the process on a ball with a huge exponent of either sign.
            whole = round(float(u.constant.ball.real)) if abs(u.constant.ball) < _MAX_PLACE else None
            if whole is None or not (u.constant + Exact.of(-whole)).is_zero(self._algebra):
                return None
            place, distance = str(whole), h.size()
        elif sign := _sign_if_shown(u):
            factor, scale, rest = u.factored()
            inverse = self._line.bound(raised(scale, -1)) / (abs(factor.ball) * (1 - rest.size()))
            place, distance = "oo" if sign > 0 else "-oo", inverse
        else:
            self.too_near |= u.real and bool(u.terms)
            return None
        self.too_near |= not distance <= 0.5
        return place if distance <= 0.5 else None

    def _by_formula(self, node: Expr, formula: Expr, needs: list[Expr], lemma: str) -> Expansion:
        for need in needs:
            self(need).factored()
        found = self(formula)
        self.lemmas |= {lemma} - {""}
        return found.real_if(not found.real and self._is_real(node))

    def _is_real(self, node: Expr) -> bool:
        """Whether the node is real, given the signs of its operands on the half-line, which algebra may not know."""
        signs = [_sign_if_shown(self(arg)) if not self._moving.isdisjoint(arg.symbols) else 0 for arg in node.args]
        stand_ins = (sign * _POSITIVE if sign else arg for sign, arg in zip(signs, node.args, strict=True))
        return self._algebra.span(node.with_args(stand_ins)).real


def _sign_if_shown(u: Expansion) -> int:
    with suppress(Unsettled):
        return u.sign()
    return 0
