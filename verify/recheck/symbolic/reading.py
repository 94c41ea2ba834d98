"""From a user's equation and named parts to one scalar tree in one variable."""

from collections.abc import Iterable

from emproof.verify.errors import InputError
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_scope
from emproof.verify.language import parser
from emproof.verify.language.lowering.units import CONSTANTS, unit
from emproof.verify.language.nodes import LOWERED, UNITS
from emproof.verify.language.operators import refuse_operator_calls
from emproof.verify.language.scope import Scope
from emproof.verify.language.tree import Expr, rewrite, wrap
from emproof.verify.recheck.symbolic.matrices import without_matrices

Let = Iterable[tuple[str, str]]  # heads such as "k" or "g(r)", with their formulas


def _in_si_units(node: Expr) -> Expr:
    if node.op == "quantity":
        return node.args[0] * unit(node.name).factor
    return wrap(CONSTANTS[node.op][0]) if node.op in CONSTANTS else node


def _scalar(tree: Expr, scope: Scope) -> Expr:
    refuse_operator_calls([tree], scope.definitions, scope.assumptions.declared)
    expanded = expand(tree, scope.definitions)
    scalar = without_matrices(expanded if expanded.ops.isdisjoint(UNITS) else rewrite(expanded, _in_si_units))
    if unknown := scalar.ops & LOWERED:
        raise InputError(f"the root finder takes numbers and matrices, and no {min(unknown)}")
    return scalar


def read_number(text: str, let: Let = ()) -> Expr:
    """The expanded scalar tree of an expression. The caller checks which symbols it has."""
    scope = parse_scope((), dict(let))
    return _scalar(parser.read_expression(text, scope.vocabulary), scope)


def read_function(text: str, let: Let = ()) -> Expr:
    """The tree of an expression in one variable, or of the difference of the sides of an equation."""
    scope = parse_scope((), dict(let))
    if not set(text).isdisjoint("=<>~"):
        equation = parser.read_statement(text, scope.vocabulary)
        if equation.relation != "=" or equation.clause:
            raise InputError(f"{text}: roots are those of an expression, or of an equation A = B")
        tree = Expr("add", (equation.left, Expr("neg", (equation.right,))))
    else:
        tree = parser.read_expression(text, scope.vocabulary)
    source = _scalar(tree, scope)
    if len(source.symbols) != 1:
        found = ", ".join(sorted(source.symbols)) or "none"
        hint = "; give the others a value with --let" if source.symbols else ""
        raise InputError(f"the expression must have exactly one variable, and it has {found}{hint}")
    return source
