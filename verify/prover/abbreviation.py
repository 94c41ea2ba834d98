"""Expanded trees back in the names that a statement used, for messages."""

from collections.abc import Collection, Iterable
from contextlib import suppress

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.expand import expand
from emproof.verify.language.definitions import Definitions
from emproof.verify.language.tree import BINDERS, Expr, add, rewrite, walk


def abbreviations(exprs: Iterable[Expr], definitions: Definitions, real: Collection[str]) -> dict[Expr, Expr]:
    """Maps expansions back to what was written, in `exprs` or in a definition that they use.

    That is done for names, calls, and binders that hold a derivative.
    """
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
            elif _is_binder_with_derivative(node) and not _has_made_up_name(node):
                with suppress(InputError, Unsettled):
                    for is_guard in (False, True):
                        written.setdefault(expand(node, definitions, real=real, keep_operands=is_guard), node)
    return {long: short for long, short in written.items() if long.args and long.rational is None}


def _is_binder_with_derivative(node: Expr) -> bool:
    """A derivative of symbolic order is one too, once it is expanded."""
    return node.args[2].integer is None if node.op == "diff" else node.op in BINDERS and "diff" in node.ops


def _has_made_up_name(expr: Expr) -> bool:
    """The lowering puts a prime in the names that it makes up."""
    return any(node.op in ("symbol", "call") and "'" in node.name for node in walk(expr))


def with_numbers_added(expr: Expr) -> Expr:
    """Adds up the numbers in each sum, since the branch of a case may leave `x - 1 + 0` or `x - 1 + 1`."""

    def folded(node: Expr) -> Expr:
        numbers = [arg.rational for arg in node.args if arg.rational is not None] if node.op == "add" else []
        return add(*node.args) if len(numbers) > 1 or 0 in numbers else node

    return rewrite(expr, folded)


def abbreviate(expr: Expr, written: dict[Expr, Expr]) -> Expr:
    return written.get(expr) or expr.with_args(abbreviate(arg, written) for arg in expr.args)
