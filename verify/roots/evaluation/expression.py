"""A function of primitives, compiled once to a list of steps, which then runs on balls or on power series."""

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any

from flint import acb, acb_series, arb, ctx

from emproof.verify.balls.evaluate import evaluate, precisions, rational_ball
from emproof.verify.errors import InputError
from emproof.verify.language.tree import Expr
from emproof.verify.recheck.symbolic.form import Cancellations, degree
from emproof.verify.recheck.symbolic.symmetry import REAL, Phase, phase
from emproof.verify.recheck.symbolic.trees import constants, varying_nodes
from emproof.verify.roots.evaluation.elimination import determinant_bound
from emproof.verify.roots.evaluation.functions import is_real_for_real
from emproof.verify.roots.evaluation.models import series_length
from emproof.verify.roots.evaluation.operations import operation
from emproof.verify.series.equations import disc_ball
from emproof.verify.series.taylor import Operation, Singular

_CONSTANT_BITS = 4096
_ENTRY_TERMS = 8


def constant_ball(constant: Expr) -> acb:
    """A constant's value to about the current precision, unless it is too near 0 for that."""
    if constant.rational is not None:
        return acb(rational_ball(constant.rational))
    for bits in precisions(ctx.prec, _CONSTANT_BITS):
        ball = evaluate(constant, {}, bits)
        if ball.is_finite() and ball.rel_accuracy_bits() > ctx.prec - 16:
            break
    if not ball.is_finite():
        raise InputError(f"{constant} has no finite value")
    return ball


def _phase_by_value(node: Expr) -> Phase | None:
    if node.symbols:
        return REAL if is_real_for_real(node) else None
    if node.op == "oo":
        return None
    value = evaluate(node, {}, 64)
    return REAL if value.imag.is_zero() else Phase(1) if value.real.is_zero() else None


@lru_cache(maxsize=64)
def quarter_turns(function: Expr) -> int | None:
    """0 for a function that is real on the real axis, off its cuts, and 1 for one that is imaginary there."""
    found = phase(function, _phase_by_value)
    return None if found is None else found.quarters % 2


def _across_cut(name: str, operand: acb, start: acb) -> acb:
    """sqrt or log of an operand in the left half plane, on the branch that is the principal one at `start`."""
    turn = acb(0, 1 if start.imag > 0 else -1)
    return (-operand).sqrt() * turn if name == "sqrt" else (-operand).log() + turn * arb.pi()


