"""The steps of a derivation as entries of a report, whether it is written in a claim file or in Python."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from emproof.render.formulas.formula import Formula
from emproof.render.report.glossary import Glossary, Passage, assumptions, by_setting, vectors_of
from emproof.verify.claims import Derivation, Derive, Step
from emproof.verify.claims.records import ClosedFormDecision, name_of
from emproof.verify.claims.settings import derivation_of, python_scope, scope_of, step_questions
from emproof.verify.language.assumptions import Declarations
from emproof.verify.language.scope import Scope
from emproof.verify.language.tidy import tidy
from emproof.verify.language.tree import Expr
from emproof.verify.prover.question import Question, question_in
from emproof.verify.verdict import Decision, Verdict

Value = TypeVar("Value")

_UNCHECKED = Decision(Verdict.UNDECIDED, "not checked")


@dataclass(frozen=True)
class StepEntry:
    kind: str
    reason: str
    names: tuple[str, ...]
    named: Passage | None
    """The names that it brings in, after the definitions that they are the first to need."""
    checks: tuple[tuple[str, Passage], ...]
    """Its statements, each with a reason of its own if it has one. They assume only what the derivation does not."""
    decision: Decision
    scope: Scope
    """The scope in which its poles are read."""

    @property
    def passages(self) -> list[Passage]:
        named, checks = [self.named] if self.named else [], [passage for _, passage in self.checks]
        return checks + named if self.kind == "solve" else named + checks


def is_shown(derive: Derive) -> bool:
    """A named setting has no entry: its names and assumptions stand with the statements that use them."""
    return bool(derivation_of(derive).steps)


def shown(derivations: Iterable[Derive]) -> Iterator[Derive]:
    """The derivations, with each named setting replaced by those that it uses."""
    for derive in derivations:
        yield from [derive] if is_shown(derive) else shown(derivation_of(derive).builds_on)


def _scope(derive: Derive) -> Scope:
    return scope_of(derive.steps[-1].setting) if isinstance(derive, Derivation) else python_scope(derive)


def assumed_by(derive: Derive) -> tuple[Formula, ...]:
    start = question_in(_scope(derive), ())
    return assumptions(start.domain, start.declared, start.hypotheses, vectors_of(start))


def steps_of(derive: Derive, decisions: Sequence[Decision], glossary: Glossary) -> Iterator[StepEntry]:
    decisions, scope = decisions or [_UNCHECKED] * len(derivation_of(derive).steps), _scope(derive)
    start = question_in(scope, ())
    if isinstance(derive, Derivation):
        for written, decision in zip(derive.steps, decisions, strict=True):
            yield _step_of_file(written, decision, start, glossary)
        return
    for step, checks, questions, decision in zip(
        derive().steps, derive().checks, step_questions(derive), decisions, strict=True
    ):
        kind, names = step.kind, tuple(map(name_of, getattr(step, "formulas", ())))
        named = glossary.defined({name: [tidy(start.definitions[name].body)] for name in names}, start)
        tidied = (
            replace(posed, statements=tuple(link.mapped(tidy) for link in posed.statements)) for posed in questions
        )
        reasons = ("" if check is step else check.reason for check in checks)
        passages = tuple(zip(reasons, (_step_passage(start, posed, glossary) for posed in tidied), strict=True))
        yield StepEntry(kind, step.reason, names, None if kind == "statement" else named, passages, decision, scope)


def _step_of_file(step: Step, decision: Decision, start: Question, glossary: Glossary) -> StepEntry:
    posed = question_in(scope_of(step.setting), ())
    closed_form = [decision.closed_form] if isinstance(decision, ClosedFormDecision) and decision.closed_form else []
    values: dict[str, Sequence[Expr]] = {
        name: [posed.definitions[name].body, *closed_form]
        for name in map(name_of, step.names)
        if name in posed.definitions
    }
    named = glossary.defined(values, posed) if values else None
    setting = step.setting if step.kind == "solve" else step.setting.given(*step.where)
    checks = tuple(
        ("", _step_passage(start, each, glossary))
        for group in by_setting(setting.says(*step.statements))
        for each in group
    )
    return StepEntry(step.kind, step.reason, tuple(values), named, checks, decision, scope_of(step.setting))


def _step_passage(start: Question, posed: Question, glossary: Glossary) -> Passage:
    """A statement, with only those assumptions that the derivation as a whole, `start`, does not have."""
    domain = _changed(posed.domain, start.domain)
    hypotheses = [link for link in posed.hypotheses if link not in start.hypotheses]
    declared = Declarations(
        _changed(posed.declared.sorts, start.declared.sorts),
        _changed(posed.declared.systems, start.declared.systems),
        _changed(posed.declared.units, start.declared.units),
    )
    return replace(glossary.passage([posed]), where=assumptions(domain, declared, hypotheses, vectors_of(posed)))


def _changed(now: Mapping[str, Value], before: Mapping[str, Value]) -> dict[str, Value]:
    return {name: value for name, value in now.items() if before.get(name) != value}
