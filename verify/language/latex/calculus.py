"""Derivatives, integrals, sums, limits and the nabla, and how far each of them reaches."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from emproof.verify.language import forms, nodes
from emproof.verify.language.assumptions import ROLES
from emproof.verify.language.definitions import reached
from emproof.verify.language.latex import signs, symbols
from emproof.verify.language.latex.context import VECTOR
from emproof.verify.language.latex.cursor import Cursor, Scripts, split, typed
from emproof.verify.language.latex.spelling import letter_of, take_letter
from emproof.verify.language.latex.tokens import Token, Tokens
from emproof.verify.language.tree import ONE, Expr, add, substitute, symbol

if TYPE_CHECKING:
    from emproof.verify.language.latex.expressions import Parser

OPEN_ENDED = ("summation", "product", "limit")
_SERIES = {"\\sum": "summation", "\\prod": "product"}
_EXTREMA = {"max": "maximum", "min": "minimum", "root": "root"}


def at_operator(parser: "Parser") -> bool:
    token = parser.cursor.peek()
    is_extremum = token.word in _EXTREMA and parser.cursor.peek(1).text == "_"
    is_sign = token.text in (*_SERIES, "\\int", "\\nabla", "\\partial") or token.word == "lim"
    return is_sign or is_extremum or _is_derivative(parser, token)


def operator(parser: "Parser") -> Expr | None:
    if not at_operator(parser):
        return None
    token = parser.cursor.take()
    if token.text == "\\frac":
        return _quotient_of_differentials(parser, token)
    scripts = parser.cursor.scripts()
    if scripts.primes or scripts.starred:
        parser.refuse(f"the mark on {token.text} cannot be read")
    if token.text in _SERIES:
        return _series(parser, _SERIES[token.text], scripts)
    if token.text == "\\partial":
        steps = [(_variable(parser, scripts.low or ()), parser.whole(scripts.high) if scripts.high else ONE)]
        return _differentiated(parser, _operand(parser, steps[0][0]), steps)
    if token.word in _EXTREMA:
        return _extremum(parser, _EXTREMA[token.word], scripts)
    return {"\\int": _integral, "\\nabla": _nabla}.get(token.text, _limit)(parser, scripts)


def _variable(parser: "Parser", tokens: Tokens) -> Expr:
    cursor = Cursor(tokens)
    letter = take_letter(cursor)
    if letter is None or not cursor.is_done or letter.scripts.high or "vec" in letter.styles or letter.name() == "pi":
        parser.refuse("a variable is needed here")
    return symbol(symbols.name_of(parser.context, letter))


@contextmanager
def _binding(parser: "Parser", variable: Expr, *, is_index: bool = False) -> Iterator[None]:
    before = parser.bound, parser.indices
    parser.bound, parser.indices = [*parser.bound, variable.name], parser.indices + [variable.name] * is_index
    try:
        yield
    finally:
        parser.bound, parser.indices = before


def _depends(parser: "Parser", tree: Expr, variable: Expr) -> bool:
    """A field or a unit vector depends on every coordinate, and so does a coordinate of another system."""
    free, declared = parser.context.free(tree), parser.context.declared
    coordinates = {name for names in declared.systems.values() for name in names}
    moves = not free.isdisjoint(parser.context.vocabulary.fields) or not free.isdisjoint(coordinates)
    return variable.name in free or (variable.name in coordinates and moves)


def _doubt_if_constant(parser: "Parser", body: Expr, variable: Expr) -> None:
    free = sorted(name for name in parser.context.free(body) if not parser.is_taken(name))
    is_bare = body.ops <= {*nodes.ARITHMETIC, "abs"} and body.symbols.isdisjoint(parser.context.definitions)
    if free and is_bare and not _depends(parser, body, variable):
        parser.doubt(f"{', '.join(free)} may depend on {variable}", f"{free[0]}: function")


def _series(parser: "Parser", op: str, scripts: Scripts) -> Expr:
    parts = split(scripts.low or (), "=")
    if len(parts) != 2 or scripts.high is None:
        parser.refuse("a sum or a product needs an index and both its limits")
    index, ends = _variable(parser, parts[0]), (parser.whole(parts[1]), parser.whole(scripts.high))
    with _binding(parser, index, is_index=True):
        body = parser.signed()
    _doubt_if_constant(parser, body, index)
    return Expr(op, (body, index, *ends))


def approach(parser: "Parser", tokens: Tokens) -> tuple[Expr, Expr, str | None]:
    """The variable, the point and the side of `x \\to 0^+`."""
    parts = split(tokens, "\\to")
    if len(parts) != 2:
        parser.refuse("a limit needs its variable and point, as in x \\to 0")
    point, side = parts[1], None
    if len(point) > 1 and typed(point[-1:]) in ("+", "-"):
        point, side = point[: -2 if point[-2].text in ("^", "_") else -1], typed(point[-1:])
    return _variable(parser, parts[0]), parser.whole(point), side


def _limit(parser: "Parser", scripts: Scripts) -> Expr:
    variable, point, side = approach(parser, () if scripts.high else scripts.low or ())
    with _binding(parser, variable):
        body = parser.signed()
    _doubt_if_constant(parser, body, variable)
    return Expr("limit", (body, variable, point), side)


def _extremum(parser: "Parser", op: str, scripts: Scripts) -> Expr:
    parts = split(scripts.low or (), "\\le")
    if len(parts) != 3 or scripts.high:
        parser.refuse(f"a {op} needs its range, as in a \\le x \\le b")
    variable, ends = _variable(parser, parts[1]), (parser.whole(parts[0]), parser.whole(parts[2]))
    with _binding(parser, variable):
        return Expr(op, (parser.signed(), variable, *ends))


def _is_d(token: Token) -> bool:
    return typed([token]) == "d"


def _differential_ahead(cursor: Cursor) -> Tokens | None:
    """The tokens of its variable. `\\mathrm{dx}` and `{dx}` are one token."""
    token = cursor.peek()
    if token.text in ("\\mathrm", "{") and len(token.items) > 1 and _is_d(token.items[0]):
        inside = Cursor(token.items[1:])
        return inside.tokens if take_letter(inside) and inside.is_done and token.word != "dB" else None
    if not _is_d(token) or letter_of(cursor.peek(1)) is None:
        return None
    if token.text == "d" and any(each.text == "\\mathrm" and _is_d(each) for each in cursor.tokens[cursor.at :]):
        return None  # the differentials of this formula are upright
    after = Cursor(cursor.tokens[cursor.at + 1 :])
    letter = take_letter(after)
    is_power = letter is not None and letter.stem == "e" and letter.scripts.high
    return None if is_power else after.tokens[: after.at]


def at_differential(parser: "Parser") -> bool:
    return parser.differentials is not None and bool(_differential_ahead(parser.cursor))


def _take_differential(parser: "Parser") -> None:
    tokens = _differential_ahead(parser.cursor) or ()
    assert parser.differentials is not None
    parser.differentials.append(_variable(parser, tokens))
    parser.cursor.at += 1 + len(tokens) * _is_d(parser.cursor.peek())


def numerator(parser: "Parser") -> Expr:
    """In an integral, one of its factors may be the differential."""
    found = parser.sum()
    while at_differential(parser):
        if found.op == "add":
            parser.refuse("a differential must be a factor of the whole integrand")
        _take_differential(parser)
        found = parser.product([found] * (found is not ONE) + parser.factors())
    return found


def _integral(parser: "Parser", scripts: Scripts) -> Expr:
    if scripts.low is None or scripts.high is None:
        parser.refuse("an integral needs both its limits")
    *named, low = split(scripts.low, "=")
    ends, outer = (parser.whole(low), parser.whole(split(scripts.high, "=")[-1])), parser.differentials
    start, doubts = parser.cursor.at, len(parser.remarks.doubts)
    body, variable, spare = _integrand(parser)
    if variable.name in ("e", "i", "j") and variable.name not in parser.bound:  # it was read as a constant
        parser.cursor.at, parser.remarks.doubts[doubts:] = start, []
        with _binding(parser, variable):
            body, variable, spare = _integrand(parser)
    if (named and _variable(parser, named[0]) is not variable) or (
        outer is None and (spare or at_differential(parser))
    ):
        parser.refuse("the differentials do not match the integral signs; write \\mathrm{d} for each")
    parser.differentials = outer if outer is None else outer + spare
    after: list[Expr] = []
    if body.op == "after":
        body, *after = body.args
    _doubt_if_constant(parser, body, variable)
    return parser.product([Expr("integrate", (body, variable, *ends)), *after])


def _integrand(parser: "Parser") -> tuple[Expr, Expr, list[Expr]]:
    """With the variable, and the differentials that belong to integrals around it.

    What follows the differential is inside if it holds the variable. Otherwise it is returned in an "after" node.
    """
    found: list[Expr] = []
    parser.differentials = found
    is_first = at_differential(parser)
    body = ONE if is_first else parser.sum()
    found = parser.differentials
    if not found:
        if not at_differential(parser):
            parser.refuse("an integral needs its differential, to say which symbol is the variable")
        _take_differential(parser)
        if is_first and parser.at_factor():
            body = parser.term()
        elif after := parser.factors():
            rest = parser.product(after)
            is_inside = _depends(parser, rest, found[0])
            if is_inside and body.op == "add":
                parser.ambiguous(f"that {rest} is inside the integral", "outside it")
            body = parser.product([body, rest]) if is_inside else Expr("after", (body, rest))
    elif body.op == "add":
        parser.refuse("a differential must be a factor of the whole integrand")
    variable, *spare = parser.differentials
    return body, variable, spare


def _d_and_rest(tokens: Tokens) -> tuple[str, Tokens] | None:
    """For what starts with the sign of a differential."""
    if len(tokens) >= 1 and tokens[0].text in ("{", "\\mathrm") and len(tokens[0].items) > 1:
        tokens = [*tokens[0].items, *tokens[1:]]
    if tokens and typed(tokens[:1]) in ("d", "\\partial") and typed(tokens[1:2]) != "_":
        return tokens[0].text, tokens[1:]
    return None


def _is_derivative(parser: "Parser", token: Token) -> bool:
    if token.text != "\\frac":
        return False
    top, bottom = (_d_and_rest(part.items) for part in token.items)
    if not (top and bottom and bottom[1] and letter_of(bottom[1][0])):
        return False
    return top[0] != "d" or len(split(bottom[1], "+", "-")) == 1


def _quotient_of_differentials(parser: "Parser", token: Token) -> Expr:
    top, bottom = (_d_and_rest(part.items) or ("", ()) for part in token.items)
    steps: list[tuple[Expr, Expr]] = []
    below = Cursor(bottom[1], token.place)
    while not below.is_done:
        start = below.at
        if (letter := take_letter(below)) is None:
            below.refuse("a variable is needed here")
        tokens = below.tokens[start : below.at]
        power = letter.scripts.high
        name = _variable(parser, _without_power(tokens) if power else tokens)
        steps.append((name, parser.whole(power) if power else ONE))
        if not below.is_done and typed([below.take()]) not in ("d", "\\partial"):
            below.refuse("each variable of a derivative needs its own d")
    above = Cursor(top[1], token.place)
    high = above.scripts().high
    if add(parser.whole(high) if high else ONE) is not add(*(order for _, order in steps)):
        parser.refuse("the orders above and below the bar of this derivative differ")
    if above.is_done:
        return _differentiated(parser, _operand(parser, steps[0][0]), steps)
    if top[0] == "d" and parser.is_taken("d"):
        parser.doubt("d is a symbol too, but this quotient is read as a derivative")
    return parser.scripted(_differentiated(parser, parser.whole(above.tokens[above.at :]), steps))


def _without_power(tokens: Tokens) -> Tokens:
    while len(tokens) == 1 and tokens[0].text == "{":
        tokens = tokens[0].items
    at = next((index for index, token in enumerate(tokens) if token.text == "^"), len(tokens))
    return [*tokens[:at], *tokens[at + 2 :]]


def _operand(parser: "Parser", variable: Expr) -> Expr:
    """All the factors that follow. If the first is a bracket, the others must be such that it makes no difference."""
    is_bracket = parser.cursor.peek().text in signs.CLOSING
    first, *rest = parser.factors() or parser.unexpected()
    whole = parser.product([first, *rest])
    if rest and _depends(parser, after := parser.product(rest), variable):
        if is_bracket or (not after.ops.isdisjoint(("diff", "hat")) and _depends(parser, first, variable)):
            parser.ambiguous(f"diff({whole}, {variable})", f"diff({first}, {variable})*{after}")
        if _depends(parser, first, variable):
            parser.doubt(f"the derivative is read as that of all of {whole}")
    if parser.cursor.skip("/"):
        parser.ambiguous("the derivative of a quotient", "the quotient of a derivative")
    if parser.cursor.peek().text in ("\\cdot", "\\times") and not is_bracket:
        parser.doubt(f"the derivative is read as that of {whole} alone")
    return whole


def _differentiated(parser: "Parser", body: Expr, steps: list[tuple[Expr, Expr]]) -> Expr:
    context = parser.context
    for variable, order in reversed(steps):
        if variable.name in context.definitions and variable.name not in parser.bound:
            parser.refuse(f"{variable} is defined, so it is no variable of a derivative")
        is_declared = all(map(parser.is_taken, body.symbols)) and not context.is_document
        if not _depends(parser, body, variable) and not is_declared and body.op not in ("number", "diff"):
            name = min(context.free(body), default="i")
            parser.refuse(
                f"nothing says how {body if body.symbols else name} depends on {variable}", f"{name}: function"
            )
        found = forms.form("diff", [body, (variable, order)], bool)
        body = found or parser.refuse(f"{order} is no order of a derivative up to {forms.MAX_DERIVATIVE_ORDER}")
    return body


def require_field(parser: "Parser", operand: Expr) -> None:
    context = parser.context
    moving = context.vocabulary.fields.union(*context.declared.systems.values())
    free = context.free(operand) | {node.name for node in reached([operand], context.definitions) if node.op == "apply"}
    if free.isdisjoint(moving) and (context.is_document or not all(map(parser.is_taken, free))):
        system = next((kind for kind in ("spherical", "cartesian") if free & set(ROLES[kind])), "")
        hint = f"{', '.join(ROLES[system])}: {system}" if system else f"{min(free, default='u')}: field"
        parser.refuse(f"nothing says how {operand} depends on the position", hint)


def _nabla(parser: "Parser", scripts: Scripts) -> Expr:
    cursor = parser.cursor
    if scripts.low or typed(scripts.high or ()) not in ("", "2"):
        parser.refuse("this kind of nabla cannot be read")
    op = (
        "laplacian"
        if scripts.high
        else "divergence"
        if cursor.skip("\\cdot")
        else "curl"
        if cursor.skip("\\times")
        else "grad"
    )
    if not parser.at_factor():
        parser.refuse("a nabla needs its operand right after it")
    factors = [parser.factor()]
    while op in ("divergence", "curl") and parser.context.shape(factors[-1]) != VECTOR and parser.at_factor():
        factors.append(parser.factor())
    operand = parser.product(factors)
    require_field(parser, operand)
    if parser.at_factor() or cursor.peek().text == "/":
        parser.ambiguous(f"{Expr(op, (operand,))} times what follows", f"the {op} of the whole product")
    return Expr(op, (operand,))


def at_point(parser: "Parser", body: Expr) -> Expr:
    """`\\left. f \\right|_{x = 0}`."""
    parser.cursor.take()
    return between_limits(parser, body, parser.cursor.scripts())


def between_limits(parser: "Parser", body: Expr, scripts: Scripts) -> Expr:
    """The value at `x = a`, or with an upper script the difference of two values."""
    *named, low = split(scripts.low or (), "=")
    free = parser.context.free(body)
    if len(named) != 1 and not (scripts.high and len(free) == 1):
        parser.refuse(f"the subscript on {body} does not name a variable, as x = 0 would")
    variable = _variable(parser, named[0]) if named else symbol(min(free))
    if variable.name not in free:
        parser.refuse(f"nothing says how {body} depends on {variable}")

    def value(tokens: Tokens) -> Expr:
        point, used = parser.whole(tokens), reached([body], parser.context.definitions)
        is_plain = (
            "diff" not in body.ops and "call" not in body.ops and body.symbols.isdisjoint(parser.context.definitions)
        )
        if is_plain and "oo" not in point.ops and "hat" not in body.ops:
            return substitute(body, {variable.name: point})
        if any(
            node.op in ("abs", "re", "im", "arg", "conjugate", "sign", "floor", "atan2", "Piecewise", "ceiling")
            for node in used
        ):
            parser.refuse(f"{body} may jump at {point}; define it as a function of {variable}")
        return Expr("limit", (body, variable, point))

    return (
        Expr("add", (value(split(scripts.high, "=")[-1]), Expr("neg", (value(low),)))) if scripts.high else value(low)
    )
