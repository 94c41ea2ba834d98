"""Why a constant has no ball: it is undefined, or past a limit. A mere lack of precision is neither."""

from emproof.verify.algebra.constants import constant_ball
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.regularity import singularities
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.tree import BINDERS, Expr, contains, infinite_sign

MAX_EXPONENT_DIGITS = 18
_BITS = 256
_QUOTED_CHARACTERS = 120
_GROWING = ("pow", "exp", "sinh", "cosh", "gamma", "factorial")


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
    return bool(size > 1 and size.log() > 10**MAX_EXPONENT_DIGITS)


def _diagnose(node: Expr) -> None:
    text = str(node)
    text = text if len(text) <= _QUOTED_CHARACTERS else text[:_QUOTED_CHARACTERS] + "..."
    finite = constant_ball(node, _BITS).is_finite()
    overflows = node.op in _GROWING and abs(constant_ball(node.args[-1], _BITS)) > 10**MAX_EXPONENT_DIGITS
    if finite or overflows:
        raise InputError(f"{text} is past the limit on size, of about 10^(10^{MAX_EXPONENT_DIGITS})")
    algebra = Algebra({})
    if node.op == "atan2" and not all(constant_ball(arg, _BITS).imag.contains(0) for arg in node.args):
        raise InputError(f"{text} is undefined: atan2 needs real arguments")
    try:
        divisors = list(singularities(algebra, node))
    except Unsettled:
        return
    if node.op not in ("binomial", "assoc_legendre") and any(map(algebra.is_zero, divisors)):
        raise InputError(f"{text} is undefined" + ": it divides by zero" * (node.op in ("div", "pow")))
