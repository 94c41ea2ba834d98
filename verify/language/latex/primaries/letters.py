"""Which tokens make up one name, and whether its scripts are labels, indices or powers."""

import re
from dataclasses import replace

from emproof.verify.language.latex import signs
from emproof.verify.language.latex.cursor import typed
from emproof.verify.language.latex.parser import BaseParser
from emproof.verify.language.latex.spelling import Letter, certain_label, letter_of, script_name, take_letter
from emproof.verify.language.latex.tokens import Tokens, flattened

_LONGEST_WORD = 8
_LABELS_OF_FIELDS = tuple("isrtehcd")  # incident, scattered, reflected and so on


def next_letter(parser: BaseParser) -> Letter | None:
    """Italic letters are one name only if the user has taken it. A Delta joins the letter after it."""
    cursor, context = parser.cursor, parser.context
    ahead = "".join(cursor.peek(at).text for at in range(min(_LONGEST_WORD, len(cursor.tokens) - cursor.at)))
    run = re.split("[^A-Za-z]", ahead)[0]
    for length in range(len(run), 1, -1):
        if parser.is_taken(word := run[:length]) and f"\\{word}" not in signs.LETTERS:
            cursor.at += length
            return Letter(word, scripts=cursor.scripts())
    letter = take_letter(cursor)
    is_increment = letter == Letter("Delta") and not parser.is_taken("Delta") and not cursor.peek().spaced
    if is_increment and (after := take_letter(cursor)):
        if after.name() in context.declared.sorts or after.name() in context.definitions:
            parser.doubt(f"Delta {after.name()} is read as one symbol, and not as a change or a Laplacian")
        return replace(after, stem=f"Delta_{after.stem}")
    return letter


def label_of(parser: BaseParser, letter: Letter) -> str:
    """The superscript if it is part of the name, and an empty text if it is a power."""
    high, text = letter.scripts.high, typed(letter.scripts.high or ())
    if high is None or (text in ("T", "H") and parser.context.is_array(letter.name())):
        return ""
    if label := certain_label(high):
        return label
    if not text.isalnum() or (text.isdigit() and text != "0"):
        return ""
    if len(text) > 1 and parser.is_taken(letter.name(text)):
        return script_name(high)
    if all(map(parser.is_taken, text)) or (text == "0" and parser.is_taken(letter.name())):
        return ""
    is_word = text in signs.LABELS or (len(text) > 1 and text.isupper() and text.isalpha())
    is_field = letter.stem[0].isupper() and (parser.context.is_document or not parser.is_taken(letter.name()))
    if is_word or text == "0" or (is_field and text in _LABELS_OF_FIELDS):
        return script_name(high)
    if text.isalpha() and not set(text) <= {*signs.INDICES, *parser.bound, "x", "z"}:
        parser.doubt(f"the {text} on {letter.name()} is read as a power, but may be a label", f"{text[0]}: positive")
    return ""


def is_index(parser: BaseParser, tokens: Tokens | None) -> bool:
    """Whether a script is arithmetic on numbers and indices, and not a label."""
    if not tokens or typed(tokens) in signs.LABELS or typed(tokens[-1:]) in ("+", "-"):
        return False
    for token in flattened(tokens):
        if token.text in ("\\mathrm", "\\mathit"):
            return False
        if token.text != "{" and (letter := letter_of(token)):
            is_known = letter.stem in parser.bound or letter.stem in parser.context.vocabulary.whole
            is_declared = parser.is_taken(letter.stem) and not parser.context.is_document
            if not (is_known or is_declared or letter.stem in signs.INDICES):
                return False
    return True
