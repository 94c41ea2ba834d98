"""Why a constant has no ball: it is undefined, or past a limit. A mere lack of precision is neither."""

from emproof.verify.algebra.constants import constant_ball
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.regularity import certain_poles
from emproof.verify.errors import InputError
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import BINDERS, Expr, contains, infinite_sign, wrap
from emproof.verify.wording import shortened

_MAX_EXPONENT_DIGITS = 18
_BITS = 256
_QUOTED_CHARACTERS = 120
_MAX_PROBED_COST = 100


def refuse_if_undefined(expr: Expr) -> None:
    """Raise InputError if a part of `expr` without symbols is certainly undefined, or too large to work with."""
    seen: set[Expr] = set()

    def visit(node: Expr) -> None:
        if node in seen or node.op in BINDERS or infinite_sign(node):
            return
        seen.add(node)
        is_constant = not node.symbols and not contains(node, (*BINDERS, "oo"))
        if is_constant and constant_ball(node, _BITS).is_finite() and not _is_huge(node):
            return
        for arg in node.args:
            visit(arg)
        if is_constant and all(constant_ball(arg, _BITS).is_finite() for arg in node.args):
            _diagnose(node)

    visit(expr)


def _is_huge(node: Expr) -> bool:
    size = abs(constant_ball(node, _BITS)).upper()
    return bool(size > 1 and size.log() > 10**_MAX_EXPONENT_DIGITS)


def _grows(node: Expr) -> bool:
    """Whether the function is huge already where its last operand is a million."""
    if node.op == "pow":
        return True
    probe = node.with_args((*node.args[:-1], wrap(10**6)))
    return record_of(node).cost < _MAX_PROBED_COST and bool(abs(constant_ball(probe, _BITS)) > 10**1000)


def _diagnose(node: Expr) -> None:
    """Raise InputError with the cause, if one is certain, for a constant whose operands all have balls."""
    text = shortened(str(node), _QUOTED_CHARACTERS)
    finite = constant_ball(node, _BITS).is_finite()
    overflows = abs(constant_ball(node.args[-1], _BITS)) > 10**_MAX_EXPONENT_DIGITS and _grows(node)
    if finite or overflows:
        raise InputError(f"{text} is past the limit on size, of about 10^(10^{_MAX_EXPONENT_DIGITS})")
    algebra = Algebra({})
    if any(map(algebra.is_zero, certain_poles(algebra, node))):
        cause = ": it divides by zero" if node.op in ("div", "pow") else ""
        raise InputError(f"{text} is undefined{cause}")
    is_complex = not all(constant_ball(arg, _BITS).imag.contains(0) for arg in node.args)
    defined_if = record_of(node).poles.keys()
    if is_complex and defined_if and all(where.endswith(": real") for where in defined_if):
        raise InputError(f"{text} is undefined: {node.op} needs real arguments")
