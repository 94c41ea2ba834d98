"""Which operator of calculus stands ahead. Sums, products, limits and extrema, which reach to the end of the term."""

from emproof.verify.language.latex.cursor import Scripts, split, typed
from emproof.verify.language.latex.parser import BaseParser
from emproof.verify.language.latex.primaries import derivatives, integrals
from emproof.verify.language.latex.tokens import Tokens
from emproof.verify.language.tree import Expr, infinite_sign

_SERIES = {"\\sum": "summation", "\\prod": "product"}
_EXTREMA = {"max": "maximum", "min": "minimum", "root": "root"}
_READERS = {"\\int": integrals.integral, "\\nabla": derivatives.nabla, "\\partial": derivatives.partial}


def at_operator(parser: BaseParser) -> bool:
    token = parser.cursor.peek()
    is_extremum = token.word in _EXTREMA and parser.cursor.peek(1).text == "_"
    is_sign = token.text in _SERIES or token.text in _READERS or token.word == "lim"
    return is_sign or is_extremum or derivatives.is_quotient_of_differentials(token)


def operator(parser: BaseParser) -> Expr | None:
    derivatives.join_slashed_quotient(parser)
    if not at_operator(parser):
        return None
    token = parser.cursor.take()
    if token.text == "\\frac":
        return derivatives.quotient_of_differentials(parser, token)
    scripts = parser.cursor.scripts()
    if scripts.primes or scripts.starred:
        parser.refuse(f"the mark on {token.text} cannot be read")
    if token.text in _SERIES:
        return _series(parser, _SERIES[token.text], scripts)
    if token.word in _EXTREMA:
        return _extremum(parser, _EXTREMA[token.word], scripts)
    return _READERS.get(token.text, _limit)(parser, scripts)


def _series(parser: BaseParser, op: str, scripts: Scripts) -> Expr:
    parts = split(scripts.low or (), "=")
    if len(parts) != 2 or scripts.high is None:
        parser.refuse("a sum or a product needs an index and both its limits")
    index, ends = parser.variable(parts[0]), (parser.whole(parts[1]), parser.whole(scripts.high))
    start = parser.cursor.at
    with parser.binding(index, is_index=True):
        body = parser.signed()
    if op == "product":
        _check_end_of_product(parser, body, index, parser.cursor.tokens[start : parser.cursor.at])
    integrals.doubt_if_constant(parser, body, index)
    return Expr(op, (body, index, *ends))


def _check_end_of_product(parser: BaseParser, body: Expr, index: Expr, tokens: Tokens) -> None:
    """In `\\prod_k a_k \\prod_j b_j`, the second product is seldom meant as a factor of each term of the first."""
    first, *later = split(tokens, *_SERIES)
    last = body
    while last.op in ("mul", "div", "neg"):
        last = last.args[-1]
    if first and later and last.op in _SERIES.values() and not parser.context.depends_on(last, index):
        parser.ambiguous(f"that {last} is under the product over {index}", "that it stands outside")


def approach(parser: BaseParser, tokens: Tokens) -> tuple[Expr, Expr, str | None]:
    """The variable, the point and the side of `x \\to 0^+`."""
    parts = split(tokens, "\\to")
    if len(parts) != 2:
        parser.refuse("a limit needs its variable and point, as in x \\to 0")
    point, side = parts[1], None
    if len(point) > 1 and typed(point[-1:]) in ("+", "-"):
        point, side = point[: -2 if point[-2].text in ("^", "_") else -1], typed(point[-1:])
    return parser.variable(parts[0]), parser.whole(point), side


def is_limit_of_sequence(parser: BaseParser, variable: Expr, point: Expr) -> bool:
    """Whether the variable of a limit is an index, so that `a_n` changes with it."""
    return bool(infinite_sign(point)) and variable.name in ("n", "N", *parser.context.vocabulary.whole)


def _limit(parser: BaseParser, scripts: Scripts) -> Expr:
    variable, point, side = approach(parser, () if scripts.high else scripts.low or ())
    with parser.binding(variable, is_index=is_limit_of_sequence(parser, variable, point)):
        body = parser.signed()
    integrals.doubt_if_constant(parser, body, variable)
    return Expr("limit", (body, variable, point), side)


def _extremum(parser: BaseParser, op: str, scripts: Scripts) -> Expr:
    parts = split(scripts.low or (), "\\le")
    if len(parts) != 3 or scripts.high:
        parser.refuse(f"a {op} needs its range, as in a \\le x \\le b")
    variable, ends = parser.variable(parts[1]), (parser.whole(parts[0]), parser.whole(parts[2]))
    with parser.binding(variable):
        return Expr(op, (parser.signed(), variable, *ends))
