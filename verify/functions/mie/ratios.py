"""Ratios of Riccati-Bessel functions of neighbouring orders, in balls that stay narrow over many thousand orders.

A three-term recurrence in balls treats its two inputs as independent, and loses about 0.7 bits for each order. A
ratio has one input. All ratios here obey one continued fraction, u -> z^2 / (2n + 1 - u), run up or down in n.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import TypeAlias

from flint import acb, arb, ctx

Ball: TypeAlias = arb | acb

UNIT_BOX = acb(arb(0, 1), arb(0, 1))
_LONG_RUN = 200_000  # steps downward, past which it is cheaper to pay in bits for going upward


def real_if_possible(value: acb) -> Ball:
    """Real balls are faster, and do not grow as a complex box does whenever it is rotated."""
    return value.real if value.imag.is_zero() else value


def _continued_fraction(square: Ball, start: Ball, constants: Iterable[int]) -> Iterator[Ball]:
    """Apply u -> square / (constant - u) for each constant in turn, and yield each result."""
    if isinstance(square, arb) and isinstance(start, arb):
        for constant in constants:
            start = square / (constant - start)
            yield start
        return
    # The true u lies in a disc about an exact centre. Unlike a box, a disc can be rotated without loss.
    centre, radius, size = acb(start.mid()), start.rad(), square.abs_upper()
    for constant in constants:
        denominator = constant - centre
        distance = denominator.abs_lower()
        gap = distance - radius
        spread = size * radius / (distance * gap) if gap > 0 else arb.nan()
        image = square / denominator
        centre, radius = image.mid(), image.rad() + spread
        yield image + spread * UNIT_BOX


def _upward(square: Ball, below: Ball) -> Iterator[Ball]:
    """z f_{n+1} / f_n for n = 1, 2, ..., given z f_0 / f_1, for any Riccati-Bessel function f of z."""
    yield 3 - below
    for n, ratio in enumerate(_continued_fraction(square, below, count(3, 2)), 2):
        yield 2 * n + 1 - ratio


def first_chi(x: Ball) -> Ball:
    """chi_1(x), where chi_n = -x y_n."""
    return x.cos() / x + x.sin()


def chi_ratios(x: Ball) -> Iterator[Ball]:
    """x chi_{n+1}(x) / chi_n(x) for n = 1, 2, ..."""
    return _upward(x * x, x * x.cos() / first_chi(x))


def xi_ratios(z: acb) -> Iterator[Ball]:
    """z xi_{n-1}(z) / xi_n(z) for n = 1, 2, ..., where xi_n = z h_n^(1)."""
    return _continued_fraction(z * z, 1j * z, count(1, 2))


def running_product(first: acb, factors: Iterable[Ball]) -> Iterator[acb]:
    """`first` times each run of the `factors` from their start, carried as a disc."""
    centre, radius = first.mid(), first.rad()
    for factor in factors:
        image, spread = centre * factor, radius * factor.abs_upper()
        centre, radius = image.mid(), image.rad() + spread
        yield image + spread * UNIT_BOX


def psi_ratios(square: Ball, orders: int) -> list[Ball]:
    """z psi_{n+1}(z) / psi_n(z) for n = 1 to `orders`, where psi_n = z j_n. It depends on z^2 = `square` alone.

    The floats here choose a route and a starting order that do not waste time; the enclosure holds on either route.
    """
    bound = square.abs_upper().sqrt().upper()
    size = float(bound)
    if size > 2 * orders + 20:
        # Below |z| the upward run is nearly stable, and it saves the |z| steps of a good conductor.
        z = (-acb(square)).sqrt() * acb(0, 1) if square.real < 0 else acb(square).sqrt()
        lost_bits = 1.5 * orders**2 * float(z.imag.abs_upper() / (bound * bound))
        if lost_bits < 16 or size > _LONG_RUN:
            below = square * z.sin() / (z.sin() - z * z.cos())
            return list(islice(_upward(square, below.real if isinstance(square, arb) else below), orders))
    # For n + 3/2 >= |z| the step maps the disc |u| <= |z| into itself, and the ratio tends to 0, so it lies there.
    top, shrunk_bits = max(orders, math.ceil(size)) + 2, 0.0
    while shrunk_bits < ctx.prec:
        shrunk_bits += 2 * math.acosh(top / max(size, 1e-30)) / math.log(2)
        top += 1
    downward = _continued_fraction(square, arb(0, bound), range(2 * top + 3, 4, -2))
    return list(islice(downward, top - orders, None))[::-1]
