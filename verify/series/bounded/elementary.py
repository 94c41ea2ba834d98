"""Powers, logarithms, exponentials and analytic functions of expansions."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import ceil

from flint import acb, arb, ctx

from emproof.verify.balls.evaluate import exact_fraction, rational_ball
from emproof.verify.errors import Unsettled
from emproof.verify.functions.table import record
from emproof.verify.language.tree import Expr, I, call
from emproof.verify.series.bounded import scales
from emproof.verify.series.bounded.expansion import Expansion, TooNear, at_most, collect, inside, term
from emproof.verify.series.bounded.scales import CONSTANT, FLAT, LINEAR, LOGARITHM, PLAIN, UNIT, Scale, growth_key
from emproof.verify.series.coefficients import ExactCoefficients, ball_coefficients
from emproof.verify.series.exact import Exact

_MIN_TERMS = 4
_WIDE = 0.25
IMAGINARY_UNIT, MINUS_ONE, HALF = Exact(acb(0, 1), I), Exact.of(-1), Exact.of(Fraction(1, 2))


def tends_to_zero(u: Expansion) -> bool:
    return u.largest_growth < growth_key(FLAT)


def taylor(function: str, operands: Sequence[Exact], place: int, h: Expansion) -> Expansion:
    """The function, with a bounded h added to one of its operands. The remainder is Lagrange's."""

    def coefficients(at: acb, count: int) -> list[acb]:
        return ball_coefficients(record(function, len(balls)), [*balls[:place], at, *balls[place + 1 :]], place, count)

    line, size, balls = h.line, h.size(), [operand.ball for operand in operands]
    reach = balls[place] + acb(arb(0, size), 0 if h.real else arb(0, size))
    if not (values := coefficients(reach, 1)[0]).is_finite():
        near = h.largest_growth <= growth_key(FLAT) and coefficients(balls[place], 1)[0].is_finite()
        raise (TooNear if near else Unsettled)(f"{function} is not shown to be analytic there")
    if not tends_to_zero(h) and (size > _WIDE or not h.terms):
        return inside(line, values)
    count = _term_count(h)
    if not (last := coefficients(reach, count + 1)[-1]).is_finite():
        raise TooNear("a singularity may lie within reach")
    exact = ExactCoefficients(lambda: Expr(function, tuple(operand.expr for operand in operands)), place, line.algebra)
    total = at_most(line, last.abs_upper())
    for k, ball in reversed(list(enumerate(coefficients(balls[place], count)))):
        total = total * h + term(line, Exact(ball, partial(exact, k)))
    return total.real_if(h.real and values.imag.is_zero())


def _term_count(h: Expansion) -> int:
    """How many terms of a series in h reach the order of the half-line, or else the precision."""
    if not h.terms:
        return 1
    powers = [p for exponential, p, _ in h.terms if not exponential]
    if powers and max(powers) < 0:
        return min(ceil(h.line.order * UNIT / -max(powers)) + 1, h.line.order + 1)
    gain = -float(h.size().log() / arb.const_log2())
    return max(_MIN_TERMS, min(ceil(ctx.prec / gain), h.line.order)) if gain > 2 else _MIN_TERMS


def _factored_off_cut(u: Expansion) -> tuple[Exact, Scale, Expansion]:
    """As `factored`, where the logarithm of the product is the sum of the logarithms."""
    factor, scale, h = u.factored()
    if not scales.is_positive(scale) or (not h.real and factor.ball.real < 0 and factor.ball.imag.contains(0)):
        raise Unsettled("an operand is not shown to keep off the cut")
    values = factor.ball * (1 + h.hull())
    if not (h.real or values.real > 0 or not values.imag.contains(0)):
        raise TooNear("a cut may lie within reach")
    return factor, scale, h


def power(u: Expansion, exponent: Fraction) -> Expansion:
    if exponent.denominator == 1 and exponent >= 0:
        if exponent < 2:
            return u if exponent else term(u.line, Exact.of(1))
        half = power(u, Fraction(exponent // 2))
        return half * half * u if exponent % 2 else half * half
    factor, scale, h = u.factored() if exponent.denominator == 1 else _factored_off_cut(u)
    lead = Exact(factor.ball ** rational_ball(exponent), lambda: factor.expr**exponent)
    result = term(u.line, lead, scales.raised(scale, exponent))
    if h.terms or h.errors:
        result *= taylor("pow", [Exact.of(1), Exact.of(exponent)], 0, h)
    return result.real_if(u.real and exponent.denominator == 1)


def log(u: Expansion) -> Expansion:
    factor, (exponential, p, m), h = _factored_off_cut(u)
    terms = [
        (FLAT, Exact(factor.ball.log(), lambda: call("log", factor.expr))),
        ((PLAIN, *LOGARITHM), Exact.of(Fraction(p, UNIT))),
        *(((PLAIN, *rate.monomial), rate.factor * Exact.of(own)) for rate, own in exponential),
    ]
    log_of_log = ((PLAIN, 0, UNIT // 2), arb(abs(m)) / UNIT)  # is no scale, but lies below sqrt(log(x))
    lead = collect(u.line, terms, [log_of_log], real=terms[0][1].ball.imag.is_zero())
    return lead + taylor("log", [Exact.of(1)], 0, h)


def exp(u: Expansion) -> Expansion:
    growing = [scale for scale in u.terms if not scale[0] and scale[1:] > CONSTANT]
    h = u.without(FLAT, *growing)
    if h.largest_growth > growth_key(FLAT):
        return _steep_decay(u)
    scale = FLAT
    for monomial in growing:
        scale = scales.times(scale, u.line.exponential(monomial[1:], u.terms[monomial]))
    return taylor("exp", [u.constant], 0, h).scaled(Exact.of(1), scale).real_if(u.real)


def _steep_decay(u: Expansion) -> Expansion:
    """A bound on exp(u) where the real part of u lies below a negative multiple of x, as for u = -cosh(x)."""
    factor, scale, h = real_part(u).factored()
    inverse = scales.times(scales.raised(scale, -1), (PLAIN, *LINEAR))
    rate = (factor.ball * (1 + h.hull())).real.upper() / u.line.bound(inverse)
    if not (scales.is_positive(scale) and rate < -(2.0**-64)):
        raise Unsettled("an exponential has no bound")
    decay = u.line.exponential(LINEAR, Exact.of(exact_fraction(rate.upper().max(arb(-(2**60))).upper())))
    return collect(u.line, (), [(decay, arb(1))], real=u.real)


def real_part(u: Expansion) -> Expansion:
    if u.real or all(map(scales.is_positive, u.terms)):
        return u.real_if(True)
    return (u + u.conjugate()).scaled(HALF).real_if(True)


def sine(u: Expansion, *, cosine: bool) -> Expansion:
    forward = exp(u.scaled(IMAGINARY_UNIT))
    backward = forward.conjugate() if u.real else exp(u.scaled(IMAGINARY_UNIT * MINUS_ONE))
    total = forward + backward if cosine else (backward + forward.scaled(MINUS_ONE)).scaled(IMAGINARY_UNIT)
    return total.scaled(HALF).real_if(u.real)


def modulus(u: Expansion) -> Expansion:
    if u.real:
        return u.scaled(Exact.of(u.sign()))
    return power((u * u.conjugate()).real_if(True).without_zeros(), Fraction(1, 2))
