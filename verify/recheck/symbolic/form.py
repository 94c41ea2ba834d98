"""A function as one quotient of primitives, in which every denominator and every cut is explicit.

Below the top, a denominator survives only in an operand of a function, as in exp(1/z). So a factor is analytic in a
box if no operand meets a cut, and each denominator within it has only zeros that its numerator shares.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf, isqrt
from typing import NamedTuple

from emproof.verify.errors import InputError
from emproof.verify.language.tree import ONE, Expr, add, multiply
from emproof.verify.recheck.symbolic.cuts import WITH_CUT, on_sheet, split_scale, without_cancelled_logarithms
from emproof.verify.recheck.symbolic.determinant import rows_of, with_minors
from emproof.verify.recheck.symbolic.even import without_even_roots
from emproof.verify.recheck.symbolic.primitives import MAX_POWER
from emproof.verify.recheck.symbolic.trees import varying_nodes

Factored = tuple[Expr, dict[Expr, int]]  # a constant, times factors to whole powers
Cancellations = Mapping[Expr, list[tuple[Expr, int]]]  # for a quotient: points, and the order of the common zero there


class Factor(NamedTuple):
    """A function without poles whose zeros matter: as zeros, as poles, or, with an exponent of 0, as branch points."""

    function: Expr
    exponent: int


@dataclass(frozen=True)
class Form:
    function: Expr  # built from add, mul, div, positive whole powers and the primitives
    factors: tuple[Factor, ...]  # off their zeros, the function is neither 0 nor infinite


def powers_of(product: Expr) -> dict[Expr, int]:
    """The varying factors of a numerator or denominator of a `Form`, with their exponents."""
    parts = [part for part in (product.args if product.op == "mul" else (product,)) if part.symbols]
    return dict((part.args[0], part.args[1].integer or 0) if part.op == "pow" else (part, 1) for part in parts)


def degree(function: Expr) -> float:
    """At least the degree of a polynomial, and infinite for any other function of a `Form`."""
    degrees: dict[Expr, float] = {}
    for node in varying_nodes(function):
        parts = [degrees.get(arg, 0) for arg in node.args]
        match node.op:
            case "symbol" | "add" | "neg":
                degrees[node] = max(parts, default=1)
            case "mul":
                degrees[node] = sum(parts)
            case "pow":
                degrees[node] = parts[0] * (node.args[1].integer or 1)
            case "determinant":
                degrees[node] = max(parts) * isqrt(len(parts))
            case _:
                degrees[node] = inf
    return degrees.get(function, 0)


def _times(parts: Iterable[tuple[Factored, int]]) -> Factored:
    """The product of the parts, each to its exponent."""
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


def _common_factor(terms: Sequence[Factored]) -> tuple[Factored, list[Factored]]:
    """The factor that the terms share, over their least common denominator, and each term divided by it."""
    present = [powers for scale, powers in terms if scale.rational != 0]
    shared = {factor: min(powers.get(factor, 0) for powers in present) for own in present for factor in own}
    common = ONE, {factor: power for factor, power in shared.items() if power}
    return common, [_times([(term, 1), (common, -1)]) for term in terms] if common[1] else list(terms)


def _sum(terms: list[Factored]) -> Factored:
    common, rests = _common_factor(terms)
    rest = add(*map(_joined, rests))
    single = rest.symbols and rest.op not in ("add", "symbol")  # the other terms were 0
    return _times([(common, 1), (_factored(rest, []) if single else _as_factor(rest), 1)])


def _determinant(node: Expr, entries: list[Factored]) -> Factored:
    """Take out what the entries of each column share, and then those of each row."""
    taken: list[Factored] = []
    lines: Sequence[Sequence[Factored]] = rows_of(entries)
    for _ in range(2):
        commons, lines = zip(*map(_common_factor, zip(*lines, strict=True)), strict=True)
        taken += commons
    rest = node.with_args(_joined(entry) for row in lines for entry in row)
    return _times((part, 1) for part in [*taken, _as_factor(rest if rest.symbols else with_minors(rest))])


def _as_factor(node: Expr) -> Factored:
    return (ONE, {node: 1}) if node.symbols else (node, {})


def _joined(value: Factored) -> Expr:
    """The product as a tree: a numerator, over a denominator if there is one."""
    scale, powers = value
    top = [factor if power == 1 else factor**power for factor, power in powers.items() if power > 0]
    bottom = [factor**-power for factor, power in powers.items() if power < 0]
    if scale.rational == 0:
        return scale
    parts = top if top and scale.rational == 1 else [scale, *top]
    numerator = Expr("mul", tuple(parts)) if len(parts) > 1 else parts[0]
    return Expr("div", (numerator, multiply(*bottom))) if bottom else numerator


def _factored(expr: Expr, divisors: list[Expr]) -> Factored:
    """The expression as a constant times powers of factors. Appends each factor of a divisor to `divisors`."""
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
                divisors += bottom[1]
                done[node] = _times([(top, 1), (bottom, -1)])
            case "pow", [base, (exponent, _)]:
                assert exponent.integer is not None
                done[node] = _times([(base, exponent.integer)])
            case "determinant", _:
                done[node] = _determinant(node, args)
            case _:
                done[node] = _as_factor(node.with_args(map(_joined, args)))
    return done.get(expr) or (expr, {})


def quotients(function: Expr) -> list[Expr]:
    """The varying quotients within a function, inner ones first."""
    return [node for node in varying_nodes(function) if node.op == "div"]


def _base_of_power(factor: Expr) -> Expr | None:
    """The function g, if the factor is 0 or infinite only where g is, and has its branch points there.

    That holds for a power of g that is not whole, and for K of real order of a root of g, whose real part is not
    negative (DLMF 10.42).
    """
    if factor.op == "sqrt":
        return factor.args[0]
    if factor.op == "besselk" and factor.args[0].rational is not None:
        root = split_scale(factor.args[1])[1]
        return root.args[0] if root.op == "sqrt" else None
    if factor.op == "exp":
        match list(_factored(factor.args[0], [])[1].items()):
            case [(Expr(op="log", args=(base,)), 1)]:
                return base
    return None


def _has_cuts(function: Expr) -> bool:
    return any(node.op in WITH_CUT for node in varying_nodes(function))


def _factors_of(powers: Mapping[Expr, int]) -> tuple[Factor, ...]:
    """The factors to search, denominators first. Those of the numerator without a cut stay one product."""
    found: dict[Factor, None] = {}
    plain = {}
    for factor, exponent in powers.items():
        if base := _base_of_power(factor):
            found |= dict.fromkeys(branch_factors(base))
        elif exponent > 0 and not _has_cuts(factor):
            plain[factor] = exponent
        else:
            found[Factor(factor, exponent)] = None
    ordered = sorted(found, key=lambda factor: factor.exponent > 0)
    return (*ordered, Factor(_joined((ONE, plain)), 1)) if plain else tuple(ordered)


def branch_factors(operand: Expr) -> tuple[Factor, ...]:
    """The factors, with the exponent 0, whose zeros are the zeros and poles of an operand."""
    return _factors_of(dict.fromkeys(_factored(operand, [])[1], 0))


def form_of(written: Expr, *, cancel_logarithms: bool = False, sheet: Sequence[int] = ()) -> Form:
    """Rewrite a function of primitives. The `sheet` gives the turns of each operand with a cut that is left then."""
    function = with_minors(written)
    if cancel_logarithms:
        function = without_cancelled_logarithms(function)
    function = without_even_roots(function)
    divisors: list[Expr] = []
    scale, powers = _factored(function, divisors)
    if any(sheet):
        divisors = []
        scale, powers = _factored(on_sheet(_joined((scale, powers)), sheet), divisors)
    # A sum such as sqrt(z^2) - z can vanish on one side of a cut only. Such a divisor is searched even if it cancels.
    for divisor in divisors:
        if divisor.op == "add" and divisor not in powers and _has_cuts(divisor):
            powers = powers | {divisor: 0}
    return Form(_joined((scale, powers)), _factors_of(powers))
