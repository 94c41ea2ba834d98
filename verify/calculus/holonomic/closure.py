"""The equation of a whole expression: a linear dependence among its first derivatives or shifts.

An integral, a sum or a function that the normal form cannot reduce becomes unknowns, as many as its own equation has
solutions. An identity in the unknowns holds whatever their values.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import count, islice

from emproof.verify.algebra.convert import convert
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.ring import Generator, Ratio
from emproof.verify.calculus.forms.walks import outer_nodes, replaced
from emproof.verify.calculus.holonomic.generic import UNKNOWN, Generic
from emproof.verify.calculus.holonomic.linear import dependence, operator_of, units
from emproof.verify.calculus.holonomic.operators import Equation, NoEquation, Operator
from emproof.verify.functions.derivative import differentiate, partial_derivative
from emproof.verify.functions.formulas import at, each_at, template
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.tree import ZERO, Expr, add, substitute, symbol, walk

_MAX_ORDER, _MAX_STEPS = 6, 6
_WORK_PER_NODE = 3
_OPERAND = symbol("the operand")


def with_unknowns(algebra: Algebra, *exprs: Expr) -> Algebra:
    """The algebra, with the unknowns in these expressions as complex symbols."""
    names = (name for expr in exprs for name in expr.symbols if name.startswith(UNKNOWN))
    return Algebra({**algebra.domain, **dict.fromkeys(names, COMPLEX)})


def annihilator(powers: Iterator[Expr], operator: Operator, algebra: Algebra, generic: Generic) -> Equation:
    """The first homogeneous equation that these derivatives or shifts satisfy, checked. Raises Unsettled."""

    def is_scalar(generator: Generator) -> bool:
        return operator.allows(generator) and not any(name.startswith(UNKNOWN) for name in generator.expr.symbols)

    def search(ring: Field, _: Ratio) -> Equation | None:
        values = [convert(ring, image) for image in images]
        scales = units(ring, values)
        columns = [value * scale for value in values for scale in scales]
        if (weights := dependence(ring, columns, is_scalar, 0, generic.budget)) is None:
            return None
        return Equation(operator, operator_of(ring, weights, 0, scales)[0])

    images: list[Expr] = []
    for image in islice(powers, _MAX_ORDER + 1):
        images.append(image)
        generic.budget.spend(_WORK_PER_NODE * sum(1 for _ in walk(*images)))
        wider = with_unknowns(algebra, *images)
        if equation := wider.in_normal_form(images[0], search):
            if any(name.startswith(UNKNOWN) for c in equation.coefficients for name in c.symbols):
                raise NoEquation("the equation that was found is not linear")
            used = images[: equation.order + 1]
            for each in used:  # also one whose coefficient is 0
                generic.defined(each, wider)
            generic.zero(equation.left(used), wider)
            return equation
    raise NoEquation("no equation of a low order was found")


@dataclass
class Unknowns:
    """Symbols for functions of the operator's symbol."""

    operator: Operator
    _numbers: Iterator[int] = field(default_factory=count)
    _derivatives: dict[str, Expr] = field(default_factory=dict)

    def new(self, how_many: int) -> list[Expr]:
        return [symbol(f"{UNKNOWN}{next(self._numbers)}") for _ in range(how_many)]

    def sequence(self, equation: Equation, start: Expr) -> Callable[[int], Expr]:
        """A solution of the recurrence at `start` plus 0, 1, 2, ..."""
        first = self.new(equation.order)

        @cache
        def member(offset: int) -> Expr:
            if offset < equation.order:
                return first[offset]
            lowest, places = offset - equation.order, self.new(equation.order)
            formula = substitute(equation.highest(places), {equation.operator.name: start + lowest})
            return substitute(formula, {place.name: member(lowest + step) for step, place in enumerate(places)})

        return member

    def solution(self, equation: Equation) -> Expr:
        """A new unknown that solves a differential equation in the operator's symbol."""
        chain = self.new(equation.order)
        chain.append(equation.highest(chain))
        self._derivatives |= {chain[step].name: chain[step + 1] for step in range(equation.order)}
        return chain[0]

    def derivatives(self, expr: Expr) -> Iterator[Expr]:
        """`expr` and its derivatives, with those of the unknowns taken from their equations."""
        while True:
            yield expr
            known = sorted(expr.symbols & self._derivatives.keys())
            inner = (differentiate(expr, name) * self._derivatives[name] for name in known)
            expr = add(differentiate(expr, self.operator.name), *inner)

    def for_open_functions(self, expr: Expr, algebra: Algebra) -> Expr:
        """`expr` with unknowns for the open functions: those whose derivative rule leads to ever new parameters.

        A lone function with a symbolic parameter is replaced too, as its equation has fewer poles than its recurrence.
        """
        calls = [node for node in outer_nodes(expr, self.operator.name) if _has_parameters(node)]
        closed = [node for node in calls if not _is_open(node)]
        is_lone = not self._derivatives and len(closed) == 1 and len(closed[0].symbols) > 1
        if not is_lone:
            calls = [node for node in calls if node not in closed]
        values: dict[Expr, Expr] = {}
        while calls:
            family = [node for node in calls if _steps(calls[0], node, algebra) is not None]
            values |= self._for_family(family, algebra)
            calls = [node for node in calls if node not in family]
        return replaced(expr, values)

    def _for_family(self, family: list[Expr], algebra: Algebra) -> dict[Expr, Expr]:
        """Each of these contiguous functions, in the unknowns of the one from which ladders reach them all."""
        function = record_of(family[0])
        place, ladders, base = function.argument, function.ladders or {}, family[0]
        for node in family:
            for name, steps in (_steps(base, node, algebra) or {}).items():
                base = _moved(base, name, steps) if steps * ladders[name].step < 0 else base
        operand = base.args[place]
        general = base.with_operand(place, _OPERAND)
        assert function.equation is not None
        if self.operator.name in general.symbols:
            raise NoEquation(f"a parameter of {base} varies")
        own = Unknowns(Operator(_OPERAND.name, is_shift=False), self._numbers)
        coefficients, right = each_at(general, function.equation.coefficients), function.equation.right
        start = own.solution(Equation(own.operator, tuple(coefficients), at(general, template(right))))
        at_operand, speed = {_OPERAND.name: operand}, differentiate(operand, self.operator.name)
        self._derivatives |= {name: substitute(rule, at_operand) * speed for name, rule in own._derivatives.items()}
        values = {}
        for node in family:
            value, reached = start, general
            for name, steps in (_steps(base, node, algebra) or {}).items():
                for _ in range(abs(steps)):
                    _, derivative = islice(own.derivatives(value), 2)
                    value += at(reached, template(ladders[name].weight)) * derivative
                    reached = _moved(reached, name, ladders[name].step)
            values[node] = substitute(value, at_operand)
        return values


