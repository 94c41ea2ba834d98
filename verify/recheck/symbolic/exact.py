"""Exact Taylor coefficients, to prove that something is zero, which no interval can.

A value is a polynomial with rational coefficients in unknowns such as pi, I or exp(2). What is 0 as a polynomial is 0
as a number, provided that the expression is defined. The converse fails, so a test here can only prove a zero.
"""

from collections.abc import Container, Hashable, Iterable, Iterator
from fractions import Fraction
from functools import reduce
from math import factorial, isqrt, prod

from emproof.verify.language.tree import PI, Expr, I
from emproof.verify.recheck.symbolic.primitives import neumann_coefficient

Monomial = frozenset[tuple[Hashable, int]]  # unknowns with their exponents
Exact = frozenset[tuple[Monomial, Fraction]]  # a polynomial, as its terms
Series = list[Exact]  # Taylor coefficients

ZERO: Exact = frozenset()
_MAX_PRODUCTS = 20_000
_PRIME = 2**64 - 59
_ROOT_OF_MINUS_ONE = pow(2, (_PRIME - 1) // 4, _PRIME)
_MAX_ORDER = 16  # of a zero that comes from cancellation; powers and products may go beyond it


class _TooHard(ArithmeticError):
    """A division by zero, or an expansion that grows too long."""


def _total(terms: Iterable[tuple[Monomial, Fraction]]) -> Exact:
    sums: dict[Monomial, Fraction] = {}
    for monomial, coefficient in terms:
        sums[monomial] = sums.get(monomial, 0) + coefficient
    return frozenset(term for term in sums.items() if term[1])


def _number(value: Fraction | int) -> Exact:
    return _total([(frozenset(), Fraction(value))])


def _unknown(name: Hashable) -> Exact:
    return frozenset({(frozenset({(name, 1)}), Fraction(1))})


def _term(powers: Iterable[tuple[Hashable, int]], coefficient: Fraction) -> tuple[Monomial, Fraction]:
    """Collect the powers of a term. An unknown that is a fraction stands for its square root, and I for that of -1."""
    exponents: dict[Hashable, int] = {}
    for name, exponent in powers:
        exponents[name] = exponents.get(name, 0) + exponent
    for name, exponent in exponents.items():
        if exponent != 1 and (name is I or type(name) is Fraction):
            squares, exponents[name] = divmod(exponent, 2)
            coefficient *= (name if isinstance(name, Fraction) else Fraction(-1)) ** squares
    return frozenset(item for item in exponents.items() if item[1]), coefficient


def _times(left: Exact, right: Exact) -> Exact:
    if len(left) * len(right) > _MAX_PRODUCTS:
        raise _TooHard
    return _total(_term([*a, *b], x * y) for a, x in left for b, y in right)


def _inverse(value: Exact) -> Exact:
    if not value:
        raise _TooHard
    conjugate = frozenset((monomial, -x if (I, 1) in monomial else x) for monomial, x in value)
    if len(norm := _times(value, conjugate)) != 1:
        return _unknown(("inverse", value))
    ((monomial, x),) = norm
    return _times(conjugate, frozenset({_term(((name, -exponent) for name, exponent in monomial), 1 / x)}))


def _multiple(value: Exact, *unknowns: Expr) -> Fraction | None:
    """The rational q for which the value is q times the product of the unknowns."""
    unit = frozenset((name, 1) for name in unknowns)
    return dict(value).get(unit, Fraction(0)) if all(monomial == unit for monomial, _ in value) else None


def _product(left: Series, right: Series) -> Series:
    return [_total(term for j in range(k + 1) for term in _times(left[j], right[k - j])) for k in range(len(left))]


def _raised(series: Series, exponent: int) -> Series:
    if exponent < 0:
        return _raised(_apply("inverse", [], series), -exponent)
    if exponent == 0:
        return [_number(k == 0) for k in range(len(series))]
    half = _raised(series, exponent // 2)
    return _product(_product(half, half), series) if exponent % 2 else _product(half, half)


def _coefficient(function: str, orders: list[Exact], x: Exact, k: int) -> Exact:
    """Coefficient k of the function's Taylor series at x; an unknown of its own unless a rule gives it."""
    rational, weight = _multiple(x), _number(Fraction(1, factorial(k)))
    if function == "inverse":
        return _times(_number((-1) ** k), _raised([_inverse(x)], k + 1)[0])
    if function == "exp":
        turns = _multiple(x, PI, I)
        if turns is not None and (2 * turns).denominator == 1:
            return _times(weight, _raised([_unknown(I)], int(2 * turns) % 4)[0])
        return _times(weight, _unknown(("exp", x)))
    if function in ("sin", "cos"):
        turns, phase = _multiple(x, PI), k + (function == "cos")
        if turns is not None and (2 * turns).denominator == 1:
            return _times(weight, _number((0, 1, 0, -1)[(int(2 * turns) + phase) % 4]))
        return _times(_times(weight, _number((-1) ** (phase // 2))), _unknown((("sin", "cos")[phase % 2], x)))
    if function == "log" and k:
        return _times(_number(Fraction(1, k)), _coefficient("inverse", [], x, k - 1))
    if function == "sqrt" and k:
        ratio = _times(_number(Fraction(3 - 2 * k, 2 * k)), _inverse(x))
        return _times(ratio, _coefficient("sqrt", [], x, k - 1))
    if function == "sqrt" and rational is not None:
        root = Fraction(isqrt(abs(rational.numerator)), isqrt(rational.denominator))
        size = _number(root) if root**2 == abs(rational) else _unknown(abs(rational))
        return _times(size, _unknown(I) if rational < 0 else _number(1))
    if function == "hyp0f1" and not x and (b := _multiple(orders[0])) is not None:
        return _number(Fraction(1, factorial(k)) / prod(b + j for j in range(k)))
    if function == "neumann" and not x and (n := _multiple(orders[0])) is not None:
        return _number(neumann_coefficient(int(n), k))
    at_pole_of_gamma = function == "rgamma" and rational is not None and rational.denominator == 1 and rational <= 0
    vanishes_at_0 = function in ("erf", "Si", "Cin") or (function == "LambertW" and not orders)
    if k == 0 and (at_pole_of_gamma or (function == "log" and rational == 1) or (vanishes_at_0 and not x)):
        return ZERO
    return _unknown((function, *orders, x, k))


def _apply(function: str, orders: list[Exact], inner: Series) -> Series:
    """The series of a function of a series, by Horner's scheme."""
    result, offset = [ZERO] * len(inner), [ZERO, *inner[1:]]
    for k in reversed(range(len(inner))):
        result = [_coefficient(function, orders, inner[0], k), *_product(result, offset)[1:]]
    return result


def _node_series(node: Expr, args: list[Series], terms: int) -> Series:
    match node.op, args:
        case "add", _:
            return [_total(term for value in column for term in value) for column in zip(*args, strict=True)]
        case "mul", _:
            return reduce(_product, args)
        case "neg", [operand]:
            return [_times(_number(-1), value) for value in operand]
        case "div", [top, bottom]:
            return _product(top, _raised(bottom, -1))
        case "pow", [base, _] if node.args[1].integer is not None and abs(node.args[1].integer) <= 10**4:
            return _raised(base, node.args[1].integer)
        case function, [*orders, x] if not any(order.symbols for order in node.args[:-1]) and node.value is None:
            return _apply(function, [order[0] for order in orders], x)
    return [_unknown((node, k)) for k in range(terms)] if node.symbols else [_unknown(node), *[ZERO] * (terms - 1)]


def _unseen(expr: Expr, seen: Container[Expr], leaves: Container[Expr] = ()) -> Iterator[Expr]:
    """Yield the nodes that are not yet in `seen`, operands first. The caller must add each to it."""
    stack = [expr]
    while stack:
        node = stack[-1]
        closed = node in seen or node in leaves or node.rational is not None
        if not closed and (waiting := [arg for arg in node.args if arg not in seen]):
            stack += waiting
        elif stack.pop() not in seen:
            yield node


def _taylor(expr: Expr, point: Exact | None, terms: int, opaque: Container[Expr] = ()) -> Series:
    """The first Taylor coefficients at the point, or at an arbitrary one if that is None."""
    done: dict[Expr, Series] = {}
    for node in _unseen(expr, done, opaque):
        if node.op == "symbol" and node.symbols <= expr.symbols:
            done[node] = [_unknown(node) if point is None else point, _number(1), *[ZERO] * terms][:terms]
        elif node.rational is not None:
            done[node] = [_number(node.rational), *[ZERO] * (terms - 1)]
        elif node in opaque:
            done[node] = [_unknown((node, k)) for k in range(terms)]
        else:
            done[node] = _node_series(node, [done[arg] for arg in node.args], terms)
    return done[expr]


def is_zero(expr: Expr, opaque: Container[Expr] = ()) -> bool:
    """True proves that the expression is 0 wherever it is defined. The `opaque` nodes are not multiplied out."""
    try:
        return not _taylor(expr, None, 1, opaque)[0]
    except _TooHard:
        return False


class ZeroTest:
    """`is_zero` for many expressions that share their parts, and that are mostly not 0.

    A value modulo a prime, with arbitrary values for the unknowns, rules those out. It proves nothing.
    """

    def __init__(self) -> None:
        self._residues: dict[Expr, int] = {}
        self._opaque: set[Expr] = set()

    def keep_whole(self, node: Expr) -> None:
        """Treat a sum as one unknown in the first try of later tests, which saves multiplying it out."""
        if node.op == "add":
            self._opaque.add(node)

    def __call__(self, expr: Expr) -> bool:
        for node in _unseen(expr, self._residues):
            self._residues[node] = self._residue(node) % _PRIME
        return not self._residues[expr] and (is_zero(expr, self._opaque) or is_zero(expr))

    def _residue(self, node: Expr) -> int:
        if node.rational is not None:
            return node.rational.numerator * _power(node.rational.denominator, -1)
        match node.op, [self._residues[arg] for arg in node.args]:
            case "add", terms:
                return sum(terms)
            case "mul", factors:
                return prod(factors)
            case "neg", [operand]:
                return -operand
            case "div", [top, bottom]:
                return top * _power(bottom, -1)
            case "pow", [base, _] if node.args[1].integer is not None:
                return _power(base, node.args[1].integer)
            case name, operands:
                return _ROOT_OF_MINUS_ONE if node is I else hash((name, node.value, *operands))
        raise AssertionError


def _power(residue: int, exponent: int) -> int:
    return pow(residue, exponent, _PRIME) if residue % _PRIME else 0


def vanishing_order(expr: Expr, point: Expr) -> int:
    """A lower bound for the order of the zero, at a constant `point`, of a function that is analytic there."""
    if not expr.symbols:
        return 0
    if expr.op == "mul":
        return sum(vanishing_order(factor, point) for factor in expr.args)
    if expr.op == "pow" and (exponent := expr.args[1].integer or 0) > 0:
        return exponent * vanishing_order(expr.args[0], point)
    order = 0
    try:
        while order < _MAX_ORDER and not _taylor(expr, _taylor(point, None, 1)[0], order + 1)[order]:
            order += 1
    except _TooHard:
        pass
    return order
