"""Building a derivation step by step, and deciding its steps."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from emproof.verify.claims.records import (
    ClosedFormDecision,
    Derivation,
    Derive,
    Setting,
    Step,
    StepKind,
    declared_names,
    name_of,
)
from emproof.verify.claims.settings import (
    decide_assertion,
    question,
    scope_of,
    spans_by_name,
    step_questions,
    with_dependencies,
)
from emproof.verify.claims.solving import decide_solution, proposed_solution
from emproof.verify.deadline import Crash, within_batch
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.definitions import free_symbols
from emproof.verify.language.parser import read_expression
from emproof.verify.prover.decide import decide
from emproof.verify.verdict import Decision, Verdict, conjunction

_SOLVING_SECONDS = 30
_DEFINITION = Decision(Verdict.NOTED, "definition")


def _require_new(heads: Sequence[str], setting: Setting) -> None:
    if taken := sorted(set(map(name_of, heads)).intersection(scope_of(setting).definitions)):
        raise InputError(f"{taken[0]} is defined already")


def defining_step(kind: StepKind, reason: str, formulas: Mapping[str, str], setting: Setting) -> Step:
    """Each name stands for its formula as written, so no later step leans on the closed form of a "derive"."""
    _require_new(list(formulas), setting)
    after = replace(setting, let=(*setting.let, *formulas.items()))
    scope_of(after)  # refuses a malformed formula here, where its line is known
    return Step(kind, reason, after, names=tuple(formulas))


def solving_step(reason: str, equations: Sequence[str], unknowns: Sequence[str], setting: Setting) -> Step:
    """A "solve" step with the solution that sympy proposes, which counts only once the step is decided."""
    _require_new(unknowns, setting)
    names = set(map(name_of, unknowns))
    where = tuple(line for line in spans_by_name(setting.where) if declared_names([line]) <= names)
    step = Step("solve", reason, setting, tuple(equations), tuple(unknowns), where)
    with suppress(Unsettled, Crash):
        return replace(step, setting=setting.given(**within_batch(_SOLVING_SECONDS, proposed_solution, step)))
    return step


def _decide_closed_form(step: Step) -> Decision:
    from emproof.verify.claims.closed_forms import closed_form  # it needs sympy

    (head,) = step.names
    scope = scope_of(step.setting)
    found, decision = closed_form(read_expression(dict(step.setting.let)[head], scope.vocabulary), scope)
    return ClosedFormDecision(**vars(decision), closed_form=found)


def _decide_step(step: Step) -> Decision:
    match step.kind:
        case "let" | "premise":
            return _DEFINITION
        case "derive":
            return _decide_closed_form(step)
        case "solve":
            return decide_solution(step, step.setting)
    return conjunction(map(decide_assertion, step.setting.given(*step.where).says(*step.statements)))


def decide_steps(derive: Derive) -> tuple[Decision, ...]:
    if isinstance(derive, Derivation):
        return tuple(map(_decide_step, derive.steps))
    return tuple(conjunction(map(decide, checks)) if checks else _DEFINITION for checks in step_questions(derive))


def solutions_again(setting: Setting) -> Iterator[tuple[Step, Decision]]:
    """A solution is proved on its derivation's domain. Where a claim has changed that, it is decided anew."""
    for derive in with_dependencies(setting.derivations):
        for step in derive.steps if isinstance(derive, Derivation) else ():
            if step.kind == "solve" and (_widens(setting, step) or _constrains(setting, step)):
                yield step, decide_solution(step, setting)


def _widens(setting: Setting, step: Step) -> bool:
    """Whether the setting lacks a definition or an assumption that the step had."""
    where = {*setting.where, *spans_by_name(setting.where)}
    dropped = (line for line in step.setting.where if line not in where)
    keeps_assumptions = all(where.issuperset(spans_by_name([line]) or [line]) for line in dropped)
    return not (keeps_assumptions and set(setting.let).issuperset(step.setting.let))


def _constrains(setting: Setting, step: Step) -> bool:
    """Whether the setting fixes a symbol of the equations, which may put all of its domain on a pole of the step."""
    before, now = scope_of(step.setting), scope_of(setting)
    added = [link for link in now.assumptions.hypotheses if link not in before.assumptions.hypotheses]
    fixed = set(now.definitions).difference(before.definitions)
    fixed.update(name for name, span in now.assumptions.domain.items() if span.low and span.low is span.high)
    for link in (link for link in added if link.relation == "="):
        fixed.update(*(free_symbols(tree, now.definitions) for tree in link.trees))
    links = (link for each in step.setting.says(*step.statements) for link in question(each).statements)
    return any(fixed & free_symbols(tree, before.definitions) for link in links for tree in link.trees)
