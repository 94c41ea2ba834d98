"""Building a derivation step by step, and deciding its steps."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from emproof.verify.claims.records import (
    Assertion,
    Derivation,
    Derive,
    Setting,
    Step,
    StepKind,
    Worked,
    declared_names,
    name_of,
)
from emproof.verify.claims.settings import lineage, one_name_each, question, routes, scope_of, step_questions
from emproof.verify.claims.solving import decide_solution, proposed_solution
from emproof.verify.deadline import Crash, within_batch
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.parser import read_expression
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import Question
from emproof.verify.verdict import Decision, Verdict, conjunction

_SOLVING_SECONDS = 30
_GIVEN = Decision(Verdict.NOTED, "definition")


def _require_new(heads: Sequence[str], setting: Setting) -> None:
    if taken := sorted(set(map(name_of, heads)).intersection(scope_of(setting).definitions)):
        raise InputError(f"{taken[0]} is defined already")


def defining(kind: StepKind, reason: str, formulas: Mapping[str, str], setting: Setting) -> Step:
    """Each name stands for its formula as written, so no later step leans on the closed form of a "derive"."""
    _require_new(list(formulas), setting)
    after = replace(setting, let=(*setting.let, *formulas.items()))
    scope_of(after)
    return Step(kind, reason, after, names=tuple(formulas))


def solving(reason: str, equations: Sequence[str], unknowns: Sequence[str], setting: Setting) -> Step:
    """The solution is a proposal, until the step is decided."""
    _require_new(unknowns, setting)
    names = set(map(name_of, unknowns))
    where = tuple(line for line in one_name_each(setting.where) if declared_names([line]) <= names)
    step = Step("solve", reason, setting, tuple(equations), tuple(unknowns), where)
    with suppress(Unsettled, Crash):
        return replace(step, setting=setting.given(**within_batch(_SOLVING_SECONDS, proposed_solution, step)))
    return step


def in_doubles(setting: Setting, posed: Question, decision: Decision) -> Decision:
    from emproof.verify.cross_check import cross_checked  # reading a claim file needs no numpy

    return cross_checked(posed, decision, list(routes(setting)))


def decide_assertion(assertion: Assertion, witness: Mapping[str, str] | None = None) -> Decision:
    posed = question(assertion)
    return in_doubles(assertion.setting, posed, decide(posed, witness))


def _derive(step: Step) -> Decision:
    from emproof.verify.claims.closed_forms import closed_form

    (head,) = step.names
    scope = scope_of(step.setting)
    found, decision = closed_form(read_expression(dict(step.setting.let)[head], scope.vocabulary), scope)
    return Worked(**vars(decision), closed_form=found)


def _decide_step(step: Step) -> Decision:
    match step.kind:
        case "let" | "premise":
            return _GIVEN
        case "derive":
            return _derive(step)
        case "solve":
            return decide_solution(step, step.setting, partial(in_doubles, step.setting))
    return conjunction(map(decide_assertion, step.setting.given(*step.where).says(*step.statements)))


def decide_steps(derive: Derive) -> tuple[Decision, ...]:
    if isinstance(derive, Derivation):
        return tuple(map(_decide_step, derive.steps))
    return tuple(conjunction(map(decide, checks)) if checks else _GIVEN for checks in step_questions(derive))


def solutions_again(setting: Setting) -> Iterator[tuple[Step, Decision]]:
    """A solution is proved on its derivation's domain. Where a claim has changed that, it is decided anew."""
    where, let = set(one_name_each(setting.where)).union(setting.where), set(setting.let)
    steps = (step for derive in lineage(setting.derivations) if isinstance(derive, Derivation) for step in derive.steps)
    for step in (step for step in steps if step.kind == "solve"):
        assumed = (line for line in step.setting.where if line not in where)
        if not (
            let.issuperset(step.setting.let) and all(set(one_name_each([line]) or [line]) <= where for line in assumed)
        ):
            yield step, decide_solution(step, setting, partial(in_doubles, setting))
