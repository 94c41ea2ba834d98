"""A function as one quotient of primitives, in which all that can spoil analyticity is in plain view.

Below the top, a denominator survives only in an operand of a function, as in exp(1/z). So the function is analytic in
a box if no operand meets a cut, and each factor of each denominator has only zeros that its numerator shares.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import inf

from emproof.verify.errors import InputError
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.tree import ONE, Expr, add, call, multiply, symbol
from emproof.verify.recheck.symbolic.even import without_even_roots
from emproof.verify.recheck.symbolic.exact import is_zero
from emproof.verify.recheck.symbolic.primitives import MAX_POWER, constants, to_primitives, varying_nodes

MAX_SPHERE_ORDER = 2000
Factored = tuple[Expr, dict[Expr, int]]  # a constant, times factors to whole powers
Cancellations = Mapping[Expr, list[tuple[Expr, int]]]  # for a quotient: points, and the order of the common zero there


@dataclass(frozen=True)
class Form:
    """`function` is built from add, mul, div, positive whole powers and the primitives."""

    source: Expr  # as it was given
    function: Expr
    divisors: tuple[Expr, ...] = ()  # all that was divided by, even if it cancelled; none may vanish everywhere

    @property
    def constants(self) -> list[Expr]:
        return constants(self.source)

    @property
    def quotients(self) -> list[Expr]:
        """Inner ones first."""
        return [node for node in varying_nodes(self.function) if node.op == "div"]

    def counted(self, cancellations: Cancellations) -> Expr:
        """What to count zeros of: a denominator without zeros would only make the work harder."""
        plain = self.function.op == "div" and not cancellations.get(self.function)
        return self.function.args[0] if plain else self.function


def factors(product: Expr) -> dict[Expr, int]:
    """The varying factors of a numerator or denominator of a `Form`, with their exponents."""
    parts = [part for part in (product.args if product.op == "mul" else (product,)) if part.symbols]
    return dict((part.args[0], part.args[1].integer or 0) if part.op == "pow" else (part, 1) for part in parts)


def degree(function: Expr) -> float:
    """At least the degree of a polynomial, and infinite for any other function of a `Form`."""
    degrees: dict[Expr, float] = {}
    for node in varying_nodes(function):
        parts = [degrees.get(arg, 0) for arg in node.args]
        if node.op == "pow":
            degrees[node] = parts[0] * (node.args[1].integer or 1)
        else:
            highest = max(parts, default=1)
            degrees[node] = {"symbol": 1, "add": highest, "neg": highest, "mul": sum(parts)}.get(node.op, inf)
    return degrees.get(function, 0)


def _times(parts: Iterable[tuple[Factored, int]]) -> Factored:
    scale, powers = ONE, dict[Expr, int]()
    for (constant, part), exponent in parts:
        if constant is not ONE:
            raised = constant if exponent == 1 else constant**exponent
            scale = raised if scale is ONE else scale * raised
        for factor, power in part.items():
            powers[factor] = powers.get(factor, 0) + power * exponent
    if any(abs(power) > MAX_POWER for power in powers.values()):
        raise InputError(f"a power is past the limit of {MAX_POWER}")
    return scale, {factor: power for factor, power in powers.items() if power}


def _sum(terms: list[Factored]) -> Factored:
    """Take out what the terms share, and their least common denominator."""
    shared = {factor: min(powers.get(factor, 0) for _, powers in terms) for _, own in terms for factor in own}
    shared = {factor: power for factor, power in shared.items() if power}
    rest = add(*(_joined(_times([(term, 1), ((ONE, shared), -1)]) if shared else term) for term in terms))
    single = rest.symbols and rest.op not in ("add", "symbol")  # the other terms were 0
    return _times([((ONE, shared), 1), (_factored(rest, []) if single else _alone(rest), 1)])


def _alone(node: Expr) -> Factored:
    return (ONE, {node: 1}) if node.symbols else (node, {})


def _joined(value: Factored) -> Expr:
    scale, powers = value
    top = [factor if power == 1 else factor**power for factor, power in powers.items() if power > 0]
    bottom = [factor**-power for factor, power in powers.items() if power < 0]
    if scale.rational == 0:
        return scale
    parts = top if top and scale.rational == 1 else [scale, *top]
    numerator = Expr("mul", tuple(parts)) if len(parts) > 1 else parts[0]
    return Expr("div", (numerator, multiply(*bottom))) if bottom else numerator


def _factored(expr: Expr, divisors: list[Expr]) -> Factored:
    done: dict[Expr, Factored] = {}
    for node in varying_nodes(expr):
        args = [done.get(arg) or (arg, {}) for arg in node.args]
        match node.op, args:
            case "add", _:
                done[node] = _sum(args)
            case "mul", _:
                done[node] = _times((arg, 1) for arg in args)
            case "neg", [(scale, powers)]:
                done[node] = -scale, powers
            case "div", [top, bottom]:
                divisors.append(_joined(bottom))
                done[node] = _times([(top, 1), (bottom, -1)])
            case "pow", [base, (exponent, _)]:
                assert exponent.integer is not None
                divisors.extend([_joined(base)] * (exponent.integer < 0))
                done[node] = _times([(base, exponent.integer)])
            case _:
                done[node] = _alone(node.with_args(map(_joined, args)))
    return done.get(expr) or (expr, {})


def expression_form(text: str) -> Form:
    """Read an expression in one variable, of any name."""
    source = expand(parse_expression(text))
    if len(source.symbols) != 1:
        found = ", ".join(sorted(source.symbols)) or "none"
        raise InputError(f"{text}: the expression must have exactly one variable, and it has {found}")
    divisors: list[Expr] = []
    function = _joined(_factored(without_even_roots(to_primitives(source)), divisors))
    return Form(source, function, tuple(dict.fromkeys(divisors)))


def permittivity(text: str) -> Expr:
    eps = expand(parse_expression(text))
    if eps.symbols:
        raise InputError(f"eps = {text}: expected a number, such as 5 or 12-0.1j")
    return eps


def require_mode(order: int, wave: str) -> None:
    if wave not in ("E", "H"):
        raise InputError(f"the wave must be E or H, not {wave}")
    if not 1 <= order <= MAX_SPHERE_ORDER:
        raise InputError(f"the order must be from 1 to the limit of {MAX_SPHERE_ORDER}, not {order}")


def static_term(eps: Expr, order: int, wave: str) -> Expr:
    """The residue of x Δ at x = 0, up to a factor that is never 0.

    It vanishes for the static plasmon eps = -(n + 1)/n, where x² Δ has a double zero that is none of Δ. So a box that
    holds 0 needs a proof either that this term is 0, or that it is not.
    """
    return -(order * eps + order + 1) if wave == "E" else ONE * (2 * order + 1)


def sphere_form(eps: Expr, order: int, wave: str) -> Form:
    """An entire function with the zeros of Kuzikova's Δ: x² Δ, or Δ if that is entire, times a constant."""
    require_mode(order, wave)
    n, square = order, symbol("x") ** 2
    inner, above = (call("hyp0f1", Fraction(2 * n + k, 2), Expr("mul", (-eps / 4, square))) for k in (3, 5))
    outer, below = (call("outgoing", k, symbol("x")) for k in (n, n - 1))
    static, weight = static_term(eps, order, wave), eps if wave == "E" else -ONE
    sign = ONE if wave == "E" else -ONE
    dynamic = add(Expr("mul", (weight, inner, below)), Expr("mul", (sign * eps / (2 * n + 3), above, outer)))
    if is_zero(static):
        return Form(eps, dynamic, (eps,))
    return Form(eps, add(Expr("mul", (static, inner, outer)), square * dynamic), (eps,))