class Program:
    """One analytic function, at the current precision. `cancellations` says where its quotients are 0/0."""

    def __init__(self, function: Expr, cancellations: Cancellations | None = None) -> None:
        nodes = varying_nodes(function)
        self._constants = constants(function)
        self._balls: dict[int, list[acb]] = {}
        self._cancellations = {} if cancellations is None else cancellations
        self._parts: dict[Expr, Program] = {}
        inner = [node for node in nodes if node.op != "symbol"]
        slots = {node: index for index, node in enumerate([*self._constants, *nodes[:1], *inner])}
        self._steps = [(node, self._operation(node), [slots[arg] for arg in node.args]) for node in inner]
        self.result = slots[function]  # its place among the values of the steps
        self._function = function
        self._variable: Any = None  # the ball or series of the current run, for the steps that need it

    @cached_property
    def degree(self) -> float:
        return degree(self._function)

    @cached_property
    def mirror(self) -> str | None:
        return "im" if quarter_turns(self._function) == 0 else None

    def _operation(self, node: Expr) -> Operation:
        if node.op == "div":
            return Operation(partial(self._quotient_ball, node), partial(self._quotient_series, node))
        if node.op == "determinant":
            return operation(node)._replace(on_balls=partial(self._determinant_ball, node))
        return operation(node)

    def _determinant_ball(self, node: Expr, *entries: acb) -> acb:
        """A determinant on a ball. On a wide one, the entries' series with Lagrange's remainder give a better bound."""
        z, plain = self._variable, operation(node).on_balls(*entries)
        if plain.rad() < abs(plain.mid()) or z.is_exact():
            return plain
        part, step = self._part(Expr("add", node.args)), acb(z.rad())
        try:
            first, last = (part._operand_series(at, step, _ENTRY_TERMS + 1) for at in (z.mid(), z))
        except Singular:
            return plain
        terms = [[entry[k] for entry in (first if k < _ENTRY_TERMS else last)] for k in range(_ENTRY_TERMS + 1)]
        bound = determinant_bound(terms)
        return disc_ball(acb(0), bound) if bound < plain.abs_upper() or not plain.is_finite() else plain

    def _part(self, node: Expr) -> "Program":
        if node not in self._parts:
            self._parts[node] = Program(node, self._cancellations)
        return self._parts[node]

    def _inputs(self) -> list[acb]:
        balls = self._balls.get(ctx.prec)
        if balls is None:
            balls = self._balls[ctx.prec] = [constant_ball(constant) for constant in self._constants]
        return balls.copy()

    def near(self, centre: acb) -> "_LocalProgram":
        return _LocalProgram(self, centre)

    def run(self, z: acb, guide: list[acb] | None = None) -> list[acb]:
        """Every step's values on a ball.

        `guide` has them at a point of the ball, from which log and sqrt are then continued across their cuts.
        """
        values = self._inputs()
        values.append(z)
        self._variable = z
        for node, (on_balls, _), operands in self._steps:
            if guide and node.op in ("log", "sqrt") and values[operands[0]].real < 0:
                value = _across_cut(node.op, values[operands[0]], guide[operands[0]])
            else:
                value = on_balls(*[values[index] for index in operands])
            if not value.is_finite():
                raise Singular(node)
            values.append(value)
        return values

    def ball(self, z: acb) -> acb:
        """The values on a ball, on which the function is analytic unless this raises `Singular`."""
        return self.run(z)[self.result]

    def enclosure(self, z: acb) -> acb:
        """The values on a ball that may meet the cut or the branch point of a square root, with either sign of it."""
        values = [*self._inputs(), z]
        self._variable = z
        for node, (on_balls, _), operands in self._steps:
            balls = [values[index] for index in operands]
            try:
                values.append(on_balls(*balls))
            except Singular:
                if node.op != "sqrt":
                    raise
                values.append(disc_ball(acb(0), balls[0].abs_upper().sqrt()))
            if not values[-1].is_finite():
                raise Singular(node)
        return values[self.result]

    def _run_series(self, z: acb, step: acb, terms: int) -> list[Any]:
        """Every step's series in t, for the variable z + step t."""
        with series_length(terms):
            values: list[Any] = self._inputs()
            self._variable = acb_series([z, step])
            values.append(self._variable)
            for node, (_, on_series), operands in self._steps:
                value = on_series(*[values[index] for index in operands])
                if not value[0].is_finite():
                    raise Singular(node)
                values.append(value)
        return values

    def _operand_series(self, z: acb, step: acb, terms: int) -> list[acb_series]:
        """The series of the operands of the last step."""
        values = self._run_series(z, step, terms)
        return [acb_series(values[index]) for index in self._steps[-1][2]]

    def series(self, z: acb, step: acb, terms: int) -> list[acb]:
        """The first coefficients of f(z + step t), for every point of the ball z."""
        result = self._run_series(z, step, terms)[self.result]
        coefficients = [result] if isinstance(result, acb) else result.coeffs()
        return coefficients[:terms] + [acb(0)] * (terms - len(coefficients))

    def _quotient_ball(self, node: Expr, top: acb, bottom: acb) -> acb:
        if not bottom.contains(0):
            return top / bottom
        above, below = self._cancelled(node, self._variable, acb(1), 1)
        return above[0] / below[0]

    def _quotient_series(self, node: Expr, top: acb | acb_series, bottom: acb | acb_series) -> acb_series:
        if not (bottom if isinstance(bottom, acb) else bottom[0]).contains(0):
            return acb_series(top / bottom)
        above, below = self._cancelled(node, self._variable[0], self._variable[1], ctx.cap)
        return acb_series(above) / acb_series(below)

    def _cancelled(self, node: Expr, z: acb, step: acb, terms: int) -> tuple[list[acb], list[acb]]:
        """Numerator and denominator, each divided by the power (z - p)^k that they share at the nearest point p.

        Coefficient j of g(z)/(z - p)^k is a mean of coefficient j + k of g between p and z.
        """
        points = [(constant_ball(point), order) for point, order in self._cancellations.get(node, ())]
        if not points:
            raise Singular(node)
        point, order = min(points, key=lambda candidate: abs(candidate[0] - z).mid())
        step = acb(1) if terms == 1 else step
        above, below = (self._part(part).series(z.union(point), step, terms + order)[order:] for part in node.args)
        if below[0].contains(0):
            raise Singular(node)
        return above, below


@dataclass(slots=True)
class _LocalProgram:
    program: Program
    centre: acb
    crossed: bool = False  # whether a bound went across a cut
    at_centre: list[acb] | None = None  # every step's value there

    def value(self) -> acb:
        self.at_centre = self.program.run(self.centre)
        return self.at_centre[self.program.result]

    def series(self, step: acb, terms: int) -> list[acb]:
        return self.program.series(self.centre, step, terms)

    def bound(self, radius: arb) -> arb:
        disc = disc_ball(self.centre, radius)
        if not self.crossed:
            try:
                return self.program.ball(disc).abs_upper()
            except Singular as cause:
                if cause.node.op not in ("log", "sqrt"):
                    raise
        self.crossed = True  # so that an edge may run close beside a cut
        self.at_centre = self.at_centre or self.program.run(self.centre)
        return self.program.run(disc, self.at_centre)[self.program.result].abs_upper()

    def require_uncut(self, region: acb) -> None:
        if self.crossed:
            self.program.ball(region)
