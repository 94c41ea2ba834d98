"""Parses expressions, assumptions and definitions, with the names of the functions that the records give."""

from collections.abc import Iterable, Mapping, Sequence

from emproof.verify.errors import InputError
from emproof.verify.functions.table import VOCABULARY
from emproof.verify.language import assumptions, definitions, parser
from emproof.verify.language.definitions import Definition, Definitions
from emproof.verify.language.domain import Span
from emproof.verify.language.parser import OperandCounts
from emproof.verify.language.scope import Formulas, Scope, read_scope
from emproof.verify.language.tree import Expr


def parse_expression(text: str, defined: OperandCounts | None = None) -> Expr:
    return parser.read_expression(text, VOCABULARY.defining(defined))


def parse_scope(where: Iterable[str] = (), formulas: Formulas | None = None) -> Scope:
    return read_scope(where, formulas or {}, VOCABULARY)


def parse_domain(where: Iterable[str]) -> dict[str, Span]:
    """The spans of the symbols. Raises InputError for any other kind of assumption."""
    found = parse_scope(where).assumptions
    if found.hypotheses or found.declared:
        raise InputError("only assumptions such as 'x: positive' or 'x: [0, pi)', with constant ends, can be used here")
    return dict(found.domain)


def overriding(shared: Iterable[str], own: Sequence[str]) -> tuple[str, ...]:
    return assumptions.overriding(shared, own, VOCABULARY)


def parse_head(head: str) -> tuple[str, tuple[str, ...]]:
    return definitions.read_head(head, VOCABULARY)


def parse_definitions(texts: Mapping[str, str], known: Definitions | None = None) -> dict[str, Definition]:
    return definitions.read_definitions(texts, known or {}, VOCABULARY)
