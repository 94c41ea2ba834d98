"""The integral or the sum of an expansion over its half-line. Raises Unsettled unless each term converges."""

from collections.abc import Callable
from itertools import pairwise
from math import ceil

from flint import acb, acb_series, arb, ctx

from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.errors import Unsettled
from emproof.verify.series.bounded.expansion import Expansion
from emproof.verify.series.bounded.scales import LINEAR, LOGARITHM, PLAIN, UNIT, HalfLine, Monomial, Scale, exponents
from emproof.verify.series.equations import disc_ball

_MARGINS = (UNIT, UNIT // 2, UNIT // 8, UNIT // 60)  # how much faster than 1/x a term is shown to fall
_MAX_LOGS = 8


def _modulus_bound(line: HalfLine, scale: Scale) -> arb:
    """A bound on both the integral and the sum of the modulus, by comparison with a power of x."""
    exponential, p, m = scale
    for margin in _MARGINS:
        if (bound := line.bound((exponential, p + UNIT + margin, m))).is_finite():
            excess = arb(margin) / UNIT
            return bound * (line.start - 1) ** -excess / excess
    raise Unsettled("a tail is not shown to converge")


def _total(expansion: Expansion, exactly: Callable[[HalfLine, acb, int, dict[Monomial, acb]], acb | None]) -> acb:
    """The total of the terms, each by `exactly` or else by a bound, and of the bounds on the remainders."""
    remainder = sum((size * _modulus_bound(expansion.line, scale) for scale, size in expansion.errors.items()), arb(0))
    total = disc_ball(acb(0), remainder)
    for scale, factor in expansion.terms.items():
        rates = exponents(scale)
        value = exactly(expansion.line, rates.pop(LOGARITHM), scale[2], rates)
        if value is None or not value.is_finite():
            value = disc_ball(acb(0), _modulus_bound(expansion.line, scale))
        total += factor.ball * value
    return total


def integral(expansion: Expansion) -> acb:
    return _total(expansion, _term_integral)


def series(expansion: Expansion) -> acb:
    """The sum over the integers of the half-line, which must start at an integer."""
    return _total(expansion, _term_series)


def _term_integral(line: HalfLine, power: acb, m: int, rates: dict[Monomial, acb]) -> acb | None:
    """The integral of x^power * log(x)^(m/UNIT) * exp(rates), by the exponential integral E_s; None if unknown."""
    start, rise = line.start, power + 1
    if not rates:
        logs = arb(m) / UNIT
        if rise.is_zero() and logs < -1:
            return acb(start.log() ** (logs + 1) / -(logs + 1))
        if rise.real < 0:
            return start.log() ** (logs + 1) * (-rise * start.log()).expint(-logs) if m else start**rise / -rise
        return None
    ((p, logs_in_rate), rate), *others = rates.items()
    if m or logs_in_rate or others:
        return None
    q = arb(p) / UNIT
    if rate.real < 0 or (rate.real.is_zero() and not rate.contains(0) and rise.real < q):
        return start**rise / q * (-rate * start**q).expint(1 - rise / q)
    return None


def _term_series(line: HalfLine, power: acb, m: int, rates: dict[Monomial, acb]) -> acb | None:
    """The sum of such a term, by Hurwitz's zeta function or by Euler's transformation; None if unknown."""
    logs, fraction = divmod(m, UNIT)
    if not rates and power.real < -1 and not fraction and 0 <= logs <= _MAX_LOGS:
        zeta = acb_series([-power, -1], prec=logs + 1).zeta(acb(line.start)) if logs else [(-power).zeta(line.start)]
        return acb(zeta[logs] * arb.fac_ui(logs))
    rate = rates.get(LINEAR)
    if rate is not None and len(rates) == 1 and (rate.real < 0 or (rate.real.is_zero() and power.real < 0)):
        # Where the ratio is far below 1, the plain bound is the tighter.
        return _by_parts(line, power, m, rate) if not rate.real * line.start < -ctx.prec else None
    return None


def _by_parts(line: HalfLine, power: acb, m: int, rate: acb) -> acb:
    """Euler's transformation of the sum of z^k g(k), where z = exp(rate) and g(k) = k^power * log(k)^(m/UNIT)."""
    steps, z, logs = line.order + 4, rate.exp(), arb(m) / UNIT
    differences = [(line.start + k) ** power * (line.start + k).log() ** logs for k in range(steps)]
    total, weight = acb(0), (rate * line.start).exp() / (1 - z)
    for _ in range(steps):
        total += weight * differences[0]
        differences, weight = [b - a for a, b in pairwise(differences)], weight * z / (1 - z)
    # A difference is at most the derivative at some u >= k, which Cauchy bounds on the circle of radius u/2.
    on_circle = 2 ** (abs(power.real) + abs(logs)) * abs(power.imag).exp()
    p = ceil(exact_fraction((power.real * UNIT).upper())) - steps * UNIT
    if not -p * line.start.log() > m:  # that bound must fall with u
        raise Unsettled("a tail is not shown to converge")
    rest = abs(2 * z / (1 - z)) ** steps * arb.fac_ui(steps) * on_circle * _modulus_bound(line, (PLAIN, p, m))
    return disc_ball(total, rest)
