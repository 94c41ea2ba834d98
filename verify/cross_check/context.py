"""The assumptions and definitions of a question, in the form that `numerics/` takes."""

from collections.abc import Iterable, Sequence

from emproof.numerics.routes import Route
from emproof.numerics.statements.estimates import CannotSay
from emproof.numerics.statements.plain import plain_values
from emproof.numerics.statements.problem import Context, Relation
from emproof.verify.functions.reading import parse_expression, parse_head
from emproof.verify.language.definitions import Definition, free_symbols, operand_counts, reachable_nodes
from emproof.verify.language.tree import (
    BINDERS,
    Expr,
)
from emproof.verify.prover.question import Question


def definitions_with(question: Question, routes: Iterable[Route]) -> dict[str, Definition]:
    """The question's own, with a route in place of each formula that has one."""
    definitions, counts = dict(question.definitions), operand_counts(question.definitions)
    used = {node.value for node in reachable_nodes(question.trees, definitions)} if routes else set()
    for route in (route for route in routes if route.name in used):
        name, parameters = parse_head(route.head)
        arguments = tuple(parse_expression(argument, counts) for argument in route.arguments)
        definitions[name] = Definition(parameters, Expr("route", arguments, name))
    return definitions


def context_of(question: Question, routes: Sequence[Route]) -> Context:
    declared, definitions = question.declared, definitions_with(question, routes)
    quantities = (node.name for node in reachable_nodes(question.trees, definitions) if node.op == "quantity")
    return Context(
        spans=question.domain,
        definitions=definitions,
        hypotheses=[Relation(link.relation, link.left, link.right) for link in question.hypotheses],
        arguments=_constrained_arguments(question),
        sorts=declared.sorts,
        systems=declared.systems,
        scales={text: _scale(text) for text in {*quantities, *declared.units.values()}},
        units=declared.units,
        routes={route.name: route.function for route in routes},
    )


def _constrained_arguments(question: Question) -> frozenset[str] | None:
    """The symbols in the arguments of the functions and fields that hypotheses constrain; None if there are none."""
    definitions, sorts = question.definitions, question.declared.sorts
    found: frozenset[str] | None = None
    for link in question.hypotheses:
        parts = reachable_nodes(link.trees, definitions)
        fields = (
            node for node in parts if node.op == "symbol" and node.name in sorts and "field" in sorts[node.name].kind
        )
        if uses := [*fields, *(node for node in parts if node.op == "apply")]:
            if link.relation != "=" or any(node.op in ("call", *BINDERS) for node in parts):
                raise CannotSay("no function or field is sampled that meets such a hypothesis")
            found = (found or frozenset()).union(
                *(free_symbols(arg, definitions) for node in uses for arg in node.args)
            )
    return found


def _scale(text: str) -> float:
    from emproof.verify.language.lowering.units import unit  # pint is slow to load

    return float(plain_values(unit(text).factor, {}))
