"""From settings and derivations to the prover's questions."""

from collections.abc import Iterable
from functools import cache

from emproof.verify.claims import Assertion, Derive, Setting
from emproof.verify.errors import InputError
from emproof.verify.functions.reading import parse_definitions, parse_head
from emproof.verify.language.definitions import Definition, Definitions
from emproof.verify.language.parser import Statement
from emproof.verify.prover.question import Question, checked_domain, pose


def lineage(derivations: Iterable[Derive]) -> list[Derive]:
    """These derivations and all that they build on, each after its foundations."""
    ordered = (step for derive in derivations for step in (*lineage(derive().builds_on), derive))
    return list(dict.fromkeys(ordered))


@cache
def own_results(derive: Derive) -> dict[str, Definition]:
    from emproof.verify.functions.bridge import from_sympy  # claim files have no derivations, and need no sympy

    heads = ((*parse_head(head), formula) for head, formula in derive().results.items())
    return {name: Definition(parameters, from_sympy(formula)) for name, parameters, formula in heads}


def _results(derivations: Iterable[Derive]) -> dict[str, Definition]:
    results: dict[str, Definition] = {}
    for derive in lineage(derivations):
        for name, definition in own_results(derive).items():
            if results.setdefault(name, definition) != definition:
                raise InputError(f"two derivations give different results the name {name}")
    return results


@cache
def definitions(setting: Setting) -> Definitions:
    return parse_definitions(dict(setting.let), _results(setting.derivations))


def question(assertion: Assertion) -> Question:
    return pose(assertion.text, assertion.setting.where, definitions(assertion.setting))


@cache
def step_questions(derive: Derive) -> tuple[Question, ...]:
    """One for each step of a derivation."""
    from emproof.verify.functions.bridge import from_sympy

    derivation, results = derive(), _results([derive])
    return tuple(
        Question(
            (Statement(step.relation, from_sympy(step.left), from_sympy(step.right)),),
            checked_domain(Setting(derivation.where).given(*step.where).where),
            results,
        )
        for step in derivation.steps
    )
