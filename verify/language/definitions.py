"""A user's named formulas."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from emproof.verify.errors import InputError
from emproof.verify.language.parser import read_expression, read_name
from emproof.verify.language.tree import Expr
from emproof.verify.language.vocabulary import Vocabulary


@dataclass(frozen=True)
class Definition:
    """A name for `body`. Symbols of the body that are no parameters are those of the statement that uses it."""

    parameters: tuple[str, ...]
    body: Expr


Definitions = Mapping[str, Definition]
_HEAD = re.compile(r"([^()]+)(?:\(([^()]+)\))?\s*")


def operand_counts(definitions: Definitions) -> dict[str, int]:
    return {name: len(definition.parameters) for name, definition in definitions.items()}


def read_head(head: str, vocabulary: Vocabulary) -> tuple[str, tuple[str, ...]]:
    match = _HEAD.fullmatch(head)
    if not match:
        raise InputError("write its name as in 'k' or 'f(x, y)'")
    parameters = tuple(read_name(name, vocabulary) for name in match[2].split(",")) if match[2] else ()
    if len(set(parameters)) < len(parameters):
        raise InputError("two parameters have the same name")
    return match[1].strip(), parameters


def read_definitions(texts: Mapping[str, str], known: Definitions, vocabulary: Vocabulary) -> dict[str, Definition]:
    """Read `{"k": "2*pi", "g(r)": "exp(-I*k*r)/r"}`, in any order, on top of the `known` definitions."""
    definitions = dict(known)
    counts = operand_counts(definitions)
    heads: dict[str, tuple[str, tuple[str, ...]]] = {}
    try:
        for head in texts:
            spelled, parameters = read_head(head, vocabulary)
            if (parameters and spelled in vocabulary.reserved) or (name := read_name(spelled, vocabulary)) in heads:
                raise InputError(f"{spelled} is defined already")
            heads[name], counts[name] = (head, parameters), len(parameters)
        for name, (head, parameters) in heads.items():
            definitions[name] = Definition(parameters, read_expression(texts[head], vocabulary.defining(counts)))
    except InputError as error:
        raise InputError(f"in the definition of {head}: {error}") from None
    return definitions
