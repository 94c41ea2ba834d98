"""Left sides that can be defined: `k`, `F(u)`, `a_n`."""

from dataclasses import dataclass, replace

from emproof.verify.language.latex import signs
from emproof.verify.language.latex.context import Context, Remarks
from emproof.verify.language.latex.cursor import Cursor, split
from emproof.verify.language.latex.expressions import Parser
from emproof.verify.language.latex.primaries import letters, special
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
    if (letter := _word(parser) or letters.next_letter(parser)) is None or letter.name() == "pi":
        return None
    label, bracket = letters.label_of(parser, letter), cursor.bracket_ahead()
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
    name, stem = context.name_of(letter, label), context.name_of(letter.bare, label)
    if name == "gamma" and (parameters or context.is_function("gamma_of")):
        name = "gamma_of"  # see Context.function_name
    return Head(name, parameters, stem, indices if is_indexed else (), letter.is_bold)


def _word(parser: Parser) -> Letter | None:
    """An abbreviation in italic capitals, such as SWR or AF(u), unless its letters have meanings of their own."""
    cursor = parser.cursor
    word = ""
    while len(cursor.peek(len(word)).text) == 1 and cursor.peek(len(word)).text.isupper():
        word += cursor.peek(len(word)).text
    shortest = 2 if cursor.peek(len(word)).text == "(" else 3
    if len(word) < shortest or any(map(parser.is_taken, word)):
        return None
    cursor.at += len(word)
    return Letter(word, scripts=cursor.scripts())


def _is_known(parser: Parser, letter: Letter) -> bool:
    """Whether it is a special function, a unit vector, or the derivative, conjugate or a term of a defined name."""
    context = parser.context
    if any(not special.may_be_symbol(context, letter, sign) for sign, _ in special.matching_signs(parser, letter)):
        return True
    if letter.upright and letter.stem in (*context.vocabulary.functions, *context.vocabulary.aliases, "e", "i", "j"):
        return True
    unmarked = replace(letter, accents=()).name()
    is_member = letter.stem in context.indexed and letters.is_index(parser, letter.scripts.low)
    return (
        (letter.scripts.primes > 0 and context.is_function(letter.subscripted_name))
        or (letter.accents == ("bar",) and unmarked in context.definitions)
        or (letter.accents == ("hat",) and unmarked in context.declared.coordinates)
        or (is_member and letter.name() != f"{letter.stem}_0")
    )


def _parameter(context: Context, tokens: Tokens) -> str:
    letter = take_letter(cursor := Cursor(tokens))
    if letter is None or not cursor.is_done or letter.scripts.high or letter.scripts.starred:
        return ""
    return "" if letter.is_bold or letter.name() == "pi" else context.name_of(letter)
