"""The dimension of a lowered tree that has kept its units. A name without a unit is a pure number."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from emproof.verify.errors import Unsettled
from emproof.verify.language import nodes
from emproof.verify.language.assumptions import ANGLES
from emproof.verify.language.definitions import Definitions, reachable_nodes
from emproof.verify.language.lowering.arrays import Array
from emproof.verify.language.lowering.context import Context
from emproof.verify.language.lowering.coordinates import Point
from emproof.verify.language.lowering.operators import Operators
from emproof.verify.language.lowering.statements import walker_for
from emproof.verify.language.lowering.units import PURE, Dimension, si_unit, unit
from emproof.verify.language.lowering.walker import Place, Walker
from emproof.verify.language.tree import BINDERS, Expr, symbol, walk

_MAX_SHOWN_DEPTH = 12
_KEEP = frozenset({"neg", "abs", "re", "im", "conjugate"})
_ROOTS = {"sqrt": Fraction(1, 2), "cbrt": Fraction(1, 3)}


class Mismatch(Exception):
    """Two things that must have one dimension do not."""


def _times(first: Dimension | None, second: Dimension | None, power: Fraction | int = 1) -> Dimension | None:
    return None if first is None or second is None else tuple(a + power * b for a, b in zip(first, second, strict=True))


def _described(dimension: Dimension) -> str:
    return f"is in {si_unit(dimension)}" if dimension != PURE else "has no unit"


@dataclass(frozen=True)
class _Dimensions:
    """A dimension of None fits any other, as that of 0, oo or an O-term does."""

    of_names: Mapping[str, Dimension | None]
    definitions: Definitions
    written_out: Callable[[Expr], Expr]
    """A function in more basic ones, if it has such a form."""
    shown: Callable[[Expr], str]
    known: dict[Expr, Dimension | None] = field(default_factory=dict)

    def of(self, node: Expr) -> Dimension | None:
        """Raises Mismatch."""
        if node not in self.known:
            self.known[node] = self._of(node)
        return self.known[node]

    def common(self, *nodes: Expr) -> Dimension | None:
        found = [(node, dimension) for node in nodes if (dimension := self.of(node)) is not None]
        for node, dimension in found[1:]:
            if dimension != found[0][1]:
                first = f"{self.shown(found[0][0])} {_described(found[0][1])}"
                raise Mismatch(f"{first}, but {self.shown(node)} {_described(dimension)}")
        return found[0][1] if found else None

    def _with(self, names: Mapping[str, Dimension | None]) -> "_Dimensions":
        return replace(self, of_names={**self.of_names, **names}, known={})

    def _of(self, node: Expr) -> Dimension | None:
        if node.rational == 0 or node.op in ("oo", "order"):
            return None
        if node.op in BINDERS:
            return self._of_binder(node)
        operands = [self.of(arg) for arg in node.args]
        match node.op, node.args:
            case "symbol" | "partial", _:
                return self.of_names.get(node.name, PURE)
            case "quantity", _:
                return unit(node.name).dimension
            case "add", terms:
                return self.common(*terms)
            case "mul", _:
                found: Dimension | None = PURE
                for operand in operands:
                    found = _times(found, operand)
                return found
            case "div", _:
                return _times(operands[0], operands[1] or PURE, -1)
            case "pow", (_, power) if power.rational is not None:
                return _times(PURE, operands[0], power.rational)
            case "pow", (base, _) if operands[0] not in (None, PURE) and operands[1] in (None, PURE):
                divided = "divide it by its unit, as in (d/1[km])^n"
                raise Unsettled(f"the unit of a power of {self.shown(base)} depends on the exponent; {divided}")
            case "diff", (_, _, order):
                if order.integer is None and operands[1] != PURE:
                    raise Unsettled(f"the unit of {self.shown(node)} depends on the order of the derivative")
                return _times(operands[0], operands[1], -(order.integer or 0))
            case "call", _:
                definition = self.definitions[node.name]
                return self._with(dict(zip(definition.parameters, operands, strict=True))).of(definition.body)
            case "sign" | "arg" | "atan2", args:
                self.common(*args)
                return PURE
            case op, _ if op in _KEEP or op in _ROOTS:
                return _times(PURE, operands[0], _ROOTS.get(op, 1))
        return self._of_function(node, operands)

    def _of_function(self, node: Expr, operands: list[Dimension | None]) -> Dimension | None:
        for arg, dimension in zip(node.args, operands, strict=True):
            if dimension is None or dimension == PURE:
                continue
            if node.op in ("log", "log10"):
                raise Unsettled(f"{self.shown(node)} depends on the unit; divide by one, as in log(d/1[km])")
            names = [f"#{index}" for index in range(len(operands))]
            pattern = node.with_args(map(symbol, names))
            if (body := self.written_out(pattern)) is not pattern:
                with suppress(Mismatch):
                    return self._with(dict(zip(names, operands, strict=True))).of(body)
            raise Mismatch(f"{self.shown(node)} needs a pure number, but {self.shown(arg)} {_described(dimension)}")
        return PURE

    def _of_binder(self, node: Expr) -> Dimension | None:
        body, variable, *ends = node.args
        is_index = node.op in ("summation", "product")
        given = self.common(*ends) or (PURE if is_index else self.of_names.get(variable.name))
        for guess in [] if given else self._guesses(body, variable):
            with suppress(Mismatch):
                return self._bound(node, guess)
        return self._bound(node, given or PURE)

    def _guesses(self, body: Expr, variable: Expr) -> list[Dimension]:
        """The dimensions to try for a variable that has none from its ends, such as t in exp(-t/tau) from 0 to oo."""
        found = [PURE]
        for part in walk(body):
            if variable.name not in part.symbols and (dimension := self.of(part)):
                powers = (1, -1, Fraction(1, 2), Fraction(-1, 2))
                found += (tuple(power * exponent for exponent in dimension) for power in powers)
        return list(dict.fromkeys(found))

    def _bound(self, node: Expr, variable: Dimension) -> Dimension | None:
        body = self._with({node.args[1].name: variable}).of(node.args[0])
        if node.op == "product" and body not in (None, PURE):
            raise Unsettled(f"the unit of {self.shown(node)} depends on its number of factors")
        if node.op == "root":
            return variable
        return _times(body, variable) if node.op == "integrate" else body


def uses_units(context: Context, trees: Sequence[Expr]) -> bool:
    return bool(context.declared.units) or any(
        node.op in nodes.UNITS for node in reachable_nodes(trees, context.definitions)
    )


def dimensions(context: Context, point: Point, groups: Sequence[Sequence[Expr]]) -> list[list[Dimension | None]]:
    """For each group of written trees, the dimension that they share, entry by entry. Raises Mismatch."""
    walker = replace(walker_for(context), keep_units=True)
    place, found = Place(point), walker.found
    aligned = [_aligned_entries(walker, group, place) for group in groups]
    declared = {name: unit(text).dimension for name, text in context.declared.units.items()}
    stems = {name: re.split(r"[\[']", name)[0] for name in (*found.domain, *found.arities)}  # E of E[1], r of r'1
    named = declared | {name: declared[stem] for name, stem in stems.items() if stem in declared}
    lengths = [name for name in found.domain if context.roles.get(stems[name], "phi") not in ANGLES]

    def shown(node: Expr) -> str:
        written = found.as_written(node)
        return str(written) if written.depth < _MAX_SHOWN_DEPTH else "one term"

    failures: list[Mismatch | Unsettled] = []
    for length in _dimensions_of_coordinates(context, named):
        known = _Dimensions(named | dict.fromkeys(lengths, length), found.definitions, found.expanded, shown)
        try:
            return [[known.common(*entries) for entries in group] for group in aligned]
        except (Mismatch, Unsettled) as failure:
            failures.append(failure)
    raise next((failure for failure in failures if isinstance(failure, Unsettled)), failures[0])


def _is_user_symbol(tree: Expr) -> bool:
    return tree.op == "symbol" and tree.name.isidentifier()


def _dimensions_of_coordinates(context: Context, named: Mapping[str, Dimension]) -> list[Dimension]:
    """Those to try. Coordinates without a unit may be lengths or pure numbers."""
    given = [named[name] for name, role in context.roles.items() if name in named and role not in ANGLES]
    return given[:1] or [unit("m").dimension, PURE]


def _aligned_entries(walker: Walker, trees: Sequence[Expr], place: Place) -> list[tuple[Expr, ...]]:
    """For each position, the entries that the trees have there."""
    values = [walker.value(tree, place) for tree in trees]
    if len(values) == 2:
        values = list(Operators(place.point, walker.free).alike(*values))
    entries: list[tuple[Expr, ...]] = []
    for tree, value in zip(trees, values, strict=True):
        if isinstance(value, Expr):
            entries.append((value,))
        elif isinstance(value, Array):
            entries.append(value.entries)
            if value.frame and tree.op in (*nodes.NAMED, *nodes.VECTORS):  # a message names it, and not a component
                components = (entry for entry in value.entries if entry.symbols and not _is_user_symbol(entry))
                walker.found.written |= dict.fromkeys(components, tree)
    return list(zip(*entries, strict=True))
