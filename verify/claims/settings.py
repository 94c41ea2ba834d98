"""From settings and derivations to the prover's questions, and their decisions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from emproof.verify.claims.catalogue import routes_of
from emproof.verify.claims.records import Assertion, Derivation, Derive, Setting, declared_names, name_of
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.reading import parse_head, parse_scope
from emproof.verify.language.assumptions import COORDINATE_SPANS
from emproof.verify.language.definitions import Definition, operand_counts
from emproof.verify.language.parser import read_chain
from emproof.verify.language.scope import Scope
from emproof.verify.language.statement import Statement
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import Question, question_in
from emproof.verify.prover.written import refuse_undefined_constants
from emproof.verify.verdict import Decision

if TYPE_CHECKING:
    from emproof.derivations import steps as in_python
    from emproof.numerics.routes import Route

_CACHED_SETTINGS = 512


def derivation_of(derive: Derive) -> "Derivation | in_python.Derivation":
    return derive if isinstance(derive, Derivation) else derive()


def with_dependencies(derivations: Iterable[Derive]) -> list[Derive]:
    """These derivations and all that they build on, each after those that it builds on."""
    ordered: dict[Derive, None] = {}

    def visit(derive: Derive) -> None:
        if derive not in ordered:
            for earlier in derivation_of(derive).builds_on:
                visit(earlier)
            ordered[derive] = None

    for derive in derivations:
        visit(derive)
    return list(ordered)


def _step_formulas(derivation: Derivation) -> dict[str, str]:
    """The formulas that its steps define, by their heads."""
    return {head: text for step in derivation.steps for head, text in step.setting.let if head in step.names}


@cache
def own_results(derive: Derive) -> dict[str, Definition]:
    """The definitions that the steps of this derivation bring in, by name."""
    if isinstance(derive, Derivation):
        known = scope_of(derive.steps[-1].setting).definitions if derive.steps else {}
        return {name: known[name] for name in map(name_of, _step_formulas(derive)) if name in known}
    from emproof.verify.functions.bridge import from_sympy  # most claim files need no sympy

    heads = ((*parse_head(head), formula) for head, formula in derive().formulas.items())
    return {name: Definition(parameters, from_sympy(formula)) for name, parameters, formula in heads}


def _python_results(derivations: Iterable[Derive]) -> dict[str, Definition]:
    results: dict[str, Definition] = {}
    for derive in with_dependencies(derivations):
        if isinstance(derive, Derivation):
            continue
        for name, definition in own_results(derive).items():
            if results.setdefault(name, definition) != definition:
                raise InputError(f"two derivations give different results the name {name}")
    return results


@lru_cache(maxsize=_CACHED_SETTINGS)
def scope_of(setting: Setting) -> Scope:
    return parse_scope(setting.where, {**_python_results(setting.derivations), **dict(setting.let)})


def question(assertion: Assertion) -> Question:
    scope = scope_of(assertion.setting)
    return question_in(scope, read_chain(assertion.text, scope.vocabulary))


def require_meaning(assertion: Assertion) -> None:
    """Refuses what the grammar cannot see: definitions that run in a circle, an ambiguous `i`, a division by zero."""
    if not (posed := question(assertion)).is_scalar:
        from emproof.verify.prover.lowered import require_sorts  # on demand, as in decide

        require_sorts(posed)
    with suppress(Unsettled):
        for goal in posed.goals():
            refuse_undefined_constants(goal)


def with_cross_check(setting: Setting, posed: Question, decision: Decision) -> Decision:
    from emproof.verify.cross_check import cross_checked  # reading a claim file needs no numpy

    return cross_checked(posed, decision, list(_routes(setting)))


def decide_assertion(assertion: Assertion, witness: Mapping[str, str] | None = None) -> Decision:
    posed = question(assertion)
    return with_cross_check(assertion.setting, posed, decide(posed, witness))


def _routes(setting: Setting) -> Iterator["Route"]:
    """The routes in double precision to the results of its derivations, but for names that it has redefined."""
    redefined = {name_of(head) for head, _ in setting.let}
    offered = (route for derive in with_dependencies(setting.derivations) for route in routes_of(derive))
    return (route for route in offered if route.name not in redefined)


def with_derivations(base: Setting, derivations: Iterable[Derive]) -> Setting:
    """`base` with the names and assumptions of these derivations.

    Each replaces what `base` or its own dependencies assume of a symbol. Those of unrelated ones hold together.
    """
    setting = base.using(*derivations)
    assumed_by: dict[str, set[Derive]] = defaultdict(set)
    defined_by: dict[str, Derivation] = {}
    for derive in with_dependencies(derivations):
        if not isinstance(derive, Derivation):
            # What a derivation in Python assumes is for its own steps, and yields to a change of variables.
            setting = setting.given(*_spans_of_new_names(derive().where, setting))
            continue
        for name in map(name_of, _step_formulas(derive)):
            if defined_by.setdefault(name, derive) is not derive:
                raise InputError(f"the derivations {defined_by[name].id} and {derive.id} both define {name}")
        names = declared_names(derive.where)
        dependencies = with_dependencies(derive.builds_on) if names else []
        also_by_unrelated = {name for name in names if assumed_by[name].difference(dependencies)}
        kept = [line for line in spans_by_name(setting.where) if also_by_unrelated & declared_names([line])]
        setting = setting.given(*derive.where).given(**(dict(derive.let) | _step_formulas(derive)))
        setting = replace(setting, where=tuple(dict.fromkeys((*setting.where, *kept))))
        for name in names:
            assumed_by[name].add(derive)
    return setting


def spans_by_name(where: Iterable[str]) -> list[str]:
    """The assumptions, split so that each names one symbol. Hypotheses and coordinates are left out."""
    parts = (line.partition(":") for line in where if ":" in line)
    spans = ((names, span) for names, _, span in parts if span.strip().lower() not in COORDINATE_SPANS)
    return [f"{name.strip()}:{span}" for names, span in spans for name in names.split(",")]


def _spans_of_new_names(where: Iterable[str], setting: Setting) -> list[str]:
    taken = {*setting.names, *_python_results(setting.derivations)}
    return [line for line in spans_by_name(where) if taken.isdisjoint(declared_names([line]))]


def python_scope(derive: Derive) -> Scope:
    """The scope of a derivation in Python, with the names of all that it builds on."""
    scope, results = parse_scope(derivation_of(derive).where), _python_results([derive])
    return replace(scope, definitions=results, vocabulary=scope.vocabulary.defining(operand_counts(results)))


@cache
def step_questions(derive: Derive) -> tuple[tuple[Question, ...], ...]:
    """For each step of a derivation in Python, what has to be proved."""
    from emproof.verify.functions.bridge import from_sympy

    assert not isinstance(derive, Derivation)
    derivation, results = derive(), _python_results([derive])

    def posed(check: "in_python.Step") -> Question:
        scope = parse_scope(Setting(derivation.where).given(*check.where).where)
        statement = Statement(check.relation, from_sympy(check.left), from_sympy(check.right))
        return replace(question_in(scope, [statement]), definitions=results)

    return tuple(tuple(map(posed, checks)) for checks in derivation.checks)
