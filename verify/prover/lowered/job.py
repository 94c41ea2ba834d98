"""A question that is being lowered, whose cases go to the prover part by part."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.ideals import vanishes_with
from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.definitions import Definitions, reachable_nodes
from emproof.verify.language.lowering.cases import Uncovered
from emproof.verify.language.lowering.comparison import Part
from emproof.verify.language.lowering.context import Context
from emproof.verify.language.lowering.scalars import is_smooth, with_poles_of
from emproof.verify.language.lowering.statements import Case, lower_cases
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, add, contains, symbol
from emproof.verify.prover.lowered import user_terms
from emproof.verify.prover.question import Question
from emproof.verify.verdict import Decision, Verdict, undecided, weakest

Decide = Callable[[Question, Mapping[str, str] | None], Decision]

NEVER, ALWAYS = Statement("=", ZERO, ONE), Statement("=", ZERO, ZERO)
"""Some point meets the hypotheses if the first is refuted under them, or the second is proved."""

_WITH_CASES = ("Piecewise", "KroneckerDelta", "Min", "Max", "Mod")
_APPROXIMATE = ("order", "rounded", "oo")


def undecided_because(cause: Unsettled | str) -> Decision:
    return replace(undecided(str(cause)), method="lowering")


@dataclass(frozen=True)
class Job:
    question: Question
    context: Context
    decide: Decide
    given: Mapping[str, str] = field(default_factory=dict)
    """A witness to try first."""
    also_named: frozenset[str] = frozenset()
    """Symbols that a witness must give, though the statement lacks them."""
    is_met: bool = False
    """Whether a point is known that meets the hypotheses."""

    def asking(self, statements: Sequence[Statement], hypotheses: Sequence[Statement] | None = None) -> "Job":
        """The same job with other statements and, if they are given, other hypotheses."""
        kept = self.question.hypotheses if hypotheses is None else tuple(hypotheses)
        return replace(self, question=replace(self.question, statements=tuple(statements), hypotheses=kept))

    def with_concrete(self, concrete: Definitions) -> "Job":
        return replace(self, context=replace(self.context, concrete={**self.context.concrete, **concrete}))

    def cases(self, *, split: bool = True, as_words: bool = False) -> Iterator[Case]:
        question = self.question
        return lower_cases(self.context, question.statements, question.hypotheses, split=split, as_words=as_words)

    def decided(self, each: Callable[[Case], Decision] | None = None, *, as_words: bool = False) -> Decision:
        """Decides case by case, and if that settles nothing, with the conditions written into the statement."""
        each = each or self.decided_case
        decision = weakest(map(each, self.cases(as_words=as_words)))
        is_open = decision.verdict not in (Verdict.PROVED, Verdict.REFUTED)
        if is_open and any(
            node.op in _WITH_CASES for node in reachable_nodes(self.question.trees, self.context.definitions)
        ):
            whole = weakest(map(each, self.cases(split=False, as_words=as_words)))
            return whole if whole.verdict in (Verdict.PROVED, Verdict.REFUTED) else decision
        return decision

    def scalar(self, case: Case, statement: Statement) -> Decision:
        """Decides a statement about numbers under the case's hypotheses and conditions."""
        found = case.found
        question = Question(
            (statement,),
            dict(found.domain),
            found.definitions,
            (*case.hypotheses, *case.laws),
            case.conditions,
            written=found.written,
        )
        try:
            decision = self.decide(question, user_terms.lowered_witness(self.given, case))
        except Unsettled as error:
            return undecided_because(error)
        except InputError as error:  # a branch may put 0 in place of a divisor, which is no fault in the text
            if not case.conditions or "is undefined" not in str(error):
                raise
            return undecided_because(_in_case("it is undefined", case))
        return replace(decision, assumed_real=tuple(sorted(found.assumed_real)))

    def decided_case(self, case: Case) -> Decision:
        if not case.parts:
            return self._without_branch(case)
        decisions = []
        for part in case.parts:
            decision = self._by_groebner_basis(case, part.statement) or self.scalar(case, part.statement)
            is_refuted = decision.verdict is Verdict.REFUTED
            if is_refuted and (whole := self._defined_with_other_parts(case, part)) != part.statement:
                decision = self.scalar(case, whole)
                decision = undecided_because("it is not shown to be defined where it fails") if decision else decision
            decisions.append(user_terms.translated(decision, case, part))
            if decision.verdict is Verdict.REFUTED:
                break
        complex_ones = sorted({name for decision in decisions for name in decision.assumed_complex})
        return replace(weakest(decisions), assumed_complex=tuple(complex_ones))

    def _by_groebner_basis(self, case: Case, statement: Statement) -> Decision | None:
        """For hypotheses on vectors or matrices, whose equations are too many to be solved one by one."""
        equations = [link for link in case.hypotheses if link.relation == "="]
        trees = [tree for link in (statement, *equations) for tree in link.trees]
        is_plain = statement.relation == "=" and not any(contains(tree, (*BINDERS, *_APPROXIMATE)) for tree in trees)
        if not (is_plain and any("[" in name for link in equations for name in (link.left - link.right).symbols)):
            return None
        algebra, (left, right) = Algebra(case.found.domain), map(case.found.expanded, statement.trees[:2])
        zeros = [case.found.expanded(link.left - link.right) for link in equations]
        are_moduli = all(side.op in ("abs", "sqrt") or side.rational for side in (left, right))
        if are_moduli and all(algebra.holds(side, AT_LEAST_ZERO) for side in (left, right)):
            left, right = left**2, right**2
        if not vanishes_with(algebra, left - right, zeros):
            return None
        has_value = Statement("=", with_poles_of(ZERO, statement.trees[:2]), ZERO)
        defined = self.scalar(replace(case, hypotheses=(), conditions=()), has_value)
        if not defined or defined.poles or not self.is_met:
            defined = self.scalar(case, has_value)
        return replace(defined, method="Gröbner basis") if defined else None

    def _defined_with_other_parts(self, case: Case, part: Part) -> Statement:
        """A witness must lie where the other parts are defined too, and give their symbols."""
        sides = [side for other in case.parts for side in (other.statement.left, other.statement.right)]
        own = part.statement.left.symbols | part.statement.right.symbols
        names = self.also_named.union(*(side.symbols for side in sides)) - own
        doubtful = (side for side in sides if not is_smooth(side) and not contains(side, _APPROXIMATE))
        others = [side for side in doubtful if side not in part.statement.trees and not part.statement.clause]
        zeros = [Expr("mul", (ZERO, tree)) for tree in (*map(symbol, sorted(names)), *dict.fromkeys(others))]
        if not zeros:
            return part.statement
        return replace(part.statement, left=Expr("add", (part.statement.left, add(*zeros))))

    def _without_branch(self, case: Case) -> Decision:
        """A case that no branch covers is harmless if it is empty, and is named like a pole if it is an equation."""
        if is_empty := self.scalar(case, NEVER):
            return is_empty
        if isinstance(case.gap, Uncovered) and all(map(_is_in_users_symbols, case.conditions)):
            for link in case.conditions:
                if link.relation == "=" and link.left.op == "symbol" and link.left.name not in link.right.symbols:
                    elsewhere = replace(case, conditions=(replace(link, relation="!="),))
                    if self.scalar(elsewhere, NEVER).verdict is Verdict.REFUTED:
                        return Decision(Verdict.PROVED, "case split", poles=(" and ".join(map(str, case.conditions)),))
        return undecided_because(_in_case(str(case.gap), case))


def _is_in_users_symbols(link: Statement) -> bool:
    return not any("'" in name for name in link.left.symbols | link.right.symbols)


def _in_case(finding: str, case: Case) -> str:
    where = " and ".join(str(link) for link in case.conditions if _is_in_users_symbols(link))
    return f"{finding} where {where}" if where else f"{finding} at some points"
