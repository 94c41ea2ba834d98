"""Parses a statement with its assumptions and definitions, and turns it into goals."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from emproof.verify.balls.decimals import parse_printed
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.expressions import checked_spans
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_domain, parse_scope
from emproof.verify.functions.table import VOCABULARY
from emproof.verify.language.assumptions import Declarations
from emproof.verify.language.definitions import Definitions
from emproof.verify.language.domain import COMPLEX, Domain
from emproof.verify.language.lowering import needs_lowering
from emproof.verify.language.operators import refuse_operator_calls
from emproof.verify.language.parser import read_chain
from emproof.verify.language.scope import Formulas, Scope
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import ZERO, Expr, call, symbol, walk, wrap
from emproof.verify.prover.abbreviation import abbreviate, abbreviations, with_numbers_added
from emproof.verify.prover.goal import Goal

_MIRRORED = {"<": ">", "<=": ">="}


@dataclass(frozen=True)
class Question:
    """A parsed statement or chain, with all that is needed to decide it."""

    statements: tuple[Statement, ...]
    domain: Domain
    definitions: Definitions
    hypotheses: tuple[Statement, ...] = ()
    case: tuple[Statement, ...] = ()
    """Conditions that pick one case of a statement. Unlike hypotheses they may leave no point, and it then holds."""
    declared: Declarations = field(default_factory=Declarations)
    assumed_real: tuple[str, ...] = ()
    written: Mapping[Expr, Expr] = field(default_factory=dict, compare=False)
    """For a question that is lowered from another: how the user wrote its trees."""

    @property
    def trees(self) -> list[Expr]:
        return [tree for statement in (*self.statements, *self.hypotheses, *self.case) for tree in statement.trees]

    @property
    def is_scalar(self) -> bool:
        """Whether there is nothing to lower."""
        return not self.declared and not needs_lowering(self.trees, self.definitions, VOCABULARY.take_lists)

    def goals(self) -> list[Goal]:
        """The goals of scalar statements without clauses. They know nothing of the hypotheses."""
        if not self.is_scalar or any(statement.clause for statement in self.statements):
            raise Unsettled("only exact statements about numbers can be goals")
        goals = []
        for statement in self.statements:
            for goal in _goals(statement, self.domain, self.definitions):
                if len(self.statements) > 1 and len(goal.shown) == 2:  # "the left side" would not say of which link
                    (label, left), right = goal.shown
                    goal = replace(goal, shown=((f"in {statement}, {label}", left), right))
                goals.append(replace(goal, as_written=self._as_written))
        return goals

    def goal_of(self, statement: Statement) -> Goal:
        """The goal of another statement, with the same assumptions and definitions. Its relation is not `~`."""
        (goal,) = replace(self, statements=(statement,)).goals()
        return goal

    def _as_written(self, exprs: list[Expr]) -> list[Expr]:
        if not exprs:
            return []
        sides = (side for statement in self.statements for side in (statement.left, statement.right))
        real = [name for name, span in self.domain.items() if span.real]
        written = {expand(long, self.definitions, real=real): short for long, short in self.written.items()}
        own = {name: definition for name, definition in self.definitions.items() if "'" not in name}
        written |= abbreviations(sides, own, real)
        return [with_numbers_added(abbreviate(expr, written)) for expr in exprs]


def pose(text: str, where: Iterable[str] = (), definitions: Formulas | None = None) -> Question:
    """Parse a statement, with its assumptions and definitions. Raises InputError."""
    scope = parse_scope(where, definitions)
    return question_in(scope, read_chain(text, scope.vocabulary))


def question_in(scope: Scope, statements: Iterable[Statement]) -> Question:
    assumed = scope.assumptions
    question = Question(
        tuple(statements),
        checked_spans(assumed.domain),
        scope.definitions,
        assumed.hypotheses,
        declared=assumed.declared,
        assumed_real=assumed.assumed_real,
    )
    refuse_operator_calls(question.trees, scope.definitions, assumed.declared)
    return question


def checked_domain(where: Iterable[str]) -> Domain:
    return checked_spans(parse_domain(where))


def _goals(statement: Statement, declared: Domain, definitions: Definitions) -> list[Goal]:
    real = [name for name, span in declared.items() if span.real]
    left, right = (expand(side, definitions, real=real) for side in (statement.left, statement.right))
    both = Expr("add", (statement.left, statement.right))
    guarded = expand(both, definitions, real=real, keep_operands=True)
    guard = None if guarded is Expr("add", (left, right)) else guarded
    _refuse_ambiguous_names(guarded, declared)
    domain = dict.fromkeys(sorted(guarded.symbols), COMPLEX) | dict(declared)
    if statement.relation == "~":
        return _rounding_goals(statement, Goal(">", left, right, domain, guard, rounding=True))
    shown = (("the left side", left), ("the right side", right))
    if statement.relation in _MIRRORED:
        return [Goal(_MIRRORED[statement.relation], right, left, domain, guard, shown=shown)]
    return [Goal(statement.relation, left, right, domain, guard, shown=shown)]


def _rounding_goals(statement: Statement, pattern: Goal) -> list[Goal]:
    """The real and the imaginary part are each less than half a unit of the last digit from the printed one."""
    value, printed = pattern.left, parse_printed(statement.right_text)
    if printed is None:
        value, printed = pattern.right, parse_printed(statement.left_text)
    if printed is None:
        raise InputError(f"{statement}: one side of ~ must be a printed decimal, as in x ~ 0.123")
    real = pattern.algebra.span(value).real if value.symbols else False
    parts = [value, ZERO] if real else [call("re", value), call("im", value)]
    return [
        replace(
            pattern, left=wrap(digits.unit / 2), right=call("abs", part - digits.value), shown=(("the value", value),)
        )
        for part, digits in zip(parts, printed, strict=True)
    ]


def _refuse_ambiguous_names(expr: Expr, declared: Domain) -> None:
    bases = {node.args[0] for node in walk(expr) if node.op == "pow"}
    for name, constant in (("e", "E"), ("i", "I"), ("j", "I")):
        if name in expr.symbols and name not in declared and (name != "e" or symbol("e") in bases):
            raise InputError(
                f"{name} is ambiguous: write {constant} for the constant, or assume '{name}: complex' for a symbol"
            )
