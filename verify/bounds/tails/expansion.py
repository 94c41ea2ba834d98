"""The germ of an expression in one symbol: on one side of a point, where x = point ± 1/X, or where x = ±X."""

from fractions import Fraction
from functools import cache, reduce

from flint import acb, arb

from emproof.verify.algebra.facts import Algebra
from emproof.verify.bounds.coefficients import X, shape_of
from emproof.verify.bounds.exact import Exact
from emproof.verify.bounds.models import span_interval
from emproof.verify.bounds.tails.germs import Germ, Germs, constant
from emproof.verify.bounds.tails.scales import BASIS, FLAT, TooNear, power_scale, raised, rate, rate_expr
from emproof.verify.errors import Unsettled
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.tree import BINDERS, Expr, call, substitute, symbol, wrap

_MAX_MULTIPLIED_POWER = 16
_LINEAR = power_scale(1)
_SHARE = symbol("unknown share")  # some number in [0, 1], which may differ from one use to the next

# The last operand is x, and n is the one before it. These hold for every x.
_ALWAYS = {
    "tan": "sin(x)/cos(x)",
    "cot": "cos(x)/sin(x)",
    "sqrt": "x^(1/2)",
    "im": "re(-I*x)",
    "factorial": "gamma(x + 1)",
    "atanh": "(log(1 + x) - log(1 - x))/2",
    "acosh": "log(x + sqrt(x + 1)*sqrt(x - 1))",
    "hn1": "jn(n, x) + I*yn(n, x)",
    "hn2": "jn(n, x) - I*yn(n, x)",
    "Ci": "EulerGamma + log(x) - Cin(x)",
}
# For a real x in [-1, 1], since there is no Taylor series at the ends.
_AT_ONE = {"acos": "2*asin(sqrt((1 - x)/2))", "asin": "pi/2 - acos(x)"}
_AT_MINUS_ONE = {"acos": "pi - acos(-x)", "asin": "-asin(-x)"}
# For x > 0, with s in [0, 1], and the classical bound that it rests on.
_FAR_OUT = {
    "sinh": ("(exp(x) - exp(-x))/2", ""),
    "cosh": ("(exp(x) + exp(-x))/2", ""),
    "tanh": ("1 - 2/(exp(2*x) + 1)", ""),
    "asinh": ("log(x + sqrt(x^2 + 1))", ""),
    "atan": ("pi/2 - atan(1/x)", ""),
    "sinc": ("sin(x)/x", ""),
    "floor": ("x - s", ""),
    "erf": ("1 - erfc(x)", ""),
    "erfc": (
        "exp(-x^2)/(x*sqrt(pi))*(1 - 1/(2*x^2) + 3/(4*x^4) - 15*s/(8*x^6))",
        "the asymptotic series of erfc envelops it (DLMF 7.12.1)",
    ),
    "gamma": (
        "sqrt(2*pi)*exp((x - 1/2)*log(x) - x + 1/(12*x) - 1/(360*x^3) + s/(1260*x^5))",
        "Stirling's series envelops log gamma (DLMF 5.11.1)",
    ),
    "Si": ("pi/2 + (4*s - 2)/x", ""),  # one integration by parts, here and for Cin
    "Cin": ("EulerGamma + log(x) + (4*s - 2)/x", ""),
    "LambertW": ("(1 + s)*log(1 + x)/2", ""),
    **dict.fromkeys(
        ("besselj", "bessely"),
        ("(2*s - 1)*sqrt(2/pi)/(x^2 - n^2)^(1/4)", "the bound on J^2 + Y^2 from Nicholson's integral (Watson 13.74)"),
    ),
    "besselk": (
        "sqrt(pi/(2*x))*exp(-x)*(1 + (4*n^2 - 1)/(8*x)*(1 + s*(4*n^2 - 9)/(16*x)))",
        "the asymptotic series of K envelops it (DLMF 10.40.10)",
    ),
}
_HIGHEST_ORDERS = {"besselk": Fraction(5, 2)}
_FAR_BELOW = {
    **{name: f"-{name}(-x)" for name in ("sinh", "tanh", "asinh", "atan", "erf", "Si")},
    **{name: f"{name}(-x)" for name in ("cosh", "sinc", "Cin")},
    "erfc": "2 - erfc(-x)",
    "floor": "x - s",
    "besselj": "(-1)^n*besselj(n, -x)",  # for a whole order
}
_MAX_SPHERICAL_ORDER = 12


