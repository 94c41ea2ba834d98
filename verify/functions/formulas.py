"""Reads the formulas and conditions of a record, and puts a call's operands into them."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache, lru_cache
from typing import NamedTuple, TypeVar

from emproof.verify.functions.reading import parse_domain, parse_expression
from emproof.verify.functions.record import Formula
from emproof.verify.functions.table import FUNCTIONS, record_of
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import Expr, substitute

Fact = TypeVar("Fact")
Test = Callable[[Expr, Span], bool]
"""Whether an expression is shown to lie in a span."""


class Condition(NamedTuple):
    expr: Expr
    span: Span


@cache
def template(text: str) -> Expr:
    return parse_expression(text)


@cache
def templates(text: str) -> tuple[Expr, ...]:
    return tuple(template(part) for part in text.split(";") if part.strip())


@cache
def span_of(text: str) -> Span:
    return parse_domain([f"x: {text}"])["x"]


@cache
def conditions(text: str) -> tuple[Condition, ...]:
    """One for each subject in a text such as "n, m: integer; x = 0"."""
    found = []
    for part in filter(None, text.split(";")):
        if "=" in part:
            subjects, value = part.split("=")
            span = span_of(f"[{value}, {value}]")
        else:
            subjects, values = part.split(":")
            span = span_of(values)
        found += [Condition(template(subject), span) for subject in subjects.split(",")]
    return tuple(found)


@lru_cache(maxsize=20_000)
def at(node: Expr, expr: Expr) -> Expr:
    """A formula of the node's record, at the node's operands."""
    return substitute(expr, dict(zip(record_of(node).operands, node.args, strict=True)))


def each_at(node: Expr, text: str) -> list[Expr]:
    return [at(node, expr) for expr in templates(text)]


def formula_at(node: Expr, formula: Formula) -> Expr | None:
    return at(node, template(formula)) if isinstance(formula, str) else formula(*node.args)


def holds(node: Expr, where: str, test: Test) -> bool:
    return all(test(at(node, expr), span) for expr, span in conditions(where))


def cases(node: Expr, facts: Mapping[str, Fact], test: Test) -> Iterator[Fact]:
    """The facts whose conditions are shown to hold, in their order."""
    return (fact for where, fact in facts.items() if holds(node, where, test))


def basic_form(node: Expr) -> Expr | None:
    """The node in more basic functions, if its record has a form that holds wherever it is defined."""
    form = next((form for form in record_of(node).forms if not form.where and not form.needs), None)
    return formula_at(node, form.formula) if form and isinstance(form.formula, str) else None


@cache
def made_of(*names: str) -> frozenset[str]:
    """These functions, and all that are rational in them, at multiples of their one operand."""
    calls = {}  # the functions in each one's first form
    for function in FUNCTIONS.values():
        if len(function.operands) == 1 and function.forms and not function.forms[0].needs:
            text = function.forms[0].formula
            if isinstance(text, str) and "x)" in text:
                calls[function.name] = set(re.findall(r"(\w+)\(", text))
    found = set(names)
    while more := {name for name, used in calls.items() if used and used <= found} - found:
        found |= more
    return frozenset(found)
