"""Turns conditions on symbols into ranges of new symbols, one step at a time.

A step gives regions that together hold every point of the one before. So a proof on each of them is a proof.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from emproof.verify.algebra.points import ball_at, generic_points
from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.errors import Unsettled
from emproof.verify.functions.record import Function
from emproof.verify.functions.table import RECORDS
from emproof.verify.language.domain import REAL, WORDS, Span
from emproof.verify.language.tree import (
    PI,
    Expr,
    I,
    call,
    multiply,
    substitute,
    symbol,
    walk,
)
from emproof.verify.prover.goal import Condition, Goal
from emproof.verify.prover.hypotheses.intervals import between_bounds
from emproof.verify.prover.hypotheses.reduction import coefficients, reduced
from emproof.verify.prover.hypotheses.regions import Cover, Region
from emproof.verify.prover.polynomials import factored
from emproof.verify.prover.subgoals import Prover

_MAX_INVERSE_COST = 40


def steps(region: Region, prover: Prover) -> Iterator[Cover]:
    """The possible next steps, the most promising first. Equations come before inequalities."""
    equations = [condition for condition in region.conditions if condition.relation == "="]
    yield from _by_factors(region, equations)
    yield from _fewest_conditions([cover for equation in equations for cover in _solutions(region, equation, degree=1)])
    yield from _in_parts(region)
    yield from _fewest_conditions([cover for name in _symbols(region) if (cover := between_bounds(region, name))])
    yield from _by_inversion(region, prover)
    for equation in equations:
        yield from _solutions(region, equation, degree=2)
    yield from _by_factors(region, [condition for condition in region.conditions if condition.is_inequality])
    yield from _by_coefficient(region)
    yield from _by_roots(region)
    for condition in region.conditions:
        if condition.relation == "!=" and region.algebra.is_real(condition.expr):
            yield [region.exchanged([condition], Condition(">", side * condition.expr)) for side in (1, -1)]


def _symbols(region: Region) -> list[str]:
    return sorted({name for condition in region.conditions for name in condition.expr.symbols})


def _fewest_conditions(covers: list[Cover]) -> list[Cover]:
    covers = [[part for part in map(reduced, cover) if part] for cover in covers]
    return sorted(covers, key=lambda cover: (sum(len(part.conditions) for part in cover), len(cover)))


def _by_factors(region: Region, conditions: list[Condition]) -> Iterator[Cover]:
    """A product is zero where a factor is, and its sign follows from those of a factor and of the rest."""
    for condition in conditions:
        with suppress(Unsettled):
            content, powers = factored(condition.expr)
            if condition.relation == "=" and len(powers) > 1:
                yield [region.exchanged([condition], Condition("=", base)) for base, power in powers if power > 0]
            elif len(powers) > 1 and powers[0][1] == 1 and region.algebra.is_real(first := powers[0][0]):
                rest = multiply(content, *(base**power for base, power in powers[1:]))
                cases = [(Condition(">", side * first), replace(condition, expr=side * rest)) for side in (1, -1)]
                zero = [region.exchanged([condition], Condition("=", first))] if condition.relation == ">=" else []
                yield [*(region.exchanged([condition], *case) for case in cases), *zero]


def _solutions(region: Region, equation: Condition, degree: int) -> Iterator[Cover]:
    """Solves the equation for each symbol in which it has this degree, 1 or 2."""
    rest = region.exchanged([equation])
    for name in sorted(equation.expr.symbols, key=lambda name: region.domain[name].integer):
        parts = coefficients(equation.expr, symbol(name))
        if len(parts) != degree + 1 or not rest.algebra.is_nonzero(parts[-1]):
            continue
        if degree == 1:
            yield [rest.solved(name, -parts[0] / parts[1])]
            continue
        centre, square = _completed_square(parts)
        solvable = rest
        if region.domain[name].real and all(map(rest.algebra.is_real, parts)):
            solvable = rest.exchanged([], Condition(">=", square))
            square = square if rest.algebra.holds(square, AT_LEAST_ZERO) else call("abs", square)  # a real root
        yield [solvable.solved(name, centre + side * call("sqrt", square)) for side in (1, -1)]


def _in_parts(region: Region) -> Iterator[Cover]:
    """Writes a complex symbol by its real and imaginary part, or its modulus and angle, if a condition holds those."""
    nodes = walk(*(condition.expr for condition in region.conditions))
    parts = [node for node in nodes if node.op in ("re", "im", "abs", "arg", "conjugate")]
    names = [name for node in parts for name in node.symbols if name in region.domain and not region.domain[name].real]
    if not names:
        return
    z, first, second = symbol(min(names)), region.fresh("u"), region.fresh("v")
    if call("abs", z) in parts or call("arg", z) in parts:
        polar = {first.name: WORDS["nonnegative"], second.name: Span(low=-PI, high=PI, high_open=False)}
        meanings = {first.name: call("abs", z), second.name: call("arg", z)}
        yield [region.changed(z.name, first * call("exp", I * second), polar, meanings)]
    else:
        meanings = {first.name: call("re", z), second.name: call("im", z)}
        yield [region.changed(z.name, first + I * second, dict.fromkeys(meanings, REAL), meanings)]


def _by_inversion(region: Region, prover: Prover) -> Iterator[Cover]:
    """Makes f(x) a symbol, where a condition is a polynomial in it and an inverse is proved to give x back."""
    for condition in region.conditions:
        for atom in (node for node in walk(condition.expr) if len(node.args) == 1 and node.op != "neg"):
            (x,), span, new = atom.args, region.algebra.span(atom), region.fresh()
            if x.op != "symbol" or not coefficients(condition.expr, atom) or region.domain[x.name].integer:
                continue
            for inverse in _likely_inverses(atom, new, region.domain[x.name]) if span.real else ():
                if prover.establish(Goal("=", substitute(inverse, {new.name: atom}), x, region.domain)):
                    yield [region.changed(x.name, inverse, {new.name: span}, {new.name: atom})]
                    break


def _likely_inverses(atom: Expr, new: Expr, span: Span) -> Iterator[Expr]:
    """The cheap functions that undo this one at two points."""
    (name,) = atom.symbols
    unary = (record for record in RECORDS if isinstance(record, Function) and record.operands == ("x",))
    cheap = (call(function.name, new) for function in unary if function.cost <= _MAX_INVERSE_COST)
    points = generic_points({name: span}, 2)
    for inverse in (new**2, *cheap):
        balls = (ball_at(substitute(inverse, {new.name: atom}) - symbol(name), point, 64) for point in points)
        if all(ball.is_finite() and ball.contains(0) for ball in balls):
            yield inverse


def _by_coefficient(region: Region) -> Iterator[Cover]:
    """Splits by whether the coefficient of a symbol is zero, or by its sign."""
    for condition in region.conditions:
        for name in sorted(condition.expr.symbols) if condition.relation != "!=" else ():
            parts = coefficients(condition.expr, symbol(name))
            if len(parts) != 2 or region.algebra.is_nonzero(parts[1]):
                continue
            zero = region.exchanged([condition], Condition("=", parts[1]), replace(condition, expr=parts[0]))
            if not condition.is_inequality:
                yield [region.exchanged([], Condition("!=", parts[1])), zero]
            elif region.algebra.is_real(parts[1]):
                yield [*(region.exchanged([], Condition(">", side * parts[1])) for side in (1, -1)), zero]


def _by_roots(region: Region) -> Iterator[Cover]:
    """Turns an inequality that is quadratic in a real x, or linear in |x|, into bounds on x."""
    for condition in (each for each in region.conditions if each.is_inequality):
        for x in (symbol(name) for name in sorted(condition.expr.symbols) if region.domain[name].real):
            if cover := _without_modulus(region, condition, x) or _beside_roots(region, condition, x):
                yield cover


def _without_modulus(region: Region, condition: Condition, x: Expr) -> Cover | None:
    parts = coefficients(condition.expr, call("abs", x))
    if len(parts) != 2:
        return None
    return [
        region.exchanged([condition], Condition(sign, signed), replace(condition, expr=parts[0] + signed * parts[1]))
        for sign, signed in ((">=", x), (">", -x))
    ]


def _beside_roots(region: Region, condition: Condition, x: Expr) -> Cover | None:
    """Outside the two real roots if the parabola opens upwards, and otherwise between them."""
    algebra, parts = region.algebra, coefficients(condition.expr, x)
    if len(parts) != 3 or not all(map(algebra.is_real, parts)):
        return None
    side = next((side for side in (1, -1) if algebra.is_positive(side * parts[2])), None)
    centre, square = _completed_square(parts)
    if side is None or not algebra.holds(square, AT_LEAST_ZERO):
        return None
    root = algebra.simplify(call("sqrt", square))
    ends = [replace(condition, expr=side * (way * (x - centre) - root)) for way in (1, -1)]
    return [region.exchanged([condition], end) for end in ends] if side > 0 else [region.exchanged([condition], *ends)]


def _completed_square(parts: list[Expr]) -> tuple[Expr, Expr]:
    """The c and s for which the quadratic with these coefficients is a multiple of (x - c)^2 - s."""
    centre = -parts[1] / (2 * parts[2])
    return centre, centre**2 - parts[0] / parts[2]
