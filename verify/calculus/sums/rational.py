"""Sums of rational functions times geometric factors, by partial fractions."""

from math import factorial

from emproof.verify.calculus.forms import cited
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.forms.polynomials import Pole, partial_fractions, polynomial_at
from emproof.verify.calculus.forms.ranges import CLOSED, Range
from emproof.verify.calculus.forms.splitting import Splitter, as_quotients
from emproof.verify.calculus.sums.ratios import Geometric
from emproof.verify.calculus.sums.zetas import Polylogarithms, Zetas
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import INFINITY, ONE, ZERO, Expr, add, infinite_sign, multiply, wrap

_MAX_SHIFT = 60


def total(body: Expr, bounds: Range) -> Cited | None:
    """The sum from 0 on, or over all integers. There each half must converge by itself."""
    halves = [body]
    if infinite_sign(bounds.low):
        halves, bounds = [body, bounds.at(body, -1 - bounds.variable)], bounds.between(ZERO, INFINITY)
    zetas, polylogarithms = Zetas(bounds.algebra), Polylogarithms(bounds.algebra)
    values = []
    for half in halves:
        first, terms = _after_removable_point(half, bounds)
        values.append(first)
        for ratio, rational in _by_ratio(terms, bounds):
            fractions = partial_fractions(rational, bounds.name, bounds.inside)
            if fractions.root_gaps or not _miss_the_indices(fractions.poles, bounds):
                return None
            values.append(_polynomial_total(ratio, fractions.polynomial, bounds))
            if fractions.poles and ratio.equals(1):
                _add_plain_poles(fractions.poles, bounds, zetas)
            elif fractions.poles and bounds.is_finite:
                return None
            elif fractions.poles and ratio.equals(-1):
                _add_alternating_poles(fractions.poles, zetas)
            else:
                values += [_weighted_pole(pole, ratio, polylogarithms) for pole in fractions.poles]
    return cited.total([Cited(add(*values)), zetas.value(), polylogarithms.value()])


def _after_removable_point(body: Expr, bounds: Range) -> tuple[Expr, Expr]:
    """The first term and the later ones of a series, if those are then quotients, as for sinc(k). Else 0 and all."""
    later = bounds.at(body, bounds.variable + 1)
    quotients = later if bounds.is_finite else as_quotients(later, bounds.name, bounds.inside)
    return (ZERO, body) if quotients is later else (bounds.at(body, ZERO), quotients)


def _by_ratio(body: Expr, bounds: Range) -> list[tuple[Geometric, Expr]]:
    groups: dict[Geometric, list[Expr]] = {}
    for term in Splitter(bounds.name, bounds.inside, exponentials=True, whole=True).split(body):
        ratio, factor = Geometric.of(term, bounds)
        groups.setdefault(ratio, []).append(factor * term.algebraic_part)
    return [(ratio, add(*terms)) for ratio, terms in groups.items()]


def _miss_the_indices(poles: list[Pole], bounds: Range) -> bool:
    """Whether no pole lies at a whole k >= 0, also past a finite end."""
    onward = bounds.between(ZERO, INFINITY)
    return all(onward.defines(ONE / (bounds.variable - pole.root), CLOSED) for pole in poles)


def _differences(polynomial: list[Expr], start: Expr) -> list[Expr]:
    """The forward differences of each order at `start`."""
    row, found = [polynomial_at(polynomial, start + step) for step in range(len(polynomial))], []
    while row:
        found.append(row[0])
        row = [row[i + 1] - row[i] for i in range(len(row) - 1)]
    return found


def _polynomial_total(ratio: Geometric, polynomial: list[Expr], bounds: Range) -> Expr:
    if not polynomial:
        return ZERO
    count = bounds.high + 1
    if bounds.is_finite and ratio.equals(1):  # Newton's forward formula
        choices = (multiply(*(count - i for i in range(j + 1))) / factorial(j + 1) for j in range(len(polynomial)))
        return add(*(step * choice for step, choice in zip(_differences(polynomial, ZERO), choices, strict=True)))
    if not (bounds.algebra.is_nonzero(ratio.gap) if bounds.is_finite else ratio.is_in_unit_disc(strictly=True)):
        raise Unsettled("a ratio may be 1, or too large")

    def onward(start: Expr) -> Expr:
        """The series from `start` on, divided by ratio^start, by Euler's transformation."""
        steps = enumerate(_differences(polynomial, start))
        return add(*(step * ratio.power(j) / ratio.gap ** (j + 1) for j, step in steps))

    return onward(ZERO) - (ratio.power(count) * onward(count) if bounds.is_finite else ZERO)


def _add_plain_poles(poles: list[Pole], bounds: Range, zetas: Zetas) -> None:
    simple = add(*(pole.coefficient for pole in poles if pole.order == 1))
    if not (bounds.is_finite or bounds.algebra.is_zero(simple)):
        raise Unsettled("the terms may fall too slowly")
    for pole in poles:
        zetas.add(pole.coefficient, pole.order, -pole.root)
        if bounds.is_finite:
            zetas.add(-pole.coefficient, pole.order, bounds.high + 1 - pole.root)


def _add_alternating_poles(poles: list[Pole], zetas: Zetas) -> None:
    for pole in poles:
        for odd, sign in enumerate((1, -1)):
            zetas.add(sign * pole.coefficient / 2**pole.order, pole.order, (odd - pole.root) / 2)


def _weighted_pole(pole: Pole, ratio: Geometric, polylogarithms: Polylogarithms) -> Expr:
    """Adds the whole series in 1/k^j or 1/(2*k + 1)^j to `polylogarithms`. Returns the terms by which it differs."""
    twice, j = (-2 * pole.root).integer, pole.order
    if twice is None or abs(twice) > 2 * _MAX_SHIFT:
        raise Unsettled("a pole lies at no half of an integer")
    step, first = (2, twice) if twice % 2 else (1, twice // 2)
    z = ratio.root() if step == 2 else ratio
    if not ratio.algebra.is_nonzero(z.value):
        raise Unsettled("a ratio may be zero")
    weight = pole.coefficient * wrap(step) ** j * z.power(-first)
    polylogarithms.add(weight / step, j, z)
    if step == 2:
        polylogarithms.add(-weight / 2, j, -z)
    ahead = (z.power(n) / wrap(n) ** j for n in range(first, 1, step))
    skipped = (z.power(n) / wrap(n) ** j for n in range(1, first, step))
    return weight * (add(*ahead) - add(*skipped))
