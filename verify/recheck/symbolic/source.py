"""From a user's equation and named parts to one scalar tree in one variable."""

from collections.abc import Iterable

from emproof.verify.errors import InputError
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_scope
from emproof.verify.language import parser
from emproof.verify.language.lowering.units import CONSTANTS, unit
from emproof.verify.language.nodes import LOWERED, UNITS
from emproof.verify.language.scope import Scope
from emproof.verify.language.tree import BINDERS, ONE, Expr, rewrite, walk, wrap
from emproof.verify.recheck.symbolic.matrices import without_matrices

Let = Iterable[tuple[str, str]]  # heads such as "k" or "g(r)", with their formulas
_WRITTEN_OUT_UP_TO = 4  # the length of a derivative that is written out grows exponentially with its order


def _in_si_units(node: Expr) -> Expr:
    if node.op == "quantity":
        return node.args[0] * unit(node.name).factor
    return wrap(CONSTANTS[node.op][0]) if node.op in CONSTANTS else node


def _scalar(tree: Expr, scope: Scope) -> Expr:
    expanded = expand(tree, scope.definitions)
    scalar = without_matrices(expanded if expanded.ops.isdisjoint(UNITS) else rewrite(expanded, _in_si_units))
    if unknown := scalar.ops & LOWERED:
        raise InputError(f"the root finder takes numbers and matrices, and no {min(unknown)}")
    return scalar


def _with_derivative_nodes(tree: Expr, scope: Scope) -> Expr | None:
    """The scalar tree with its high derivatives left to Taylor arithmetic, if they are all in its one variable."""
    high = {node for node in walk(tree) if node.op == "diff" and (node.args[2].integer or 0) > _WRITTEN_OUT_UP_TO}
    marked = rewrite(tree, lambda node: Expr("derivative", (node.args[0], ONE, node.args[2])) if node in high else node)
    if not high or any(node.op in ("diff", "call", *BINDERS) and "derivative" in node.ops for node in walk(marked)):
        return None
    scalar = _scalar(marked, scope)
    varying = all(node.symbols for node in walk(scalar) if node.op == "derivative")
    return scalar if varying and all(node.args[1].symbols == scalar.symbols for node in high) else None


def read_number(text: str, let: Let = ()) -> Expr:
    """An expanded tree, which may hold any symbols."""
    scope = parse_scope((), dict(let))
    return _scalar(parser.read_expression(text, scope.vocabulary), scope)


def read_function(text: str, let: Let = (), *, write_out: bool = False) -> Expr:
    """An expression, or the difference of the sides of an equation. `write_out` does that to every derivative."""
    scope = parse_scope((), dict(let))
    if not set(text).isdisjoint("=<>~"):
        equation = parser.read_statement(text, scope.vocabulary)
        if equation.relation != "=" or equation.clause:
            raise InputError(f"{text}: roots are those of an expression, or of an equation A = B")
        tree = Expr("add", (equation.left, Expr("neg", (equation.right,))))
    else:
        tree = parser.read_expression(text, scope.vocabulary)
    source = (None if write_out or "diff" not in tree.ops else _with_derivative_nodes(tree, scope)) or _scalar(
        tree, scope
    )
    if len(source.symbols) != 1:
        found = ", ".join(sorted(source.symbols)) or "none"
        hint = "; give the others a value with --let" if source.symbols else ""
        raise InputError(f"the expression must have exactly one variable, and it has {found}{hint}")
    return source
