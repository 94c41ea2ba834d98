"""A proof by an equation while it is being built: its steps, its subproofs and the exceptions that it must cover."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from emproof.verify.algebra.facts import Algebra
from emproof.verify.budget import Spent
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.forms.punctured import Punctured
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.forms.walks import replaced
from emproof.verify.calculus.holonomic.ansatz import Telescoper
from emproof.verify.calculus.holonomic.generic import Generic
from emproof.verify.calculus.holonomic.operators import Equation, readable
from emproof.verify.calculus.holonomic.telescoping import check_existence, standard
from emproof.verify.calculus.resolve import closed_form
from emproof.verify.errors import Unsettled
from emproof.verify.functions.table import citations
from emproof.verify.language.domain import COMPLEX, Domain
from emproof.verify.language.tree import BINDERS, ZERO, Expr, contains, outermost_binders, substitute
from emproof.verify.prover import splits, written
from emproof.verify.prover.goal import Goal, Proof, joined
from emproof.verify.prover.subgoals import Prover
from emproof.verify.verdict import ProofStep


def _certificate(binder: Expr, found: Telescoper, algebra: Algebra) -> ProofStep:
    body, bounds = Range.of(binder, algebra)
    equation, t = found.equation, bounds.variable
    f, certificate, right = (readable(each, bounds.inside) for each in (body, found.certificate, equation.right))
    change = f"G({t} + 1) - G({t})" if bounds.whole else f"G'({t})"
    return ProofStep(
        "certificate",
        f"f = {f} and G = {certificate} satisfy {equation.left_text('f')} = {change}, "
        f"so F = {binder.op}(f, ({t}, {bounds.low}, {bounds.high})) solves {equation.left_text('F')} = {right}",
    )


@dataclass
class Draft:
    goal: Goal
    prover: Prover
    generic: Generic
    steps: list[Callable[[], ProofStep]] = field(default_factory=list)
    """Written out only once the proof stands."""
    subproofs: list[Proof] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    poles: list[Expr] = field(default_factory=list)
    """Poles of the statement itself, at which a derivative of symbolic order does not exist."""
    renumbering: dict[str, Expr] = field(default_factory=dict)
    """A symbol that the induction has renumbered, in terms of the statement's own."""

    def as_stated(self, expr: Expr) -> Expr:
        """With the renumbering undone."""
        stated = substitute(expr, self.renumbering)
        if stated is expr:
            return expr
        return Algebra(dict.fromkeys(stated.symbols, COMPLEX)).simplify(stated)

    def standardised(self, expr: Expr, algebra: Algebra) -> Expr:
        """With closed forms for the binders inside others, and the outer ones over their standard ranges."""
        values = {}
        for node in (node for node in outermost_binders(expr) if node.op != "derivative"):
            body, bounds = Range.of(node, Calculus(algebra.domain))
            closed, lemmas = closed_form(body, bounds.inside)
            self.generic.lemmas |= lemmas
            values[node] = standard(node.with_args((closed, bounds.variable, bounds.low, bounds.high)), algebra)
        return replaced(expr, values)

    def require_existence(self, binder: Expr, algebra: Algebra, names: set[str]) -> None:
        """Checks that the binder exists and is analytic in `names`, and notes its poles. Raises Unsettled."""
        divisors = check_existence(binder, algebra, names, self.generic)
        self.left_out += [f"{self.as_stated(divisor)} = 0" for divisor in divisors]

    def note_certificate(self, binder: Expr, found: Telescoper, algebra: Algebra) -> None:
        self.generic.lemmas |= citations(found.certificate)
        self.steps.append(partial(_certificate, binder, found, algebra))

    def note_equation(self, equation: Equation, subject: str, where: str) -> None:
        self.note("equation", f"{subject} solves {equation.left_text('y')} = 0 {where}")

    def note(self, kind: str, text: str) -> None:
        self.steps.append(partial(ProofStep, kind, text))

    def check_values(self, values: dict[str, Expr], domain: Domain, otherwise: str) -> None:
        """Raises Unsettled unless each initial value, whose binders must exist, is zero for generic parameters."""
        algebra = Calculus(domain)
        self.note("initial values", ", ".join(f"{label} = 0" for label in values) or otherwise)
        for label, value in values.items():
            closed, lemmas = closed_form(value, algebra)
            self.generic.lemmas |= lemmas
            self.generic.defined(closed, algebra)
            if not self._is_plainly_zero(closed, algebra):
                proof = self.prover.establish(Goal("=", closed, ZERO, domain))
                if proof is None:
                    raise Unsettled(f"{label} is not shown to be zero")
                steps = tuple(replace(step, text=f"for {label}: {step.text}") for step in proof.steps)
                self.subproofs.append(replace(proof, steps=steps))

    def _is_plainly_zero(self, value: Expr, algebra: Algebra) -> bool:
        try:
            self.generic.zero(value, algebra)
        except Spent:
            raise
        except Unsettled:
            return False
        return True

    def finished(self, method: str) -> Proof:
        """Raises Unsettled unless the exceptions follow by continuity, are poles, or are proved as cases."""
        if self.generic.exceptions and not self.generic.is_continuous():
            beside_poles = Punctured(self.goal.domain, (*written.divisors(self.goal), *self.poles))
            for exception in self.generic.exceptions:
                if not exception.symbols <= self.goal.domain.keys():
                    raise Unsettled(f"the statement may jump where {exception} = 0")
                if not beside_poles.is_nonzero(exception):
                    self._prove_at_zeros(exception)
        steps = tuple(step() for step in self.steps)
        own = Proof(method, frozenset(self.generic.lemmas), left_out=tuple(dict.fromkeys(self.left_out)), steps=steps)
        existing = frozenset(outermost_binders(self.goal.difference))
        return replace(joined(method, own, *self.subproofs), existing=existing)

    def _prove_at_zeros(self, exception: Expr) -> None:
        cases = splits.on_zeros(self.goal, exception)
        if cases is None:
            raise Unsettled(f"the statement may jump where {exception} = 0")
        for case in cases:
            goal = case.of(replace(self.goal, guard=None))
            proof = self.prover.establish(goal)
            if not proof or (contains(goal.difference, BINDERS) and not proof.existing):
                raise Unsettled(f"the statement is not proved where {exception} = 0")
            self.subproofs.append(replace(proof, steps=()))
