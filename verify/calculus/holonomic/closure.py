"""The equation of a whole expression: a linear dependence among its first derivatives or shifts.

An integral, a sum or a function that the normal form cannot reduce becomes unknowns, as many as its own equation has
solutions. An identity in the unknowns holds whatever their values.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import count

from emproof.verify.algebra.convert import convert
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.ring import Generator, Ratio
from emproof.verify.calculus.holonomic.ansatz import operator_of, units
from emproof.verify.calculus.holonomic.generic import UNKNOWN, Generic, outer_nodes
from emproof.verify.calculus.holonomic.linear import dependence
from emproof.verify.calculus.holonomic.operators import Equation, NoEquation, Operator, factored
from emproof.verify.functions.derivative import differentiate, partial_derivative
from emproof.verify.functions.formulas import at, each_at, template
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.tree import BINDERS, ZERO, Expr, add, substitute, symbol, walk

_MAX_ORDER, _MAX_STEPS = 6, 6
_WORK_PER_NODE = 3
_OPERAND = symbol("the operand")


def replaced(expr: Expr, values: dict[Expr, Expr]) -> Expr:
    """With other expressions for whole subtrees, outside binders."""
    done: dict[Expr, Expr] = {}
    for node in outer_nodes(expr):
        done[node] = values.get(node) or (
            node if node.op in BINDERS else node.with_args(map(done.__getitem__, node.args))
        )
    return done[expr]


def with_unknowns(algebra: Algebra, *exprs: Expr) -> Algebra:
    names = (name for expr in exprs for name in expr.symbols if name.startswith(UNKNOWN))
    return Algebra({**algebra.domain, **dict.fromkeys(names, COMPLEX)})


def annihilator(powers: Iterator[Expr], operator: Operator, algebra: Algebra, generic: Generic) -> Equation:
    """The first homogeneous equation that these derivatives or shifts satisfy, checked. Raises Unsettled."""

    def is_scalar(generator: Generator) -> bool:
        return operator.allows(generator) and not any(name.startswith(UNKNOWN) for name in generator.expr.symbols)

    def search(ring: Field, _: Ratio) -> Equation | None:
        values = list(map(partial(convert, ring), images))
        scales = units(ring, values)
        columns = [value * convert(ring, scale) for value in values for scale in scales]
        if (weights := dependence(ring, columns, is_scalar, 0, generic.budget)) is None:
            return None
        return Equation(operator, tuple(factored(ring, c) for c in operator_of(ring, weights, 0, scales)[0]))

    images: list[Expr] = []
    for _, image in zip(range(_MAX_ORDER + 1), powers, strict=False):
        images.append(image)
        generic.budget.spend(_WORK_PER_NODE * sum(1 for _ in walk(*images)))
        wider = with_unknowns(algebra, *images)
        if equation := wider.in_normal_form(images[0], search):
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
        """Of a differential equation in the operator's symbol."""
        chain = self.new(equation.order)
        chain.append(equation.highest(chain))
        self._derivatives |= {chain[step].name: chain[step + 1] for step in range(equation.order)}
        return chain[0]

    def derivatives(self, expr: Expr) -> Iterator[Expr]:
        while True:
            yield expr
            known = sorted(expr.symbols & self._derivatives.keys())
            inner = (differentiate(expr, name) * self._derivatives[name] for name in known)
            expr = add(differentiate(expr, self.operator.name), *inner)

    def for_open_functions(self, expr: Expr, algebra: Algebra) -> Expr:
        """With unknowns for the functions whose derivative rule leads to ever new parameters.

        So too for one that stands alone, since its equation has fewer poles than its recurrence.
        """
        calls = [node for node in outer_nodes(expr) if self.operator.name in node.symbols and _has_parameters(node)]
        closed = [node for node in calls if not _is_open(node)]
        if self._derivatives or len(closed) > 1 or not any(len(node.symbols) > 1 for node in closed):
            calls = [node for node in calls if node not in closed]
        values: dict[Expr, Expr] = {}
        while calls:
            family = [node for node in calls if _steps(calls[0], node, algebra) is not None]
            values |= self._for_family(family, algebra)
            calls = [node for node in calls if node not in family]
        return replaced(expr, values)

    def _for_family(self, family: list[Expr], algebra: Algebra) -> dict[Expr, Expr]:
        """Contiguous functions, each from the one where all their ladders start."""
        function = record_of(family[0])
        place, ladders, base = function.argument, function.ladders or {}, family[0]
        for node in family:
            for name, steps in (_steps(base, node, algebra) or {}).items():
                base = _moved(base, name, steps) if steps * ladders[name].step < 0 else base
        operand = base.args[place]
        general = base.with_args((*base.args[:place], _OPERAND, *base.args[place + 1 :]))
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
                    _, derivative = (each for _, each in zip(range(2), own.derivatives(value), strict=False))
                    value += at(reached, template(ladders[name].weight)) * derivative
                    reached = _moved(reached, name, ladders[name].step)
            values[node] = substitute(value, at_operand)
        return values


def _has_parameters(node: Expr) -> bool:
    return len(node.args) > 1 and record_of(node).equation is not None


def _is_open(node: Expr) -> bool:
    function = record_of(node)
    free = {function.argument, *([function.operands.index(function.recurrence.operand)] if function.recurrence else [])}
    kin = (other for other in walk(partial_derivative(node, function.argument) or ZERO) if other.op == node.op)
    return any(own is not other.args[i] for other in kin for i, own in enumerate(node.args) if i not in free)


def _moved(node: Expr, operand: str, steps: int) -> Expr:
    names = record_of(node).operands
    return node.with_args(arg + steps if name == operand else arg for name, arg in zip(names, node.args, strict=True))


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
        found |= {name: steps} if steps else {}
    return found
