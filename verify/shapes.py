"""Binds the lowering to the algebra, and gives the entries of an expression that is no plain number."""

from emproof.verify.algebra.facts import Algebra
from emproof.verify.errors import InputError
from emproof.verify.functions.derivative import differentiate
from emproof.verify.functions.expand import expand
from emproof.verify.functions.table import VOCABULARY
from emproof.verify.language.domain import Domain
from emproof.verify.language.lowering import units
from emproof.verify.language.lowering.arrays import Array
from emproof.verify.language.lowering.context import Context, context_for
from emproof.verify.language.lowering.coordinates import Point
from emproof.verify.language.lowering.dimensions import Mismatch, dimensions, uses_units
from emproof.verify.language.lowering.scalars import Tools
from emproof.verify.language.lowering.statements import base_point, walker_for
from emproof.verify.language.lowering.walker import Place
from emproof.verify.language.lowering.words import Words
from emproof.verify.language.scope import Scope
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import Expr, substitute, symbol

TOOLS = Tools(
    expand=lambda tree, named, domain: expand(tree, named, real=[name for name, span in domain.items() if span.real]),
    differentiate=lambda tree, name, real: differentiate(tree, name, real=real),
    facts=Algebra,
    take_lists=VOCABULARY.take_lists,
)


def entries_of(written: Expr, scope: Scope, domain: Domain, *, keep_operands: bool) -> tuple[Expr | Array, str]:
    """The expanded entries, and their SI unit."""
    assumed = scope.assumptions
    context = context_for([written], domain, scope.definitions, assumed.declared, TOOLS)
    point = base_point(context, [Statement("=", written, written)])
    walker = walker_for(context)
    value, found = walker.value(written, Place(point)), walker.found
    if isinstance(value, Words) or found.arities:
        raise InputError(f"{written} has no value: it holds an undefined function, or a matrix of any size")
    real = [name for name, span in found.domain.items() if span.real]
    in_si = {name: symbol(name) * units.unit(text).factor for name, text in assumed.declared.units.items()}

    def expanded(entry: Expr) -> Expr:
        return substitute(expand(entry, found.definitions, real=real, keep_operands=keep_operands), in_si)

    return value.mapped(expanded) if isinstance(value, Array) else expanded(value), _unit(context, point, written)


def _unit(context: Context, point: Point, written: Expr) -> str:
    if not uses_units(context, [written]):
        return ""
    try:
        found = {dimension for dimension in dimensions(context, point, [[written]])[0] if dimension is not None}
    except Mismatch as error:
        raise InputError(f"{written} has no value: {error}") from None
    return units.si_unit(found.pop()) if len(found) == 1 else ""
