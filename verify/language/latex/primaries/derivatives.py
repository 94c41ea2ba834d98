"""Quotients of differentials, `\\partial_x` and the nabla, and how far each of them reaches."""

import re
from itertools import islice

from emproof.verify.language import forms, nodes
from emproof.verify.language.assumptions import ROLES
from emproof.verify.language.latex import signs
from emproof.verify.language.latex.cursor import Cursor, Scripts, split, typed
from emproof.verify.language.latex.parser import BaseParser
from emproof.verify.language.latex.primaries.calls import note_order
from emproof.verify.language.latex.spelling import letter_of, looks_like_arguments, take_letter
from emproof.verify.language.latex.tokens import EVALUATED, MAX_CHARACTERS, Token, Tokens
from emproof.verify.language.shapes import VECTOR
from emproof.verify.language.tree import ONE, Expr, add

Steps = list[tuple[Expr, Expr]]
"""Each variable with its order, as they are printed."""


def _d_and_rest(tokens: Tokens) -> tuple[str, Tokens] | None:
    """The first token's text and the other tokens, if they start with the sign of a differential."""
    if tokens and tokens[0].word in ("det", "div"):
        return None
    if tokens and tokens[0].text in ("{", "\\mathrm") and len(tokens[0].items) > 1:
        tokens = [*tokens[0].items, *tokens[1:]]
    if tokens and typed(tokens[:1]) in ("d", "\\partial") and typed(tokens[1:2]) != "_":
        return tokens[0].text, tokens[1:]
    return None


def is_quotient_of_differentials(token: Token) -> bool:
    if token.text != "\\frac":
        return False
    top, bottom = (_d_and_rest(part.items) for part in token.items)
    if top is None or bottom is None:
        return False
    (d, _), (_, below) = top, bottom
    return bool(below and letter_of(below[0])) and (d != "d" or len(split(below, "+", "-")) == 1)


def quotient_of_differentials(parser: BaseParser, token: Token) -> Expr:
    (d, top), (_, bottom) = (_d_and_rest(part.items) or ("", ()) for part in token.items)
    steps = _steps(parser, Cursor(bottom, token.place))
    above = Cursor(top, token.place)
    high = above.scripts().high
    if add(parser.whole(high) if high else ONE) is not add(*(order for _, order in steps)):
        parser.refuse("the orders above and below the bar of this derivative differ")
    if above.is_done:
        return _differentiated(parser, _operand(parser, steps[0][0]), steps)
    if d == "d" and parser.is_taken("d"):
        parser.doubt("d is a symbol too, but this quotient is read as a derivative")
    found = _differentiated(parser, parser.whole(above.tokens[above.at :]), steps)
    bracket = parser.cursor.bracket_ahead()
    if bracket and looks_like_arguments(bracket) and parser.cursor.peek(len(bracket) + 2).text != "^":
        parser.ambiguous(f"the value of {found} at a point", "a product")
    return parser.scripted(found)


def _steps(parser: BaseParser, below: Cursor) -> Steps:
    """Read a denominator such as `\\partial x^2 \\partial y`, from after its first sign."""
    steps: Steps = []
    while not below.is_done:
        start = below.at
        if (letter := take_letter(below)) is None:
            below.refuse("a variable is needed here")
        tokens, power = below.tokens[start : below.at], letter.scripts.high
        variable = parser.variable(_without_power(tokens) if power else tokens)
        steps.append((variable, parser.whole(power) if power else ONE))
        if not below.is_done and typed([below.take()]) not in ("d", "\\partial"):
            below.refuse("each variable of a derivative needs its own d")
    return steps


def _without_power(tokens: Tokens) -> Tokens:
    while len(tokens) == 1 and tokens[0].text == "{":
        tokens = tokens[0].items
    at = next((index for index, token in enumerate(tokens) if token.text == "^"), len(tokens))
    return [*tokens[:at], *tokens[at + 2 :]]


