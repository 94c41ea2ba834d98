"""Products over whole ranges. An upper end one below the lower gives 1.

An infinite product may have factors that are zero, as long as the logarithms of all later ones have a sum.
"""

from flint import acb

from emproof.verify.balls.evaluate import Binders, Values, enclose_tree
from emproof.verify.functions.enclosing import NAN, exact_integer
from emproof.verify.language.tree import Expr, call, infinite_sign, wrap

_MAX_FACTORS = 200_000
_TAIL_STARTS = (16, 256)


def enclose(node: Expr, values: Values, analytic: frozenset[str], binders: Binders) -> acb:
    body, variable, low, high = node.args
    first, last = (exact_integer(enclose_tree(end, values, frozenset(), binders)) for end in (low, high))
    if first is None or not analytic.isdisjoint(low.symbols | high.symbols):
        return NAN

    def up_to(last: int) -> acb:
        total = acb(1) if 0 <= last - first + 1 <= _MAX_FACTORS else NAN
        for k in range(first, last + 1):
            if not total.is_finite():
                break
            total *= enclose_tree(body, {**values, variable.name: acb(k)}, analytic, binders)
        return total

    if infinite_sign(high) <= 0:
        return NAN if last is None else up_to(last)
    for start in (abs(first) + more for more in _TAIL_STARTS):
        tail = binders(Expr("summation", (call("log", body), variable, wrap(start), high)), values, analytic)
        if tail.is_finite():
            return up_to(start - 1) * tail.exp()
    return NAN
