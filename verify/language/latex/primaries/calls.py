"""Calls of the user's own functions, and the derivative that a prime on a function stands for."""

from dataclasses import replace

from emproof.verify.language.definitions import Definition
from emproof.verify.language.latex.cursor import Scripts, split, typed
from emproof.verify.language.latex.parser import BaseParser
from emproof.verify.language.latex.primaries.letters import is_index, label_of
from emproof.verify.language.latex.spelling import Letter, looks_like_arguments
from emproof.verify.language.shapes import MATRIX
from emproof.verify.language.tree import ONE, Expr, fresh_symbol, symbol, wrap
from emproof.verify.wording import counted


def own_function(parser: BaseParser, letter: Letter) -> Expr | None:
    """`f(x)`, `f'(x)`, `f^{(n)}(x)` or `a_n`, if the letter names a declared or defined function."""
    context, scripts = parser.context, letter.scripts
    label, bracket = label_of(parser, letter), parser.cursor.bracket_ahead()
    unprimed = letter.with_scripts(primes=0)
    rest = Scripts(high=None if label else scripts.high, starred=scripts.starred)
    for spelled, primes in ((letter, 0), (unprimed, scripts.primes)):
        name = context.function_name(spelled, label)
        is_field = name in context.vocabulary.fields and bracket is not None and looks_like_arguments(bracket)
        is_indexed = any(name == function for function, _ in context.indexed.values())
        if (context.is_function(name) or is_field) and name not in parser.bound and not is_indexed:
            return _call(parser, name, [], replace(rest, primes=primes))
        if parser.is_taken(name) and not context.is_function(name):
            return None
    name = context.function_name(unprimed.with_scripts(high=None))
    if context.is_function(name) and bracket is not None and scripts.has_bracketed_high:
        return _call(parser, name, [], replace(scripts, low=None))
    return _indexed_call(parser, letter, label, replace(rest, primes=scripts.primes))


def _indexed_call(parser: BaseParser, letter: Letter, label: str, rest: Scripts) -> Expr | None:
    """A call whose first arguments are the subscripts, as in `\\psi_n(x)`."""
    context, low = parser.context, letter.scripts.low
    stem = context.name_of(letter.bare, label)
    name, count = context.indexed.get(stem, (stem, 0))
    if not (context.is_function(name) and low and is_index(parser, low)) or (context.is_document and not count):
        return None
    if context.is_document and typed(low).strip("0") == "" and parser.cursor.bracket_ahead() is None:
        parser.doubt(f"{letter.name()} is read as a value of {name}", f"{letter.name()}: positive")
    return _call(parser, name, parser.subscripts(low, count or len(split(low, ","))), rest)


def _call(parser: BaseParser, name: str, indices: list[Expr], scripts: Scripts) -> Expr:
    """Read the arguments that follow the `indices`. The `scripts` stand on the function's name."""
    context = parser.context
    count = context.vocabulary.defined.get(name)
    has_bracket = _has_arguments(parser, count, len(indices))
    operands = [*indices, *(parser.arguments() if has_bracket else ())]
    if count and not has_bracket and context.is_document:
        operands += map(symbol, context.definitions[name].parameters[len(indices) :])
    if not operands or (count and len(operands) != count):
        parser.refuse(f"{name} is a function of {counted(count, 'argument') if count else 'some arguments'}")
    order = wrap(scripts.primes)
    if has_bracket and scripts.high and scripts.has_bracketed_high:
        order, scripts = parser.whole(scripts.high) + scripts.primes, replace(scripts, high=None)
    if order.integer != 0 and len(operands) - len(indices) != 1:
        parser.refuse(f"the prime on {name} does not say by which argument")
    call = Expr("call" if count else "apply", tuple(operands), name)
    if has_bracket and typed(scripts.high or ()) == "-1" and context.shape(call) != MATRIX:
        parser.ambiguous(f"the inverse of {name}", "its reciprocal")
    found = derivative(parser, call, len(operands) - 1, order)
    return parser.scripted(parser.scripted(found, replace(scripts, primes=0)))


def _has_arguments(parser: BaseParser, count: int | None, indices: int) -> bool:
    """Whether the bracket ahead holds arguments of a function of `count` parameters, which has some as indices."""
    bracket, ahead = parser.cursor.bracket_ahead(), parser.cursor.peek().text
    if count is not None:
        return indices < count and (bracket is not None or ahead == "(")
    if indices:
        return bracket is not None and looks_like_arguments(bracket)
    return bracket is not None or ahead in ("(", "[")


def derivative(parser: BaseParser, call: Expr, index: int, order: Expr) -> Expr:
    """The derivative of a call by its whole argument at `index`. Unless that is a variable, it needs a definition."""
    if order.integer == 0:
        return call
    context, point = parser.context, call.args[index]
    not_variables = {*context.definitions, *context.vocabulary.whole, *parser.indices}
    not_variables |= context.free(call.with_operand(index, ONE))
    if point.op == "symbol" and point.name not in not_variables:
        note_order(parser, order)
        return Expr("diff", (call, point, order))
    if order.integer is None:
        parser.refuse("a derivative of symbolic order needs a plain variable as its argument")
    parameters: list[Expr] = []
    taken = list(map(symbol, context.free(call.with_args(ONE for _ in call.args)) | context.definitions.keys()))
    for _ in call.args:
        parameters.append(fresh_symbol("t", *taken, *parameters))
    name = str(call.value or call.op) + "_prime" * order.integer
    is_ours = name in context.definitions and context.definitions[name].body.op == "diff"
    if parser.is_taken(name) and not is_ours:
        name += "_at"
    body = Expr("diff", (call.with_args(parameters), parameters[index], order))
    parser.remarks.definitions[name] = Definition(tuple(each.name for each in parameters), body)
    return Expr("call", call.args, name)


def note_order(parser: BaseParser, order: Expr) -> None:
    """An undeclared symbol that is the order of a derivative is a whole number."""
    if order.op == "symbol" and not parser.is_taken(order.name):
        parser.remarks.where.append(f"{order}: integer [0, oo)")
