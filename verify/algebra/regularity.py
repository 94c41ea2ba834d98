"""Where expressions are defined, continuous and analytic, by the poles and cuts in the records."""

from collections.abc import Callable, Iterator

from emproof.verify.algebra.field import Facts
from emproof.verify.algebra.signs import AT_LEAST_ZERO, NOT_ZERO
from emproof.verify.errors import Unsettled
from emproof.verify.functions.formulas import at, cases, each_at, holds, templates
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import BINDERS, INFINITY, Expr, call, contains, walk


def cuts(algebra: Facts, node: Expr) -> list[Expr] | None:
    """The expressions that must avoid (-oo, 0] for the node to be analytic, poles aside; None if its record has none.

    Analytic here means in the real and imaginary parts of its symbols, so abs has a cut too.
    """
    if not node.args or all(algebra.domain[name].integer for name in node.symbols):
        return []
    if node.op == "pow" and not node.args[0].symbols and algebra.is_nonzero(node.args[0]):
        return []
    real_cuts = record_of(node).real_cuts
    return complex_cuts(algebra, node) if real_cuts is None else each_at(node, real_cuts)


def complex_cuts(algebra: Facts, node: Expr) -> list[Expr] | None:
    """As `cuts`, for the function as one of complex operands."""
    return next((each_at(node, text) for text in cases(node, record_of(node).cuts, algebra.lies_in)), None)


def is_off_cut(algebra: Facts, z: Expr) -> bool:
    if algebra.span(z).real:
        return algebra.is_positive(z)
    return algebra.is_positive(call("re", z)) or algebra.holds(call("im", z), NOT_ZERO)


def is_analytic(algebra: Facts, expr: Expr) -> bool:
    """Whether `expr` is analytic in the real and imaginary parts of its symbols, wherever it is defined."""
    return _every_cut(algebra, expr, lambda _, z: is_off_cut(algebra, z))


def is_analytic_at(algebra: Facts, node: Expr) -> bool:
    """Whether the node's function is analytic at each value that its operands take."""
    found = complex_cuts(algebra, node)
    off_cuts = found is not None and all(is_off_cut(algebra, z) for z in found)
    return off_cuts and all(map(algebra.is_nonzero, singularities(algebra, node)))


def is_analytic_inside(algebra: Facts, expr: Expr) -> bool:
    """Whether `expr` is analytic on one connected, dense part of the domain.

    A cut in the plane of one symbol leaves the rest connected. An operand can also change sides through a pole,
    without meeting the cut: atan(1/x) jumps at 0.
    """

    def harmless(_: Expr, z: Expr) -> bool:
        divisors = (divisor for node in walk(z) if node.symbols for divisor in singularities(algebra, node))
        if z.op == "symbol" and not algebra.span(z).real:
            return True
        return is_off_cut(algebra, z) and all(map(algebra.is_nonzero, divisors))

    return _every_cut(algebra, expr, harmless)


def is_continuous(algebra: Facts, expr: Expr) -> bool:
    """Whether `expr` is continuous wherever it is defined. A real operand may run along a cut: it cannot cross it."""

    def harmless(node: Expr, z: Expr) -> bool:
        if node.op == "abs" or is_off_cut(algebra, z):
            return True
        if not is_continuous_along_cuts(algebra, node, node.symbols):
            return False
        above = record_of(node).closed_above and algebra.holds(call("im", z), AT_LEAST_ZERO)
        return above or algebra.is_real(z) or algebra.holds(call("re", z), AT_LEAST_ZERO)

    return _every_cut(algebra, expr, harmless)


def is_continuous_along_cuts(algebra: Facts, node: Expr, varying: frozenset[str]) -> bool:
    """Whether the node's own function is continuous along its cuts and up to their ends, as these symbols vary."""
    function = record_of(node)
    parameters = (arg for index, arg in enumerate(node.args) if index != function.argument)
    fixed = all(algebra.domain[name].integer for arg in parameters for name in arg.symbols & varying)
    return function.along_cuts is not None and (fixed or holds(node, function.along_cuts, algebra.lies_in))


def _every_cut(algebra: Facts, expr: Expr, harmless: Callable[[Expr, Expr], bool]) -> bool:
    return not contains(expr, BINDERS) and all(
        (found := cuts(algebra, node)) is not None and all(harmless(node, z) for z in found) for node in walk(expr)
    )


def singularities(algebra: Facts, node: Expr) -> Iterator[Expr]:
    """The expressions at whose zeros the node itself may be undefined. Raises Unsettled if they are not known."""
    if not node.args and node is not INFINITY:
        return
    poles = next(cases(node, record_of(node).poles, algebra.lies_in), None)
    if poles is None:
        raise Unsettled(f"it is not shown that {node} is defined")
    for formula in templates(poles.formulas):
        if formula.op == "gamma":  # in a record, it stands for its poles
            yield from singularities(algebra, at(node, formula))
        else:
            yield at(node, formula)


def certain_poles(algebra: Facts, node: Expr) -> list[Expr]:
    """The expressions at each of whose zeros the node is undefined."""
    exact = {where: poles for where, poles in record_of(node).poles.items() if poles.exact}
    return [formula for poles in cases(node, exact, algebra.lies_in) for formula in each_at(node, poles.formulas)]


def zero_only_with(node: Expr) -> list[Expr] | None:
    """Simpler expressions, one of which is zero wherever the node is; None if there are none."""
    if node.op == "mul":
        return list(node.args)
    zeros = record_of(node).zeros
    return None if zeros is None else each_at(node, zeros)
