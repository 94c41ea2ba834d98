"""Walks over the part of a tree that depends on its one variable."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

from emproof.verify.language.tree import Expr


def rebuilt(expr: Expr, rule: Callable[[Expr, Expr], Expr]) -> Expr:
    """From the leaves up, replace each varying node by `rule` of it and of its copy with the new operands."""
    done: dict[Expr, Expr] = {}
    for node in varying_nodes(expr):
        args = tuple([done.get(arg, arg) for arg in node.args])
        done[node] = rule(node, node if args == node.args else node.with_args(args))
    return done.get(expr, expr)


@lru_cache(maxsize=64)
def varying_nodes(expr: Expr) -> tuple[Expr, ...]:
    """The nodes that depend on the variable, operands first. This enters no constant, such as an integral."""
    nodes: dict[Expr, None] = {}
    stack = [expr] if expr.symbols else []
    while stack:
        waiting = [arg for arg in stack[-1].args if arg.symbols and arg not in nodes]
        if waiting:
            stack += reversed(waiting)
        else:
            nodes[stack.pop()] = None
    return tuple(nodes)


def constants(expr: Expr) -> list[Expr]:
    """The largest parts of a tree that hold no symbol."""
    parts = (arg for node in varying_nodes(expr) for arg in node.args if not arg.symbols)
    return list(dict.fromkeys(parts)) if expr.symbols else [expr]


def quoted(node: Expr, longest: int = 60) -> str:
    """The node's text for a message, or its name if that is too long: named parts can make it exponentially so."""
    short = sum(1 for _ in islice(_leaves(node), longest)) < longest and len(str(node)) <= longest
    return str(node) if short else f"{node.op}(...)"


def _leaves(node: Expr) -> Iterator[Expr]:
    stack = [node]
    while stack:
        top = stack.pop()
        stack += top.args
        if not top.args:
            yield top
