"""Whether a function that is zero near one point is zero on the whole domain of its variable."""

from dataclasses import replace

from emproof.verify.algebra.constants import constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.regularity import complex_cuts, is_continuous, is_off_cut, singularities
from emproof.verify.calculus.forms.polynomials import coefficients
from emproof.verify.calculus.forms.punctured import Punctured
from emproof.verify.calculus.forms.walks import outer_nodes
from emproof.verify.calculus.holonomic.generic import Generic
from emproof.verify.errors import Unsettled
from emproof.verify.functions.formulas import basic_form
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, add, multiply, substitute, symbol

IDENTITY_THEOREM = "the identity theorem for analytic functions"


def hull(span: Span, point: Expr) -> Span:
    """The smallest span that holds this one and the point."""
    if span.low is not None and _is_at_most(point, span.low):
        span = replace(span, low=point, low_open=False)
    if span.high is not None and _is_at_most(span.high, point):
        span = replace(span, high=point, high_open=False)
    return span


def _is_at_most(first: Expr, second: Expr) -> bool:
    if (sign := constant_sign(first - second)) is None:
        raise Unsettled(f"{first} cannot be compared with {second}")
    return sign <= 0


def beside(span: Span, point: Expr) -> Span:
    """An open interval of the hull that ends at the point."""
    if span.high is point:
        return Span(low=span.low, high=point)
    return Span(low=point, high=span.high if span.real else point + ONE / 2)


def numerator(expr: Expr, name: str, algebra: Algebra) -> Expr:
    """`expr` times those of its divisors that may be zero at some value of the symbol."""

    def parts(node: Expr) -> tuple[Expr, list[Expr]]:
        """The node's numerator, and the factors of its denominator."""
        match node.op, node.args:
            case _ if name not in node.symbols:
                return node, []
            case "add", terms:
                split = [parts(term) for term in terms]
                common: list[Expr] = []
                for _, own in split:
                    common += _without(own, common)
                return add(*(multiply(top, *_without(common, own)) for top, own in split)), common
            case "mul" | "neg", factors:
                split = [parts(factor) for factor in factors]
                return node.with_args(top for top, _ in split), [each for _, own in split for each in own]
            case "div", (top, bottom):
                (above, own), (below, inner) = parts(top), parts(bottom)
                if name in below.symbols and not algebra.is_nonzero(below):
                    return multiply(above, *inner), [*own, below]
                return multiply(above, *inner) / below, own
            case "pow", (base, power) if (power.integer or 0) < 0:
                return parts(ONE / base**-power)
        return node, []

    return parts(expr)[0]


def _without(factors: list[Expr], others: list[Expr]) -> list[Expr]:
    rest = list(factors)
    for other in others:
        if other in rest:
            rest.remove(other)
    return rest


def check_continuation(expr: Expr, name: str, point: Expr, algebra: Algebra, generic: Generic) -> None:
    """Check that `expr` is analytic at the point, and that its values near there fix all others. Raises Unsettled.

    The domain of `algebra` holds the point, and the binders are known to be analytic on it.
    """
    span = algebra.domain[name]
    inner = replace(span, low_open=span.low is not point, high_open=span.high is not point)
    inside = Algebra({**algebra.domain, name: inner}) if inner != span else algebra
    for node in outer_nodes(expr):
        if span.real:
            generic.analytic(node, inside, {name})
            _check_ends(node, name, algebra)
        else:
            _check_in_the_plane(node, name, point, algebra, generic)


def _check_ends(node: Expr, name: str, algebra: Algebra) -> None:
    """The identity theorem reaches only the inside of an interval. Its ends follow by continuity."""
    if name in node.symbols and node.args and node.op not in BINDERS:
        is_off = all(is_off_cut(algebra, z) for z in complex_cuts(algebra, node) or ())
        if not (is_off or is_continuous(algebra, node)):
            raise Unsettled(f"{node} may jump at an end")


def _check_in_the_plane(node: Expr, name: str, point: Expr, algebra: Algebra, generic: Generic) -> None:
    """The cuts may be rays that point away from the point, so that the rest of the plane stays connected.

    Such a cut is where c + d*(x - point)^m is negative, with c > 0. A function that is continuous from where that has a
    positive imaginary part is continuous from the clockwise side, for all c, d and m alike.
    """
    cuts = complex_cuts(algebra, node) if node.args and node.op not in BINDERS and name in node.symbols else []
    rays = [z for z in cuts or () if not is_off_cut(algebra, z)]
    if not rays:
        generic.analytic(node, algebra, {name})
        return
    function = record_of(node)
    if not function.closed_above and (form := basic_form(node)):
        for part in outer_nodes(form):
            _check_in_the_plane(part, name, point, algebra, generic)
        return
    for z in rays:
        constant, *higher = coefficients(substitute(z, {name: symbol(name) + point}), name, algebra) or [ZERO]
        if not algebra.is_positive(constant) or any(c is not ZERO for c in higher[:-1]):
            raise Unsettled(f"the cut of {node} may part the plane")
    if not function.closed_above or function.along_cuts is None:
        raise Unsettled(f"the values of {node} on its cut are not known")
    for divisor in singularities(algebra, node):
        if name not in divisor.symbols:
            generic.nonzero(divisor, algebra)
        elif not Punctured(algebra.domain, tuple(rays)).is_nonzero(divisor):
            raise Unsettled(f"{node} may have a pole off its cuts")
