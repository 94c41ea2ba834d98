"""Where expressions are defined, continuous and analytic, judged from the tree and the signs of its operands."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from emproof.verify.algebra.ring import ABOVE_ZERO, AT_LEAST_ZERO, NOT_ZERO
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import BINDERS, PI, Expr, I, call, contains, walk
from emproof.verify.language.vocabulary import NOT_ANALYTIC

if TYPE_CHECKING:
    from emproof.verify.algebra.facts import Algebra

# re, im and conjugate are analytic in the real and imaginary part of a symbol.
_MEROMORPHIC = frozenset(
    "symbol add mul neg div sin cos tan cot sinh cosh tanh sinc exp gamma factorial erf erfc Si Cin "
    "re im conjugate".split()
)
_WITHOUT_CUT_AT_WHOLE_ORDER = frozenset({"besselj", "besseli", "jn", "yn", "hn1", "hn2"})

# The function has its cuts where one of these lies in (-oo, 0]; x is its last operand.
_CUTS: dict[str, Callable[[Expr], tuple[Expr, ...]]] = {
    **dict.fromkeys(("log", "sqrt", "Ci", "Ei", "arg", *_WITHOUT_CUT_AT_WHOLE_ORDER), lambda x: (x,)),
    **dict.fromkeys(("bessely", "besselk", "hankel1", "hankel2"), lambda x: (x,)),
    **dict.fromkeys(("asin", "acos", "atanh", "assoc_legendre"), lambda x: (1 - x, 1 + x)),
    **dict.fromkeys(("atan", "asinh"), lambda x: (1 - I * x, 1 + I * x)),
    **dict.fromkeys(("elliptic_k", "elliptic_e"), lambda x: (1 - x,)),
    "acosh": lambda x: (x - 1,),
    "legendre": lambda x: (1 + x,),
    "LambertW": lambda x: (x + call("exp", -1),),
}


def cuts(algebra: Algebra, node: Expr) -> tuple[Expr, ...] | None:
    """What must keep off (-oo, 0] for the node to be analytic, poles aside; None if nothing of the kind will do."""
    if node.op in _MEROMORPHIC or all(algebra.domain[name].integer for name in node.symbols):
        return ()
    return _own_cuts(algebra, node)


def _own_cuts(algebra: Algebra, node: Expr) -> tuple[Expr, ...] | None:
    if node.op == "pow":
        base, power = node.args
        return () if algebra.span(power).integer or (not base.symbols and algebra.is_nonzero(base)) else (base,)
    if node.op in (*_WITHOUT_CUT_AT_WHOLE_ORDER, "legendre") and algebra.span(node.args[0]).integer:
        return ()
    if node.op == "atan2":
        return (node.args[1] + I * node.args[0],)
    if node.op == "abs":
        return (node.args[0] * call("conjugate", node.args[0]),)
    if node.op not in _CUTS or (node.op == "LambertW" and len(node.args) > 1):
        return None
    return _CUTS[node.op](node.args[-1])


def is_off_cut(algebra: Algebra, z: Expr) -> bool:
    if algebra.span(z).real:
        return algebra.is_positive(z)
    return algebra.is_positive(call("re", z)) or algebra.holds(call("im", z), NOT_ZERO)


def is_analytic(algebra: Algebra, expr: Expr) -> bool:
    """Whether `expr` is analytic in the real and imaginary parts of its symbols, wherever it is defined."""
    return _every_cut(algebra, expr, lambda _, z: is_off_cut(algebra, z))


def is_analytic_at(algebra: Algebra, node: Expr) -> bool:
    """Whether the node's function is analytic at each value that its last operand takes."""
    cuts = () if node.op in _MEROMORPHIC else _own_cuts(algebra, node)
    off_cuts = cuts is not None and node.op not in NOT_ANALYTIC and all(is_off_cut(algebra, z) for z in cuts)
    return off_cuts and all(map(algebra.is_nonzero, singularities(algebra, node)))


def is_analytic_inside(algebra: Algebra, expr: Expr) -> bool:
    """Analytic on one connected, dense part of the domain. A cut in the plane of one symbol leaves that connected.

    An operand can also change sides through a pole, without meeting the cut: atan(1/x) jumps at 0.
    """

    def harmless(_: Expr, z: Expr) -> bool:
        divisors = (divisor for node in walk(z) if node.symbols for divisor in singularities(algebra, node))
        if z.op == "symbol" and not algebra.span(z).real:
            return True
        return is_off_cut(algebra, z) and all(map(algebra.is_nonzero, divisors))

    return _every_cut(algebra, expr, harmless)


