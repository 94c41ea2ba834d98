"""The readers of `language/`, given the names of the functions."""

from collections.abc import Iterable, Mapping

from emproof.verify.functions.table import VOCABULARY
from emproof.verify.language import definitions, domain, parser
from emproof.verify.language.definitions import Definition, Definitions
from emproof.verify.language.domain import Span
from emproof.verify.language.parser import OperandCounts, Statement
from emproof.verify.language.tree import Expr


def parse_expression(text: str, defined: OperandCounts | None = None) -> Expr:
    return parser.read_expression(text, VOCABULARY.defining(defined))


def parse_chain(text: str, defined: OperandCounts | None = None) -> tuple[Statement, ...]:
    return parser.read_chain(text, VOCABULARY.defining(defined))


def parse_statement(text: str, defined: OperandCounts | None = None) -> Statement:
    return parser.read_statement(text, VOCABULARY.defining(defined))


def parse_domain(assumptions: Iterable[str]) -> dict[str, Span]:
    return domain.read_domain(assumptions, VOCABULARY)


def parse_head(head: str) -> tuple[str, tuple[str, ...]]:
    return definitions.read_head(head, VOCABULARY)


def parse_definitions(texts: Mapping[str, str], known: Definitions | None = None) -> dict[str, Definition]:
    return definitions.read_definitions(texts, known or {}, VOCABULARY)
