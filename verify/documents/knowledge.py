"""What is defined and assumed at one place of a document, and the part of it that a formula needs."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from emproof.verify.claims import Setting
from emproof.verify.claims.records import declared_names
from emproof.verify.claims.solving import membership
from emproof.verify.documents.records import Caveat
from emproof.verify.errors import InputError
from emproof.verify.expressions import checked_spans
from emproof.verify.functions.table import VOCABULARY
from emproof.verify.functions.typeset import SIGNS
from emproof.verify.language import nodes
from emproof.verify.language.assumptions import COORDINATE_SPANS, Declarations, declaring, read_assumptions
from emproof.verify.language.definitions import (
    MAX_CHAIN,
    Definition,
    free_symbols,
    reachable_nodes,
    read_definitions,
    split_definitions,
)
from emproof.verify.language.domain import Span
from emproof.verify.language.latex.chains import statement_text
from emproof.verify.language.latex.context import Context
from emproof.verify.language.latex.spelling import Spellings
from emproof.verify.language.parser import read_name
from emproof.verify.language.printer import to_text
from emproof.verify.language.statement import Statement, Tends
from emproof.verify.language.tree import INFINITY, ZERO, Expr, symbol
from emproof.verify.language.vocabulary import Vocabulary

_NAMED = ("symbol", "call", "apply")


def plain(tree: Expr) -> str:
    """The tree in the plain language. In a document, I and E are never the constants."""
    return to_text(tree, ("I", "E"))


def head_text(name: str, parameters: Sequence[str]) -> str:
    return f"{name}({', '.join(parameters)})" if parameters else name


def is_head(tree: Expr) -> bool:
    """Whether it has the form of a left side that defines a name: `k` or `f(x, y)`."""
    return tree.op == "symbol" or (tree.op == "call" and all(arg.op == "symbol" for arg in tree.args))


@dataclass(frozen=True)
class Declared:
    """What one comment says of one name, or of three coordinates."""

    text: str
    ends: tuple[Expr, ...] = ()
    """The trees of the hypotheses that a span such as `(0, l)` brings."""


@dataclass
class Knowledge:
    spellings: Spellings
    families: frozenset[str]
    """The families of special functions that the prose mentions."""
    definitions: dict[str, Definition] = field(default_factory=dict)
    declarations: dict[str, Declared] = field(default_factory=dict)
    """By name, or by the kind of the coordinates."""
    hypotheses: list[Statement] = field(default_factory=list)
    indexed: dict[str, tuple[str, int]] = field(default_factory=dict)
    """For a letter that is defined with indices, the name of its function and the number of indices."""
    caveats: dict[str, tuple[Caveat, ...]] = field(default_factory=dict)
    """What a formula inherits by using a name."""
    _operand_counts: dict[str, int] = field(default_factory=dict)
    _depths: dict[str, int] = field(default_factory=dict)
    """The length of the chain of definitions that each name ends."""
    _vocabulary: Vocabulary = VOCABULARY
    _declared: Declarations = field(default_factory=Declarations)

    @property
    def context(self) -> Context:
        vocabulary = replace(self._vocabulary, defined=self._operand_counts)
        return Context(vocabulary, SIGNS, self._declared, self.definitions, self.spellings, self.indexed, self.families)

    @property
    def coordinates(self) -> set[str]:
        return {name for names in self._declared.systems.values() for name in names}

    def _for_comments(self, vocabulary: Vocabulary) -> Vocabulary:
        """Where the formulas have a symbol I or E, so have the comments."""
        symbols = vocabulary.symbols | ({"I", "E"} & self.spellings.alone)
        return replace(vocabulary, symbols=symbols, defined=self._operand_counts)

    def names(self, trees: Iterable[Expr]) -> set[str]:
        """The names that the trees use, directly or through definitions."""
        return {node.name for node in reachable_nodes(trees, self.definitions) if node.op in _NAMED}

    def free(self, *trees: Expr) -> frozenset[str]:
        return free_symbols(Expr("list", trees), self.definitions)

    def is_given(self, name: str) -> bool:
        return any(link.relation == "=" and name in self.names(link.trees) for link in self.hypotheses)

    def define(self, name: str, definition: Definition, caveats: Iterable[Caveat] = ()) -> None:
        used = self.names([definition.body]).difference(definition.parameters)
        if name in used:
            raise InputError(f"{name} would be defined by itself")
        if (depth := 1 + max((self._depths.get(each, 0) for each in used), default=0)) > MAX_CHAIN // 2:
            raise InputError(f"{name} would end a chain past the limit of {MAX_CHAIN // 2} definitions")
        self.definitions[name], self._operand_counts[name] = definition, len(definition.parameters)
        self.caveats[name], self._depths[name] = tuple(caveats), depth
        if declared := self.declarations.pop(name, None):
            is_number = not (definition.parameters or name in self._declared.sorts or name in self._declared.units)
            self._redeclare()
            if is_number:
                with suppress(InputError):  # no hypothesis says that it is whole
                    self.assume(declared.text)

    def let(self, text: str) -> None:
        vocabulary = self._for_comments(self._vocabulary)
        for name, definition in read_definitions(split_definitions([text]), self.definitions, vocabulary).items():
            if self.definitions.get(name) != definition:
                if name in self.coordinates:
                    raise InputError(f"{name} is a coordinate; forget it first")
                self._undefine(name)
                self.define(name, definition)

    def _undefine(self, name: str) -> None:
        for table in (self.definitions, self._operand_counts, self.caveats, self._depths):
            table.pop(name, None)
        self.indexed = {stem: member for stem, member in self.indexed.items() if member[0] != name}

    def forget(self, text: str) -> str:
        """Drops the definition of a name and all that is assumed of it. Returns the name, spelled out."""
        name = read_name(text, VOCABULARY)
        self._undefine(name)
        systems = [kind for kind, names in self._declared.systems.items() if name in names]
        self.declarations = {key: each for key, each in self.declarations.items() if key not in (name, *systems)}
        self.hypotheses = [link for link in self.hypotheses if name not in link.left.symbols | link.right.symbols]
        self._redeclare()
        return name

    def assume(self, text: str) -> None:
        """What it says of a name replaces what was said before. A range of a defined name becomes a hypothesis."""
        own = declaring([text], VOCABULARY)
        vocabulary = own if ":" in text else self._vocabulary
        found = read_assumptions(
            [text], self._for_comments(replace(vocabulary, symbols=self._vocabulary.symbols | own.symbols))
        )
        checked_spans(found.domain)
        if ":" not in text:
            self.hypotheses += found.hypotheses
            return
        ends = tuple(tree for link in found.hypotheses for tree in link.trees)
        for name in sorted(own.symbols):
            if name in self.definitions and not found.declared:
                self.hypotheses += [*_bounds(name, found.domain[name]), *found.hypotheses]
                continue
            self._undefine(name)
            if not found.declared.systems:
                self.declarations[name] = Declared(f"{name}:{text.partition(':')[2]}", ends)
        self.declarations |= dict.fromkeys(found.declared.systems, Declared(text))
        self._redeclare()

    def assume_of_new(self, spans: Iterable[str]) -> None:
        """Assumes what the document says in passing, but only of names that no comment or definition has taken."""
        for span in spans:
            with suppress(InputError):
                if not any(map(self.context.is_taken, declared_names([span]))):
                    self.assume(span)

    def _redeclare(self) -> None:
        texts = [each.text for each in self.declarations.values()]
        self._vocabulary = declaring(texts, VOCABULARY)
        self._declared = read_assumptions(texts, self._for_comments(self._vocabulary)).declared

    def setting(
        self, statements: Iterable[Statement], spans: Sequence[str] = (), conditions: Sequence[Statement] = ()
    ) -> tuple[Setting, tuple[str, ...]]:
        """The setting with just what the statements need, and those of its assumptions that are defaults.

        `spans` and `conditions` hold for these statements alone.
        """
        statements = list(statements)
        trees = [tree for link in (*statements, *conditions) for tree in link.trees]
        hypotheses = self._relevant(trees, list(conditions))
        names, local = self.names(trees), declaring(spans, VOCABULARY).symbols
        nodes_used = reachable_nodes(trees, self.definitions)
        has_nabla = any(node.op in nodes.NABLA for node in nodes_used)
        is_spatial = has_nabla or names & (self.coordinates | self._vocabulary.fields)
        keys = [*sorted(names - local), *(COORDINATE_SPANS if is_spatial else ())]
        stated = [self.declarations[key].text for key in keys if key in self.declarations]
        known = {*self.declarations, *self.coordinates, *local, *self.definitions}
        defaults = _defaults(self.free(*trees) - known, known, nodes_used, statements, hypotheses)
        let = tuple(
            (head_text(name, self.definitions[name].parameters), plain(self.definitions[name].body))
            for name in sorted(names & self.definitions.keys(), key=lambda name: (self._depths[name], name))
        )
        return Setting((*stated, *spans, *defaults, *map(statement_text, hypotheses)), let), defaults

    def _relevant(self, trees: list[Expr], chosen: list[Statement]) -> list[Statement]:
        """The hypotheses that share a symbol with the trees, or with another of them. Appends to both lists."""
        waiting, count = list(self.hypotheses), -1
        while count != len(trees):
            count, free = len(trees), self._variables(trees)
            ends = (end for name in free & self.declarations.keys() for end in self.declarations[name].ends)
            trees += sorted(set(ends).difference(trees), key=str)
            for link in [link for link in waiting if not free.isdisjoint(self._variables(link.trees))]:
                waiting.remove(link)
                chosen.append(link)
                trees += link.trees
        return chosen

    def _variables(self, trees: Sequence[Expr]) -> frozenset[str]:
        return self.free(*trees) | {
            node.name for node in reachable_nodes(trees, self.definitions) if node.op == "apply"
        }


def _bounds(name: str, span: Span) -> list[Statement]:
    if span.integer:
        raise InputError(f"{name} is defined, so it cannot be assumed whole; forget it first")
    conditions = membership(name, span)
    return [each for each in conditions if each.relation != "="] or conditions  # a bound implies that it is real


def _defaults(
    free: Iterable[str], known: set[str], used: list[Expr], statements: list[Statement], hypotheses: list[Statement]
) -> tuple[str, ...]:
    """A symbol is positive, unless it counts terms, is conjugated, or is taken to zero or below."""
    conjugated = {node.args[0] for node in used if node.op in ("conjugate", "re", "im", "arg")}
    spans = {name: "complex" if symbol(name) in conjugated else "positive" for name in free}
    limits = [node.args[1:] for node in used if node.op == "limit"]
    limits += [(link.clause.variable, link.clause.point) for link in statements if isinstance(link.clause, Tends)]
    for variable, point in limits:
        if variable.name not in known:
            is_negative = point.op == "neg" or spans.get(variable.name) == "real"
            spans[variable.name] = "real" if is_negative else "positive"
    counts = [end for node in used if node.op in ("summation", "product") for end in node.args[2:]]
    counts += [node.args[2] for node in used if node.op == "diff"]
    spans |= {name: "natural" for end in counts if end is not INFINITY for name in end.symbols if name in spans}
    for link in hypotheses:
        for side, other, sign in ((link.left, link.right, "<"), (link.right, link.left, ">")):
            reaches_down = other.op == "neg" or (other is ZERO and ("=" in link.relation or sign in link.relation))
            if side.op == "symbol" and spans.get(side.name) == "positive" and reaches_down:
                spans[side.name] = "real"
    groups = {span: sorted(name for name in spans if spans[name] == span) for span in sorted(set(spans.values()))}
    return tuple(f"{', '.join(names)}: {span}" for span, names in groups.items())
