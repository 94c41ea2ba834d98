"""A relation between two trees, and the clause that makes it an approximation."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from emproof.verify.language.tree import Expr


@dataclass(frozen=True)
class Tends:
    """`as variable -> point`. The side is "+" or "-" if it is written, as in `0+`."""

    variable: Expr
    point: Expr
    side: str | None = None

    def limit_of(self, body: Expr) -> Expr:
        return Expr("limit", (body, self.variable, self.point), self.side)

    def __str__(self) -> str:
        return f"as {self.variable} -> {self.point}{self.side or ''}"


@dataclass(frozen=True)
class MuchLess:
    """`when small << large`, or `when large >> small` if it is `mirrored`."""

    small: Expr
    large: Expr
    mirrored: bool = False

    def __str__(self) -> str:
        return f"when {self.large} >> {self.small}" if self.mirrored else f"when {self.small} << {self.large}"


@dataclass(frozen=True)
class Within:
    """`within 0.2%`, where `bound` is 0.2."""

    bound: Expr
    percent: bool = False

    @property
    def tolerance(self) -> Expr:
        return self.bound / 100 if self.percent else self.bound

    def __str__(self) -> str:
        return f"within {self.bound}%" if self.percent else f"within {self.bound}"


Clause = Tends | MuchLess | Within


@dataclass(frozen=True)
class Statement:
    """`left relation right`. The texts are kept because `~` counts printed digits, trailing zeros included."""

    relation: str
    left: Expr
    right: Expr
    left_text: str = ""
    right_text: str = ""
    clause: Clause | None = None

    def __str__(self) -> str:
        right = self.right_text if self.relation == "~" and self.right_text else self.right
        return f"{self.left} {self.relation} {right}" + (f" {self.clause}" if self.clause else "")

    @property
    def trees(self) -> tuple[Expr, ...]:
        """The two sides, then those of the clause."""
        more = vars(self.clause).values() if self.clause else ()
        return (self.left, self.right, *(tree for tree in more if isinstance(tree, Expr)))

    def mapped(self, change: Callable[[Expr], Expr]) -> "Statement":
        """A copy with `change` applied to the sides and the clause, but not to the variable of a limit."""
        clause = self.clause
        match clause:
            case Tends():
                clause = replace(clause, point=change(clause.point))
            case MuchLess():
                clause = replace(clause, small=change(clause.small), large=change(clause.large))
            case Within():
                clause = replace(clause, bound=change(clause.bound))
        return replace(self, left=change(self.left), right=change(self.right), clause=clause)
