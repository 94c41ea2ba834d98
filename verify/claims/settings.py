"""From settings and derivations to the prover's questions."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from emproof.verify.claims.catalogue import routes_of
from emproof.verify.claims.records import Assertion, Derivation, Derive, Setting, declared_names, name_of
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.reading import parse_head, parse_scope
from emproof.verify.language.definitions import Definition, operand_counts
from emproof.verify.language.parser import read_chain
from emproof.verify.language.scope import Scope
from emproof.verify.language.statement import Statement
from emproof.verify.prover.question import Question, question_in
from emproof.verify.prover.written import refuse_undefined_constants

if TYPE_CHECKING:
    from emproof.derivations import steps as in_python
    from emproof.numerics.routes import Route

_KEPT_SETTINGS = 512


def opened(derive: Derive) -> "Derivation | in_python.Derivation":
    return derive if isinstance(derive, Derivation) else derive()


def lineage(derivations: Iterable[Derive]) -> list[Derive]:
    """These derivations and all that they build on, each after its foundations."""
    ordered: dict[Derive, None] = {}

    def visit(derive: Derive) -> None:
        if derive not in ordered:
            for earlier in opened(derive).builds_on:
                visit(earlier)
            ordered[derive] = None

    for derive in derivations:
        visit(derive)
    return list(ordered)


def _own_texts(derivation: Derivation) -> dict[str, str]:
    """The formulas that its steps define, by their heads."""
    return {head: text for step in derivation.steps for head, text in step.setting.let if head in step.names}


@cache
def own_results(derive: Derive) -> dict[str, Definition]:
    if isinstance(derive, Derivation):
        known = scope_of(derive.steps[-1].setting).definitions if derive.steps else {}
        return {name: known[name] for name in map(name_of, _own_texts(derive)) if name in known}
    from emproof.verify.functions.bridge import from_sympy  # most claim files need no sympy

    heads = ((*parse_head(head), formula) for head, formula in derive().formulas.items())
    return {name: Definition(parameters, from_sympy(formula)) for name, parameters, formula in heads}


def _python_results(derivations: Iterable[Derive]) -> dict[str, Definition]:
    results: dict[str, Definition] = {}
    for derive in lineage(derivations):
        for name, definition in () if isinstance(derive, Derivation) else own_results(derive).items():
            if results.setdefault(name, definition) != definition:
                raise InputError(f"two derivations give different results the name {name}")
    return results


@lru_cache(maxsize=_KEPT_SETTINGS)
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


def routes(setting: Setting) -> Iterator["Route"]:
    """To the results of its derivations, unless it has given their names another meaning."""
    redefined = {name_of(head) for head, _ in setting.let}
    offered = (route for derive in lineage(setting.derivations) for route in routes_of(derive))
    return (route for route in offered if route.name not in redefined)


def building_on(base: Setting, derivations: Iterable[Derive]) -> Setting:
    """`base` with the names and assumptions of these derivations.

    Each replaces what `base` or its own foundations assume of a symbol. Those of unrelated ones hold together.
    """
    setting, assumed_by, defined_by = base.using(*derivations), dict[str, list[Derive]](), dict[str, Derivation]()
    for derive in lineage(derivations):
        own = opened(derive)
        let = dict(own.let) | _own_texts(own) if isinstance(own, Derivation) else {}
        foundations = lineage(own.builds_on) if own.where else []
        for name in map(name_of, _own_texts(own)) if isinstance(own, Derivation) else ():
            assert isinstance(own, Derivation)
            if defined_by.setdefault(name, own) is not own:
                raise InputError(f"the derivations {defined_by[name].id} and {own.id} both define {name}")
        beside = {name for name in declared_names(own.where) if set(assumed_by.get(name, ())).difference(foundations)}
        kept = [line for line in one_name_each(setting.where) if beside & declared_names([line])]
        # What a derivation in Python assumes is for its own steps, and yields to a change of variables.
        where = own.where if isinstance(own, Derivation) else _unless_taken(own.where, setting)
        setting = setting.given(*where).given(**let)
        setting = replace(setting, where=tuple(dict.fromkeys((*setting.where, *kept))))
        for name in declared_names(where) if isinstance(own, Derivation) else ():
            assumed_by.setdefault(name, []).append(derive)
    return setting


def one_name_each(where: Iterable[str]) -> list[str]:
    """The assumptions on single symbols. Hypotheses and coordinates are left out, since nothing replaces them."""
    parts = (line.partition(":") for line in where if ":" in line)
    spans = (part for part in parts if part[2].strip().lower() not in ("cartesian", "cylindrical", "spherical"))
    return [f"{name.strip()}:{span}" for names, _, span in spans for name in names.split(",")]


def _unless_taken(where: Iterable[str], setting: Setting) -> list[str]:
    taken = declared_names(setting.where).union(name_of(head) for head, _ in setting.let)
    taken.update(_python_results(setting.derivations))
    return [line for line in one_name_each(where) if taken.isdisjoint(declared_names([line]))]


def python_scope(derive: Derive) -> Scope:
    """Of a derivation in Python, with the names of all that it builds on."""
    scope, results = parse_scope(opened(derive).where), _python_results([derive])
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
