"""Expanded trees back in the names that a statement used, for messages."""

from collections.abc import Collection, Iterable
from contextlib import suppress

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.expand import expand
from emproof.verify.language.definitions import Definitions
from emproof.verify.language.tree import Expr, add, rewrite, walk


def abbreviations(exprs: Iterable[Expr], definitions: Definitions, real: Collection[str]) -> dict[Expr, Expr]:
    """For the expansion of each name and call in `exprs`, or in a definition that they use, the way it was written."""
    written: dict[Expr, Expr] = {}
    pending, opened = list(exprs), set()
    while pending:
        for node in walk(pending.pop(0)):
            if node.op in ("symbol", "call") and node.name in definitions:
                if node.name not in opened:
                    opened.add(node.name)
                    pending.append(definitions[node.name].body)
                with suppress(InputError, Unsettled):  # a call inside a definition need have no meaning by itself
                    written.setdefault(expand(node, definitions, real=real), node)
    return {long: short for long, short in written.items() if long.args and long.rational is None}


def without_idle_terms(expr: Expr) -> Expr:
    """The branch of a case may leave `x - 1 + 0` or `x - 1 + 1`."""

    def folded(node: Expr) -> Expr:
        numbers = [arg.rational for arg in node.args if arg.rational is not None] if node.op == "add" else []
        return add(*node.args) if len(numbers) > 1 or 0 in numbers else node

    return rewrite(expr, folded)


def abbreviate(expr: Expr, written: dict[Expr, Expr]) -> Expr:
    return written.get(expr) or expr.with_args(abbreviate(arg, written) for arg in expr.args)
