"""Sums of rational functions times exp(rate*x): by partial fractions, with logarithms, Si, Cin, Ei and residues.

A real pole in the range must be removable in the sum. Each term then gives its finite part there, and the infinite
parts cancel. Borwein's products of sines and the power of a dipole are of this kind.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from math import comb, factorial, prod

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined, poles
from emproof.verify.algebra.regularity import is_continuous
from emproof.verify.algebra.signs import ABOVE_ZERO, AT_LEAST_ZERO, BELOW_ZERO, NOT_ZERO, Signs
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.forms.polynomials import Pole, antiderivative, linear, partial_fractions, polynomial_at
from emproof.verify.calculus.forms.ranges import CLOSED, Range
from emproof.verify.calculus.forms.splitting import Splitter
from emproof.verify.errors import Unsettled
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import ONE, PI, ZERO, Expr, I, add, call, infinite_sign, rewrite, walk

_JORDAN = "the residue theorem with Jordan's lemma"
_SINE_INTEGRALS = "the limits of the sine, cosine and exponential integrals at infinity"
_PLANE_WAVE = "the integral of a Legendre polynomial times a plane wave (DLMF 10.54.2)"
_ELEMENTARY = frozenset("number symbol pi I add mul neg div pow sqrt exp log sin cos".split())
_EULER = Expr("EulerGamma")

Term = tuple[Expr, Pole]  # exp(rate*x) times the pole


def integral(body: Expr, bounds: Range) -> Cited | None:
    values, root_gaps = [], []
    by_root: dict[Expr, list[Term]] = {}
    groups = _by_rate(_written_out(body, bounds), bounds)
    for rate, rational in groups.items():
        fractions = partial_fractions(rational, bounds.name, bounds.inside)
        root_gaps += fractions.root_gaps
        values.append(_polynomial_integral(rate, fractions.polynomial, bounds))
        for pole in fractions.poles:
            root = next((root for root in by_root if bounds.algebra.is_zero(root - pole.root)), pole.root)
            by_root.setdefault(root, []).append((rate, pole))
    if by_root and not bounds.is_real:
        return None
    simple = [pole.coefficient for rate, pole in chain(*by_root.values()) if rate is ZERO and pole.order == 1]
    if not bounds.is_finite and not bounds.algebra.is_zero(add(*simple)):  # the logarithms must cancel
        return None
    for root, terms in by_root.items():
        values.append((_real_pole if bounds.algebra.is_real(root) else _complex_pole)(root, terms, bounds))
    value: Expr | None = add(*values)
    if root_gaps:
        value = _by_continuity(add(*values), root_gaps, body, bounds) if list(groups) == [ZERO] else None
    return None if value is None else Cited(value, _lemmas(value, by_root, bounds))


def _lemmas(value: Expr, by_root: dict[Expr, list[Term]], bounds: Range) -> frozenset[str]:
    lemmas = {_PLANE_WAVE for node in walk(value) if node.op == "jn" and node.args[0].integer}
    for root, terms in by_root.items():
        if not bounds.is_finite and any(rate is not ZERO for rate, _ in terms):
            lemmas.add(_SINE_INTEGRALS if bounds.algebra.is_real(root) else _JORDAN)
    return frozenset(lemmas)


def _by_continuity(value: Expr, root_gaps: list[Expr], body: Expr, bounds: Range) -> Expr | None:
    """Where poles merge, as a = b in 1/((x^2 + a^2)*(x^2 + b^2)), both the integral and its value are continuous.

    The denominator keeps its degree, so one power of x bounds the tails for all nearby values of the symbols.
    """
    algebra = bounds.algebra
    if any(algebra.domain[name].integer for gap in root_gaps for name in gap.symbols):
        return None
    poles(algebra, *(ONE / gap for gap in root_gaps))  # raises Unsettled unless they are thin
    value = algebra.simplify(value)
    ends = add(*bounds.finite_ends)
    smooth = is_defined(algebra, value) and is_continuous(algebra, value) and is_continuous(algebra, ends)
    return value if smooth and bounds.has_continuous(body, CLOSED) else None


def _written_out(body: Expr, bounds: Range) -> Expr:
    """The body with functions such as sinc written as sines over powers. The two may differ at single points."""

    def rule(node: Expr) -> Expr:
        if bounds.name not in node.symbols or node.op in _ELEMENTARY or not record_of(node).equation:
            return node
        *parameters, operand = node.args
        line = None if any(each.symbols for each in parameters) else linear(operand, bounds.name, bounds.inside)
        if line is None or not bounds.algebra.is_nonzero(line[1]):
            return node
        form = bounds.inside.in_normal_form(node, lambda _, value: value.to_expr())
        return form if form.ops <= _ELEMENTARY else node

    return rewrite(body, rule)


def _by_rate(body: Expr, bounds: Range) -> dict[Expr, Expr]:
    """The factor of each exp(rate*x) in the body, by the rate."""
    groups: dict[Expr, list[Expr]] = {}
    for product in Splitter(bounds.name, bounds.inside, exponentials=True).split(body):
        if (line := linear(product.exponent, bounds.name, bounds.inside)) is None:
            raise Unsettled("an exponent is not linear")
        groups.setdefault(line[1], []).append(product.algebraic_part * call("exp", line[0]))
    return {rate: add(*terms) for rate, terms in groups.items()}


def _check_decay(rate: Expr, end: Expr, algebra: Algebra, allowed: Signs) -> None:
    """Raises Unsettled unless exp(rate*x) decays towards the infinite end at a rate with an allowed sign."""
    if not algebra.holds(-infinite_sign(end) * call("re", rate), allowed):
        raise Unsettled("a term may not decay at infinity")


def _polynomial_integral(rate: Expr, polynomial: list[Expr], bounds: Range) -> Expr:
    if not polynomial:
        return ZERO
    if rate is ZERO:
        if not bounds.is_finite:
            raise Unsettled("a polynomial has no integral to infinity")
        primitive = antiderivative(polynomial)
        return polynomial_at(primitive, bounds.high) - polynomial_at(primitive, bounds.low)
    if bounds.is_finite and not bounds.algebra.is_nonzero(rate):
        return _for_any_rate(rate, polynomial, bounds)
    primitive = [ZERO]
    for power in reversed(range(len(polynomial))):
        primitive.insert(0, (polynomial[power] - (power + 1) * primitive[0]) / rate)

    def at(end: Expr) -> Expr:
        if infinite_sign(end):
            _check_decay(rate, end, bounds.algebra, ABOVE_ZERO)
            return ZERO
        return polynomial_at(primitive, end) * call("exp", rate * end)

    return at(bounds.high) - at(bounds.low)


def _for_any_rate(rate: Expr, polynomial: list[Expr], bounds: Range) -> Expr:
    """The integral in spherical Bessel functions, which unlike the antiderivative have no pole at the rate 0."""
    middle, half = (bounds.low + bounds.high) / 2, (bounds.high - bounds.low) / 2
    z = bounds.algebra.simplify(-I * rate * half)

    def moment(j: int) -> Iterator[Expr]:
        """The terms of the integral of u^j * exp(I*z*u) from -1 to 1, with u^j as a sum of Legendre polynomials."""
        for n in range(j % 2, j + 1, 2):
            below = 2 ** ((j - n) // 2) * factorial((j - n) // 2) * prod(range(j + n + 1, 0, -2))
            yield Fraction(2 * (2 * n + 1) * factorial(j), below) * I**n * call("jn", n, z)

    terms = (
        coefficient * comb(k, j) * middle ** (k - j) * half**j * part
        for k, coefficient in enumerate(polynomial)
        for j in range(k + 1)
        for part in moment(j)
    )
    return half * call("exp", rate * middle) * add(*terms)


def _laurent(term: Term, root: Expr, order: int) -> Expr:
    """The coefficient of 1/(x - root)^order."""
    rate, pole = term
    steps = pole.order - order
    return pole.coefficient * call("exp", rate * root) * rate**steps / factorial(steps) if steps >= 0 else ZERO


@dataclass(frozen=True)
class _Primitive:
    """The antiderivative of the terms at one root, at an end of the range."""

    root: Expr
    end: Expr
    algebra: Algebra

    def rational_part(self, term: Term) -> Expr:
        """What integration by parts leaves beside the residue times the integral of a simple pole."""
        rate, pole = term
        k, distance = pole.order, self.end - self.root
        weights = {j: -(rate ** (k - 1 - j)) * Fraction(factorial(j - 1), factorial(k - 1)) for j in range(1, k)}
        if infinite_sign(self.end):
            _check_decay(rate, self.end, self.algebra, AT_LEAST_ZERO)
            return ZERO
        if self.algebra.is_zero(distance):
            parts = (weight * rate**j / factorial(j) for j, weight in weights.items())
        else:
            parts = (weight / distance**j for j, weight in weights.items())
        return pole.coefficient * call("exp", rate * self.end) * add(*parts)

    def entire_part(self, rate: Expr) -> Expr:
        """The integral of (exp(rate*u) - 1)/u from 0 to the end; at infinity, the limit of that plus log|u|."""
        if rate is ZERO:
            return ZERO
        if infinite_sign(self.end):
            return -_EULER - call("log", -infinite_sign(self.end) * rate)
        z = self.algebra.simplify(rate * (self.end - self.root))
        if self.algebra.holds(z, NOT_ZERO):
            return call("Ei", z) - _EULER - call("log", call("abs", z))
        turned = self.algebra.simplify(-I * z)
        return I * call("Si", turned) - call("Cin", turned)


def _real_pole(root: Expr, terms: list[Term], bounds: Range) -> Expr:
    algebra = bounds.algebra
    outside = bounds.order(bounds.low, root) | bounds.order(bounds.high, root) in (ABOVE_ZERO, BELOW_ZERO)
    orders = range(1, 1 + max(pole.order for _, pole in terms))
    removable = all(algebra.is_zero(add(*(_laurent(term, root, order) for term in terms))) for order in orders)
    if not (outside or removable):
        raise Unsettled("a pole may lie in the range")

    def at(end: Expr) -> Expr:
        primitive = _Primitive(root, end, algebra)
        logarithm = ZERO if removable or infinite_sign(end) else call("log", call("abs", end - root))
        return add(
            *(primitive.rational_part(term) for term in terms),
            *(_laurent(term, root, 1) * (logarithm + primitive.entire_part(term[0])) for term in terms),
        )

    if not bounds.is_finite and not all(rate is ZERO or algebra.is_nonzero(rate) for rate, _ in terms):
        raise Unsettled("a rate may be zero")
    return at(bounds.high) - at(bounds.low)


def _strict_sign(expr: Expr, algebra: Algebra) -> int:
    signs = algebra.signs(expr)
    if signs not in (ABOVE_ZERO, BELOW_ZERO):
        raise Unsettled(f"the sign of {expr} is not known")
    return 1 if signs == ABOVE_ZERO else -1


def _complex_pole(root: Expr, terms: list[Term], bounds: Range) -> Expr:
    algebra = bounds.algebra
    half_plane = _strict_sign(call("im", root), algebra)

    def at(end: Expr, term: Term) -> Expr:
        # At infinity, the real parts of all the logarithms cancel.
        at_infinity = -I * PI * half_plane if infinite_sign(end) < 0 else ZERO
        logarithm = at_infinity if infinite_sign(end) else call("log", end - root)
        return _Primitive(root, end, algebra).rational_part(term) + _laurent(term, root, 1) * logarithm

    values = []
    for term in terms:
        if term[0] is ZERO:
            values.append(at(bounds.high, term) - at(bounds.low, term))
        elif bounds.finite_ends:
            raise Unsettled("residues need the whole line")
        elif _strict_sign(-I * term[0], algebra) == half_plane:
            values.append(2 * PI * I * half_plane * _laurent(term, root, 1))
    return add(*values)
