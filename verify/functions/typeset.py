"""Reads LaTeX, with the notation of the functions that the records give."""

from collections.abc import Iterable, Iterator

from emproof.verify.functions.reading import parse_scope
from emproof.verify.functions.record import WithLists
from emproof.verify.functions.table import RECORDS
from emproof.verify.language.latex.context import Sign
from emproof.verify.language.latex.formula import Reading, read_statements, read_value
from emproof.verify.language.scope import Formulas
from emproof.verify.language.vocabulary import GREEK

# Papers mean these by an italic letter, and their prose names the family. Any other function needs an upright sign.
FAMILIES = {
    **dict.fromkeys("besselj bessely hankel1 hankel2 jn yn hn1 hn2".split(), "Bessel|Hankel|Neumann"),
    **dict.fromkeys(("besseli", "besselk"), r"modified\s+(spherical\s+)?Bessel|Macdonald"),
    **dict.fromkeys(("legendre", "assoc_legendre"), "Legendre"),
    "chebyshevt": "Chebyshev|Tschebysch|Chebychev",
    "gamma": r"gamma[-\s]+function|Gammafunktion",
}


def _signs() -> Iterator[Sign]:
    for record in RECORDS:
        if not isinstance(record, WithLists) and (notation := record.notation) and len(notation.sign) == 1:
            low, high = (tuple(filter(None, text.split(", "))) for text in (notation.low, notation.high))
            sign, family = (GREEK | {"Π": "Pi"}).get(notation.sign, notation.sign), FAMILIES.get(record.name, "")
            yield Sign(record.name, record.operands, sign, low, high, notation.fenced_high, family)


def _distinct(signs: Iterable[Sign]) -> tuple[Sign, ...]:
    """The signs with an operand in brackets, which tells them from symbols. Of two that look alike, the first."""
    looks: dict[object, Sign] = {}
    for sign in signs:
        scripts = [tuple("" if text in sign.operands else text for text in each) for each in (sign.low, sign.high)]
        if count := len(set(sign.operands).difference(sign.low, sign.high)):
            looks.setdefault((sign.sign, *scripts, sign.fenced_high, count), sign)
    return tuple(looks.values())


SIGNS = _distinct(_signs())
SIGN_OF = {(sign.function, len(sign.operands)): sign for sign in SIGNS}


def read_latex(text: str, where: Iterable[str] = (), formulas: Formulas | None = None) -> tuple[Reading, ...]:
    """The statements that a typeset formula makes. Raises InputError."""
    return read_statements(text, parse_scope(where, formulas), SIGNS)


def read_latex_value(text: str, where: Iterable[str] = (), formulas: Formulas | None = None) -> Reading:
    return read_value(text, parse_scope(where, formulas), SIGNS)