@cache
def _template(text: str) -> Expr:
    return substitute(parse_expression(text), {"s": _SHARE})


def _spherical(function: str, n: int, x: Expr) -> Expr:
    sine, cosine = call("sin", x) / x, call("cos", x) / x
    before, value = (cosine, sine) if function == "jn" else (sine, -cosine)
    for k in range(n):
        before, value = value, (2 * k + 1) * value / x - before
    return value


class Expansion:
    """Each germ holds at those points of the tail that lie in the domain and where the expression is defined."""

    def __init__(self, germs: Germs, name: str, point: Expr | None, side: int, algebra: Algebra) -> None:
        self.germs, self._algebra = germs, algebra
        self.lemmas: set[str] = set()
        step = Germ(((power_scale(1 if point is None else -1), Exact.of(side)),))
        self._known = {
            symbol(name): step if point is None else germs.add(constant(Exact.of(point)), step),
            _SHARE: Germ((), (FLAT, acb(arb(0.5, 0.5)))),
        }

    def __call__(self, node: Expr) -> Germ:
        if node not in self._known:
            try:
                self._known[node] = self._expand(node) if node.symbols else self._constant(node)
            except TooNear:
                raise
            except Unsettled:
                span = span_interval(self._algebra, node)
                if span is None or not span.is_finite:
                    raise
                self._known[node] = Germ((), (FLAT, acb(span.ball)))
        return self._known[node]

    def _constant(self, node: Expr) -> Germ:
        if not (value := Exact.of(node)).ball.is_finite():
            raise Unsettled(f"{node} has no ball")
        return self.germs.add(constant(value))

    def _rewritten(self, text: str, node: Expr) -> Germ:
        return self(substitute(_template(text), {"n": node.args[0], "x": node.args[-1]}))

    def _expand(self, node: Expr) -> Germ:
        if node.op in _ALWAYS:
            return self._rewritten(_ALWAYS[node.op], node)
        if node.op in BINDERS:
            raise Unsettled(f"{node} has no expansion")
        operands = [self(arg) for arg in node.args]
        first = operands[0]
        match node.op:
            case "add":
                return self.germs.add(*operands)
            case "mul":
                return reduce(self.germs.multiply, operands)
            case "neg":
                return first.map(Exact.__neg__, acb.__neg__)
            case "div":
                return self.germs.multiply(first, self._power(operands[1], wrap(-1)))
            case "re":
                return self._real_part(first)
            case "conjugate":
                return first.map(Exact.conjugate, acb.conjugate)
            case "abs":
                return self._modulus(first)
            case "sign" if sign := self._sign(first):
                return constant(Exact.of(sign))
            case "pow" if node.args[1].symbols:
                return self._exp(self.germs.multiply(operands[1], self._log(first)))
            case "pow":
                return self._power(first, node.args[1])
            case "exp":
                return self._exp(first)
            case "log":
                return self._log(first)
        return self._function(node)

    def _sign(self, germ: Germ) -> int:
        """0 if it is not real, or not shown to keep one sign."""
        factor = self.germs.factor(germ)
        if not factor.imag.is_zero():
            return 0
        if factor.contains(0) and germ.terms and not germ.terms[0][1].ball.contains(0):
            raise TooNear("the leading term does not yet give the sign")
        return (factor.real > 0) - (factor.real < 0)

    def _real_part(self, germ: Germ) -> Germ:
        return self.germs.add(germ.map(Exact.real, lambda ball: acb(ball.real)))

    def _modulus(self, germ: Germ) -> Germ:
        if sign := self._sign(germ):
            return germ if sign > 0 else germ.map(Exact.__neg__, acb.__neg__)
        if not germ.terms:
            return Germ((), germ.rest and (germ.scale, acb(abs(germ.rest[1]))))
        square = self.germs.multiply(germ, germ.map(Exact.conjugate, acb.conjugate))
        return self._power(self._real_part(square), wrap(1) / 2)

    def _unscaled(self, germ: Germ) -> Germ:
        if not germ.terms and self.germs.factor(germ).contains(0):
            raise Unsettled("no leading term is known")
        return germ.shifted(raised(germ.scale, -1))

    def _power(self, base: Germ, power: Expr) -> Germ:
        if power.integer is not None and 0 < power.integer <= _MAX_MULTIPLIED_POWER:
            return reduce(self.germs.multiply, [base] * power.integer)
        if not Exact.of(power).ball.imag.is_zero():
            raise Unsettled("a complex power has no scale")
        unscaled = self.germs.compose(Expr("pow", (X, power)), self._unscaled(base))
        return unscaled.shifted(raised(base.scale, rate(power)))

    def _log(self, germ: Germ) -> Germ:
        large = [(scale, Exact.of(rate_expr(entry))) for scale, entry in zip(BASIS, germ.scale, strict=False)]
        # log(log(X)) is no scale, but a share of log(X) once X is past e.
        slower = Germ()
        if germ.scale[-1] != 0:
            self.germs.tail.require_ordered()
            slower = Germ((), (BASIS[-1], Exact.of(rate_expr(germ.scale[-1])).ball * arb(0.5, 0.5)))
        return self.germs.add(Germ(tuple(large)), slower, self.germs.compose(call("log", X), self._unscaled(germ)))

    def _exp(self, germ: Germ) -> Germ:
        large = {scale: value for scale, value in germ.terms if scale > FLAT and not value.is_zero()}
        bounded = Germ(tuple(term for term in germ.terms if not term[0] > FLAT), germ.rest)
        is_scale = all(scale in BASIS and value.ball.imag.is_zero() for scale, value in large.items())
        if bounded.scale > FLAT or not is_scale:
            return self._exp_bound(germ)
        scale = (*(rate(large[member].expr) if member in large else 0 for member in BASIS), 0)
        return self.germs.compose(call("exp", X), bounded).shifted(scale)

    def _exp_bound(self, germ: Germ) -> Germ:
        """Of an exponent that is not within the scales, but imaginary or falling."""
        real, scale = self._real_part(germ), FLAT
        if not real.balls or real.scale <= FLAT:
            size = self.germs.factor(real, FLAT).real.exp()
        elif self._sign(real) < 0:
            size = arb(1)
            if real.scale > _LINEAR and abs(self.germs.tail.ratio(_LINEAR, real.scale)) < -self.germs.factor(real).real:
                scale = (0, 0, -1, 0, 0, 0)  # the exponent is below -X
        else:
            raise Unsettled("an exponential grows past the scales")
        is_real = self.germs.factor(germ).imag.is_zero()
        return Germ((), (scale, size * (acb(arb(0.5, 0.5)) if is_real else acb(arb(0, 1), arb(0, 1)))))

    def _function(self, node: Expr) -> Germ:
        if (found := shape_of(node)) is None:
            raise Unsettled(f"{node} has no expansion")
        shape, inner = found[0], self(found[1])
        order = shape.args[0].integer
        is_elementary = node.op in ("jn", "yn") and order is not None and 0 <= order <= _MAX_SPHERICAL_ORDER
        if is_elementary and (inner.scale > FLAT or (inner.scale < FLAT and node.op == "yn")):
            return self(_spherical(node.op, order or 0, found[1]))
        if inner.scale > FLAT:
            return self._far_out(node, self._sign(inner))
        if node.op in _AT_ONE and inner.terms and inner.scale == FLAT and self._algebra.span(node).real:
            for end, table in ((1, _AT_ONE), (-1, _AT_MINUS_ONE)):
                if (inner.terms[0][1] + Exact.of(-end)).is_zero():
                    return self._rewritten(table[node.op], node)
        if node.op == "gamma" and inner.scale < FLAT:
            return self._rewritten("gamma(x + 1)/x", node)
        return self.germs.compose(shape, inner)

    def _far_out(self, node: Expr, sign: int) -> Germ:
        if node.op in ("sin", "cos") and self.germs.factor(self(node.args[0])).imag.is_zero():
            return Germ((), (FLAT, acb(arb(0, 1))))
        # Of the functions with two operands, only Bessel's of a fixed order have bounds.
        order = Fraction(0) if len(node.args) == 1 else node.args[0].rational if "bessel" in node.op else None
        if order is not None and sign < 0 and node.op in _FAR_BELOW and order.denominator == 1:
            return self._rewritten(_FAR_BELOW[node.op], node)
        if order is not None and sign > 0 and node.op in _FAR_OUT and 0 <= order <= _HIGHEST_ORDERS.get(node.op, order):
            text, lemma = _FAR_OUT[node.op]
            self.lemmas.update([lemma] if lemma else [])
            return self._rewritten(text, node)
        raise Unsettled(f"no bound is known for {node} far out")