def partial(parser: BaseParser, scripts: Scripts) -> Expr:
    variable, order = parser.variable(scripts.low or ()), parser.whole(scripts.high) if scripts.high else ONE
    return _differentiated(parser, _operand(parser, variable), [(variable, order)])


def _leave_bar_outside(cursor: Cursor) -> None:
    """In `\\partial_x \\left. f \\right|_{x=0}`, the derivative is taken before x gets its value."""
    if (token := cursor.peek()).text == EVALUATED:
        bracketed = (Token("(", token.place), *token.items, Token(")", token.place))
        cursor.tokens = [*cursor.tokens[: cursor.at], *bracketed, *cursor.tokens[cursor.at + 1 :]]


def _operand(parser: BaseParser, variable: Expr) -> Expr:
    """All the factors that follow. If the first is a bracket, the others must be such that it makes no difference."""
    _leave_bar_outside(parser.cursor)
    context, is_bracket = parser.context, parser.cursor.peek().text in signs.CLOSING
    first, *rest = parser.factors() or [_operand_after_bracket(parser) or parser.unexpected()]
    whole = parser.product([first, *rest])
    if rest and context.depends_on(after := parser.product(rest), variable):
        both_depend = context.depends_on(first, variable)
        if is_bracket or (both_depend and not after.ops.isdisjoint(("diff", "hat"))):
            parser.ambiguous(f"diff({whole}, {variable})", f"diff({first}, {variable})*{after}")
        if both_depend:
            parser.doubt(f"the derivative is read as that of all of {whole}")
    if parser.cursor.skip("/"):
        parser.ambiguous("the derivative of a quotient", "the quotient of a derivative")
    if parser.cursor.peek().text in ("\\cdot", "\\times") and not is_bracket:
        parser.doubt(f"the derivative is read as that of {whole} alone")
    return whole


def bracket_of_operators(parser: BaseParser) -> Expr | None:
    """`(\\nabla^2 + k^2) f`: each term is applied to all the factors after the bracket."""
    cursor = parser.cursor
    length = _bracket_length(cursor)
    inside = cursor.tokens[cursor.at + 1 : cursor.at + length - 1] if length else ()
    if not any(map(_ends_in_operator, terms := split(inside, "+", "-"))):
        return None
    cursor.at += length
    operand = parser.product(parser.factors() or parser.unexpected())
    if cursor.peek().text in ("/", "\\cdot", "\\times"):
        parser.ambiguous(f"that the operators act on {operand} alone", "on what follows too")
    if len(terms) * len(str(operand)) > MAX_CHARACTERS:
        parser.refuse(f"multiplied out, this is past the limit of {MAX_CHARACTERS} characters")
    found: list[Expr] = []
    with parser.inside(inside):
        while not parser.cursor.is_done:
            if found and parser.cursor.peek().text not in ("+", "-"):
                parser.unexpected()
            parser.level.operand = operand
            read = parser.signed()
            if parser.level.operand is None:
                found.append(read)
            elif not read.ops.isdisjoint(("diff", *nodes.NABLA)):
                parser.refuse(f"it is not clear how {read} acts on {operand}")
            elif read.op == "neg":
                found.append(Expr("neg", (parser.product([read.args[0], operand]),)))
            else:
                found.append(parser.product([read, operand]))
    return Expr("add", tuple(found)) if len(found) > 1 else found[0]


def _bracket_length(cursor: Cursor) -> int:
    """The number of tokens in the round or square bracket ahead, with its ends. 0 if there is none."""
    if cursor.peek().text not in ("(", "["):
        return 0
    depth = 0
    for length, token in enumerate(islice(cursor.tokens, cursor.at, None), 1):
        depth += (token.text in signs.CLOSING) - (token.text in signs.CLOSING.values())
        if not depth:
            return length if token.text == signs.CLOSING[cursor.peek().text] else 0
    return 0


