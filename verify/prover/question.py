"""Parses a statement with its assumptions and definitions, and turns it into goals."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from emproof.verify.algebra.constants import constant_floor, constant_is_real, constant_sign
from emproof.verify.balls.decimals import parse_printed
from emproof.verify.errors import InputError
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_chain, parse_domain
from emproof.verify.language.definitions import Definitions, operand_counts
from emproof.verify.language.domain import COMPLEX, Domain, Span
from emproof.verify.language.parser import Statement
from emproof.verify.language.tree import ZERO, Expr, call, symbol, walk, wrap
from emproof.verify.prover.abbreviation import abbreviate, abbreviations
from emproof.verify.prover.goal import Goal

_MIRRORED = {"<": ">", "<=": ">="}


@dataclass(frozen=True)
class Question:
    """A parsed statement or chain, with all that is needed to decide it."""

    statements: tuple[Statement, ...]
    domain: Domain
    definitions: Definitions

    def goals(self) -> list[Goal]:
        goals = []
        for statement in self.statements:
            for goal in _goals(statement, self.domain, self.definitions):
                if len(self.statements) > 1 and len(goal.shown) == 2:  # "the left side" would not say of which link
                    (label, left), right = goal.shown
                    goal = replace(goal, shown=((f"in {statement}, {label}", left), right))
                goals.append(replace(goal, as_written=self._as_written))
        return goals

    def _as_written(self, exprs: list[Expr]) -> list[Expr]:
        sides = (side for statement in self.statements for side in (statement.left, statement.right))
        real = [name for name, span in self.domain.items() if span.real]
        written = abbreviations(sides, self.definitions, real) if exprs else {}
        return [abbreviate(expr, written) for expr in exprs]


def pose(text: str, where: Iterable[str] = (), definitions: Definitions | None = None) -> Question:
    """Parse a statement and its assumptions. Raises InputError."""
    statements = parse_chain(text, operand_counts(definitions or {}))
    domain = checked_domain(where)
    if clash := sorted(set(domain).intersection(definitions or ())):
        raise InputError(f"{clash[0]} has both a definition and an assumption")
    return Question(statements, domain, definitions or {})


def checked_domain(where: Iterable[str]) -> Domain:
    return {name: _checked(name, span) for name, span in parse_domain(where).items()}


def _checked(name: str, span: Span) -> Span:
    low, high = (None if end is None else expand(end) for end in (span.low, span.high))
    if bad := next((end for end in (low, high) if end is not None and not constant_is_real(end)), None):
        raise InputError(f"in the assumption on {name}: {bad} is not a real number")
    span = replace(span, low=low, high=high)
    if span.integer:
        low, high = _whole_end(low, span.low_open, 1), _whole_end(high, span.high_open, -1)
        span = replace(span, low=low, high=high, low_open=low is None, high_open=high is None)
    if low is not None and high is not None:
        width = constant_sign(high - low)
        if width is None or width < (span.low_open or span.high_open):
            raise InputError(f"the assumption on {name} leaves it no value")
    return span


def _whole_end(end: Expr | None, is_open: bool, inward: int) -> Expr | None:
    if end is None:
        return None
    outside = constant_floor(inward * end)
    if outside is None:
        raise InputError(f"cannot tell which integers lie next to {end}")
    return wrap(inward * (outside + (is_open or constant_sign(inward * end - outside) != 0)))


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
