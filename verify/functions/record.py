"""What a function's record holds.

Formulas are text in the statement language, in the operands that `call` names; semicolons separate several. The operand
`x` is the argument, and the others are parameters. A *condition* is a list such as "n - 1/2: integer; x = 0", and the
empty one always holds. Where a field maps conditions to facts, the first one that is shown to hold counts.

Every default means "not known", so a record that leaves a field out costs proofs and never soundness.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from flint import acb

from emproof.verify.functions.expansions.fields import NONE_KNOWN, Expansions
from emproof.verify.language.tree import Expr

Formula = str | Callable[..., Expr | None]
"""Text, or a function of the operands for what text cannot say. It returns None where it does not apply."""


@dataclass(frozen=True)
class Notation:
    """A typeset sign, whose indices are operands or other text. The remaining operands follow in brackets."""

    sign: str
    low: str = ""
    high: str = ""
    fenced_high: bool = False  # the upper index stands in brackets
    power_on_sign: bool = False  # as in sin² x


@dataclass(frozen=True)
class Poles:
    """The function is defined off the zeros of `formulas`. A gamma function among them stands for its poles."""

    formulas: str
    exact: bool = False  # it is undefined at each of those zeros


@dataclass(frozen=True)
class Form:
    """Equal to the function, on its cuts too, where that is defined, `where` holds and `needs` are finite and nonzero.

    A formula of None ends the search among the forms, and leaves the function as it is.
    """

    formula: Formula | None
    where: str = ""
    needs: str = ""


@dataclass(frozen=True)
class Equation:
    """The coefficients of f, f', f'', ... in a linear differential equation in x."""

    coefficients: str
    right: str = "0"


@dataclass(frozen=True)
class Recurrence:
    """The coefficients of f(v) and f(v + 1), or of f(v - 1), f(v) and f(v + 1), where v is `operand`."""

    operand: str
    coefficients: str
    right: str = "0"
    where: str = ""
    needs: str = ""

    @property
    def length(self) -> int:
        """How many values in a row give the next: 1 or 2."""
        return self.coefficients.count(";")


@dataclass(frozen=True)
class Ladder:
    """With a parameter moved by `step`, which is 1 or -1, the function is f + weight*f'."""

    step: int
    weight: str


@dataclass(frozen=True)
class Wronskian:
    """scale * (partner(v)*f(v - 1) + sign*partner(v - 1)*f(v)) = 1, in the operand v of the recurrence."""

    partner: str
    scale: str
    sign: int


@dataclass(frozen=True)
class Range:
    """Where it is defined and `where` holds, the function, or its `part` "re" or "im", is real and lies in `values`.

    The condition names operands only. With a `trend` of 1 or -1 the function rises or falls strictly with x, and if it
    has no parameters, the ends of `values` are its limits at the ends of x.
    """

    where: str
    values: str
    trend: int = 0
    part: str = ""


NO_POLES = {"": Poles("")}
NO_CUTS = {"": ""}
RISING, FALLING = 1, -1


def poles_at(formulas: str) -> dict[str, Poles]:
    return {"": Poles(formulas, exact=True)}


class _Call:
    call: str

    @cached_property
    def name(self) -> str:
        return self.call.partition("(")[0]

    @cached_property
    def operands(self) -> tuple[str, ...]:
        return tuple(self.call.partition("(")[2].rstrip(")").split(", "))


@dataclass(frozen=True, kw_only=True, eq=False)
class Function(_Call):
    call: str
    """Its name and operands, as in "besselj(n, x)"."""
    ball: Callable[..., acb]
    """At the current precision, for every point of the operands. A finite result proves the function defined."""
    poles: Mapping[str, Poles]
    """If no condition holds, it is not shown to be defined."""
    cuts: Mapping[str, str]
    """It is analytic in all operands, poles aside, where these keep off (-oo, 0]. A condition may only fix a parameter
    or ask that it be whole. Empty for a function that is not analytic."""

    spellings: tuple[str, ...] = ()
    notation: Notation | None = None
    real_cuts: str | None = None
    """As `cuts`, for a function that is analytic only in the real and imaginary parts of its operands."""
    along_cuts: str | None = None
    """It is continuous along its cuts and up to their ends: for fixed parameters, and under this condition for any."""
    closed_above: bool = False
    """On a cut, it is the limit from where the cut's formula has a positive imaginary part."""
    conjugate: str | None = None
    """The function whose value at the conjugate operands is the conjugate, off the cuts."""
    zeros: str | None = None
    """It is zero only where this is."""
    ranges: tuple[Range, ...] = ()
    majorants: tuple[Form, ...] = ()
    """At least its modulus. Each is defined where the function and its `needs` are, and its condition holds."""
    minorants: tuple[Form, ...] = ()
    """Likewise from below, and never negative."""

    derivatives: Mapping[str, Formula] | None = None
    """By operand. A rule holds wherever the derivative exists and the rule is defined, along the cuts too. At a branch
    point without a derivative it must be undefined, since that is how a proof comes to name the point."""
    equation: Equation | None = None
    recurrence: Recurrence | None = None
    ladders: Mapping[str, Ladder] | None = None
    """By parameter."""
    wronskian: Wronskian | None = None
    values: tuple[Form, ...] = ()
    """At single values of an operand. A recurrence starts from these."""
    forms: tuple[Form, ...] = ()
    """In more basic functions, the best first."""
    symmetries: Mapping[str, tuple[Form, ...]] | None = None
    """By "-x", "-n" or "I*x": forms in the function, or its kin, at that operand."""
    exponential: Form | None = None
    """exp of the function."""
    inverse: Form | None = None
    """A g with f(g(x)) = x."""

    expansions: Expansions = NONE_KNOWN
    """Its series, at singular points and at infinity too. They are kept in `expansions/`."""

    lemmas: tuple[str, ...] = ()
    """The classical results that a proof cites when it uses the fields above."""
    cost: int = 4
    """The work of one ball, where an addition is 1."""

    @cached_property
    def argument(self) -> int:
        """The index of x among the operands."""
        return self.operands.index("x")


@dataclass(frozen=True, eq=False)
class Abbreviation(_Call):
    """A function that is written out before anything is decided. `formula` is defined exactly where it is."""

    call: str
    formula: str
    notation: Notation | None = None
    spellings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class WithLists(_Call):
    """A way to call a function with lists among its operands."""

    call: str
    flatten: Callable[..., Expr | None]
    """The call without lists; None if the operands are not as `usage` shows."""
    usage: str


Record = Function | Abbreviation | WithLists
