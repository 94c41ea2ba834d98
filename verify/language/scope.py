"""Assumptions and definitions, read together, since each may use the names of the other."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from emproof.verify.errors import InputError
from emproof.verify.language.assumptions import Assumptions, declaring, read_assumptions
from emproof.verify.language.definitions import (
    Definition,
    Definitions,
    free_symbols,
    operand_counts,
    read_definitions,
)
from emproof.verify.language.domain import REAL
from emproof.verify.language.vocabulary import Vocabulary

Formulas = Mapping[str, str | Definition]
"""From a head to a text, as in `{"g(r)": "exp(-I*k*r)/r"}`, or from a name to a definition that is read already."""

_INEQUALITIES = ("<", "<=", ">", ">=")


@dataclass(frozen=True)
class Scope:
    assumptions: Assumptions
    definitions: Definitions
    vocabulary: Vocabulary
    """What any further text is read with."""


def read_scope(where: Iterable[str], formulas: Formulas, vocabulary: Vocabulary) -> Scope:
    texts = [where] if isinstance(where, str) else list(where)
    vocabulary = declaring(texts, vocabulary)
    known = {name: formula for name, formula in formulas.items() if isinstance(formula, Definition)}
    unread = {head: formula for head, formula in formulas.items() if isinstance(formula, str)}
    definitions = read_definitions(unread, known, vocabulary)
    if clash := sorted(vocabulary.symbols.intersection(definitions)):
        raise InputError(f"{clash[0]} has both a definition and an assumption")
    vocabulary = vocabulary.defining(operand_counts(definitions))
    assumptions = _with_real_symbols(read_assumptions(texts, vocabulary, definitions), definitions)
    return Scope(assumptions, definitions, vocabulary)


def _with_real_symbols(assumptions: Assumptions, definitions: Definitions) -> Assumptions:
    ordered = (side for link in assumptions.hypotheses if link.relation in _INEQUALITIES for side in link.trees)
    names = {name for side in ordered for name in free_symbols(side, definitions)}
    real = sorted(names.difference(assumptions.domain, assumptions.declared.sorts))
    return replace(assumptions, domain={**assumptions.domain, **dict.fromkeys(real, REAL)}, assumed_real=tuple(real))
