"""What sympy proposes for `derive`, and how a person would spell it. Nothing here is trusted."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import sympy

from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.forms.proposals import generic_branch
from emproof.verify.calculus.limits import leading_term, limit_value
from emproof.verify.errors import Unsettled
from emproof.verify.functions.bridge import from_sympy, to_sympy
from emproof.verify.language.domain import Domain
from emproof.verify.language.tidy import tidy
from emproof.verify.language.tree import ZERO, Expr, infinite_sign, walk, wrap

_MAX_TERMS = 40
_KEPT_SPELLINGS = 3
_MAX_START_LENGTH = 300  # of a tree that is worth simplifying beside its normal form
_AWKWARD = frozenset({"conjugate", "re", "im", "abs", "sign", "arg"})


def _factor(expr: Any) -> Any:
    """Factors with the imaginary unit as a plain symbol, which is many times faster than over the Gaussian integers."""
    unit = sympy.Dummy()
    top, bottom = (
        sympy.expand(part, power_exp=False, power_base=False, log=False)
        for part in sympy.fraction(sympy.together(expr))
    )
    return sympy.factor((top / bottom).xreplace({sympy.I: unit})).xreplace({unit: sympy.I})


def evaluated(tree: Expr, domain: Domain) -> Expr:
    return from_sympy(generic_branch(to_sympy(tree, domain).doit()))


def _length(tree: Expr) -> int:
    """The number of written signs, with a penalty for conjugates and sums of phases, so that a real form wins."""
    lengths: dict[Expr, int] = {}
    for node in walk(tree):
        own = 4 if node.op in _AWKWARD else 3 if node.op == "I" else max(1, len(node.args) - 1)
        own += 3 * (node.op == "add" and {"exp", "I"} <= node.ops)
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
        return 2 * first * sympy.exp(sympy.expand((a + b) / 2)) * function(_factor((a - b) / 2))

    return sympy.powsimp(expr.replace(lambda part: part.is_Add, paired))


def _with_factored_phases(expr: Any) -> Any:
    return expr.replace(sympy.exp, lambda power: sympy.exp(_factor(power)))


def _in_sines(expr: Any) -> Any:
    below = (part for part in sympy.Mul.make_args(sympy.together(expr)) if part.is_Pow and part.exp.is_negative)
    bottom = 1 / sympy.Mul(*below)
    top = sympy.powsimp(sympy.expand(sympy.together(expr) * bottom)).rewrite(sympy.cos)
    return _factor(sympy.expand(top) / bottom.rewrite(sympy.cos))


def _with_exponentials(expr: Any, phases: set[Any]) -> Any:
    """The normal form splits exp(I*k*r) into a cosine and a sine; this joins them again."""
    waves = {part: part.rewrite(sympy.exp) for part in expr.atoms(sympy.sin, sympy.cos) if part.args[0] in phases}
    return sympy.powsimp(_factor(sympy.expand(expr.xreplace(waves))))


def _without_squares_of(function: Any, other: Any, expr: Any) -> Any:
    def lowered(power: Any) -> Any:
        return (1 - other(power.base.args[0]) ** 2) ** (power.exp // 2) * power.base ** (power.exp % 2)

    def is_square(part: Any) -> bool:
        return bool(part.is_Pow and isinstance(part.base, function) and part.exp.is_Integer and part.exp > 1)

    top, bottom = (sympy.expand(part, power_exp=False).replace(is_square, lowered) for part in sympy.fraction(expr))
    return sympy.powsimp(_factor(top / bottom))


def _plainer_functions(expr: Any) -> Any:
    """Writes out j_0, with which the tables avoid poles, and reflects the negative orders that derivatives bring."""

    def reflected(part: Any) -> Any:
        order, argument = part.args
        return (-1) ** order * part.func(-order, argument) if order.is_Integer and order < 0 else part

    expr = expr.replace(lambda part: isinstance(part, sympy.hankel1 | sympy.hankel2), reflected)
    return expr.replace(sympy.jn, lambda n, x: sympy.sin(x) / x if n == 0 else sympy.jn(n, x))


Rewrite = Callable[[Any], Any]
_QUICK: tuple[Sequence[Rewrite], ...] = (
    (
        lambda expr: sympy.powsimp(_factor(expr)),
        lambda expr: _with_factored_phases(_half_angles(sympy.factor_terms(_factor(expr)))),
        lambda expr: _with_factored_phases(_half_angles(sympy.together(expr))),
    ),
    (partial(_without_squares_of, sympy.cos, sympy.sin), partial(_without_squares_of, sympy.sin, sympy.cos)),
)
_THOROUGH: tuple[Sequence[Rewrite], ...] = ((_in_sines, sympy.trigsimp), (sympy.simplify, sympy.factor), *_QUICK)


def _improved(expressions: Iterable[Any], rounds: Sequence[Sequence[Rewrite]]) -> list[Expr]:
    """Each round tries its rewrites on the shortest spellings so far."""
    found: dict[Expr, Any] = {}

    def offer(rewrite: Rewrite, expr: Any) -> None:
        with suppress(Exception):  # sympy raises all kinds, and the language lacks some of its functions
            spelled = generic_branch(rewrite(expr))
            found.setdefault(tidy(from_sympy(spelled)), spelled)

    for expr in expressions:
        offer(_plainer_functions, expr)
    for rewrites in rounds:
        for tree in sorted(found, key=_length)[:_KEPT_SPELLINGS]:
            for rewrite in rewrites:
                offer(rewrite, found[tree])
    return sorted(found, key=_length)[:_KEPT_SPELLINGS]


def quick_spellings(entry: Expr, normal_form: Expr, domain: Domain) -> list[Expr]:
    """Spellings of the value that both trees have, the shortest first."""
    normal = to_sympy(normal_form, domain)
    powers = (to_sympy(node.args[0], domain) for node in walk(entry) if node.op == "exp")
    phases = {side * power / sympy.I for power in powers for side in (1, -1)}
    starts = [to_sympy(entry, domain)] if _length(entry) <= max(_MAX_START_LENGTH, _length(normal_form)) else []
    return _improved([*starts, normal, _with_exponentials(normal, phases)], _QUICK)


def thorough_spellings(trees: Sequence[Expr], domain: Domain) -> list[Expr]:
    return _improved((to_sympy(tree, domain) for tree in trees), _THOROUGH)


def _summed(terms: Sequence[Expr]) -> Expr:
    kept = [term for term in map(tidy, terms) if term is not ZERO]
    return Expr("add", tuple(kept)) if len(kept) > 1 else kept[0] if kept else ZERO


def _power(variable: Expr, point: Expr, exponent: Expr) -> tuple[Expr, Expr]:
    """A power of the expansion's small quantity, as a numerator and a denominator."""
    base, exponent = (variable, -exponent) if infinite_sign(point) else (variable - point, exponent)
    return (wrap(1), base**-exponent) if (exponent.rational or 0) < 0 else (base**exponent, wrap(1))


