"""Special functions that are typeset as a letter with scripts, such as `J_n(x)`, and Kronecker's delta."""

from collections.abc import Iterator
from dataclasses import replace

from emproof.verify.language.latex.context import Context, Sign
from emproof.verify.language.latex.cursor import Scripts, is_digit, split, typed
from emproof.verify.language.latex.parser import BaseParser
from emproof.verify.language.latex.primaries.calls import derivative
from emproof.verify.language.latex.primaries.letters import is_index
from emproof.verify.language.latex.spelling import Letter
from emproof.verify.language.latex.tokens import Tokens
from emproof.verify.language.tree import Expr, wrap


def kronecker_delta(parser: BaseParser, letter: Letter) -> Expr | None:
    low = letter.scripts.low
    if letter.stem != "delta" or not low or parser.is_taken(letter.name()):
        return None
    has_two = len(split(low, ",")) == 2 or (len(low) == 2 and not all(map(is_digit, low)))
    if not (has_two and (letter.upright or is_index(parser, low))):
        return None
    delta = Expr("KroneckerDelta", tuple(parser.subscripts(low, 2)))
    return parser.scripted(delta, replace(letter.scripts, low=None))


def unit_matrix(parser: BaseParser, letter: Letter) -> Expr | None:
    """An upright I with its size, as the reports typeset it."""
    low = letter.scripts.low
    if letter.stem != "I" or not letter.upright or not low or parser.context.is_document or not is_index(parser, low):
        return None
    size = parser.whole(low)
    if size.integer == 0 or parser.cursor.bracket_ahead() is not None or parser.is_taken(letter.name()):
        return None
    parser.doubt(f"an upright {letter.name()} is read as the unit matrix")
    return parser.scripted(Expr("eye", (size,)), replace(letter.scripts, low=None))


def special_function(parser: BaseParser, letter: Letter) -> Expr | None:
    if not (matches := sorted(matching_signs(parser, letter), key=lambda match: not match[0].high)):
        return None
    sign, in_scripts = matches[0]
    if may_be_symbol(parser.context, letter, sign):
        name = letter.subscripted_name
        parser.doubt(f"{name} is read as the function {sign.function}, but may be a symbol", f"{name}: positive")
    if sign.function == "assoc_legendre":
        parser.doubt("P with an upper index is read as assoc_legendre, with the Condon-Shortley sign")
    operands = {name: parser.whole(tokens) for name, tokens in in_scripts.items()}
    rest = [name for name in sign.operands if name not in operands]
    operands |= zip(rest, parser.arguments() if rest else (), strict=True)
    if letter.scripts.primes and len(rest) != 1:
        parser.refuse(f"the prime on {sign.function} does not say by which argument")
    call = Expr(sign.function, tuple(operands[name] for name in sign.operands))
    power = Scripts(high=None if sign.high else letter.scripts.high, starred=letter.scripts.starred)
    if typed(power.high or ()) == "-1":
        parser.doubt(f"the power -1 on {sign.function} is read as its reciprocal, and not as its inverse")
    found = derivative(parser, call, sign.operands.index(rest[0]), wrap(letter.scripts.primes)) if rest else call
    return parser.scripted(parser.scripted(found, power))


def matching_signs(parser: BaseParser, letter: Letter) -> Iterator[tuple[Sign, dict[str, Tokens]]]:
    """The special functions that the letter may be, each with the operands in its scripts."""
    bracket, scripts = parser.cursor.bracket_ahead(), letter.scripts
    is_shadowed = parser.is_taken(letter.subscripted_name) and (parser.context.is_document or not letter.upright)
    if letter.accents or letter.styles or is_shadowed or _is_factor(parser.context, letter, bracket):
        return
    for sign in parser.context.signs:
        if sign.sign != letter.stem or not (sign.family or letter.upright):
            continue
        # On P_n and Y_n, any superscript but a square is an order, and so belongs to another function.
        has_order = letter.stem in ("P", "Y") and scripts.low and typed(scripts.high or ()) not in ("", "2")
        if scripts.has_bracketed_high != sign.fenced_high or (has_order and sign.family and not sign.high):
            continue
        high = (scripts.high or ()) if sign.high else ()
        low = _operands_in(parser, letter, sign, sign.low, scripts.low or ())
        raised = _operands_in(parser, letter, sign, sign.high, high[1:-1] if sign.fenced_high else high)
        if low is not None and raised is not None:
            given = len(split(bracket, ",", ";")) if bracket is not None else 0
            if len(low) + len(raised) + given == len(sign.operands):
                yield sign, low | raised


def _is_factor(context: Context, letter: Letter, bracket: Tokens | None) -> bool:
    """In a formula that has a symbol Y_0 elsewhere, `Y_0(1 + x)` is a product."""
    is_symbol = not context.is_document and not letter.upright and letter.name() in context.spellings.alone
    return is_symbol and len(split(bracket or (), "+", "-")) > 1


def _operands_in(
    parser: BaseParser, letter: Letter, sign: Sign, pattern: tuple[str, ...], script: Tokens
) -> dict[str, Tokens] | None:
    """The tokens of each operand in a script, or None if the script does not fit the sign's pattern for it."""
    parts = split(script, ",") if script else []
    if len(parts) != len(pattern):
        return None
    operands: dict[str, Tokens] = {}
    for name, part in zip(pattern, parts, strict=True):
        if name in sign.operands and (letter.upright or is_index(parser, part)):
            operands[name] = part
        elif name in sign.operands or typed(part) != name:
            return None
    return operands


def may_be_symbol(context: Context, letter: Letter, sign: Sign) -> bool:
    """`I_0(1 - x)` may be a current."""
    if sign.family and (letter.upright or sign.fenced_high):
        return False
    is_usual = context.families is None or sign.family in context.families or letter.stem in ("J", "j")
    return letter.subscripted_name in context.spellings.alone or not is_usual
