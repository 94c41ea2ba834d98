"""Matrices, cases and their conditions."""

from emproof.verify.language.forms import TRUE
from emproof.verify.language.latex import signs
from emproof.verify.language.latex.cursor import split
from emproof.verify.language.latex.parser import BaseParser
from emproof.verify.language.latex.tokens import Token, Tokens
from emproof.verify.language.tree import ZERO, Expr, wrap

_OTHERWISE = ("otherwise", "else", "elsewhere", "sonst")
_FILLERS = ("if", "for", "when", "is")


def table(parser: BaseParser) -> Expr | None:
    token = parser.cursor.peek()
    if token.text != "\\begin":
        return None
    if token.source not in (*signs.CASES, *signs.MATRICES) or token.source in ("array", "matrix"):
        parser.refuse(f"the environment {token.source} has no value here")
    parser.cursor.take()
    if token.source in signs.CASES:
        return _cases(parser, token)
    found = _matrix(parser, token)
    return parser.scripted(Expr("det", (found,)) if token.source == "vmatrix" else found)


def in_brackets(parser: BaseParser, opening: Token) -> Expr | None:
    """An array that takes its meaning from the brackets around it."""
    cursor = parser.cursor
    if cursor.peek().text != "\\begin" or cursor.peek().source not in ("array", "matrix", "smallmatrix"):
        return None
    token = cursor.take()
    if not cursor.skip(signs.CLOSING.get(opening.text, opening.text)):
        return _cases(parser, token) if opening.text == "\\{" else parser.unexpected()
    return Expr("det", (_matrix(parser, token),)) if opening.text == "|" else _matrix(parser, token)


def _rows(token: Token) -> list[list[list[Token]]]:
    return [split(row, "&") for row in split(token.items, "\\\\") if row]


def _matrix(parser: BaseParser, token: Token) -> Expr:
    rows = _rows(token)
    if len({len(row) for row in rows}) != 1:
        parser.refuse("the rows of a matrix must have one length")
    return Expr("matrix", tuple(Expr("list", tuple(map(parser.whole, row))) for row in rows))


def _trimmed(tokens: Tokens) -> list[Token]:
    kept = [token for token in tokens if token.text != "\\quad" and token.word.strip(" ,") not in _FILLERS]
    while kept and kept[-1].text in (",", ".", ";"):
        kept.pop()
    return kept[1:] if kept and kept[0].text in (",", ":") else kept


def _cases(parser: BaseParser, token: Token) -> Expr:
    args: list[Expr] = []
    for row in _rows(token):
        cells = list(filter(None, map(_trimmed, row)))
        if len(cells) != 2:
            parser.refuse("each case needs a value, an & and a condition")
        args += (parser.whole(cells[0]), condition(parser, cells[1]))
    return Expr("Piecewise", tuple(args)) if args else parser.refuse("there are no cases")


def condition(parser: BaseParser, tokens: Tokens) -> Expr:
    if len(tokens) == 1 and tokens[0].text == "{":
        return condition(parser, tokens[0].items)
    if len(tokens) == 1 and tokens[0].word.strip(" .,") in _OTHERWISE:
        return TRUE
    worded = [Token(f"\\{each.word}", each.place) if each.word in ("and", "or") else each for each in tokens]
    for op, separators in (("or", ("\\or", "\\lor", "\\vee")), ("and", ("\\and", "\\land", "\\wedge", ","))):
        if len(parts := split(worded, *separators)) > 1:
            return Expr(op, tuple(condition(parser, part) for part in parts))
    if len(tokens) > 1 and (parity := tokens[-1].word.strip(" .,").removeprefix("is ")) in ("even", "odd"):
        remainder = Expr("Mod", (parser.whole(tokens[:-1]), wrap(2)))
        return Expr("relation", (remainder, ZERO if parity == "even" else wrap(1)), "=")
    with parser.inside(tokens):
        left, links = parser.sum(), []
        while (relation := signs.RELATIONS.get(parser.cursor.peek().text, "~")) != "~":
            parser.cursor.take()
            right = parser.sum()
            links.append(Expr("relation", (left, right), relation))
            left = right
    if not links:
        parser.refuse(f"{left} is no condition")
    return Expr("and", tuple(links)) if len(links) > 1 else links[0]
