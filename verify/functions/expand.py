"""Writes out named formulas and derivatives, which the engines do not know."""

from collections.abc import Collection
from functools import cache

from emproof.verify.errors import InputError
from emproof.verify.functions.families.antennas import PARTS
from emproof.verify.functions.leibniz import nth_derivative
from emproof.verify.functions.reading import parse_definitions, parse_expression
from emproof.verify.functions.record import Abbreviation
from emproof.verify.functions.table import ABBREVIATIONS, FUNCTIONS, WITH_LISTS
from emproof.verify.language.definitions import Definitions, check_chain, operand_counts
from emproof.verify.language.forms import MAX_DERIVATIVE_ORDER
from emproof.verify.language.parser import MAX_NESTING
from emproof.verify.language.tree import BINDERS, ZERO, Expr, call, contains, substitute

MAX_EXPANDED_DEPTH = 3 * MAX_NESTING

_Use = tuple[str, frozenset[str]]
"""A definition's name, and the symbols that are real in its body."""


class _BodyMissing(Exception):
    """Raised with a `_Use` whose body is not written out yet."""


@cache
def _parts() -> Definitions:
    return parse_definitions({part.call: part.formula for part in PARTS})


@cache
def _body(abbreviation: Abbreviation) -> Expr:
    return expand(parse_expression(abbreviation.formula, operand_counts(_parts())), _parts())


def expand(
    expr: Expr, definitions: Definitions | None = None, *, real: Collection[str] = (), keep_operands: bool = False
) -> Expr:
    """Replace definitions, abbreviations, lists of parameters, `E` and `diff`, which nothing downstream knows.

    `real` names the real symbols, in which abs and its kin can be differentiated. A derivative can be defined where
    its function is not; with `keep_operands`, `diff(f, x)` becomes `f' + 0*f`, which is undefined there too.
    """
    named = definitions or {}
    bodies: dict[_Use, Expr] = {}

    def body_of(name: str, real: frozenset[str]) -> Expr:
        if (name, real) not in bodies:
            raise _BodyMissing((name, real))
        return bodies[name, real]

    @cache
    def visit(node: Expr, local: frozenset[str], real: frozenset[str]) -> Expr:
        if node.op == "symbol":
            if node.name in named and node.name not in local:
                return body_of(node.name, real)
            return node
        if node.op in BINDERS:
            bound = node.args[1].symbols
            body = visit(node.args[0], local | bound, real | bound)
            return node.with_args((body, node.args[1], *(visit(end, local, real) for end in node.args[2:])))
        args = tuple(visit(arg, local, real) for arg in node.args)
        if any(arg.depth > MAX_EXPANDED_DEPTH for arg in args):
            raise InputError(f"written out, this is nested past the limit of {MAX_EXPANDED_DEPTH}")
        if node.op == "call":
            values = dict(zip(named[node.name].parameters, args, strict=True))
            real_parameters = {name for name, arg in values.items() if arg.op == "symbol" and arg.name in real}
            return substitute(body_of(node.name, (real - set(values)) | real_parameters), values)
        if node.op == "diff":
            return _derivative(node.with_args(args), node.args[1], real, keep_operands)
        return _without_shorthand(node.with_args(args))

    # A body is written out before the tree that uses it is taken up again, so a long chain needs no deep recursion.
    waiting: list[_Use] = []
    while True:
        try:
            if not waiting:
                return visit(expr, frozenset(), frozenset(real))
            definition = named[waiting[-1][0]]
            bodies[waiting[-1]] = visit(definition.body, frozenset(definition.parameters), waiting[-1][1])
            waiting.pop()
        except _BodyMissing as missing:
            check_chain([name for name, _ in waiting], missing.args[0][0])
            waiting.append(missing.args[0])


def _derivative(node: Expr, variable: Expr, real: frozenset[str], keep_operand: bool) -> Expr:
    function, expanded_variable, order = node.args
    if expanded_variable is not variable:
        raise InputError(f"cannot differentiate in {variable}, which is defined as {expanded_variable}")
    if order.integer is None:
        return Expr("derivative", (function, variable, variable, order))
    if not 0 <= order.integer <= MAX_DERIVATIVE_ORDER:
        raise InputError(f"the order of a derivative must be from 0 up to the limit of {MAX_DERIVATIVE_ORDER}")
    result = nth_derivative(function, variable.name, order.integer, real=variable.name in real)
    return Expr("add", (result, Expr("mul", (ZERO, function, variable), "derivative"))) if keep_operand else result


def _without_shorthand(node: Expr) -> Expr:
    match node.op, node.args:
        case "E", _:
            return call("exp", 1)
        case "pow", (base, power) if base is call("exp", 1):
            return call("exp", power)
        case name, args if name in WITH_LISTS and (contains(node, ("list",)) or (name, len(args)) not in FUNCTIONS):
            if (flat := WITH_LISTS[name].flatten(*args)) is None or contains(flat, ("list",)):
                raise InputError(f"{node}: write {WITH_LISTS[name].usage}")
            return flat
        case name, args if abbreviation := ABBREVIATIONS.get((name, len(args))):
            return substitute(_body(abbreviation), dict(zip(abbreviation.operands, args, strict=True)))
    return node
