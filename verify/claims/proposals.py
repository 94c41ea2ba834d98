"""What sympy proposes for `derive`, and how a person would spell it. Nothing here is trusted."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import sympy

from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.resolve import resolve
from emproof.verify.errors import Unsettled
from emproof.verify.functions.bridge import from_sympy, to_sympy
from emproof.verify.language.domain import Domain
from emproof.verify.language.tidy import tidy
from emproof.verify.language.tree import BINDERS, ZERO, Expr, contains, infinite_sign, walk, wrap

_LOWEST_POWER = -6
_AWKWARD = frozenset({"conjugate", "re", "im", "abs", "sign", "arg"})


def _generic(expr: Any) -> Any:
    """The first case of each Piecewise that does not single out a value."""

    def generic(*cases: Any) -> Any:
        return next((value for value, condition in cases if not isinstance(condition, sympy.Eq)), cases[0][0])

    return expr.replace(sympy.Piecewise, generic).replace(sympy.exp_polar, sympy.exp)


def evaluated(tree: Expr, domain: Domain) -> Expr:
    return from_sympy(_generic(to_sympy(tree, domain).doit()))


def _length(tree: Expr) -> int:
    """In written signs. A person avoids the imaginary unit and conjugates where a real form is about as short."""
    lengths: dict[Expr, int] = {}
    for node in walk(tree):
        own = 4 if node.op in _AWKWARD else 3 if node.op == "I" else max(1, len(node.args) - 1)
        lengths[node] = own + sum(lengths[arg] for arg in node.args)
    return lengths[tree]


def _half_angles(expr: Any) -> Any:
    """exp(a) + exp(b) becomes 2 exp((a + b)/2) cosh((a - b)/2), and their difference a sinh; sympy makes them sines."""

    def paired(total: Any) -> Any:
        parts = [sympy.powsimp(term).as_independent(sympy.exp, as_Add=False) for term in total.args]
        if len(parts) != 2 or not all(wave == 1 or isinstance(wave, sympy.exp) for _, wave in parts):
            return total
        (first, a), (second, b) = ((size, 0 if wave == 1 else wave.exp) for size, wave in parts)
        function = sympy.cosh if first == second else sympy.sinh if first == -second else None
        if function is None or a == b:
            return total
        return 2 * first * sympy.exp(sympy.expand((a + b) / 2)) * function(sympy.factor((a - b) / 2))

    return sympy.powsimp(expr.replace(lambda part: part.is_Add, paired))


def _with_factored_phases(expr: Any) -> Any:
    return expr.replace(sympy.exp, lambda power: sympy.exp(sympy.factor(power)))


def _in_sines(expr: Any) -> Any:
    top, bottom = (
        sympy.expand(sympy.powsimp(sympy.expand(part)).rewrite(sympy.cos))
        for part in sympy.fraction(sympy.together(expr))
    )
    return sympy.factor(top / bottom)


_WAYS: tuple[Callable[[Any], Any], ...] = (
    lambda expr: expr,
    sympy.factor,
    lambda expr: sympy.powsimp(sympy.factor(expr)),
    lambda expr: _with_factored_phases(_half_angles(sympy.factor(expr))),
    lambda expr: _with_factored_phases(_half_angles(sympy.together(expr))),
    _in_sines,
)
_FINISHES: tuple[Callable[[Any], Any], ...] = (sympy.trigsimp, sympy.simplify, sympy.factor)


def _by_length(expressions: Iterator[Any]) -> list[tuple[Expr, Any]]:
    found = {}
    for expr in expressions:
        with suppress(Unsettled):  # the language lacks one of its functions
            found[tidy(from_sympy(_generic(expr)))] = expr
    return sorted(found.items(), key=lambda pair: _length(pair[0]))


def spellings(trees: Sequence[Expr], domain: Domain) -> list[Expr]:
    """Of trees with one value, the shortest first."""
    best = _by_length(way(to_sympy(tree, domain)) for tree in dict.fromkeys(trees) for way in _WAYS)[:2]
    for finish in _FINISHES:
        best = _by_length(each for _, expr in best[:3] for each in (expr, finish(expr)))
    return [tree for tree, _ in best]


def _summed(terms: Sequence[Expr]) -> Expr:
    kept = [term for term in map(tidy, terms) if term is not ZERO]
    return Expr("add", tuple(kept)) if len(kept) > 1 else kept[0] if kept else ZERO


def _power(variable: Expr, point: Expr, exponent: Expr) -> tuple[Expr, Expr]:
    """The factors above and below the bar."""
    base, exponent = (variable, -exponent) if infinite_sign(point) else (variable - point, exponent)
    return (wrap(1), base**-exponent) if (exponent.rational or 0) < 0 else (base**exponent, wrap(1))


def _term(coefficient: Any, variable: Expr, point: Expr, exponent: Expr, domain: Domain) -> Expr:
    above, below = _power(variable, point, exponent)
    return spellings([from_sympy(coefficient)], domain)[0] * above / below


def series_by_sympy(tree: Expr, variable: Expr, point: Expr, order: int, domain: Domain) -> Expr:
    """In rising powers of the distance from the point, or falling ones of the variable at infinity."""
    x, step, far = to_sympy(variable, domain), sympy.Dummy(positive=True), infinite_sign(point)
    end = domain[variable.name].high if variable.name in domain else None
    side = far or (-1 if end is not None and Calculus(domain).is_zero(end - point) else 1)
    near = to_sympy(tree, domain).subs(x, side / step if far else to_sympy(point, domain) + side * step)
    by_power: dict[Any, Any] = {}
    for term in sympy.Add.make_args(sympy.expand(sympy.series(near, step, 0, max(order, 1)).removeO(), log=False)):
        coefficient, power = term.as_coeff_exponent(step)
        by_power[power] = by_power.get(power, 0) + coefficient * side**power
    back = side / x if far else side * (x - to_sympy(point, domain))
    powers = sorted(power for power in by_power if power < order)
    return _summed(
        [_term(by_power[power].subs(step, back), variable, point, from_sympy(power), domain) for power in powers]
    )


def series_by_limits(tree: Expr, variable: Expr, point: Expr, order: int, domain: Domain) -> Expr:
    """For functions that sympy does not know: each coefficient is the limit of what the earlier terms leave."""
    terms: list[Expr] = []
    for exponent in map(wrap, range(_LOWEST_POWER, order)):
        above, below = _power(variable, point, exponent)
        coefficient = resolve(
            Expr("limit", ((tree - _summed(terms)) * below / above, variable, point)), Calculus(domain)
        )
        if contains(coefficient, (*BINDERS, "oo")):
            raise Unsettled("a coefficient has no limit")
        terms.append(_term(to_sympy(coefficient, domain), variable, point, exponent, domain))
    return _summed(terms)


SERIES = (series_by_sympy, series_by_limits)
