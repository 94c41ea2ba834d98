"""Undefined functions as symbols, one for each derivative at each argument, and equations on them as rules.

What holds for all values of those symbols holds for every smooth function. The converse is false, so no witness
comes from here. An equation holds for all values of its variables: it is differentiated in them, taken at the
arguments that the statement has, and solved for one symbol wherever the coefficient is shown not to vanish.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product

from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import COMPLEX, REAL
from emproof.verify.language.lowering.cases import SIGNS
from emproof.verify.language.lowering.context import Findings
from emproof.verify.language.lowering.scalars import is_smooth, is_smooth_in
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import BINDERS, ZERO, Expr, contains, rewrite, substitute, symbol, walk

_MAX_EQUATIONS = 2000
_NOT_SMOOTH = ("abs", "sign", "floor", "arg", "atan2")


def applications(*trees: Expr) -> list[Expr]:
    """The nodes that apply an undefined function, or one of its derivatives, to arguments."""
    return [node for node in walk(*trees) if node.op == "partial"]


def arguments(application: Expr) -> tuple[Expr, ...]:
    return application.args[: len(application.args) // 2]


def orders(application: Expr) -> list[int]:
    return [order.integer or 0 for order in application.args[len(application.args) // 2 :]]


def _order(trees: Iterable[Expr]) -> int:
    return max((sum(orders(node)) for node in applications(*trees)), default=0)


@dataclass
class Laws:
    found: Findings
    here: dict[str, Expr]
    """The Cartesian position in the statement's own coordinates."""
    hypotheses: Sequence[Statement]
    """The other hypotheses, which may bound a variable or keep a coefficient from zero."""
    meanings: dict[str, Expr] = field(default_factory=dict)
    """The application that each symbol stands for."""
    solved: dict[str, Expr] = field(default_factory=dict)
    """The value of each symbol that an equation was solved for."""
    unsolved: list[Expr] = field(default_factory=list)
    _symbols: dict[Expr, Expr] = field(default_factory=dict)
    _taken_in: set[Expr] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.facts, self.tools = self.found.facts(), self.found.context.tools
        strict = (link for link in self.hypotheses if link.relation in ("<", ">", "!="))
        self.nonzero = [self.plain(self.found.expanded(link.left - link.right)) for link in strict]

    def plain(self, tree: Expr) -> Expr:
        """The tree with a symbol for each application, and with the solved symbols replaced by their values."""
        return substitute(self.opaque(tree), self.solved)

    def opaque(self, tree: Expr) -> Expr:
        """The tree with a symbol for each application."""
        return rewrite(tree, lambda node: self._symbol(node) if node.op == "partial" else node)

    def _symbol(self, node: Expr) -> Expr:
        if node not in self._symbols:
            normal = node.with_args(arg if not arg.args else self.facts.simplify(arg) for arg in node.args)
            if normal not in self._symbols:
                name = str(node).replace(f"({', '.join(self.found.context.position)})", "")
                name += "'" * sum(other.rstrip("'") == name for other in self.meanings)
                self.found.domain[name] = REAL if node.name in self.found.real_functions else COMPLEX
                self.meanings[name], self._symbols[normal] = normal, symbol(name)
            self._symbols[node] = self._symbols[normal]
        return self._symbols[node]

    def take_in(self, laws: Sequence[Expr], goals: Sequence[Expr], further: int) -> None:
        """Solve the equations `law = 0`, and their derivatives up to `further` orders past that of the goals."""
        laws = [law for law in laws if not contains(law, BINDERS)]
        wanted = applications(*goals)
        for _ in range(2 if further else 1):
            instances = [each for law in laws for each in self._instances(law, wanted, _order(goals) + further)]
            wanted = applications(*goals, *instances)
        if len(instances) > _MAX_EQUATIONS:
            raise Unsettled(f"the hypotheses give more than {_MAX_EQUATIONS} equations")
        waiting, self.unsolved = self.unsolved, []
        for equation in [*(each for each in dict.fromkeys(instances) if each not in self._taken_in), *waiting]:
            self._taken_in.add(equation)
            written = self.plain(equation)
            simplified = self.facts.simplify(written)
            # Beside a conjugate, simplifying splits each unknown into two parts, for which nothing can be solved.
            if simplified.rational != 0 and not (self._solve(simplified) or self._solve(written)):
                self.unsolved.append(simplified)

    def variables(self, law: Expr) -> list[str]:
        """The symbols for whose every value a law holds: each that is alone in an argument, and the coordinates."""
        inner = [arg.symbols for node in applications(law) for arg in arguments(node)]
        names = {name for symbols in inner for name in symbols if len(symbols) == 1 or name in self.found.context.roles}
        return sorted(names)

    def _instances(self, law: Expr, wanted: list[Expr], order: int) -> Iterator[Expr]:
        """The law and its derivatives up to `order`, at its own arguments and at those that are `wanted`."""
        variables = self.variables(law)
        moving = [name for name in variables if self._has_room(name)] if not contains(law, _NOT_SMOOTH) else []
        level = [(law, 0)]
        consequences = [law]
        for _ in range(order - _order([law])):
            level = [
                (self.tools.differentiate(tree, moving[at], True), at)
                for tree, start in level
                for at in range(start, len(moving))
            ]
            consequences += (tree for tree, _ in level)
        for values in self._matches(law, variables, wanted):
            yield from (substitute(tree, values) for tree in consequences)

    def _bounds(self, name: str) -> list[Statement]:
        """The hypotheses that restrict a symbol, and hold no undefined function."""
        plain = (link for link in self.hypotheses if "partial" not in link.left.ops | link.right.ops)
        return [link for link in plain if name in link.left.symbols | link.right.symbols]

    @property
    def _base(self) -> frozenset[str]:
        """The statement's own coordinates, in terms of which the domain of every other is given."""
        return frozenset().union(*(value.symbols for value in self.here.values()))

    def _is_all_space(self) -> bool:
        implied = self.found.context.implied_spans
        return not any(self._bounds(name) or self.found.domain[name] != implied[name] for name in self._base)

    def _has_room(self, name: str) -> bool:
        """Whether the variable can move from every point of the domain, so that an equation has a derivative in it."""
        if name in self.here and name not in self._base:
            return all(map(self._has_room, self._base))
        span = self.found.domain.get(name, COMPLEX)
        lows, highs = [span.low], [span.high]
        for link in self._bounds(name):
            if link.relation in ("<=", ">=") and symbol(name) in (link.left, link.right):
                other = link.right if link.left is symbol(name) else link.left
                larger = link.left if link.relation == ">=" else link.right
                (highs if larger is other else lows).append(other)
                if name in other.symbols:
                    return False
            elif link.relation not in ("<", ">", "!=") or contains(link.left - link.right, _NOT_SMOOTH[1:]):
                return False
        gaps = (self.found.expanded(high - low) for low, high in product(lows, highs) if low and high)
        return not span.integer and all(self.facts.signs(gap) == SIGNS[">"] for gap in gaps)

    def _matches(self, law: Expr, variables: list[str], wanted: list[Expr]) -> list[dict[str, Expr]]:
        """Values of its variables, inside their domain, at which the law speaks of a wanted application."""
        found: dict[str, dict[str, Expr]] = {"": {}}
        own = dict.fromkeys((node.name, arguments(node)) for node in applications(law))
        others = dict.fromkeys((node.name, arguments(node)) for node in wanted)
        for (name, pattern), (other, given) in product(own, others):
            if name == other and pattern != given:
                pairs = (self._solved_for(old, new, variables) for old, new in zip(pattern, given, strict=True))
                values = dict(pair for pair in pairs if pair)
                moved = {key: value for key, value in values.items() if not self._is_here(key, values)}
                if all(is_smooth_in(law, key) and self._is_in_domain(key, value) for key, value in moved.items()):
                    found.setdefault(str(values) if values else "", values)
        return list(found.values())

    def _is_here(self, name: str, values: dict[str, Expr]) -> bool:
        """Whether this is a Cartesian coordinate, and all three name the statement's own point."""
        return name in self.here and all(values.get(key, symbol(key)) is value for key, value in self.here.items())

    def _solved_for(self, pattern: Expr, given: Expr, variables: list[str]) -> tuple[str, Expr] | None:
        """The variable and its value that make `pattern` equal to `given`, if it is linear in that one variable."""
        names = pattern.symbols.intersection(variables)
        if len(names) != 1 or pattern is given or contains(given, ("partial",)):
            return None
        (name,) = names
        if pattern.op == "symbol":
            return name, given
        slope = self.tools.differentiate(pattern, name, True).rational if is_smooth(pattern) else None
        return (name, self.facts.simplify((given - substitute(pattern, {name: ZERO})) / slope)) if slope else None

    def _is_in_domain(self, name: str, value: Expr) -> bool:
        """Whether the variable is shown to be allowed this value."""
        span, has = self.found.domain.get(name, COMPLEX), self.facts.span(value)
        if name in self.here and self._base != self.here.keys() and not self._is_all_space():
            return False
        if self._bounds(name) or (span.integer and not has.integer) or not has.real:
            return False
        ends = ((span.low, span.low_open, 1), (span.high, span.high_open, -1))
        signs = ((self.facts.signs(side * (value - end)), is_open) for end, is_open, side in ends if end is not None)
        return all(found is not None and found <= ({1} if is_open else {0, 1}) for found, is_open in signs)

    def _solve(self, equation: Expr) -> bool:
        """Solve it for the highest derivative in which it is linear, and say whether there was one."""
        unknowns = sorted(
            equation.symbols.intersection(self.meanings), key=lambda name: (-sum(orders(self.meanings[name])), name)
        )
        for name in unknowns:
            with suppress(Unsettled):
                slope = self.facts.simplify(self.tools.differentiate(equation, name, False))
                if name in slope.symbols or not self._is_nonzero(slope):
                    continue
                rest = substitute(equation, {name: ZERO})
                if self.facts.is_zero(equation - slope * symbol(name) - rest):
                    self._put(name, self.facts.simplify(-rest / slope))
                    return True
        return False

    def _is_nonzero(self, slope: Expr) -> bool:
        known = (substitute(value, self.solved) for value in self.nonzero)
        return self.facts.is_nonzero(slope) or any(self.facts.simplify(slope / value).rational for value in known)

    def _put(self, name: str, value: Expr) -> None:
        for other, known in self.solved.items():
            if name in known.symbols:
                self.solved[other] = self.facts.simplify(substitute(known, {name: value}))
        self.solved[name] = value
