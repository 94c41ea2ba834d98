"""Numbers, and the units after them."""

import re
from fractions import Fraction

from emproof.verify.errors import InputError
from emproof.verify.language.latex.cursor import Cursor, is_digit, typed
from emproof.verify.language.latex.parser import BaseParser
from emproof.verify.language.latex.tokens import Token, Tokens
from emproof.verify.language.lowering.units import unit
from emproof.verify.language.nodes import IN_A_MAGNITUDE
from emproof.verify.language.tree import Expr
from emproof.verify.language.vocabulary import MAX_NUMBER_DIGITS

_DECIBELS = re.compile(r"dB[a-zA-Z]{0,2}")
_DECIMAL = re.compile(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?")
_PREFIXES = "femto pico nano micro milli centi deci kilo mega giga tera".split()
_IN_A_UNIT = {"\\Omega": "ohm", "\\mu": "u", "\\cdot": "*", ".": "*", "\\%": "percent", "\\degree": "deg", "\\per": "/"}
_IN_A_UNIT |= {"\\squared": "^2", "\\cubed": "^3", "\\decibel": "dB", **{f"\\{name}": name for name in _PREFIXES}}


def digits(cursor: Cursor) -> str:
    """Read a decimal, which may have thin spaces between its thousands, or a braced comma for its point."""
    text = ""
    while True:
        token, group = cursor.peek(), _digits_ahead(cursor, 1)
        is_comma = token.text == "{,}"
        if is_digit(token) and (not (token.spaced and text) or _digits_ahead(cursor, 0) == 3 or "." in text):
            text += token.text
        elif (token.text == "." or is_comma) and group and "." not in text:
            if is_comma and group == 3 and text.strip("0"):
                cursor.refuse("this is ambiguous: the comma may be a decimal mark or part the thousands")
            text += "."
        else:
            return text
        cursor.take()


def _digits_ahead(cursor: Cursor, start: int) -> int:
    count = 0
    while count < 4 and is_digit(token := cursor.peek(start + count)) and not (count and token.spaced):
        count += 1
    return count


def _value(parser: BaseParser, text: str) -> Expr:
    if len(text) > MAX_NUMBER_DIGITS or not _DECIMAL.fullmatch(text):
        parser.refuse(f"{text[:20]} is no decimal of up to {MAX_NUMBER_DIGITS} digits")
    return Expr("number", value=Fraction(text))


def number(parser: BaseParser) -> Expr:
    cursor = parser.cursor
    if cursor.peek().text == "\\SI":
        magnitude, sign = cursor.take().items
        text = typed(magnitude.items)
        size = _value(parser, text.removeprefix("-"))
        found = _quantity(parser, size, unit_text(sign.items)) if sign.items else size
        return Expr("neg", (found,)) if text[:1] == "-" else found
    found = _value(parser, text := digits(cursor))
    if re.match(r"[eE][-+]?\d", typed([cursor.peek(ahead) for ahead in range(3)])) and not parser.is_taken("e"):
        parser.ambiguous(f"{text} times a power of ten", f"{text}*e")
    scripts = cursor.scripts()
    if typed(scripts.high or ()) in ("\\circ", "\\degree", "o"):
        return Expr("quantity", (found,), "deg")
    found = parser.scripted(found, scripts)
    return _quantity(parser, found, name) if (name := _take_unit(parser)) else found


def with_unit(parser: BaseParser, factor: Expr) -> Expr:
    """A constant such as `\\frac12`, `\\pi` or `(73 + j42)` with its unit, if one ends the product after a gap."""
    cursor, start = parser.cursor, parser.cursor.at
    is_symbol = cursor.peek().text == "\\Omega" and parser.context.spellings.has_symbol_omega
    if factor.ops <= IN_A_MAGNITUDE and cursor.peek().spaced and not is_symbol and (name := _take_unit(parser)):
        if not parser.at_factor():
            return _quantity(parser, factor, name)
        cursor.at = start
    return factor


def _quantity(parser: BaseParser, magnitude: Expr, name: str) -> Expr:
    """A level in decibels is the plain number that its formula gives."""
    if _DECIBELS.fullmatch(name):
        return magnitude
    if not is_unit(name):
        parser.refuse(f"{name} is no unit")
    return Expr("quantity", (magnitude,), name)


def is_unit(name: str) -> bool:
    try:
        return bool(_DECIBELS.fullmatch(name) or unit(name))
    except InputError:
        return False


def unit_text(tokens: Tokens) -> str:
    """A typeset unit as the plain language spells it."""
    text = ""
    for token in tokens:
        after_name = text[-1:].isalnum() and not text.endswith(tuple(_PREFIXES)) and text != "u"
        if token.text in ("{", "\\mathrm", "\\si"):
            piece = unit_text(token.items)
        else:
            piece = _IN_A_UNIT.get(token.text) or token.word or token.text
        is_new = token.spaced or (bool(token.word) and token.text not in ("\\Omega", "\\mathrm"))
        text += f"*{piece}" if after_name and is_new and piece[:1].isalpha() else piece
    return text


def _take_unit(parser: BaseParser) -> str:
    """Read the longest run of upright text that is a unit, if there is one."""
    cursor, length = parser.cursor, 0
    while length < 12 and _may_be_in_unit(parser, cursor.peek(length), cursor.peek(length - 1) if length else None):
        length += 1
    for count in range(length, 0, -1):
        tokens, after = cursor.tokens[cursor.at : cursor.at + count], cursor.peek(count)
        is_name = after.text in ("_", "^") or (after.text == "(" and not after.spaced)
        if not is_name and is_unit(name := unit_text(tokens)):
            if count == 1 and tokens[0].text == "\\Omega":
                ends_formula = cursor.peek(1) is cursor.end and parser.depth <= 1
                if cursor.peek(1).text.isalpha() or parser.is_taken("Omega") or not (tokens[0].spaced or ends_formula):
                    return ""
                parser.doubt("Omega is read as the ohm", "Omega: positive")
            cursor.at += count
            return name
    return ""


def _may_be_in_unit(parser: BaseParser, token: Token, previous: Token | None) -> bool:
    if token.text == "\\mathrm" or (token.text == "{" and [item.text for item in token.items] == ["\\mathrm"]):
        return typed([token]) not in ("e", "i", "j", "d") and not parser.is_taken(typed([token]))
    if previous is not None and (previous.text == "^" or token.text in ("^", "/", "\\cdot")):
        return True
    return token.text in ("\\Omega", "\\mu", "\\%", "\\degree", "\\si")
