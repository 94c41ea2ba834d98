"""What the search needs to know of a function: its Taylor coefficients at a point, and a bound on a disc."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

from flint import acb, arb, ctx

from emproof.verify.budget import Budget, Spent

BUDGET = 30_000
MAX_BITS = 2**17


class Exhausted(Exception):
    """The search has used up `what` near `place`."""

    def __init__(self, what: str, place: acb) -> None:
        self.what, self.place = what, place


class LocalFunction(Protocol):
    """A function near an exact centre c. The methods work at the current precision, and may raise `Singular`."""

    def value(self) -> acb:
        """f(c)."""

    def series(self, step: acb, terms: int) -> list[acb]:
        """The first coefficients of f(c + step t) in t."""

    def bound(self, radius: arb) -> arb:
        """An upper bound of the modulus on the closed disc round c, of f continued from c, perhaps across a cut.

        A finite bound proves that this continuation is analytic there.
        """

    def require_uncut(self, region: acb) -> None:
        """Prove that what was bounded is f itself on a ball that holds c and lies within the disc."""


class Analytic(Protocol):
    @property
    def degree(self) -> float:
        """Infinite, unless the function is a polynomial."""

    @property
    def mirror(self) -> str | None:
        """The part, "re" or "im", whose change of sign maps zeros to zeros, if there is one."""

    def near(self, centre: acb) -> LocalFunction: ...


@dataclass
class Effort:
    """What a search may spend: Taylor expansions, and the most bits for any one of them."""

    expansions: int = BUDGET
    max_bits: int = MAX_BITS

    def __post_init__(self) -> None:
        self._budget = Budget(self.expansions)

    def expand(self, function: Analytic, centre: acb, bits: int) -> LocalFunction:
        try:
            self._budget.spend(1)
        except Spent:
            raise Exhausted(f"its budget of {self.expansions} Taylor expansions", centre) from None
        if bits > self.max_bits:
            raise Exhausted(f"its limit of {self.max_bits} bits of precision", centre)
        return function.near(centre)


@contextmanager
def series_length(terms: int) -> Iterator[None]:
    """Set the length to which flint silently cuts every series."""
    before, ctx.cap = ctx.cap, terms
    try:
        yield
    finally:
        ctx.cap = before


def remainder(local: LocalFunction, radius: arb, ratio: arb, terms: int) -> arb:
    """Cauchy's bound, within `radius`, for the series after its first `terms`, from a disc `ratio` times as large."""
    return (local.bound(radius * ratio) / (ratio ** (terms - 1) * (ratio - 1))).upper()


def magnitude(size: arb) -> int:
    """The e with 2^(e-1) <= |midpoint| < 2^e, which doubles could not hold; hugely negative for 0."""
    mantissa, exponent = size.mid().man_exp()
    return int(exponent) + mantissa.bit_length() if mantissa else -(2**62)


def power_of_two(exponent: int) -> arb:
    return arb((1, exponent))