def is_continuous(algebra: Algebra, expr: Expr) -> bool:
    """Whether `expr` is continuous wherever it is defined. A real operand may run along a cut: it cannot cross it."""

    def harmless(node: Expr, z: Expr) -> bool:
        if node.op == "abs":
            return True
        if is_off_cut(algebra, z):
            return True
        if node.op in ("pow", *_WITHOUT_CUT_AT_WHOLE_ORDER):
            power = node.args[1 if node.op == "pow" else 0]
            if power.symbols and not algebra.is_positive(power):  # 0^0 is a jump
                return False
        closed_above = node.op in ("log", "sqrt", "pow", "arg", "atan2") and algebra.holds(call("im", z), AT_LEAST_ZERO)
        return closed_above or algebra.is_real(z) or algebra.holds(call("re", z), AT_LEAST_ZERO)

    return _every_cut(algebra, expr, harmless)


def _every_cut(algebra: Algebra, expr: Expr, harmless: Callable[[Expr, Expr], bool]) -> bool:
    return not contains(expr, BINDERS) and all(
        (own := cuts(algebra, node)) is not None and all(harmless(node, z) for z in own) for node in walk(expr)
    )


def singularities(algebra: Algebra, node: Expr) -> Iterator[Expr]:
    """The expressions at whose zeros the node itself may be undefined. Raises Unsettled if there is more to it."""
    x = node.args[-1] if node.args else node
    match node.op, node.args:
        case "div" | "log" | "Ci" | "Ei" | "arg" | "bessely" | "besselk" | "hankel1" | "hankel2", _:
            yield x
        case "yn" | "hn1" | "hn2", _:
            yield x
        case "pow", (base, _) if not algebra.holds(x, AT_LEAST_ZERO):
            yield base
        case "besselj" | "besseli" | "jn", (order, _) if not algebra.holds(order, AT_LEAST_ZERO):
            yield from () if node.op != "jn" and algebra.span(order).integer else (x,)
        case "tan" | "cot" | "tanh", _:
            yield call({"tan": "cos", "cot": "sin", "tanh": "cosh"}[node.op], x)
        case "atan" | "atanh", _:
            yield 1 + x**2 if node.op == "atan" else 1 - x**2
        case "elliptic_k", _:
            yield 1 - x
        case "LambertW", (z, branch) if branch.integer is not None:
            yield from (z,) * (branch.integer != 0)
        case "legendre", (degree, _) if not algebra.span(degree).integer:
            yield 1 + x
        case "assoc_legendre", (degree, order, _):
            whole = algebra.span(degree).integer and algebra.span(order).integer
            yield from () if whole and algebra.holds(order, AT_LEAST_ZERO) else (1 - x**2,)
        case "atan2", (y, _) if algebra.is_real(x) and algebra.is_real(y):
            yield x**2 + y**2
        case "binomial", (_, k) if k.integer is not None and k.integer >= 0:
            return
        case "gamma" | "factorial" | "binomial", (z, *_):
            if not algebra.holds(z if node.op == "gamma" else z + 1, ABOVE_ZERO):
                yield call("sin", PI * z)
        case "mie_qext" | "mie_qsca" | "mie_qback", operands if all(map(algebra.is_positive, operands)):
            return  # a lossless sphere has no resonance at a real frequency
        case "mie_a" | "mie_b", (n, *_) if algebra.span(n).integer and all(map(algebra.is_positive, node.args)):
            return
        case op, args if op in (*BINDERS, "oo", "atan2") or op.startswith("mie_") or (op, len(args)) == ("LambertW", 2):
            raise Unsettled(f"it is not shown that {node} is defined")


def certain_poles(algebra: Algebra, node: Expr) -> list[Expr]:
    """Those singularities at each zero of which the node is undefined."""
    if node.op == "pow":
        return [node.args[0]] if algebra.span_signs(node.args[1]) == {-1} else []
    exact = "div log Ci Ei arg bessely besselk hankel1 hankel2 yn hn1 hn2 tan cot tanh atan atanh elliptic_k".split()
    return list(singularities(algebra, node)) if node.op in exact else []
