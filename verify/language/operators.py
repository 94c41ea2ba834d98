"""Refuses a call such as `D(x^2)` of `D(u) = diff(u, x)`, whose value depends on whether u is a number or a formula.

A definition is a function of numbers, which makes that 0. Its author more likely meant an operator, and 2*x.
The variable of an integral, a sum or a limit is bound, so a call has only one reading there.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from emproof.verify.errors import InputError
from emproof.verify.language import nodes
from emproof.verify.language.assumptions import Declarations
from emproof.verify.language.definitions import MAX_CHAIN, Definitions, free_symbols, reachable_nodes
from emproof.verify.language.tree import BINDERS, Expr, walk

_LINEAR = frozenset({"add", "mul", "neg", "list", "matrix", "dot", "cross", "diff", *BINDERS, *nodes.NABLA})
_NO_NUMBERS = frozenset({"list", "apply", *nodes.VECTORS, *nodes.MATRICES})


@dataclass(frozen=True)
class _Differentiated:
    """The free symbol `name` stands under a derivative in `variable`."""

    name: str
    variable: str
    is_nonlinear: bool
    """Whether the two meet inside a function, a power or a divisor, as k and x do in exp(I*k*x)."""


def refuse_operator_calls(trees: Iterable[Expr], definitions: Definitions, declared: Declarations) -> None:
    """Raise InputError if a definition differentiates in a symbol on which one of its arguments depends."""
    used = reachable_nodes(trees, definitions) if definitions else []
    if any(node.op == "diff" for node in used):
        search = _Search(definitions, declared)
        for call in (node for node in used if node.op == "call"):
            search.check(call)


@dataclass
class _Search:
    definitions: Definitions
    declared: Declarations
    _of_name: dict[str, set[_Differentiated]] = field(default_factory=dict)
    _depth: int = 0

    def free(self, *trees: Expr) -> frozenset[str]:
        return free_symbols(Expr("list", trees), self.definitions)

    def check(self, call: Expr) -> None:
        given = self._arguments(call)
        for each in sorted(self._differentiated_in(call.name), key=str):
            if each.name in given and (variable := self._ambiguous_variable(each, given)):
                raise InputError(
                    f"{call} is ambiguous: {call.name} differentiates in {variable}, which may or may not act "
                    f"on the argument {given[each.name]}. To let it act, define {each.name} = {given[each.name]} "
                    f"and drop that parameter; otherwise give the variable of {call.name} another name"
                )

    def _arguments(self, node: Expr) -> dict[str, Expr]:
        return dict(zip(self.definitions[node.name].parameters, node.args, strict=False))

    def _ambiguous_variable(self, each: _Differentiated, given: dict[str, Expr]) -> str:
        """The variable, if the argument depends on it and the call has two readings. Otherwise an empty text."""
        argument, variable = given[each.name], each.variable
        if variable in given:
            is_clear = each.is_nonlinear or given[variable].op != "symbol"  # a partial derivative at a point
            variable = str(given[variable])
        else:  # the lowering lets a derivative act on a vector, a matrix or an undefined function
            parts = reachable_nodes([argument], self.definitions)
            is_clear = any(part.op in _NO_NUMBERS or part.value in self.declared.sorts for part in parts)
        return variable if not is_clear and self._depends_on(argument, variable) else ""

    def _depends_on(self, tree: Expr, variable: str) -> bool:
        """A field depends on every coordinate, and so does a coordinate of another system."""
        names = self.free(tree) | {
            part.name for part in reachable_nodes([tree], self.definitions) if part.op == "apply"
        }
        own = {name for system in self.declared.systems.values() if variable in system for name in system}
        fields = {name for name, sort in self.declared.sorts.items() if "field" in sort.kind}
        return variable in names or bool(own and names & (fields | (self.declared.coordinates - own)))

    def _differentiated_in(self, name: str) -> set[_Differentiated]:
        # A circle, or a chain that is too long, is refused where the definitions are written out.
        if name not in self._of_name and self._depth <= MAX_CHAIN:
            found = self._of_name[name] = set()
            self._depth += 1
            for node in walk(self.definitions[name].body):
                if node.op == "diff":
                    found.update(self._under(node))
                elif node.op in ("symbol", "call") and node.name in self.definitions:
                    found.update(self._passed_on(node, self._differentiated_in(node.name)))
            self._depth -= 1
        return self._of_name.get(name, set())

    def _under(self, node: Expr) -> Iterator[_Differentiated]:
        """The symbols under a derivative. One that is also in its order can only be a number."""
        body, variable, order = node.args
        parts = (part for part in reachable_nodes([body], self.definitions) if part.args and part.op not in _LINEAR)
        inside = (self.free(*part.args[part.op == "div" :]) for part in parts)
        is_nonlinear = {name for names in inside if variable.name in names for name in names}
        for name in self.free(body) - self.free(variable, order):
            yield _Differentiated(name, variable.name, name in is_nonlinear)

    def _passed_on(self, node: Expr, found: set[_Differentiated]) -> Iterator[_Differentiated]:
        """What a definition differentiates, in the symbols of the place where it is used."""
        given = self._arguments(node)
        for each in list(found):
            variable = str(given.get(each.variable, each.variable))
            for name in self.free(given[each.name]) if each.name in given else [each.name]:
                if name != variable:
                    yield replace(each, name=name, variable=variable)
