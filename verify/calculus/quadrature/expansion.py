"""The germ of a tree at one end of its variable's range. That it exists proves the tree defined there."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, reduce
from operator import add, mul

from flint import acb, arb, ctx

from emproof.verify.algebra.facts import Algebra
from emproof.verify.balls.evaluate import Values
from emproof.verify.balls.functions import FUNCTIONS, is_analytic
from emproof.verify.calculus.enclosures import evaluate
from emproof.verify.calculus.quadrature import elementary
from emproof.verify.calculus.quadrature.germs import FLAT, UNIT, Germ
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.functions.reading import parse_expression
from emproof.verify.functions.special import NAN
from emproof.verify.language.tree import BINDERS, Expr, substitute

# Identities that hold wherever their right sides have a germ. The operands are (x) or (n, x).
_REWRITES = {
    "tan": "sin(x)/cos(x)",
    "cot": "cos(x)/sin(x)",
    "tanh": "sinh(x)/cosh(x)",
    "sinc": "sin(x)/x",
    "sqrt": "x^(1/2)",
    "asin": "-I*log(I*x + sqrt(1 - x^2))",
    "acos": "pi/2 - asin(x)",
    "asinh": "log(x + sqrt(x^2 + 1))",
    "acosh": "log(x + sqrt(x + 1)*sqrt(x - 1))",
    "atanh": "(log(1 + x) - log(1 - x))/2",
    "re": "(x + conjugate(x))/2",
    "im": "(x - conjugate(x))/(2*I)",
    "abs": "sqrt(x*conjugate(x))",
    "sign": "x/abs(x)",
    "factorial": "gamma(x + 1)",
    "binomial": "factorial(n)/(factorial(x)*factorial(n - x))",
    "erf": "1 - erfc(x)",
    "Ci": "EulerGamma + log(x) - Cin(x)",
}
_FOR_LARGE_POSITIVE = {
    "atan": "pi/2 - atan(1/x)",
    "besselj": "(hankel1(n, x) + hankel2(n, x))/2",
    "bessely": "(hankel1(n, x) - hankel2(n, x))/(2*I)",
    **{
        spherical: f"sqrt(pi/(2*x))*{cylindrical}(n + 1/2, x)"
        for spherical, cylindrical in (("jn", "besselj"), ("yn", "bessely"), ("hn1", "hankel1"), ("hn2", "hankel2"))
    },
}
# Each is at least the modulus of the function: for x > 0 (DLMF 7.8), and for an order n > 0 (DLMF 10.14.4).
_MAJORANTS = {
    "erfc": "exp(-x^2)",
    "besselj": "abs(x/2)^n*exp(abs(im(x)))/gamma(n + 1)",
    "besseli": "abs(x/2)^n*exp(abs(re(x)))/gamma(n + 1)",
    "jn": "abs(x/2)^n*exp(abs(im(x)))/gamma(n + 3/2)",
}
# The same for 0 < x <= 1 and the real orders n that pass the test (DLMF 10.8.2, 10.14.4, 10.32.10).
_MAJORANTS_NEAR_ZERO: dict[str, tuple[Callable[[arb], bool], str]] = {
    "besselj": (lambda n: n >= -0.5, "(x/2)^n/gamma(n + 1)"),
    "besselk": (lambda n: True, "gamma(abs(n) + 1/16)*(2/x)^(abs(n) + 1/16)"),
    **dict.fromkeys(("bessely", "hankel1", "hankel2"), (arb.is_zero, "2 - log(x)")),
}
_ODD = ("atan", "erf", "asinh")
_MAX_EXACT_ZEROS = 6
_I = acb(0, 1)


@cache
def _template(text: str) -> Expr:
    return parse_expression(text)


@dataclass
class Expansion:
    """`variable` is the germ of the symbol `name`, which tends to `end` if that is finite.

    `algebra` has a domain that holds all values of the symbols.
    """

    name: str
    variable: Germ
    end: Expr | None
    values: Values
    algebra: Algebra
    _germs: dict[Expr, Germ] = field(default_factory=dict)
    _pairs: dict[tuple[Expr, bool], list[Germ]] = field(default_factory=dict)

    def germ(self, node: Expr) -> Germ:
        if node not in self._germs:
            if self.name not in node.symbols:
                self._germs[node] = self.variable.line.constant(self._ball(node))
            else:
                self._germs[node] = self._without_exact_zeros(node, self._expand(node))
        return self._germs[node]

    def _ball(self, node: Expr) -> acb:
        return evaluate(node, self.values, ctx.prec)

    def _expand(self, node: Expr) -> Germ:
        if node.op in BINDERS:
            raise Unsettled("an integral or a sum has no expansion")
        operands = [self.germ(arg) for arg in node.args]
        match node.op, operands:
            case "symbol", _:
                return self.variable
            case "add" | "mul", _:
                return reduce(add if node.op == "add" else mul, operands)
            case "neg", [u]:
                return -u
            case "div", [top, bottom]:
                return top * elementary.power(bottom, Fraction(-1))
            case "exp", [u]:
                return elementary.exp(u)
            case "conjugate", [u]:
                return elementary.conjugate(u)
        for way in (self._elementary, self._taylor, self._rewritten, self._far_out, self._near_zero, self._bounded):
            try:
                if (germ := way(node, operands)) is not None:
                    return germ
            except Unsettled:
                continue
        raise Unsettled(f"{node} has no expansion")

    def _from_template(self, text: str, node: Expr) -> Germ:
        return self.germ(substitute(_template(text), {"n": node.args[0], "x": node.args[-1]}))

    def _exponentials(self, node: Expr, *, turned: bool) -> list[Germ]:
        if (node, turned) not in self._pairs:
            self._pairs[node, turned] = elementary.exp_pair(self.germ(node) * (_I if turned else 1))
        return self._pairs[node, turned]

    def _elementary(self, node: Expr, operands: list[Germ]) -> Germ | None:
        match node.op, node.args:
            case "sin" | "cos" | "sinh" | "cosh", (x,):
                up, down = self._exponentials(x, turned=node.op in ("sin", "cos"))
                return (up + down if "cos" in node.op else up - down) * (-_I / 2 if node.op == "sin" else acb(0.5))
            case "log", _:
                return elementary.log(operands[0])
            case "pow", (base, exponent) if exponent.rational is not None:
                if base.op == "abs" and exponent.rational % 2 == 0:
                    inner = self.germ(base.args[0])
                    return elementary.power(inner * elementary.conjugate(inner), exponent.rational / 2)
                return elementary.power(operands[0], exponent.rational)
            case "pow", (base, exponent) if self.name not in base.symbols:
                if self._ball(base).is_zero() and self.algebra.is_positive(exponent):
                    return operands[0]
                return elementary.exp(operands[1] * self._ball(base).log())
            case "pow", _:
                return elementary.exp(operands[1] * elementary.log(operands[0]))
        return None

    def _taylor(self, node: Expr, operands: list[Germ]) -> Germ | None:
        if any(self.name in arg.symbols for arg in node.args[:-1]):
            return None
        orders, centre = [self._ball(arg) for arg in node.args[:-1]], operands[-1].terms.get(FLAT, acb(0))

        def function(step: acb) -> acb:
            args = [*orders, centre + step]
            return FUNCTIONS[node.op](*args) if is_analytic(node.op, args) else NAN

        return elementary.taylor(function, operands[-1].without(FLAT))

    def _rewritten(self, node: Expr, operands: list[Germ]) -> Germ | None:
        if node.op in _ODD and elementary.is_large(operands[0]) and elementary.is_positive(-operands[0]):
            return -self.germ(node.with_args([-node.args[0]]))
        return self._from_template(_REWRITES[node.op], node) if node.op in _REWRITES else None

    def _is_large_positive(self, node: Expr) -> bool:
        germ = self.germ(node)
        return elementary.is_large(germ) and self.algebra.span(node).real and elementary.is_positive(germ)

    def _far_out(self, node: Expr, operands: list[Germ]) -> Germ | None:
        first, x, z = node.args[0], node.args[-1], operands[-1]
        if node.op in ("besselj", "besseli") and self.algebra.span(first).integer and self._is_large_positive(-first):
            return elementary.no_larger_than(self.germ(node.with_args((-first, x))))
        if (
            node.op == "binomial"
            and self.name not in first.symbols
            and self.algebra.span(x).integer
            and self._is_large_positive(x)
        ):
            return elementary.no_larger_than(self._from_template("binomial(abs(n) + x, x)", node))
        if node.op in _MAJORANTS and self._is_large_positive(first) and (first is x or self.name not in x.symbols):
            return elementary.no_larger_than(self._from_template(_MAJORANTS[node.op], node))
        if not self._is_large_positive(x) or (len(operands) > 1 and self.name in first.symbols):
            return None
        if node.op in _FOR_LARGE_POSITIVE:
            return self._from_template(_FOR_LARGE_POSITIVE[node.op], node)
        if node.op == "gamma":
            return elementary.gamma(z)
        if node.op not in ("hankel1", "hankel2", "besselk") or not (order := self._ball(first)).imag.is_zero():
            return None
        if node.op == "besselk":
            return elementary.hankel_series(order.real, z, acb(1)) * elementary.exp(-z) * (arb.pi() / 2).sqrt()
        sign = 1 if node.op == "hankel1" else -1
        amplitude = (-sign * (2 * order + 1) / 4).exp_pi_i() * (2 / arb.pi()).sqrt()
        wave = self._exponentials(x, turned=True)[sign < 0]
        return elementary.hankel_series(order.real, z, sign * _I) * wave * amplitude

    def _near_zero(self, node: Expr, operands: list[Germ]) -> Germ | None:
        if node.op not in _MAJORANTS_NEAR_ZERO or self.name in node.args[0].symbols:
            return None
        (allows, majorant), order = _MAJORANTS_NEAR_ZERO[node.op], self._ball(node.args[0])
        small = self.algebra.span(node.args[1]).real and operands[1].size() <= 1 and elementary.is_positive(operands[1])
        usable = small and order.imag.is_zero() and allows(order.real)
        return elementary.no_larger_than(self._from_template(majorant, node)) if usable else None

    def _bounded(self, node: Expr, operands: list[Germ]) -> Germ | None:
        """A bound alone, which serves where the rest of the body is small."""
        line, real = self.variable.line, all(self.algebra.span(arg).real for arg in node.args)
        if node.op == "abs":
            return elementary.no_larger_than(operands[0])
        if real and node.op in ("sin", "cos", "sign", "Si", "atan", "erf"):
            return line.at_most(arb(2 if node.op in ("Si", "atan") else 1))
        if node.op == "legendre" and self.algebra.span(node.args[0]).integer and real:
            return line.at_most(arb(1)) if operands[1].size() <= 1 else None
        hulls = [acb(u.hull().real) if real else u.hull() for u in operands]
        if all(map(acb.is_finite, hulls)):
            return line.inside(FUNCTIONS[node.op](*hulls))
        return operands[0] + line.at_most(arb(1)) if real and node.op == "floor" else None

    def _without_exact_zeros(self, node: Expr, germ: Germ) -> Germ:
        """Drop the first Taylor coefficients where algebra shows them zero, as that of sin(x) at pi: no ball can."""
        if self.end is None or any(shape[0] for shape in (*germ.terms, *germ.errors)):
            return germ
        for _ in range(_MAX_EXACT_ZEROS):
            first = max(germ.terms, key=lambda shape: shape[1:], default=None)
            if first is None or not germ.terms[first].contains(0) or any(e[1:] >= first[1:] for e in germ.errors):
                break
            if first[2] or first[1] % UNIT or not self._has_zero_derivative(node, self.end, -first[1] // UNIT):
                break
            germ = germ.without(first)
        return germ

    def _has_zero_derivative(self, node: Expr, end: Expr, order: int) -> bool:
        at_end = {**self.values, self.name: self._ball(end)}
        if not (0 <= order <= _MAX_EXACT_ZEROS and evaluate(node, at_end, ctx.prec, analytic=self.name).is_finite()):
            return False
        for _ in range(order):
            node = differentiate(node, self.name)
        value = substitute(node, {self.name: end})
        return self._ball(value).is_finite() and self.algebra.is_zero(value)
