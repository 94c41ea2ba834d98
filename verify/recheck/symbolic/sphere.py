"""Kuzikova's determinant of a dielectric sphere, as an entire function of primitives."""

from fractions import Fraction

from emproof.verify.errors import InputError
from emproof.verify.language.tree import ONE, Expr, add, call, symbol
from emproof.verify.recheck.symbolic.exact import is_zero
from emproof.verify.recheck.symbolic.reading import read_number

MAX_SPHERE_ORDER = 2000


def permittivity(text: str) -> Expr:
    eps = read_number(text)
    if eps.symbols:
        raise InputError(f"eps = {text}: expected a number, such as 5 or 12-0.1j")
    return eps


def require_mode(order: int, wave: str) -> None:
    if wave not in ("E", "H"):
        raise InputError(f"the wave must be E or H, not {wave}")
    if not 1 <= order <= MAX_SPHERE_ORDER:
        raise InputError(f"the order must be from 1 to the limit of {MAX_SPHERE_ORDER}, not {order}")


def static_term(eps: Expr, order: int, wave: str) -> Expr:
    """The residue of x Δ at x = 0, up to a factor that is never 0.

    It vanishes for the static plasmon eps = -(n + 1)/n, where x² Δ has a double zero that is none of Δ. So a box that
    holds 0 needs a proof either that this term is 0, or that it is not.
    """
    return -(order * eps + order + 1) if wave == "E" else ONE * (2 * order + 1)


def sphere_form(eps: Expr, order: int, wave: str) -> Expr:
    """An entire function with the zeros of Kuzikova's Δ: x² Δ, or Δ if that is entire, times a constant."""
    require_mode(order, wave)
    n, square = order, symbol("x") ** 2
    inner, above = (call("hyp0f1", Fraction(2 * n + k, 2), Expr("mul", (-eps / 4, square))) for k in (3, 5))
    outer, below = (call("outgoing", k, symbol("x")) for k in (n, n - 1))
    static = static_term(eps, order, wave)
    weight, sign = (eps, ONE) if wave == "E" else (-ONE, -ONE)
    dynamic = add(Expr("mul", (weight, inner, below)), Expr("mul", (sign * eps / (2 * n + 3), above, outer)))
    if is_zero(static):
        return dynamic
    return add(Expr("mul", (static, inner, outer)), square * dynamic)
