"""Left sides that can be defined: `k`, `F(u)`, `a_n`."""

from dataclasses import dataclass, replace

from emproof.verify.language.latex import signs, symbols
from emproof.verify.language.latex.context import Context, Remarks
from emproof.verify.language.latex.cursor import Cursor, Scripts, split
from emproof.verify.language.latex.expressions import Parser
from emproof.verify.language.latex.spelling import Letter, letter_of, take_letter
from emproof.verify.language.latex.tokens import Tokens, Unreadable


@dataclass(frozen=True)
class Head:
    name: str
    parameters: tuple[str, ...] = ()
    stem: str = ""
    indices: tuple[str, ...] = ()
    """The letters of its subscript, if they may be arguments too. `stem` is the name without them."""
    is_bold: bool = False


def head_of(tokens: Tokens, context: Context) -> Head | None:
    parser = Parser(context, Remarks())
    parser.cursor = Cursor([token for token in tokens if token.text != "\\quad"])
    try:
        return _head(parser)
    except Unreadable:
        return None


def _head(parser: Parser) -> Head | None:
    context, cursor = parser.context, parser.cursor
    if (letter := _word(parser) or symbols.next_letter(parser)) is None or letter.name() == "pi":
        return None
    label, bracket = symbols.label_of(parser, letter), cursor.bracket_ahead()
    if letter.scripts.starred or (letter.scripts.high and not label) or _is_known(parser, letter):
        return None
    parameters = tuple(_parameter(context, part) for part in split(bracket, ",", ";")) if bracket else ()
    if bracket:
        is_braced = len(cursor.peek().items) == len(bracket) + 2
        cursor.at += 1 if is_braced else len(bracket) + 2
    if not cursor.is_done or "" in parameters or len(set(parameters)) < len(parameters):
        return None
    low = [token for token in letter.scripts.low or () if token.text != ","]
    indices = tuple(found.stem for token in low if (found := letter_of(token)) and found.stem in signs.INDICES)
    is_indexed = len(set(indices)) == len(low) and not letter.scripts.primes and set(indices).isdisjoint(parameters)
    name, stem = symbols.name_of(context, letter, label), symbols.name_of(context, letter.bare, label)
    name += "_of" * (name == "gamma" and (bool(parameters) or context.is_function("gamma_of")))
    return Head(name, parameters, stem, indices if is_indexed else (), "vec" in letter.styles)


def _word(parser: Parser) -> Letter | None:
    """An abbreviation in italic capitals, such as SWR or AF(u), unless its letters have meanings of their own."""
    cursor = parser.cursor
    word = ""
    while len(cursor.peek(len(word)).text) == 1 and cursor.peek(len(word)).text.isupper():
        word += cursor.peek(len(word)).text
    has_arguments = cursor.peek(len(word)).text == "("
    if len(word) < 3 - has_arguments or any(map(parser.is_taken, word)):
        return None
    cursor.at += len(word)
    return Letter(word, scripts=cursor.scripts())


def _is_known(parser: Parser, letter: Letter) -> bool:
    """As a special function, a unit vector, or the derivative, conjugate or a member of something defined."""
    context = parser.context
    if any(not symbols.is_doubtful(context, letter, sign) for sign, _ in symbols.matching_signs(parser, letter)):
        return True
    if letter.upright and letter.stem in (*context.vocabulary.functions, *context.vocabulary.aliases, "e", "i", "j"):
        return True
    unprimed = replace(letter, scripts=Scripts(letter.scripts.low)).name()
    unmarked = replace(letter, accents=()).name()
    coordinates = {name for names in context.declared.systems.values() for name in names}
    is_member = letter.stem in context.indexed and symbols.is_index(parser, letter.scripts.low)
    return (
        (letter.scripts.primes > 0 and context.is_function(unprimed))
        or (letter.accents == ("bar",) and unmarked in context.definitions)
        or (letter.accents == ("hat",) and unmarked in coordinates)
        or (is_member and letter.name() != f"{letter.stem}_0")
    )


def _parameter(context: Context, tokens: Tokens) -> str:
    letter = take_letter(cursor := Cursor(tokens))
    if letter is None or not cursor.is_done or letter.scripts.high or letter.scripts.starred:
        return ""
    return "" if "vec" in letter.styles or letter.name() == "pi" else symbols.name_of(context, letter)
