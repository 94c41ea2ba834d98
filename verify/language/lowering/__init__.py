"""Vectors, matrices, cases, units and undefined functions, lowered to statements about numbers."""

from collections.abc import Collection, Iterable

from emproof.verify.language import nodes
from emproof.verify.language.definitions import Definitions, reachable_nodes
from emproof.verify.language.tree import Expr


def needs_lowering(trees: Iterable[Expr], definitions: Definitions, take_lists: Collection[str]) -> bool:
    """Whether the trees, or the definitions that they use, hold a node that the scalar engines do not know."""
    found = reachable_nodes([Expr("add", tuple(trees))], definitions)
    bodies = [
        definitions[node.name].body for node in found if node.op in ("symbol", "call") and node.name in definitions
    ]
    operands = [*bodies, *(arg for node in found if node.op not in take_lists for arg in node.args)]
    return any(node.op in nodes.LOWERED or node.op == "list" for node in operands)
