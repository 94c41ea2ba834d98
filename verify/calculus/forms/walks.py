"""Walks over a tree that treat each binder, such as an integral or a sum, as a leaf."""

from emproof.verify.language.tree import BINDERS, Expr


def outer_nodes(expr: Expr, holding: str | None = None) -> list[Expr]:
    """Each distinct node once, operands first. With `holding`, only the nodes in which that symbol is free."""
    found: dict[Expr, None] = {}

    def visit(node: Expr) -> None:
        if node not in found and (holding is None or holding in node.symbols):
            for arg in () if node.op in BINDERS else node.args:
                visit(arg)
            found[node] = None

    visit(expr)
    return list(found)


def varying_calls(expr: Expr, name: str) -> list[Expr]:
    """The outer nodes that depend on the symbol, other than the symbol itself."""
    return [node for node in outer_nodes(expr, name) if node.args]


def replaced(expr: Expr, values: dict[Expr, Expr]) -> Expr:
    """`expr` with the outer nodes that are keys of `values` replaced by their values."""
    done: dict[Expr, Expr] = {}
    for node in outer_nodes(expr):
        if node in values:
            done[node] = values[node]
        else:
            done[node] = node if node.op in BINDERS else node.with_args(done[arg] for arg in node.args)
    return done[expr]
