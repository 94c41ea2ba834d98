"""One pass over a written tree, which gives each node its value: a scalar tree, an array of them, or a sum of words."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language import nodes
from emproof.verify.language.domain import COMPLEX, REAL, Domain
from emproof.verify.language.lowering import arrays, cases
from emproof.verify.language.lowering.arrays import Array
from emproof.verify.language.lowering.context import Findings
from emproof.verify.language.lowering.coordinates import Point, turns_with
from emproof.verify.language.lowering.operators import Operators, Value, number
from emproof.verify.language.lowering.words import FreeAlgebra, Words
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import ONE, Expr
from emproof.verify.wording import shortened

_TAKE_ARRAYS = frozenset({*nodes.VECTORS, *nodes.MATRICES})
_SHOWN_AS_WRITTEN = frozenset(
    {*nodes.NAMED, "det", "dot", "norm", "trace", "entry", "divergence", "laplacian", "quantity"}
)
_QUOTED_CHARACTERS = 100


class _LocatedError(InputError):
    """Its message already quotes the part of the statement that is at fault."""


@dataclass(frozen=True)
class Place:
    """What the names mean at one node."""

    point: Point
    values: Mapping[str, Value] = field(default_factory=dict)
    """The values of parameters and bound variables. They reach into the definitions that are used here."""
    varying: Domain = field(default_factory=dict)
    """The lowered symbols that are not fixed here, so that no case can be chosen by them."""
    integrated: frozenset[str] = frozenset()
    """Those of them that are variables of integration."""
    differentiated: frozenset[str] = frozenset()
    """Those that only a derivative varies, so that a strict inequality in them stays true."""
    maybe_complex: frozenset[str] = frozenset()
    """Those that may leave the real axis. They are accepted as real, but nothing is deduced from that."""
    known: dict[Expr, Value] = field(default_factory=dict)
    """The nodes that are lowered already."""

    @property
    def certain_spans(self) -> Domain:
        return {**self.varying, **dict.fromkeys(self.maybe_complex, COMPLEX)}

    def within(self, values: Mapping[str, Value], varying: Domain | None = None) -> "Place":
        return replace(self, values={**self.values, **values}, varying={**self.varying, **(varying or {})}, known={})


@dataclass
class Walker:
    found: Findings
    free: FreeAlgebra
    rules: Mapping[str, "Rule"]
    """For the kinds of node whose operands are not simply lowered first."""
    choices: cases.Choices | None = None
    """The case at hand. If it is None, conditions are written with `sign`."""
    as_words: bool = False
    """Even a declared matrix whose size is a number is not written out."""
    keep_units: bool = False
    """For dimensional analysis: quantities are not converted to SI numbers."""
    conditions: list[Statement] = field(default_factory=list)
    """The relations that define the new symbols."""
    tested: list[Expr] = field(default_factory=list)
    """The sides of the conditions that chose a case."""
    inverted: list[Expr] = field(default_factory=list)
    """The matrices of any size that are inverted, as written."""
    open_names: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.context = self.found.context

    def value(self, node: Expr, place: Place) -> Value:
        if node.rational is not None:
            return node
        if node not in place.known:
            try:
                place.known[node] = value = self._value(node, place)
            except _LocatedError:
                raise
            except InputError as error:
                raise _LocatedError(f"in {shortened(str(node), _QUOTED_CHARACTERS)}: {error}") from None
            is_long = node.op in _SHOWN_AS_WRITTEN and isinstance(value, Expr) and bool(value.args)
            if (is_long or node.op in nodes.PHYSICAL_CONSTANTS) and not place.values:
                self.found.written.setdefault(number(value), node)
        return place.known[node]

    def require_real(self, tree: Expr, place: Place, need: str) -> None:
        """As `Findings.require_real`. The undeclared variable of a derivative may be assumed real too."""
        if not self.keep_units:
            bound = {name: span for name, span in place.varying.items() if span.real or not name.isidentifier()}
            self.found.require_real(tree, bound, need)

    def number(self, node: Expr, place: Place) -> Expr:
        return number(self.value(node, place))

    def _value(self, node: Expr, place: Place) -> Value:
        operators = Operators(place.point, self.free)
        if special := self.rules.get(node.op):
            return special(self, node, place)
        if node.op in self.context.tools.take_lists:
            return node.with_args(self._list_or_number(arg, place) for arg in node.args)
        if node.op in ("cos", "sin") and (role := self.role(node.args[0], place)) in ("theta", "phi"):
            return place.point.values[f"{node.op} {role}"]
        operands = [self.value(arg, place) for arg in node.args]
        if node.op not in _TAKE_ARRAYS and all(isinstance(operand, Expr) for operand in operands):
            return node.with_args(map(number, operands))
        match node.op, operands:
            case "add", _:
                return reduce(operators.total, operands)
            case "mul", _:
                return reduce(operators.product, operands)
            case "div", [top, bottom]:
                self._note_inverse(node.args[1], bottom)
                return operators.quotient(top, bottom)
            case "pow", [Array() | Words() as base, Expr() as exponent]:
                if (exponent.rational or 0) < 0:
                    self._note_inverse(node.args[0], base)
                if exponent.symbols:
                    raise Unsettled(f"no rule multiplies out a matrix to the power {node.args[1]}")
                return operators.power(base, exponent)
            case "eye", [Expr() as size]:
                return self._identity(size)
            case "entry", [base, *indices]:
                return operators.entry(base, list(map(number, indices)))
        return operators.applied(node.op, operands)

    def _list_or_number(self, node: Expr, place: Place) -> Expr:
        if node.op == "list":
            return node.with_args(self.number(item, place) for item in node.args)
        value = self.value(node, place)
        return Expr("list", value.entries) if isinstance(value, Array) and 1 in value.shape else number(value)

    def _note_inverse(self, node: Expr, value: Value) -> None:
        if isinstance(value, Words):
            self.inverted.append(node)
        elif isinstance(value, Array) and value.shape[0] == value.shape[1]:
            self.found.written.setdefault(arrays.determinant(value), Expr("det", (node,)))

    def _identity(self, size: Expr) -> Value:
        if size.op != "symbol" and (size.integer or 0) < 1:
            raise InputError("the size is a symbol, or a whole number from 1")
        if size.integer and (size.integer == 1 or not self.as_words):
            return arrays.identity(size.integer) if size.integer > 1 else ONE
        return Words((size, size), {(): ONE})

    def role(self, node: Expr, place: Place) -> str | None:
        """The standard name of the coordinate that `node` is, if it is one."""
        return self.context.roles.get(node.name) if node.op == "symbol" and node.name not in place.values else None

    def with_coordinates(self, body: Expr, system: str, varied: Mapping[str, Expr], place: Place) -> Value:
        """The value of `body` with symbols in place of some coordinates. The others of their system stay fixed.

        A vector is returned in a frame that does not turn with the varied coordinates.
        """
        symbols, held = [], {}
        for name, here in zip(self.context.systems[system], place.point.coordinates(system), strict=True):
            if name in varied or system == place.point.system:
                symbols.append(varied.get(name, here))
                continue
            # A point that has moved already may lie outside the span that the user assumed.
            has_moved = not here.symbols.isdisjoint(place.varying)
            symbols.append(self.found.fresh(name, self.context.implied_spans[name] if has_moved else None))
            held[symbols[-1].name] = here
        spans = {each.name: REAL for each in varied.values()}
        inner = replace(
            place,
            point=Point(system, tuple(symbols)),
            values={name: value for name, value in place.values.items() if name not in varied},
            varying={**place.varying, **spans, **{name: self.found.domain[name] for name in held}},
            differentiated=place.differentiated.difference(spans),
            known={},
        )
        value = self.value(body, inner)
        if isinstance(value, Array) and any(turns_with(value.frame, self.context.roles[name]) for name in varied):
            value = inner.point.cartesian(value)
        return mapped(value, lambda tree: self.found.substituted(tree, held))


Rule = Callable[[Walker, Expr, Place], Value]


def mapped(value: Value, change: Callable[[Expr], Expr]) -> Value:
    if isinstance(value, Words):
        raise Unsettled("no rule takes calculus or a condition through a matrix of any size")
    return change(value) if isinstance(value, Expr) else value.mapped(change)


def symbols_of(value: Value) -> frozenset[str]:
    if isinstance(value, Expr):
        return value.symbols
    trees = value.entries if isinstance(value, Array) else value.terms.values()
    return frozenset().union(*(tree.symbols for tree in trees))
