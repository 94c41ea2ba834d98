"""Lines of a deck as cards: a name, and fields whose symbols have the values that they had at that line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from emproof.formats.decoding import read_lines
from emproof.formats.nec.columns import punched_fields
from emproof.formats.nec.expression import ExpressionError, Symbols
from emproof.verify.errors import InputError

MAX_LINES = 50_000
MAX_CARD_CHARACTERS = 2000
_MAX_WHOLE = 10**9
_COMMENT = re.compile(r"['‘’!]|#(?![\d.])|^#|//")
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+([eE][-+]?\d+)?")
_ASSIGNMENT = re.compile(r"\s*([^\W\d]\w*)\s*=(.*)")
_NUMBERS = re.compile(r"[-+.\d eE]+")
# Fortran's E format, in columns of any width. Nobody writes a subtraction so.
_TOUCHING = re.compile(r"(\.\d{3,}[eE][-+]\d\d)(?=-\d?\.\d{3,}[eE][-+]\d\d)")
_PIECE = re.compile(r"[\s,;]+|[()]|[^\s,;()]+")


@dataclass(frozen=True)
class Card:
    """Fields are counted from 0 and evaluated on demand, so that words after the last one in use do no harm."""

    path: Path
    line: int
    name: str
    fields: tuple[str, ...]
    symbols: Symbols
    warning: str = ""
    """Why other programs may read its fields otherwise."""

    def message(self, text: str) -> str:
        """`text` with the file, the line and the name of the card before it."""
        named = text if text.startswith(self.name + " ") else f"{self.name}: {text}"
        return f"{self.path}, line {self.line}: {named}"

    def error(self, cause: str) -> InputError:
        return InputError(self.message(cause))

    def real(self, index: int) -> float:
        """The value of a field; one that is missing at the end of the line is zero."""
        try:
            return self.symbols.evaluate(self.fields[index]) if index < len(self.fields) else 0.0
        except ExpressionError as error:
            raise self.error(f"field {index + 1}: {error}") from None

    def reals(self, start: int, count: int) -> list[float]:
        return [self.real(index) for index in range(start, start + count)]

    def whole(self, index: int) -> int:
        """A tag, count or type. Arithmetic is rounded, but a fraction that is spelled out is refused."""
        value = self.real(index)
        if abs(value) > _MAX_WHOLE:
            raise self.error(f"field {index + 1}: {value:g} is past the limit of {_MAX_WHOLE}")
        if value != round(value) and re.fullmatch(r"[-+.\deE]+", self.fields[index]):
            raise self.error(f"field {index + 1} must be a whole number, not {self.fields[index]}")
        return int(value + 0.5 if value > 0 else value - 0.5)


def read_cards(path: Path, symbols: Symbols) -> Iterator[Card]:
    """The cards up to EN, less comments. SY cards go into `symbols`, so use each card before taking the next."""
    for number, line in read_lines(path):
        if number > MAX_LINES:
            raise InputError(f"{path}: past the limit of {MAX_LINES} lines")
        line, _, _ = line.strip().replace("−", "-").partition("\x1a")
        text = _COMMENT.split(line, maxsplit=1)[0].rstrip(", \t;")
        name, rest = text[:2].upper(), text[2:]
        if name == "EN" and (not rest[:1].isalpha() or text.upper() == "END"):
            return
        if not text or name in ("CM", "CE"):
            continue
        card = Card(path, number, name if name.isprintable() else ascii(name), (), symbols)
        if len(text) > MAX_CARD_CHARACTERS:
            raise card.error(f"the card is past the limit of {MAX_CARD_CHARACTERS} characters")
        if name == "SY":
            _define(card, rest)
        else:
            yield _with_fields(card, rest)


def _with_fields(card: Card, text: str) -> Card:
    if (punched := punched_fields(card.name, text)) is None:
        return _with_free_fields(card, _TOUCHING.sub(r"\1 ", text))
    fields = tuple(field or "0" for field in punched)
    shifted = "" in punched and any(map(_is_not_zero, punched[punched.index("") :]))
    warning = "blank fields are read as zeros, by NEC-2's columns; nec2c would close the gaps"
    return replace(card, fields=fields, warning=warning if shifted else "")


def _is_not_zero(number: str) -> bool:
    return bool(re.match(r"[-+0.]*[1-9]", number))


def _words(text: str) -> Iterator[tuple[str, str]]:
    """Each word with the separator before it. Nothing separates within brackets."""
    separator, word, depth = "", "", 0
    for piece in _PIECE.findall(text):
        depth += (piece == "(") - (piece == ")")
        if depth > 0 or not (piece[0].isspace() or piece[0] in ",;"):
            word += piece
            continue
        if word:
            yield separator, word
        separator, word = piece, ""
    if word:
        yield separator, word


def _with_free_fields(card: Card, text: str) -> Card:
    blank_separated = re.split(r"[\s;]+", text.strip())
    with_commas = [word for word in blank_separated if "," in word]
    if len(blank_separated) > 2 and with_commas and all(map(_DECIMAL_COMMA.fullmatch, with_commas)):
        raise card.error(f"{with_commas[0]} may be one number or two; write the decimal mark as a point")
    fields: list[str] = []
    separators: list[str] = []
    for separator, word in _words(text):
        if separator.count(",") + separator.count(";") > 1:
            raise card.error("a field between two commas is empty, and programs disagree on that; write 0")
        # In "GS 0 0 ft" the unit is the factor itself.
        unit = card.symbols.is_unit(word) and not (card.name == "GS" and len(fields) < 3)
        if fields and not separator.strip(" ") and (unit or _continues(fields[-1], word)):
            fields[-1] += " " + word
        else:
            fields.append(word)
            separators.append(separator)
    return _join_terms(card, fields, separators)


def _join_terms(card: Card, fields: list[str], separators: list[str]) -> Card:
    """Where tabs or commas part all other fields, "a -b" is one field. Two plain numbers stay two."""
    blanks = [index for index in range(1, len(fields)) if not separators[index].strip(" ")]
    warning = ""
    if 2 * len(blanks) < len(fields) - 1 and all(fields[index][0] in "+-" for index in blanks):
        for index in reversed(blanks):
            pair = " ".join(fields[index - 1 : index + 1])
            if _NUMBERS.fullmatch(pair):
                warning = f"{pair!r} is read as two fields; if it is one, leave out the blank"
            else:
                fields[index - 1 : index + 1] = [pair]
    return replace(card, fields=tuple(fields), warning=warning)


def _continues(before: str, word: str) -> bool:
    """Whether an operator joins two words. In "a -b" it does not: those are two fields."""
    return before[-1] in "+-*/^" or word[0] in "*/^" or word in ("+", "-")


def _define(card: Card, text: str) -> None:
    """Assignments with commas between them; a comma before anything else belongs to a function's arguments."""
    for part in re.split(r"[,;](?=\s*[^\W\d]\w*\s*=)", text.lstrip(", \t")):
        if not (match := _ASSIGNMENT.fullmatch(part)):
            raise card.error(f"expected name=expression, not {part.strip()!r}")
        try:
            card.symbols.values[match[1].casefold()] = card.symbols.evaluate(match[2].strip())
        except ExpressionError as error:
            raise card.error(f"{match[1]}: {error}") from None
