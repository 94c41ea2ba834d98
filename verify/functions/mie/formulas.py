"""Mie theory as formulas: the matched fields of a layered sphere, its resonances, and a small sphere's first orders."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from emproof.verify.functions.expansions.fields import BOUNDED
from emproof.verify.language.tree import ONE, Expr, add, call, symbol, wrap

Naming = Callable[[str, Expr], Expr]
"""Given a name for a part that is used more than once, and that part: what is to stand in its place."""


class _Wave(NamedTuple):
    value: Expr  # f_n(z)
    slope: Expr  # (z f_n(z))'


def _wave(kind: str, n: Expr, z: Expr) -> _Wave:
    return _Wave(call(kind, n, z), z * call(kind, n - 1, z) - n * call(kind, n, z))


def _cross(first: _Wave, second: _Wave) -> Expr:
    return first.value * second.slope - first.slope * second.value


def _surface(
    n: Expr, indices: Sequence[Expr], sizes: Sequence[Expr], weights: Sequence[Expr], second: str, named: Naming
) -> _Wave:
    """The regular field just outside, up to a constant. Its value and slope / weight are continuous."""
    field = _wave("jn", n, indices[0] * sizes[0])
    for layer in range(1, len(sizes)):
        inner, outer = indices[layer] * sizes[layer - 1], indices[layer] * sizes[layer]
        # The factor `inner` cancels the Wronskian of the two solutions.
        entering = _Wave(field.value * weights[layer - 1], field.slope * weights[layer])
        regular = named(f"A{layer + 1}", inner * _cross(entering, _wave(second, n, inner)))
        other = named(f"B{layer + 1}", inner * _cross(_wave("jn", n, inner), entering))
        parts = zip(_wave("jn", n, outer), _wave(second, n, outer), strict=True)
        field = _Wave(*(regular * f + other * g for f, g in parts))
    return _Wave(field.value * weights[-1], field.slope)


def coefficient_formula(n: Expr, *sphere: Expr, electric: bool) -> Expr:
    """a_n or b_n of the sphere `m1, m2, ..., x1, x2, ...`, in spherical Bessel functions."""
    indices, sizes = sphere[: len(sphere) // 2], sphere[len(sphere) // 2 :]
    weights = [m**2 if electric else ONE for m in indices]
    field = _surface(n, indices, sizes, weights, "yn", lambda _, part: part)
    return _cross(field, _wave("jn", n, sizes[-1])) / _cross(field, _wave("hn1", n, sizes[-1]))


def resonance_formula(
    order: int, eps: Sequence[Expr], radii: Sequence[Expr], *, electric: bool
) -> tuple[Expr, dict[str, Expr]]:
    """A function of x = k0 R whose zeros but x = 0 are the resonances of a layered sphere, and its named parts.

    `eps` and `radii`, which are shares of R, are nonzero constants from the core outwards. The time factor is
    exp(+jωt), as for the homogeneous sphere's Δ. The function is entire, though its parts have poles at x = 0, and
    each part uses only those before it.
    """
    parts: dict[str, Expr] = {}

    def named(name: str, part: Expr) -> Expr:
        parts[name] = part
        return symbol(name)

    # Either root serves. With Im m <= 0, hn2 falls outwards in a metal, and does not cancel against jn.
    indices = [named(f"m{place}", -Expr("I") * call("sqrt", -each)) for place, each in enumerate(eps, 1)]
    n, sizes = wrap(order), [radius * symbol("x") for radius in radii]
    field = _surface(n, indices, sizes, eps if electric else [ONE] * len(eps), "hn2", named)
    return sizes[-1] * _cross(field, _wave("hn2", n, sizes[-1])), parts


def small_sphere(name: str, m: Expr, x: Expr, orders: int) -> Expr:
    """The efficiency `name` of a homogeneous sphere as its first `orders` orders, with O-terms for all the others.

    It holds as the real x falls to 0, for each fixed m != 0: with loss, with gain, and at a plasmon too, where
    a_n is O(x^(2n - 1)) and no smaller. An O-term is `BOUNDED` times a power of x.
    """
    a, b = ({n: call(kind, n, m, x) for n in range(1, orders + 1)} for kind in ("mie_a", "mie_b"))

    def rest(power: int) -> Expr:
        return BOUNDED * x**power

    def real_product(first: Expr, second: Expr) -> Expr:
        return call("re", first * call("conjugate", second))

    scattered = add(*((2 * n + 1) * real_product(c[n], c[n]) for c in (a, b) for n in c), rest(4 * orders + 2))
    match name:
        case "mie_qext":
            return 2 * add(*((2 * n + 1) * call("re", a[n] + b[n]) for n in a), rest(2 * orders + 1)) / x**2
        case "mie_qsca":
            return 2 * scattered / x**2
        case "mie_qback":
            amplitude = add(*((-1) ** n * (2 * n + 1) * (a[n] - b[n]) for n in a), rest(2 * orders + 1))
            return call("abs", amplitude) ** 2 / x**2
    assert name == "mie_g"
    neighbours = (n * (n + 2) * real_product(c[n], c[n + 1]) / (n + 1) for c in (a, b) for n in range(1, orders))
    mixed = ((2 * n + 1) * real_product(a[n], b[n]) / (n * (n + 1)) for n in a)
    return 2 * add(*neighbours, *mixed, rest(4 * orders)) / scattered
