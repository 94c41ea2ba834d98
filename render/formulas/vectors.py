"""Which names stand for vectors, so that they can be set bold."""

from collections.abc import Collection

from emproof.verify.language.assumptions import Declarations
from emproof.verify.language.definitions import Definitions
from emproof.verify.language.tree import Expr, rewrite

_NAMED = ("symbol", "call", "apply")
_ALWAYS = ("hat", "cross", "grad", "curl")
_IF_ANY_OPERAND = ("add", "mul", "Piecewise")
_IF_THE_FIRST = ("neg", "div", "conjugate", "re", "im", "diff", "laplacian", "integrate", "summation", "limit")


def vector_names(declared: Declarations, definitions: Definitions) -> frozenset[str]:
    known = {name: "vector" in sort.kind for name, sort in declared.sorts.items()}

    def is_named(name: str) -> bool:
        if name not in known:
            known[name] = False  # in case it runs in a circle
            known[name] = name in definitions and is_vector(definitions[name].body)
        return known[name]

    def is_vector(tree: Expr) -> bool:
        if tree.op in _NAMED:
            return is_named(tree.name)
        operands = tree.args if tree.op in _IF_ANY_OPERAND else tree.args[: tree.op in _IF_THE_FIRST]
        return tree.op in _ALWAYS or any(map(is_vector, operands))

    return frozenset(filter(is_named, [*known, *definitions]))


def with_bold(tree: Expr, vectors: Collection[str]) -> Expr:
    """With the suffix that makes a name bold."""

    def marked(node: Expr) -> Expr:
        return Expr(node.op, node.args, f"{node.name}_vec") if node.op in _NAMED and node.name in vectors else node

    return rewrite(tree, marked) if vectors else tree
