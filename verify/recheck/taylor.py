"""Taylor coefficients of a `Form`, at every point of an interval."""

from functools import reduce
from math import factorial

from mpmath import iv

from emproof.verify.language.tree import Expr
from emproof.verify.recheck import intervals
from emproof.verify.recheck.intervals import Interval, Unbounded, exact
from emproof.verify.recheck.series import Series, compose, elementary, hyp0f1, outgoing, power, product, total
from emproof.verify.recheck.symbolic.form import Cancellations
from emproof.verify.recheck.symbolic.primitives import MAX_ORDER, definition, varying_nodes

_ONLY_OF_CONSTANTS = {
    "pi": lambda: iv.mpc(intervals.pi()),
    "I": lambda: exact(0, 1),
    "EulerGamma": lambda: iv.mpc(intervals.euler_gamma()),
    "abs": lambda z: iv.mpc(abs(z)),
    "re": lambda z: iv.mpc(z.real),
    "im": lambda z: iv.mpc(z.imag),
    "arg": lambda z: iv.mpc(intervals.log(z, constant=True).imag),
    "conjugate": lambda z: iv.mpc(z.real, -z.imag),
}


class Unsupported(Exception):
    """The function is not elementary."""


def has_cuts(function: Expr) -> bool:
    return any(node.op in ("log", "sqrt") for node in varying_nodes(function))


def _quotient(top: Series, bottom: Series, terms: int) -> Series:
    return product(top, compose(elementary("inverse", bottom[0], terms), bottom), terms)


def _applied(node: Expr, args: list[Series], terms: int) -> Series:
    order = node.args[0].rational if node.args else None
    match node.op, args:
        case "add", _:
            return reduce(total, args)
        case "mul", _:
            return reduce(lambda left, right: product(left, right, terms), args)
        case "neg", [operand]:
            return [-term for term in operand]
        case "div", [top, bottom]:
            return _quotient(top, bottom, terms)
        case "pow", [base, _] if (exponent := node.args[1].integer) is not None:
            raised = power(base, abs(exponent), terms)
            return raised if exponent >= 0 else _quotient([exact(1)], raised, terms)
        case "exp" | "sin" | "cos" | "log" | "sqrt", [x]:
            return compose(elementary(node.op, x[0], terms, constant=not node.symbols), x)
        case "hyp0f1", [_, w] if order is not None and order > 0 and order.denominator == 2:
            return compose(hyp0f1(order, w[0], terms), w)
        case "outgoing", [_, x] if order is not None:
            return compose(outgoing(int(order), x[0], terms), x)
        case "rgamma", _ if order is not None and order.denominator == 1 and 0 < order <= MAX_ORDER:
            return [exact(1) / factorial(int(order) - 1)]
        case name, _ if name in _ONLY_OF_CONSTANTS and not node.symbols:
            return [_ONLY_OF_CONSTANTS[name](*(arg[0] for arg in args))]  # type: ignore[operator]
    raise Unsupported


class Evaluator:
    """`cancellations` must have been proved: they are the common zeros of each quotient's two parts."""

    def __init__(self, cancellations: Cancellations) -> None:
        self._cancellations = cancellations
        self._constants: dict[tuple[Expr, int], Interval] = {}

    def constant(self, node: Expr) -> Interval:
        if (node, iv.prec) not in self._constants:
            if node.rational is not None:
                value = exact(node.rational)
            elif (simpler := definition(node)) is not None:
                value = self.constant(simpler)
            elif any(arg.symbols for arg in node.args):
                raise Unsupported
            else:
                (value,) = _applied(node, [[self.constant(arg)] for arg in node.args], 1)
            self._constants[node, iv.prec] = value
        return self._constants[node, iv.prec]

    def _run(
        self, function: Expr, z: Interval, step: Interval, terms: int, guide: dict[Expr, Series] | None = None
    ) -> dict[Expr, Series]:
        """Every node's series. `guide` has the values at one point of z, and picks the sheet across a cut."""
        done: dict[Expr, Series] = {} if function.symbols else {function: [self.constant(function)]}
        for node in varying_nodes(function):
            args = [done[arg] if arg.symbols else [self.constant(arg)] for arg in node.args]
            if node.op == "symbol":
                done[node] = [z, step][:terms]
            elif node.op == "div" and not abs(args[1][0]) > 0:
                done[node] = self._cancelled(node, z, step, terms)
            elif guide and node.op in ("log", "sqrt") and args[0][0].real < 0:
                turn = exact(0, 1 if guide[node.args[0]][0].imag > 0 else -1)
                logarithm = intervals.log(-args[0][0]) + turn * intervals.pi()
                done[node] = [logarithm if node.op == "log" else intervals.exp(logarithm / 2)]
            else:
                done[node] = _applied(node, args, terms)
        return done

    def series(self, function: Expr, z: Interval, step: Interval, terms: int) -> Series:
        """Of f(z + step t) in t. Unless this raises `Unbounded`, f is analytic on all of z."""
        return self._run(function, z, step, terms)[function]

    def value(self, function: Expr, z: Interval) -> Interval:
        return self.series(function, z, exact(1), 1)[0]

    def bound(self, function: Expr, centre: Interval, reach: Interval) -> Interval:
        """At least the modulus, within `reach`, of f continued from `centre`, which may take it across a cut."""
        guide = self._run(function, centre, exact(1), 1) if has_cuts(function) else None
        return abs(self._run(function, intervals.around(centre, reach), exact(1), 1, guide)[function][0]).b

    def _cancelled(self, node: Expr, z: Interval, step: Interval, terms: int) -> Series:
        """Coefficient j of g(z)/(z - p)^k is a mean of coefficient j + k of g between p and z."""
        points = [(self.constant(point), order) for point, order in self._cancellations.get(node, ())]
        if not points:
            raise Unbounded
        point, order = min(points, key=lambda candidate: abs(candidate[0] - z).mid)
        between, zeros = intervals.hull(z, point), [exact(0)] * (terms + order)
        top, bottom = (total(self.series(part, between, step, terms + order), zeros)[order:] for part in node.args)
        return _quotient(top, bottom, terms)
