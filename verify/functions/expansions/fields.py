"""The form in which a record holds its function's expansions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from flint import acb, acb_series, arb, ctx

from emproof.verify.language.tree import Expr, symbol

# `s` and `O` in a tree. Each use stands for another function. No user's symbol has a blank in its name.
AT_MOST_ONE, BOUNDED = symbol("at most 1"), symbol("some bounded function")


@dataclass(frozen=True)
class LocalForm:
    """A function near one place. The texts are written as in the rest of its record.

    Each `s` in the text is some function of modulus at most 1, and each `O` some bounded function. A formula without
    `O` is proved from 2 on towards an infinite place, and within 1/2 of a finite one. Wherever a formula and its
    condition hold, the function is defined. These helpers are known:

    - `series(c, t, rest)`: c*t^k added up over as many k = 0, 1, ... as are asked for, plus rest*t^k for the next k.
      In `rest`, the symbol `c` is the first coefficient that was left out;
    - `partial_sum(c, t, count)`: that many of the same terms, and no formula if that is negative;
    - `rising(a, k)`, `bernoulli(k)` and `H(k)`, the harmonic number. These and `count` need k to be a number.
    """

    at: str
    """One of "oo" and "-oo", on the real line; a whole number, with "+" or "-" after it for one real side only; or
    "whole" for any whole number, which is `p` in the text."""
    text: str | Callable[..., Expr]  # or a function of the number of terms and the operands
    where: str = ""
    lemma: str = ""  # the classical result that it cites
    operand: str = "x"  # the one that moves; the others are fixed


@dataclass(frozen=True)
class Expansions:
    """Whatever is missing here is derived from the rest of the record, or else is "not shown"."""

    forms: tuple[LocalForm, ...]
    """At each place, the first that applies is taken. At -oo, the record's symmetries serve too."""
    taylor: Callable[..., list[acb] | None] | None = None
    """(count, *operands): a quick way to the Taylor coefficients in x, on a ball clear of the cuts."""
    derivative_bound: Callable[..., acb | None] | None = None
    """(k, low, high, *other operands): holds the k-th derivative, k >= 1, between two real ends."""
    bound_lemma: str = ""
    monotone_derivatives: Callable[..., bool] | None = None
    """(low, high, *other operands): whether every derivative is real and monotone between the ends."""
    derivative_from_value: str | None = None
    """The derivative in x by the value `f` and fewer other values than the rule needs. It may divide by x."""
    wide_in_order: Callable[..., acb | None] | None = None
    """(*operands): holds the values on a wide ball of the first operand, where the record's ball gives up."""
    defining_series: Callable[..., Iterable[tuple[Expr, Expr]]] | None = None
    """(n, *other operands): terms in this function and its kin at the order n, each with its sum from n = 1 on."""
    decay: Callable[..., tuple[arb, arb] | None] | None = None
    """(first, *other operands): c and q such that at each whole first operand n >= first, the function is defined and
    at most c*q^(n - first) in modulus."""


NONE_KNOWN = Expansions(())


def cited(lemma: str, *rows: tuple[str, str] | tuple[str, str, str]) -> tuple[LocalForm, ...]:
    """Formulas that share a lemma, each as (at, text) or (at, text, where)."""
    return tuple(LocalForm(row[0], row[1], "".join(row[2:]), lemma) for row in rows)


def padded(coefficients: Iterable[acb], count: int) -> list[acb]:
    return [*coefficients, *[acb(0)] * count][:count]


def by_arb(series: Callable[[acb_series], acb_series], *, divides: bool = False) -> Callable[..., list[acb] | None]:
    """Taylor coefficients from one of Arb's own series. If that `divides` by the operand, there are none at 0."""

    def taylor(count: int, x: acb) -> list[acb] | None:
        if divides and x.contains(0):
            return None
        cap, ctx.cap = ctx.cap, count  # flint cuts every series to this length, silently
        try:
            return padded(series(acb_series([x, 1], prec=count)).coeffs(), count)
        finally:
            ctx.cap = cap

    return taylor


def within_one(*_: object) -> acb:
    """The bound on each derivative of an average of exp(I*s*x) over |s| <= 1, or of the integral of one."""
    return acb(arb(0, 1))
