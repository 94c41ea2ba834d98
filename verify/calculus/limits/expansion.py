"""From a tree to its asymptotic series in one variable."""

from functools import reduce
from math import factorial

from emproof.verify.algebra.convert import rewritten
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.regularity import is_analytic_at
from emproof.verify.algebra.ring import ANY_SIGN
from emproof.verify.calculus.limits import elementary, special
from emproof.verify.calculus.limits.scales import UNIT
from emproof.verify.calculus.limits.series import Arithmetic, Series, TooShort, oscillates
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.language.tree import BINDERS, ONE, PI, ZERO, Expr, I, call, multiply, substitute, symbol

_OPERAND = symbol("the operand")
_ENTIRE = ("sinc", "erf", "erfc", "Si", "Cin")
_ALWAYS_REWRITTEN = ("tan", "cot", "sinh", "cosh", "tanh", "factorial", "hankel1", "hankel2", "hn1", "hn2")
_BOUNDED_ON_THE_AXIS = ("atan", "tanh", "erf", "Si", "sinc")
_MAX_WHOLE_POWER = 64


class Expansion:
    """The series of trees, to the length that `ring` is set to, given that of the variable `name`."""

    def __init__(self, ring: Arithmetic, name: str, variable: Series) -> None:
        self.ring, self.algebra, self.name = ring, ring.algebra, name
        self.guards: dict[Expr, None] = {}  # constants in the variable: where one is undefined, so is the tree
        self._done = {symbol(name): variable}

    def __call__(self, node: Expr) -> Series:
        if node not in self._done:
            series = self._expand(node)
            self._done[node] = series if series.real else series.real_if(self._is_plainly_real(node))
        return self._done[node]

    def _is_plainly_real(self, node: Expr) -> bool:
        return node.op not in ("add", "mul", "neg", "div", "O") and self.algebra.span(node).real

    def _varies(self, node: Expr) -> bool:
        return self.name in node.symbols

    def _expand(self, node: Expr) -> Series:
        ring = self.ring
        if not self._varies(node):
            if not is_defined(self.algebra, node):
                self.guards[node] = None
            return ring.constant(node)
        match node.op, node.args:
            case "add", terms:
                return ring.add(*map(self, terms))
            case "mul", factors:
                return reduce(ring.multiply, map(self, factors))
            case "neg", (operand,):
                return ring.scaled(self(operand), -ONE)
            case "div", (top, bottom):
                return ring.multiply(self(top), self._reciprocal(bottom))
            case "pow", (base, exponent):
                return self._power(base, exponent)
            case "sqrt", (base,):
                return self._power(base, elementary.HALF)
            case "O", (size,):
                return Series(errors=ring.bound(self(size)).errors)
            case "re" | "im" | "conjugate", (operand,):
                return ring.termwise(node.op, self(operand))
            case "sin" | "cos", (operand,):
                return elementary.wave(ring, node.op, self(operand))
            case "arg", (operand,):
                return ring.termwise("im", self(call("log", operand)))
            case "atan2", (y, x) if self(x).real and self(y).real:
                return self(call("arg", x + I * y))
            case "floor", (operand,) if self.algebra.span(operand).integer:
                return self(operand)
            case "binomial", (top, bottom):
                return self(_binomial(top, bottom))
            case function, (operand,) if function in _OF_ONE_SERIES:
                return _OF_ONE_SERIES[function](ring, self(operand))
            case function, (*orders, _) if function not in (*BINDERS, "atan2") and not any(map(self._varies, orders)):
                for order in orders:
                    self(order)  # for its guard
                return self._function(node)
        raise Unsettled(f"no series is known for {node}")

    def _reciprocal(self, node: Expr) -> Series:
        if not self._varies(node):
            return self(Expr("div", (ONE, node)))
        if node.op == "mul":
            return reduce(self.ring.multiply, map(self._reciprocal, node.args))
        if node.op == "pow" and 0 < (whole := node.args[1].integer or 0) <= _MAX_WHOLE_POWER:
            return elementary.whole_power(self.ring, self._reciprocal(node.args[0]), whole)
        series = self(node)
        coefficient = self.ring.leading(series)[1]
        guarded = not self.ring.is_firm(coefficient) and self._vanishes_with(coefficient, node, series)
        if guarded:
            self.guards[1 / coefficient] = None
        return elementary.reciprocal(self.ring, series, nonzero=guarded)

    def _vanishes_with(self, coefficient: Expr, node: Expr, series: Series) -> bool:
        """Whether the whole node is zero where its leading coefficient is, as sin(a*x) is for a = 0."""
        if oscillates(coefficient):
            return False
        if len(series.scales) == 1:
            return True
        return any(
            self.algebra.is_zero(substitute(node, {name: ZERO}))
            and any(self.algebra.is_nonzero(self.ring.tidy(coefficient / symbol(name) ** k)) for k in (1, 2))
            for name in sorted(coefficient.symbols)
        )

    def _power(self, base: Expr, exponent: Expr) -> Series:
        whole = exponent.integer
        if whole is not None and abs(whole) <= _MAX_WHOLE_POWER:
            if base.op == "abs" and whole > 0 and whole % 2 == 0:
                square = elementary.squared_modulus(self.ring, self(base.args[0]))
                return elementary.whole_power(self.ring, square, whole // 2)
            return elementary.whole_power(self.ring, self._reciprocal(base) if whole < 0 else self(base), abs(whole))
        if self._varies(exponent) or not self.algebra.holds(exponent, ANY_SIGN):
            if base.rational == 0 and self(exponent).real and self.ring.sign(self(exponent)) == 1:
                return Series(real=True)
            if not self._varies(base) and not self.algebra.is_nonzero(base):
                raise Unsettled(f"the base {base} may be zero")
            return self(call("exp", Expr("mul", (exponent, call("log", base)))))
        self(exponent)  # for its guard
        series = self(base)
        power = elementary.real_power(self.ring, series, exponent)
        return power.real_if(series.real and self.algebra.span(exponent).integer)

    def _function(self, node: Expr) -> Series:
        operand = self(node.args[-1])
        try:
            return self._analytic_or_classical(node, operand).real_if(
                operand.real and node.op in (*_ENTIRE, *_BOUNDED_ON_THE_AXIS, "tan", "cot", "sinh", "cosh", "asinh")
            )
        except Unsettled:
            if operand.real and node.op in _BOUNDED_ON_THE_AXIS:
                return Series(errors=frozenset({UNIT}), real=True)
            raise

    def _analytic_or_classical(self, node: Expr, operand: Series) -> Series:
        if node.op in _ALWAYS_REWRITTEN and (plain := rewritten(node)):
            return self(plain)
        try:
            large, centre, small = self.ring.split(operand)
        except TooShort:
            if self.ring.compare(self.ring.leading(operand)[0], UNIT) != 1:
                raise
            large, centre, small = operand.terms, ZERO, operand
        formula = self._at_infinity(node, operand) if large else self._at_special_point(node, operand, centre)
        if formula is not None:
            self.algebra.lemmas.add(special.LEMMAS[node.op])
            return self(formula)
        general = node.with_args((*node.args[:-1], _OPERAND))
        if not large and (node.op in _ENTIRE or (not oscillates(centre) and self._is_analytic(node, centre))):
            return self._taylor(general, centre, small)
        x = node.args[-1]
        plain = call("sin", x) / x if node.op == "sinc" else None if node.op == "legendre" else rewritten(node)
        if plain is None:
            raise Unsettled(f"no series is known for {node}")
        return self(plain)

    def _is_analytic(self, node: Expr, centre: Expr) -> bool:
        two_operands_of_w = node.op == "LambertW" and len(node.args) > 1
        return not two_operands_of_w and is_analytic_at(self.algebra, node.with_args((*node.args[:-1], centre)))

    def _at_infinity(self, node: Expr, operand: Series) -> Expr | None:
        side = self.ring.sign(operand) if operand.real and node.op in special.LEMMAS else None
        if side is None or (node.op == "LambertW" and len(node.args) > 1):
            return None
        order, x, count = node.args[0], node.args[-1], self.ring.length
        if side < 0:
            return special.mirrored(node.op, order, x, self.algebra, count)
        return special.at_infinity(node.op, order, x, count)

    def _at_special_point(self, node: Expr, operand: Series, centre: Expr) -> Expr | None:
        x = node.args[-1]
        if node.op == "gamma" and centre.integer is not None:
            return special.gamma_near_whole(x, centre.integer)
        if centre.rational == 0:
            return special.at_zero(node.op, node.args[0], x, self.algebra, self.ring.length)
        if centre.rational in (1, -1) and node.op in ("legendre", "assoc_legendre"):
            return self._legendre_at_an_end(node, centre)
        if centre.rational == 1 and node.op.startswith("elliptic") and operand.real:
            return special.at_one(node.op, x) if self.ring.sign(self(1 - x)) == 1 else None
        return None

    def _legendre_at_an_end(self, node: Expr, end: Expr) -> Expr | None:
        degree, m = node.args[0], 0 if node.op == "legendre" else node.args[1].integer
        is_polynomial = self.algebra.span(degree).integer and self.algebra.is_positive(degree + 1)
        if m is None or not 0 <= m <= _MAX_WHOLE_POWER or not (is_polynomial or (m == 0 and end is ONE)):
            return None
        parity = ONE if end is ONE else call("cos", PI * (degree + m))
        return parity * special.legendre_at_one(degree, m, end * node.args[-1], self.ring.length)

    def _taylor(self, function: Expr, centre: Expr, small: Series) -> Series:
        """It ends early where a rule is missing, or gives a derivative with a spurious pole at the centre."""
        derivatives = [function]

        def coefficient(k: int) -> Expr | None:
            try:
                if k:
                    derivatives.append(differentiate(derivatives[-1], _OPERAND.name, real=False))
            except Unsettled:
                return None
            value = substitute(derivatives[k], {_OPERAND.name: centre})
            return value / factorial(k) if k == 0 or is_defined(self.algebra, value) else None

        return self.ring.compose(coefficient, small)


def _binomial(top: Expr, bottom: Expr) -> Expr:
    if bottom.integer is not None and 0 < bottom.integer <= _MAX_WHOLE_POWER:
        return multiply(*((top - step) / (step + 1) for step in range(bottom.integer)))
    return call("factorial", top) / (call("factorial", bottom) * call("factorial", top - bottom))


_OF_ONE_SERIES = {
    "exp": elementary.exponential,
    "log": elementary.logarithm,
    "abs": elementary.modulus,
    "sign": elementary.signum,
    "floor": elementary.floor,
}