def _ends_in_operator(term: Tokens) -> bool:
    if term and is_quotient_of_differentials(term[-1]):
        return bool(re.fullmatch(r"(d|\\partial)(\^\w)?", typed(term[-1].items[0].items)))
    return bool(re.search(r"(\\nabla\^2|\\partial_\\?[a-z]+)$", typed(term[-3:])))


def _operand_after_bracket(parser: BaseParser) -> Expr | None:
    found, parser.level.operand = parser.level.operand, None
    return found


def join_slashed_quotient(parser: BaseParser) -> None:
    """Replace `dV/dz` or `\\partial^2 u/\\partial x \\partial y`, if it stands ahead, by its fraction."""
    cursor = parser.cursor
    sign = typed([cursor.peek()])
    if sign != "\\partial" and (sign != "d" or parser.is_taken("d") or parser.level.differentials is not None):
        return
    ahead = Cursor(cursor.tokens[cursor.at :])
    ahead.take()
    if ahead.scripts().low:
        return
    has_letter, length = take_letter(ahead), _bracket_length(ahead)
    ahead.at = slash = ahead.at + length
    if not ((has_letter or length) and ahead.skip("/")):
        return
    end = 0
    while typed([ahead.take()]) == sign and take_letter(ahead):
        end = ahead.at
    if end:
        place = cursor.peek().place
        parts = (Token("{", place, tuple(part)) for part in (ahead.tokens[:slash], ahead.tokens[slash + 1 : end]))
        cursor.tokens = [*cursor.tokens[: cursor.at], Token("\\frac", place, tuple(parts)), *ahead.tokens[end:]]


def _differentiated(parser: BaseParser, body: Expr, steps: Steps) -> Expr:
    context = parser.context
    for variable, order in reversed(steps):
        if variable.name in context.definitions and variable.name not in parser.bound:
            parser.refuse(f"{variable} is defined, so it is no variable of a derivative")
        is_declared = all(map(parser.is_taken, body.symbols)) and not context.is_document
        if not context.depends_on(body, variable) and not is_declared and body.op not in ("number", "diff"):
            name = min(context.free(body), default="i")
            subject = body if body.symbols else name
            parser.refuse(f"nothing says how {subject} depends on {variable}", f"{name}: function")
        note_order(parser, order)
        found = forms.form("diff", [body, (variable, order)])
        body = found or parser.refuse(f"{order} is no order of a derivative up to {forms.MAX_DERIVATIVE_ORDER}")
    return body


def require_field(parser: BaseParser, operand: Expr) -> None:
    """Refuse a derivative in space of something that is not known to depend on the position."""
    context = parser.context
    names = context.names_in(operand)
    if names.isdisjoint(context.of_position) and (context.is_document or not all(map(parser.is_taken, names))):
        system = next((kind for kind in ("spherical", "cartesian") if names & set(ROLES[kind])), "")
        hint = f"{', '.join(ROLES[system])}: {system}" if system else f"{min(names, default='u')}: field"
        parser.refuse(f"nothing says how {operand} depends on the position", hint)


def nabla(parser: BaseParser, scripts: Scripts) -> Expr:
    cursor = parser.cursor
    if scripts.low or typed(scripts.high or ()) not in ("", "2"):
        parser.refuse("this kind of nabla cannot be read")
    if scripts.high:
        op = "laplacian"
    elif cursor.skip("\\cdot"):
        op = "divergence"
    else:
        op = "curl" if cursor.skip("\\times") else "grad"
    _leave_bar_outside(cursor)
    first = parser.factor() if parser.at_factor() else _operand_after_bracket(parser)
    factors = [first or parser.refuse("a nabla needs its operand right after it")]
    while op in ("divergence", "curl") and parser.context.shape(factors[-1]) != VECTOR and parser.at_factor():
        factors.append(parser.factor())
    operand = parser.product(factors)
    require_field(parser, operand)
    if parser.at_factor() or cursor.peek().text == "/":
        parser.ambiguous(f"{Expr(op, (operand,))} times what follows", f"the {op} of the whole product")
    return Expr(op, (operand,))
