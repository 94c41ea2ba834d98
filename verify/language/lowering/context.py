"""What a lowering is given, and what it gathers on its way."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language import nodes
from emproof.verify.language.assumptions import COORDINATE_SPANS, ROLES, Declarations
from emproof.verify.language.definitions import Definition, Definitions, reached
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
    """What stands for an undefined function, a component, an entry or a size, by names such as `E[2]` and `N`."""

    @cached_property
    def systems(self) -> Mapping[str, tuple[str, ...]]:
        return {**self.declared.systems, CARTESIAN: self.position}

    @cached_property
    def roles(self) -> Mapping[str, str]:
        return {
            name: role for kind, names in self.systems.items() for name, role in zip(names, ROLES[kind], strict=True)
        }

    @cached_property
    def implied_spans(self) -> Domain:
        """Those of the coordinates before any assumption narrows them."""
        spans = (zip(names, COORDINATE_SPANS[kind], strict=True) for kind, names in self.systems.items())
        return {name: span for pairs in spans for name, span in pairs}

    def point(self, system: str) -> Point:
        return Point(system, tuple(map(symbol, self.systems[system])))

    def home(self, name: str, preferred: str) -> str:
        """A system that has this coordinate. Two that share it hold the same things fixed."""
        return next(kind for kind in (preferred, *self.systems) if name in self.systems[kind])

    def names_in(self, trees: Iterable[Expr]) -> set[str]:
        return {node.name for node in reached(trees, self.definitions) if node.op in ("symbol", "apply")}

    def plainest_system(self, names: Iterable[str]) -> str:
        """The first that gives all the coordinates among `names` without a root."""
        homes = {name: kind for kind in reversed(SYSTEMS) for name in self.systems.get(kind, ())}
        return max((homes.get(name, CARTESIAN) for name in names), key=SYSTEMS.index, default=CARTESIAN)

    def moves_with(self, parameter: str, body: Expr) -> bool:
        """Whether a parameter that is named as a coordinate moves the point: if the body has a field or a direction."""
        if parameter not in self.roles:
            return False
        found = reached([body], self.definitions)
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
    taken = {*(node.value for node in reached(trees, definitions)), *domain, *definitions, *declared.sorts}
    names = (tuple(name + "_" * bool(index) + str(index or "") for name in "xyz") for index in count())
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
    """Of the undefined functions, and of the components of fields."""
    real_functions: set[str] = field(default_factory=set)
    _fresh: set[str] = field(default_factory=set)

    def fresh(self, stem: str, span: Span | None = None) -> Expr:
        name = next(name for index in count(1) if (name := f"{stem}'{index}") not in self._fresh)
        self._fresh.add(name)
        self.domain[name] = span or self.domain.get(stem, COMPLEX)
        return symbol(name)

    def at(self, tree: Expr, values: Mapping[str, Expr]) -> Expr:
        """The tree with values for symbols. Its derivatives are taken first, which a definition's call ensures."""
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

    def about(self, tree: Expr, bound: Domain) -> tuple[Facts, Expr]:
        """The tree in a form that algebra takes, with a symbol for each value of an undefined function."""
        domain = {**self.domain, **bound}
        tree = self.context.tools.expand(tree, self.definitions, domain)
        if contains(tree, ("partial",)):
            domain |= {
                str(node): REAL for node in walk(tree) if node.op == "partial" and node.name in self.real_functions
            }
            tree = rewrite(tree, lambda node: symbol(str(node)) if node.op == "partial" else node)
        return self.context.tools.facts(domain), tree

    def require_real(self, tree: Expr, bound: Domain, need: str) -> None:
        """Symbols without an assumption become real, if that is what it takes."""
        if tree.rational is not None or self.is_real(tree, bound):
            return
        undeclared = tree.symbols.difference(self.domain, bound)
        self.assumed_real |= undeclared
        self.domain.update(dict.fromkeys(undeclared, REAL))
        if not self.is_real(tree, bound):
            error = InputError if tree.op == "symbol" or not tree.symbols else Unsettled
            raise error(f"{need}, but {self.written.get(tree, tree)} is not shown to be real")

    def is_real(self, tree: Expr, bound: Domain) -> bool:
        facts, plain = self.about(tree, bound)
        return facts.span(plain).real or facts.is_real(plain)
