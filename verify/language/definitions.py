"""A user's named formulas."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from emproof.verify.errors import InputError
from emproof.verify.language.parser import read_expression, read_name
from emproof.verify.language.refusals import errors_in
from emproof.verify.language.tree import BINDERS, Expr, walk
from emproof.verify.language.vocabulary import Vocabulary


@dataclass(frozen=True)
class Definition:
    """A name for `body`. Symbols of the body that are not parameters are those of the statement that uses it."""

    parameters: tuple[str, ...]
    body: Expr


MAX_CHAIN = 250  # of definitions, each of which uses the next

Definitions = Mapping[str, Definition]
_HEAD = re.compile(r"([^()]+)(?:\(([^()]+)\))?\s*")


def operand_counts(definitions: Definitions) -> dict[str, int]:
    return {name: len(definition.parameters) for name, definition in definitions.items()}


def check_chain(open_names: list[str], name: str) -> None:
    """Raise InputError if expanding `name` inside the definitions `open_names` is circular or too deep."""
    if name in open_names:
        circle = [*open_names[open_names.index(name) :], name]
        raise InputError(f"the definitions run in a circle: {' -> '.join(circle)}")
    if len(open_names) >= MAX_CHAIN:
        raise InputError(f"the definition of {open_names[0]} is a chain past the limit of {MAX_CHAIN} definitions")


def read_head(head: str, vocabulary: Vocabulary) -> tuple[str, tuple[str, ...]]:
    match = _HEAD.fullmatch(head)
    if not match:
        raise InputError("write its name as in 'k' or 'f(x, y)'")
    parameters = tuple(read_name(name, vocabulary) for name in match[2].split(",")) if match[2] else ()
    if len(set(parameters)) < len(parameters):
        raise InputError("two parameters have the same name")
    return match[1].strip(), parameters


def _read_heads(texts: Iterable[str], vocabulary: Vocabulary) -> dict[str, tuple[str, tuple[str, ...]]]:
    """The text and the parameters of each head, by the name that it defines."""
    heads: dict[str, tuple[str, tuple[str, ...]]] = {}
    for head in texts:
        with errors_in(f"the definition of {head}"):
            spelled, parameters = read_head(head, vocabulary)
            if (parameters and spelled in vocabulary.reserved) or (name := read_name(spelled, vocabulary)) in heads:
                raise InputError(f"{spelled} is defined already")
            heads[name] = head, parameters
    return heads


def read_definitions(texts: Mapping[str, str], known: Definitions, vocabulary: Vocabulary) -> dict[str, Definition]:
    """Read `{"k": "2*pi", "g(r)": "exp(-I*k*r)/r"}`, in any order, on top of the `known` definitions."""
    definitions = dict(known)
    heads = _read_heads(texts, replace(vocabulary, undefined=frozenset()))
    names = vocabulary.defining(operand_counts(known) | {name: len(head[1]) for name, head in heads.items()})
    for name, (head, parameters) in heads.items():
        own = frozenset(parameters)
        inside = replace(names, symbols=names.symbols | own, parameters=own, undefined=names.undefined - own)
        with errors_in(f"the definition of {head}"):
            definitions[name] = Definition(parameters, read_expression(texts[head], inside))
    return definitions


def split_definitions(texts: Iterable[str]) -> dict[str, str]:
    """Split texts such as `g(r) = exp(-I*k*r)/r` at the equals sign, into a mapping from head to formula."""
    found: dict[str, str] = {}
    for text in texts:
        head, equals, body = (part.strip() for part in text.replace(":=", "=", 1).partition("="))
        if not (head and equals and body):
            raise InputError(f"in the definition {text!r}: write it as in 'k = 2*pi/lam' or 'g(r) = exp(-I*k*r)/r'")
        if head in found:
            raise InputError(f"in the definition of {head}: {head} is defined already")
        found[head] = body
    return found


def reachable_nodes(trees: Iterable[Expr], definitions: Definitions) -> list[Expr]:
    """Every node of the trees, and of the definitions that they use, directly or not."""
    found: dict[Expr, None] = {}
    waiting = list(trees)
    while waiting:
        fresh = [node for node in walk(*waiting) if node not in found]
        found.update(dict.fromkeys(fresh))
        used = (node.name for node in fresh if node.op in ("symbol", "call") and node.name in definitions)
        waiting = [definitions[name].body for name in used]
    return list(found)


def free_symbols(tree: Expr, definitions: Definitions) -> frozenset[str]:
    """The free symbols that the tree has once its definitions are written out."""
    inside: dict[str, frozenset[str]] = {}

    def of_name(name: str) -> frozenset[str]:
        if name not in inside:
            inside[name] = frozenset()  # a circle is refused where the definitions are written out
            inside[name] = of_tree(definitions[name].body, frozenset(definitions[name].parameters))
        return inside[name]

    def of_tree(root: Expr, bound: frozenset[str]) -> frozenset[str]:
        done: dict[Expr, frozenset[str]] = {}
        for node in walk(root):
            parts = [done[arg] for arg in node.args]
            if node.op in BINDERS:
                parts[:2] = [parts[0] - node.args[1].symbols]
            elif node.op in ("symbol", "call"):
                is_defined = node.name in definitions and node.name not in bound
                parts.append(of_name(node.name) if is_defined else node.symbols)
            done[node] = frozenset().union(*parts)
        return done[root] - bound

    return of_tree(tree, frozenset())
