"""Whether a function takes real or imaginary values on the real axis, read off its tree."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache, reduce
from operator import add, or_
from typing import NamedTuple

from emproof.verify.language.tree import Expr, call, multiply, walk
from emproof.verify.recheck.symbolic.exact import ZeroTest


class Phase(NamedTuple):
    """Off its cuts, the function is j^`quarters` g, where g takes conjugate values at conjugate points."""

    quarters: int
    positive: bool = False  # whether g is a positive constant, or that times one square root


REAL, POSITIVE = Phase(0), Phase(0, True)
Hint = Callable[[Expr], Phase | None]  # for a constant, or for a function whose operands are all real
_REAL_FOR_REAL = frozenset(
    {"symbol", "exp", "log", "hyp0f1", "neumann", "rgamma", "determinant"}
    | {"besselj", "besseli", "bessely", "besselk", "airyai", "airybi", "airyaiprime", "airybiprime"}
    | {"erf", "erfc", "erfi", "Si", "Shi", "fresnels", "fresnelc", "hermite", "laguerre"}
)


def _product(node: Expr, args: list[Phase]) -> Phase:
    signs = (1, -1) if node.op == "div" else (1,) * len(args)
    positive = all(arg.positive for arg in args) and sum(bool(arg.symbols) for arg in node.args) <= 1
    return Phase(sum(sign * arg.quarters for sign, arg in zip(signs, args, strict=True)) % 4, positive)


def _of_node(node: Expr, args: list[Phase]) -> Phase | None:
    """The phase of a node from those of its operands, or None if no rule gives it."""
    real = not any(arg.quarters % 2 for arg in args)
    match node.op, args:
        case "pi" | "EulerGamma", _:
            return POSITIVE
        case "I", _:
            return Phase(1, True)
        case "mul" | "div", _:
            return _product(node, args)
        case "neg", [operand]:
            return Phase((operand.quarters + 2) % 4, operand.positive)
        case "add", [first, *rest] if all((term.quarters - first.quarters) % 2 == 0 for term in rest):
            return Phase(first.quarters, not node.symbols and all(term == first for term in args) and first.positive)
        case "pow", [base, _] if node.args[1].integer is not None:
            return Phase(base.quarters * node.args[1].integer % 4, base.positive and not node.symbols)
        case "sin" | "cos", [operand]:
            return Phase(operand.quarters % 2 if node.op == "sin" else 0)
        case "sqrt", [operand] if real and (node.symbols or operand.positive):
            return POSITIVE if node.symbols else Phase(operand.quarters // 2, True)
        case "exp", _ if real and not node.symbols:
            return POSITIVE
        case "log", [operand] if operand == POSITIVE:
            return REAL
        case "hankel1" | "hankel2", [_, x] if (n := node.args[0].integer) is not None:
            # On the side where it decays, it is a multiple of K (DLMF 10.27.8).
            return Phase((n + 1) % 2) if x == Phase(1 if node.op == "hankel1" else 3, True) else None
    # A constant operand may lie on a cut, where the value is not real.
    has_fixed_cut = node.op.startswith("bessel") and not node.args[1].symbols and args[1] != POSITIVE
    return REAL if real and node.symbols and node.op in _REAL_FOR_REAL and not has_fixed_cut else None


def _phases(expr: Expr, hint: Hint) -> dict[Expr, Phase | None]:
    done: dict[Expr, Phase | None] = {}
    for node in walk(expr):
        args = [known for arg in node.args if (known := done[arg])]
        if node.rational is not None:
            done[node] = Phase(2 * (node.rational < 0), node.rational != 0)
        elif len(args) == len(node.args) and (found := _of_node(node, args)):
            done[node] = found
        else:
            all_real = len(args) == len(node.args) and not any(arg.quarters % 2 for arg in args)
            done[node] = hint(node) if all_real or not node.symbols else None
    return done


def phase(expr: Expr, hint: Hint = lambda _: None) -> Phase | None:
    """The phase of a tree, or None if none is shown. `hint` is asked where the rules here give none."""
    return _phases(expr, hint)[expr]


def _reflected(expr: Expr, phases: dict[Expr, Phase | None], of_exp: Callable[[Expr], Expr]) -> Expr | None:
    """The conjugate of the function at the conjugate point. `of_exp` gives that of exp(j g) for a real g."""
    done: dict[Expr, Expr | None] = {}
    for node, known in phases.items():
        args = [image for arg in node.args if (image := done[arg])]
        if known:
            done[node] = -node if known.quarters % 2 else node
        elif node.op == "exp" and phases[node.args[0]]:
            done[node] = of_exp(node)
        else:
            arithmetic = node.op in ("add", "mul", "neg", "div") or (node.op == "pow" and node.args[1].integer)
            done[node] = node.with_args(args) if arithmetic and len(args) == len(node.args) else None
    return done[expr]


def _exponential_factor(expr: Expr, phases: dict[Expr, Phase | None]) -> Expr:
    """The product of the highest powers of the exponentials that have no phase."""
    degrees: dict[Expr, Counter[Expr]] = {}
    for node, known in phases.items():
        parts = [] if known else [degrees[arg] for arg in node.args]
        if node.op == "exp" and not known:
            degrees[node] = Counter([node])
        elif node.op == "pow" and parts:
            degrees[node] = Counter({base: k * (node.args[1].integer or 0) for base, k in parts[0].items()})
        else:
            degrees[node] = reduce(add if node.op == "mul" else or_, parts, Counter())
    return multiply(*(base**k for base, k in degrees[expr].items()))


@lru_cache(maxsize=16)
def has_conjugate_zeros(function: Expr) -> bool:
    """True proves that the conjugate of each zero off the cuts is one too.

    Beside a function that is real or imaginary, this sees one that is so but for a factor exp(j g), as is
    1 - r exp(2 j k d) under total reflection.
    """
    phases, is_zero = _phases(function, lambda _: None), ZeroTest()
    if phases[function]:
        return True
    if not (inverted := _reflected(function, phases, lambda node: 1 / node)):
        return False
    negated = _reflected(function, phases, lambda node: call("exp", -node.args[0]))
    images = inverted * _exponential_factor(function, phases), negated
    return any(image and is_zero(Expr("add", (function, sign * image))) for image in images for sign in (1, -1))