def _has_parameters(node: Expr) -> bool:
    return len(node.args) > 1 and record_of(node).equation is not None


def _is_open(node: Expr) -> bool:
    """Whether the derivative calls the same function with another value of a parameter that no recurrence reduces."""
    function = record_of(node)
    reduced = ("x", function.recurrence and function.recurrence.operand)
    places = [place for place, name in enumerate(function.operands) if name not in reduced]
    calls = (other for other in walk(partial_derivative(node, function.argument) or ZERO) if other.op == node.op)
    return any(other.args[place] is not node.args[place] for other in calls for place in places)


def _moved(node: Expr, operand: str, steps: int) -> Expr:
    place = record_of(node).operands.index(operand)
    return node.with_operand(place, node.args[place] + steps)


def _steps(first: Expr, second: Expr, algebra: Algebra) -> dict[str, int] | None:
    """By how much the parameters differ, if ladders link the two calls."""
    function = record_of(first)
    if function is not record_of(second):
        return None
    found: dict[str, int] = {}
    for name, one, other in zip(function.operands, first.args, second.args, strict=True):
        steps = 0 if one is other else algebra.simplify(other - one).integer
        if steps is None or abs(steps) > (_MAX_STEPS if name in (function.ladders or {}) else 0):
            return None
        if steps:
            found[name] = steps
    return found
