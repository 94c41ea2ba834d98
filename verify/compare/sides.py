"""Reads a statement about columns, as the side under test and its reference."""

from functools import lru_cache
from typing import NamedTuple

from emproof.verify.balls.decimals import parse_printed
from emproof.verify.errors import InputError
from emproof.verify.expressions import checked_spans, lower_tree
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_scope
from emproof.verify.language.domain import Domain
from emproof.verify.language.lowering.units import unit
from emproof.verify.language.parser import read_statement
from emproof.verify.language.scope import Scope
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import Expr


class Sides(NamedTuple):
    """`tested relation reference`, with the sides swapped if the user wrote them the other way round."""

    relation: str
    tested: Expr
    reference: Expr
    tested_text: str
    domain: Domain


_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


@lru_cache(maxsize=16)
def read_sides(text: str, where: tuple[str, ...], definitions: tuple[tuple[str, str], ...]) -> Sides:
    scope = parse_scope(where, dict(definitions))
    statement = read_statement(text, scope.vocabulary)
    if statement.clause or scope.assumptions.hypotheses:
        raise InputError(f"{text}: a table takes no clause and no hypothesis; give a tolerance as rtol or atol")
    left, right = _lowered(statement, scope, text)
    swap = right.op == "symbol" and left.op != "symbol"
    if statement.relation == "~":
        swap = right.op == "symbol" or parse_printed(statement.right_text) is not None
        if not (swap or left.op == "symbol"):
            raise InputError(f"{text}: ~ counts printed digits, so one side must be a column or a number by itself")
    domain = checked_spans(scope.assumptions.domain)
    if swap:
        return Sides(_MIRRORED.get(statement.relation, statement.relation), right, left, statement.right_text, domain)
    return Sides(statement.relation, left, right, statement.left_text, domain)


def _lowered(statement: Statement, scope: Scope, text: str) -> tuple[Expr, Expr]:
    lowered = [lower_tree(side, scope, keep_operands=True) for side in (statement.left, statement.right)]
    left, right = (side.scalar for side in lowered)
    if lowered[0].unit != lowered[1].unit and 0 not in (left.rational, right.rational):
        units = " and ".join(side.unit or "none" for side in lowered)
        raise InputError(f"{text}: the sides' units are {units}; declare a column's as in 'f: positive in Hz'")
    # A bare column is judged in its own unit, in which its digits are printed.
    column_units = scope.assumptions.declared.units
    if statement.left.op == "symbol" and statement.left.name in column_units:
        left, right = statement.left, right / expand(unit(column_units[statement.left.name]).factor)
    elif statement.right.op == "symbol" and statement.right.name in column_units:
        left, right = left / expand(unit(column_units[statement.right.name]).factor), statement.right
    return left, right
