"""The input of a lowering (`Context`), and the symbols and definitions that it adds (`Findings`)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language import nodes
from emproof.verify.language.assumptions import COORDINATE_SPANS, ROLES, Declarations
from emproof.verify.language.definitions import Definition, Definitions, reachable_nodes
from emproof.verify.language.domain import COMPLEX, REAL, Domain, Span
from emproof.verify.language.lowering.arrays import CARTESIAN
from emproof.verify.language.lowering.coordinates import SYSTEMS, Point
from emproof.verify.language.lowering.scalars import Facts, Tools
from emproof.verify.language.tree import Expr, contains, rewrite, substitute, symbol, walk


@dataclass(frozen=True)
class Context:
    domain: Domain
    definitions: Definitions
    declared: Declarations
    tools: Tools
    position: tuple[str, ...]
    """The Cartesian coordinates, in which fields live. If none are declared, names that the user has left free."""
    concrete: Definitions = field(default_factory=dict)
    """Concrete values for undefined functions, components, entries and sizes, by names such as `E[2]` and `N`."""

    @cached_property
    def systems(self) -> Mapping[str, tuple[str, ...]]:
        return {**self.declared.systems, CARTESIAN: self.position}

    @cached_property
    def roles(self) -> Mapping[str, str]:
        """The standard name, such as "theta", of each of the user's coordinates."""
        return {
            name: role for kind, names in self.systems.items() for name, role in zip(names, ROLES[kind], strict=True)
        }

    @cached_property
    def implied_spans(self) -> Domain:
        """The spans of the coordinates before any assumption narrows them."""
        spans = (zip(names, COORDINATE_SPANS[kind], strict=True) for kind, names in self.systems.items())
        return {name: span for pairs in spans for name, span in pairs}

    def point(self, system: str) -> Point:
        return Point(system, tuple(map(symbol, self.systems[system])))

    def system_of(self, name: str, preferred: str) -> str:
        """A system that has this coordinate. Two that share it hold the same things fixed."""
        return next(kind for kind in (preferred, *self.systems) if name in self.systems[kind])

    def names_in(self, trees: Iterable[Expr]) -> set[str]:
        return {node.name for node in reachable_nodes(trees, self.definitions) if node.op in ("symbol", "apply")}

    def simplest_system(self, names: Iterable[str]) -> str:
        """The first system that gives all the coordinates among `names` without a root."""
        homes = {name: kind for kind in reversed(SYSTEMS) for name in self.systems.get(kind, ())}
        return max((homes.get(name, CARTESIAN) for name in names), key=SYSTEMS.index, default=CARTESIAN)

    def moves_with(self, parameter: str, body: Expr) -> bool:
        """Whether a parameter that is named as a coordinate moves the point: if the body has a field or a direction."""
        if parameter not in self.roles:
            return False
        found = reachable_nodes([body], self.definitions)
        directions = {node.args[0].value for node in found if node.op == "hat" and node.args[0].op == "symbol"}
        turning = (names for kind, names in self.systems.items() if kind != CARTESIAN and parameter in names)
        sorts = (self.declared.sorts.get(node.name) for node in found if node.op in ("symbol", "apply"))
        return (
            any(node.op in nodes.NABLA for node in found)
            or any(not directions.isdisjoint(names) for names in turning)
            or any(sort and "field" in sort.kind for sort in sorts)
        )


def context_for(
    trees: Iterable[Expr], domain: Domain, definitions: Definitions, declared: Declarations, tools: Tools
) -> Context:
    taken = {*(node.value for node in reachable_nodes(trees, definitions)), *domain, *definitions, *declared.sorts}
    names = (tuple(f"{name}_{index}" if index else name for name in "xyz") for index in count())
    position = declared.systems.get(CARTESIAN) or next(each for each in names if taken.isdisjoint(each))
    return Context(domain, definitions, declared, tools, position)


@dataclass
class Findings:
    """The symbols and definitions that lowered trees use. A name with a prime is made up, so no user has it."""

    context: Context
    domain: dict[str, Span]
    definitions: dict[str, Definition] = field(default_factory=dict)
    written: dict[Expr, Expr] = field(default_factory=dict)
    """How the user wrote a lowered tree."""
    assumed_real: set[str] = field(default_factory=set)
    arities: dict[str, int] = field(default_factory=dict)
    """The number of arguments of each undefined function, and of each component of a field."""
    real_functions: set[str] = field(default_factory=set)
    _fresh: set[str] = field(default_factory=set)

    def fresh(self, stem: str, span: Span | None = None) -> Expr:
        name = next(name for index in count(1) if (name := f"{stem}'{index}") not in self._fresh)
        self._fresh.add(name)
        self.domain[name] = span or self.domain.get(stem, COMPLEX)
        return symbol(name)

    def as_written(self, tree: Expr) -> Expr:
        """A lowered tree with its parts as the user wrote them, for a message."""
        shown: dict[Expr, Expr] = {}
        for node in walk(tree):
            shown[node] = self.written.get(node) or node.with_args(shown[arg] for arg in node.args)
        return shown[tree]

    def substituted(self, tree: Expr, values: Mapping[str, Expr]) -> Expr:
        """The tree with values for symbols. One with derivatives becomes a definition, so that they are taken first."""
        values = {name: value for name, value in values.items() if name in tree.symbols and value is not symbol(name)}
        if not values or "diff" not in tree.ops:
            return substitute(tree, values)
        name, parameters = f"f'{len(self.definitions)}", tuple(sorted(tree.symbols))
        self.definitions[name] = Definition(parameters, tree)
        return Expr("call", tuple(values.get(parameter, symbol(parameter)) for parameter in parameters), name)

    def expanded(self, tree: Expr) -> Expr:
        return self.context.tools.expand(tree, self.definitions, self.domain)

    def facts(self) -> Facts:
        return self.context.tools.facts(self.domain)

    def facts_about(self, tree: Expr, bound: Domain) -> tuple[Facts, Expr]:
        """The facts of the domain, and the tree expanded for them: each value of an undefined function is a symbol."""
        domain = {**self.domain, **bound}
        tree = self.context.tools.expand(tree, self.definitions, domain)
        if contains(tree, ("partial",)):
            domain |= {
                str(node): REAL for node in walk(tree) if node.op == "partial" and node.name in self.real_functions
            }
            tree = rewrite(tree, lambda node: symbol(str(node)) if node.op == "partial" else node)
        return self.context.tools.facts(domain), tree

    def require_real(self, tree: Expr, bound: Domain, need: str) -> None:
        """Raise unless the tree is real. If need be, its undeclared symbols are assumed to be real."""
        if tree.rational is not None or self.is_real(tree, bound):
            return
        undeclared = tree.symbols.difference(self.domain, bound)
        self.assumed_real |= undeclared
        self.domain.update(dict.fromkeys(undeclared, REAL))
        if not self.is_real(tree, bound):
            error = InputError if tree.op == "symbol" or not tree.symbols else Unsettled
            raise error(f"{need}, but {self.as_written(tree)} is not shown to be real")

    def is_real(self, tree: Expr, bound: Domain) -> bool:
        facts, plain = self.facts_about(tree, bound)
        return facts.span(plain).real or facts.is_real(plain)
