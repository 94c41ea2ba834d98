"""A statement as the methods see it: expanded, with one of four relations, on a domain known not to be empty."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.ring import ABOVE_ZERO, AT_LEAST_ZERO, JUST_ZERO, NOT_ZERO, Signs
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.language.domain import Domain
from emproof.verify.language.tree import ZERO, Expr

_ALLOWED_SIGNS = {"=": JUST_ZERO, "!=": NOT_ZERO, ">": ABOVE_ZERO, ">=": AT_LEAST_ZERO}


@dataclass(frozen=True)
class Proof:
    method: str
    lemmas: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Goal:
    """`left relation right`, where the relation is =, !=, > or >=. Whole spans have whole, closed ends."""

    relation: str
    left: Expr
    right: Expr
    domain: Domain
    guard: Expr | None = None
    """For a statement with derivatives: undefined wherever a differentiated function is."""
    rounding: bool = False
    """It came from `~`, so the two sides being equal is a tie, which refutes nothing."""
    shown: tuple[tuple[str, Expr], ...] = field(default=(), compare=False)
    """What to evaluate for the user at a witness, by label."""

    as_written: Callable[[list[Expr]], list[Expr]] = field(default=list, compare=False)
    """Puts the names of the statement back into expanded trees."""

    @cached_property
    def algebra(self) -> Algebra:
        return Calculus(self.domain)

    @property
    def difference(self) -> Expr:
        return self.left if self.right is ZERO else Expr("add", (self.left, Expr("neg", (self.right,))))

    @property
    def allowed_signs(self) -> Signs:
        return _ALLOWED_SIGNS[self.relation]

    @property
    def is_inequality(self) -> bool:
        return self.relation in (">", ">=")

    @property
    def symbols(self) -> list[str]:
        return sorted(self.difference.symbols | (self.guard or ZERO).symbols)
