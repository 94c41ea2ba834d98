"""Checks that hold for generic parameters: at every value of the whole symbols, and at a dense set of the others.

The values left out are kept as `exceptions`. Whoever concludes from the checks must cover them.
"""

from dataclasses import dataclass, field
from typing import Self

from emproof.verify.algebra.constants import constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.regularity import complex_cuts, is_continuous, is_off_cut, singularities, zero_only_with
from emproof.verify.algebra.ring import Poly, Ratio
from emproof.verify.algebra.zeros import doubtful_factors, has_thin_zeros
from emproof.verify.budget import Budget
from emproof.verify.calculus.forms.walks import outer_nodes
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import BINDERS, Expr

UNKNOWN = "unknown "  # starts the name of a symbol that stands for a function; no user's symbol has a blank
_WORK_PER_NODE, _WORK_PER_DIVISOR = 4, 30


def has_interior(span: Span) -> bool:
    """Whether the span holds an interval, unlike one of integers or of a single point."""
    return not span.integer and not (span.low and span.high and not constant_sign(span.high - span.low))


@dataclass
class Generic:
    """Runs the checks of one proof, and collects what they assume. Each raises Unsettled if it fails."""

    budget: Budget
    variables: set[str] = field(default_factory=set)
    """The symbols in which the functions are analytic, so that isolated values of them are no exceptions."""
    exceptions: dict[Expr, None] = field(default_factory=dict)
    """The checks say nothing where one of these is zero."""
    lemmas: set[str] = field(default_factory=set)
    parts: list[tuple[Algebra, Expr]] = field(default_factory=list)
    """If each of these is continuous on its domain, the whole statement is continuous in its parameters."""

    def trial(self) -> Self:
        """A checker with the same budget and variables, whose exceptions are not added to this one's."""
        return type(self)(self.budget, self.variables)

    def is_continuous(self) -> bool:
        return all(is_continuous(algebra, expr) for algebra, expr in self.parts)

    def nonzero(self, expr: Expr, algebra: Algebra) -> None:
        self.budget.spend(_WORK_PER_DIVISOR)
        if algebra.is_nonzero(expr):
            return
        if (operands := zero_only_with(expr)) is not None:
            for operand in operands:
                self.nonzero(operand, algebra)
            return
        self.exceptions |= algebra.in_normal_form(expr, lambda ring, value: self._left_out(ring, value.top))

    def defined(self, expr: Expr, algebra: Algebra) -> None:
        """Check that `expr` has no pole, assuming that its binders exist."""
        nodes = (node for node in outer_nodes(expr) if node.op not in BINDERS)
        for divisor in dict.fromkeys(divisor for node in nodes for divisor in singularities(algebra, node)):
            self.nonzero(divisor, algebra)

    def zero(self, expr: Expr, algebra: Algebra) -> None:
        """Check that `expr` is defined and zero."""

        def check(ring: Field, value: Ratio) -> dict[Expr, None]:
            if not value.top.is_zero():
                raise Unsettled("the normal form does not confirm an identity")
            return self._left_out(ring)

        self.budget.spend(_WORK_PER_NODE * len(outer_nodes(expr)))
        self.defined(expr, algebra)
        self.exceptions |= algebra.in_normal_form(expr, check, for_zero=True)

    def analytic(self, node: Expr, algebra: Algebra, names: set[str]) -> None:
        """Check that the node's own function is analytic in the named symbols. Poles in the others are exceptions."""
        if not node.args or node.op in BINDERS:
            return
        varies = not names.isdisjoint(node.symbols)
        cuts = complex_cuts(algebra, node) if varies else []
        if cuts is None or not all(is_off_cut(algebra, z) for z in cuts):
            raise Unsettled(f"{node} is not shown to be analytic")
        for divisor in singularities(algebra, node):
            if names.isdisjoint(divisor.symbols):
                self.nonzero(divisor, algebra)
            elif not algebra.is_nonzero(divisor):
                raise Unsettled(f"{node} may have a pole")

    def _left_out(self, ring: Field, *polys: Poly) -> dict[Expr, None]:
        """The exceptions off which these polynomials, and all that the normal form has divided by, are not zero."""
        found: dict[Expr, None] = {}
        for poly in {str(poly): poly for poly in (*polys, *ring.assumed)}.values():
            if (zeros := self._zeros(ring, poly)) is None:
                raise Unsettled(f"{ring.to_expr(poly)} may be zero at a whole number, or on an interval")
            found |= dict.fromkeys(zeros)
        return found

    def _zeros(self, ring: Field, poly: Poly) -> list[Expr] | None:
        """The exceptions that cover the zeros of the polynomial; None unless those are shown to be a thin set."""
        if poly.is_zero():
            return None
        found = [self._zeros_of_factor(ring, factor) for factor in doubtful_factors(ring, poly)]
        return None if None in found else [zeros for own in found for zeros in own or ()]

    def _zeros_of_factor(self, ring: Field, factor: Poly) -> list[Expr] | None:
        expr, domain = ring.to_expr(factor), ring.algebra.domain
        if any(name.startswith(UNKNOWN) for name in expr.symbols):
            return None
        if ring.algebra.is_nonzero(expr):
            return []
        generators = {index: ring.generators[index].expr for index in ring.used(factor)}
        in_functions = frozenset[str]().union(*(each.symbols for each in generators.values() if each.args))
        plain = {index: each.name for index, each in generators.items() if each.op == "symbol"}
        for index, name in sorted(plain.items(), key=lambda item: item[1] not in self.variables):
            if name in in_functions or not has_interior(domain[name]):
                continue
            # As a polynomial in this symbol, it has few zeros wherever one of its coefficients is not zero.
            options = [self._zeros(ring, coefficient) for coefficient in ring.coefficients(factor, index)]
            if usable := [zeros for zeros in options if zeros is not None]:
                return min(usable, key=len) if name in self.variables else [expr]
        if not expr.symbols or any(domain[name].integer for name in expr.symbols) or not has_thin_zeros(ring, factor):
            return None
        return [] if len(expr.symbols) == 1 and expr.symbols <= self.variables else [expr]