def _term(coefficient: Any, variable: Expr, point: Expr, exponent: Expr, domain: Domain) -> Expr:
    above, below = _power(variable, point, exponent)
    return thorough_spellings([from_sympy(coefficient)], domain)[0] * above / below


def series_by_sympy(tree: Expr, variable: Expr, point: Expr, order: int, domain: Domain) -> Expr:
    """The series in rising powers of the distance from the point, or falling ones of the variable at infinity."""
    x, step, far = to_sympy(variable, domain), sympy.Dummy(positive=True), infinite_sign(point)
    end = domain[variable.name].high if variable.name in domain else None
    side = far or (-1 if end is not None and Calculus(domain).is_zero(end - point) else 1)
    near = to_sympy(tree, domain).subs(x, side / step if far else to_sympy(point, domain) + side * step)
    by_power: dict[Any, Any] = {}
    for term in sympy.Add.make_args(sympy.expand(sympy.series(near, step, 0, max(order, 0) + 2).removeO(), log=False)):
        coefficient, power = term.as_coeff_exponent(step)
        by_power[power] = by_power.get(power, 0) + coefficient * side**power
    back = side / x if far else side * (x - to_sympy(point, domain))
    powers = sorted(power for power in by_power if power < order)
    return _summed(
        [_term(by_power[power].subs(step, back), variable, point, from_sympy(power), domain) for power in powers]
    )


def series_by_leading_terms(tree: Expr, variable: Expr, point: Expr, order: int, domain: Domain) -> Expr:
    """For what sympy cannot expand: each term is the largest of what the earlier ones leave."""
    algebra, (above, below) = Calculus(domain), _power(variable, point, wrap(order))
    terms: list[Expr] = []
    for _ in range(_MAX_TERMS):
        rest = tree - _summed(terms)
        if limit_value(Expr("limit", (Expr("order", (rest * below / above,)), variable, point)), algebra)[0] is ZERO:
            return _summed(terms)
        term = leading_term(Expr("limit", (rest, variable, point)), algebra)
        terms.append(thorough_spellings(quick_spellings(term, term, domain), domain)[0])
    raise Unsettled("the series has too many terms")


SERIES = (series_by_sympy, series_by_leading_terms)
