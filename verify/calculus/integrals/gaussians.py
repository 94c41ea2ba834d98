"""Polynomials times exp(-a*x^2 + b*x), through the error function."""

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.signs import JUST_ZERO
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.forms.polynomials import coefficients, padded, polynomial_at
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.forms.splitting import Product, Splitter
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import PI, ZERO, Expr, I, add, call, infinite_sign, wrap

_GAUSS = "the integrals of Gauss and Fresnel"


def integral(body: Expr, bounds: Range) -> Cited:
    terms = Splitter(bounds.name, bounds.inside, exponentials=True).split(body)
    return Cited(add(*(_term(term, bounds) for term in terms)), frozenset(() if bounds.is_finite else (_GAUSS,)))


def _term(term: Product, bounds: Range) -> Expr:
    algebra = bounds.algebra
    c, b, minus_a = padded(term.exponent, bounds.name, bounds.inside, 2)
    a, rest = -minus_a, coefficients(term.algebraic_part, bounds.name, bounds.inside)
    if not algebra.is_nonzero(a):
        raise Unsettled("an exponent may not be quadratic")
    if not bounds.is_finite:
        is_fresnel = len(rest) < 2 and all(algebra.holds(call("re", part), JUST_ZERO) for part in (a, b))
        if not (is_fresnel or algebra.is_positive(call("re", a))):
            raise Unsettled("a term may not decay at infinity")
    # With G the exponential, (Q*G)' = (Q' + (b - 2*a*x)*Q)*G; what is left of the polynomial is a constant.
    primitive = [ZERO, ZERO]
    for power in range(len(rest) - 1, 0, -1):
        primitive.insert(0, algebra.simplify(((power + 1) * primitive[1] + b * primitive[0] - rest[power]) / (2 * a)))
    constant = add(*rest[:1]) - primitive[1] - b * primitive[0]
    root = _square_root(a, algebra)
    weight = constant * call("sqrt", PI) / (2 * root) * call("exp", c + b**2 / (4 * a))

    def at(end: Expr) -> Expr:
        if infinite_sign(end):
            return weight * wrap(infinite_sign(end))
        outside = polynomial_at(primitive, end) * call("exp", polynomial_at([c, b, minus_a], end))
        return outside + weight * call("erf", root * end - b / (2 * root))

    return at(bounds.high) - at(bounds.low)


def _square_root(a: Expr, algebra: Algebra) -> Expr:
    """The principal root. That of an imaginary number is written with a real radicand."""
    for side in (1, -1):
        if algebra.is_positive(-side * I * a):
            return call("sqrt", -side * I * a / 2) * (1 + side * I)
    return call("sqrt", a)
