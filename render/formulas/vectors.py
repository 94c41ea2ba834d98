"""Which names stand for vectors, so that they can be set bold."""

from collections.abc import Collection

from emproof.verify.language import nodes
from emproof.verify.language.assumptions import Declarations
from emproof.verify.language.definitions import Definitions
from emproof.verify.language.shapes import VECTOR, Shapes
from emproof.verify.language.tree import Expr, rewrite, symbol


def vector_names(declared: Declarations, definitions: Definitions) -> frozenset[str]:
    shapes = Shapes(declared, definitions)
    return frozenset(name for name in (*declared.sorts, *definitions) if shapes.of(symbol(name)) == VECTOR)


def with_bold(tree: Expr, vectors: Collection[str]) -> Expr:
    """The tree with the suffix `_vec`, which makes a name bold, on each of the `vectors`."""

    def marked(node: Expr) -> Expr:
        return Expr(node.op, node.args, f"{node.name}_vec") if node.op in nodes.NAMED and node.name in vectors else node

    return rewrite(tree, marked) if vectors else tree
