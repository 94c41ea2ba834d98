"""A statement as the methods see it: expanded, with one of four relations, on a domain known not to be empty."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import Point, generic_points
from emproof.verify.algebra.signs import ABOVE_ZERO, AT_LEAST_ZERO, JUST_ZERO, NOT_ZERO, Signs
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.errors import InputError
from emproof.verify.language.domain import Domain
from emproof.verify.language.tree import ONE, ZERO, Expr, substitute, symbol
from emproof.verify.verdict import ProofStep

_ALLOWED_SIGNS = {"=": JUST_ZERO, "!=": NOT_ZERO, ">": ABOVE_ZERO, ">=": AT_LEAST_ZERO}


@dataclass(frozen=True)
class Proof:
    method: str
    lemmas: frozenset[str] = frozenset()
    existing: frozenset[Expr] = frozenset()
    """Integrals and sums without a closed form that it has shown to exist."""
    forms: tuple[tuple[Expr, Expr], ...] = ()
    """Binders, each with the closed form that it has proved."""
    left_out: tuple[str, ...] = ()
    """Equations of the points at which those binders may be undefined."""
    steps: tuple[ProofStep, ...] = ()


def joined(method: str, *proofs: Proof) -> Proof:
    """A proof by `method`, with the lemmas, exceptions and steps of its subproofs."""
    left_out = tuple(place for proof in proofs for place in proof.left_out)
    steps = tuple(step for proof in proofs for step in proof.steps)
    return Proof(method, frozenset().union(*(proof.lemmas for proof in proofs)), left_out=left_out, steps=steps)


@dataclass(frozen=True)
class _Comparison:
    relation: str
    """One of =, !=, > and >=."""

    @property
    def allowed_signs(self) -> Signs:
        return _ALLOWED_SIGNS[self.relation]

    @property
    def is_inequality(self) -> bool:
        return self.relation in (">", ">=")


@dataclass(frozen=True)
class Condition(_Comparison):
    """`expr relation 0`. Where it is met, `expr` is defined, and for an inequality it is real."""

    expr: Expr
    lemmas: frozenset[str] = field(default=frozenset(), compare=False)
    """Cited for the closed forms in `expr`."""
    gaps: tuple[Expr, ...] = field(default=(), compare=False)
    """Where one of these is zero, `expr` is undefined but the hypothesis as written may hold."""


def known_nonzero(conditions: Iterable[Condition]) -> tuple[Expr, ...]:
    """The expressions that these conditions keep from zero."""
    return tuple(each.expr for each in conditions if 0 not in each.allowed_signs)


@dataclass(frozen=True)
class Goal(_Comparison):
    """`left relation right`. Whole spans have whole, closed ends."""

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
    avoided: Expr | None = None
    """Undefined at further points that are no witnesses, such as the jumps of a differentiated function."""
    at_values: "Callable[[Point], Goal] | None" = field(default=None, compare=False)
    """The goal with these values put into the user's text, and only then differentiated."""
    hypotheses: tuple[Condition, ...] = ()
    """A witness meets them. Methods may ignore them, and then prove more than is asked."""

    @cached_property
    def algebra(self) -> Algebra:
        return Calculus(self.domain)

    @property
    def difference(self) -> Expr:
        return self.left if self.right is ZERO else Expr("add", (self.left, Expr("neg", (self.right,))))

    @property
    def symbols(self) -> list[str]:
        others = (self.guard, self.avoided, *(each.expr for each in self.hypotheses))
        return sorted(self.difference.symbols.union(*(expr.symbols for expr in others if expr)))

    @property
    def used_domain(self) -> Domain:
        """The domain without the symbols that the goal does not hold."""
        return {name: self.domain[name] for name in self.symbols}

    @property
    def is_symbolic_inequality(self) -> bool:
        """An inequality or a `!=`, in at least one symbol."""
        return self.relation != "=" and bool(self.difference.symbols)

    def substituted(self, values: Mapping[str, Expr], spans: Domain | None = None) -> "Goal":
        """With other expressions for some symbols, and with `spans` for the symbols that are new or narrowed."""
        domain = {name: span for name, span in self.domain.items() if name not in values} | dict(spans or {})
        return Goal(self.relation, substitute(self.left, values), substitute(self.right, values), domain)

    def avoiding(self, *divisors: Expr) -> "Goal":
        """The same goal, but the zeros of `divisors` are no witnesses."""
        parts = (*filter(None, [self.avoided]), *(ONE / divisor for divisor in divisors))
        return replace(self, avoided=Expr("add", parts)) if divisors else self

    def restated(self, case: "Case") -> "Goal":
        """The case, with its derivatives taken anew where they can be."""
        if self.guard and self.at_values and case.values:
            with suppress(InputError):  # a variable of differentiation can neither have a value yet, nor be in one
                return replace(self.at_values(case.values), domain=case.domain, hypotheses=case.of(self).hypotheses)
        return case.of(self)

    def at_one_point(self) -> "Goal":
        """With each continuous symbol at some inner point; the whole symbols stay."""
        varying = {name: self.domain[name] for name in self.symbols if not self.domain[name].integer}
        return Case(self.domain, generic_points(varying, 1)[0]).of(self)


def sign_goal(expr: Expr, relation: str, domain: Domain) -> Goal:
    return Goal(relation, expr, ZERO, domain)


@dataclass(frozen=True)
class Case:
    """The points that `values` reach as their symbols, and those not replaced, run through `domain`."""

    domain: Domain
    values: Point = field(default_factory=dict)

    def of(self, goal: Goal) -> Goal:
        """The goal in this case."""
        left, right = substitute(goal.left, self.values), substitute(goal.right, self.values)
        guard, avoided = (expr and substitute(expr, self.values) for expr in (goal.guard, goal.avoided))
        hypotheses = tuple(replace(each, expr=substitute(each.expr, self.values)) for each in goal.hypotheses)
        goal = replace(goal, left=left, right=right, guard=guard, avoided=avoided, hypotheses=hypotheses)
        return replace(goal, domain=self.domain, shown=(), at_values=None if self.values else goal.at_values)

    def origin(self, point: Point, goal: Goal) -> Point:
        """The point of the whole `goal` that a point of this case stands for."""
        point = generic_points(self.domain, 1)[0] | point
        return {name: substitute(self.values.get(name, symbol(name)), point) for name in goal.symbols}
