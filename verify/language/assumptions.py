"""What `--where` says: the span, sort or unit of a name, a system of coordinates, or a hypothesis."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from emproof.verify.errors import InputError, did_you_mean
from emproof.verify.language import nodes
from emproof.verify.language.definitions import Definitions, free_symbols, reachable_nodes
from emproof.verify.language.domain import COMPLEX, POSITIVE, REAL, WORDS, Domain, Span, intersect, interval
from emproof.verify.language.parser import read_hypotheses, read_name, read_pair
from emproof.verify.language.refusals import errors_in
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import INFINITY, ONE, PI, ZERO, Expr, contains, symbol
from emproof.verify.language.vocabulary import Vocabulary

COORDINATE_SPANS = {
    "cartesian": (REAL, REAL, REAL),
    "cylindrical": (POSITIVE, REAL, REAL),
    "spherical": (POSITIVE, Span(low=ZERO, high=PI), REAL),
}
ROLES = {"cartesian": ("x", "y", "z"), "cylindrical": ("rho", "phi", "z"), "spherical": ("r", "theta", "phi")}
ANGLES = ("theta", "phi")
_ANGLE_UNITS = ("deg", "degree", "degrees", "rad", "radian", "radians")  # beside these, a plain number is in radians
_SORT_WORDS = ("function", "vector", "field", "matrix")
_SORTS = ("function", "vector", "field", "vector field", "matrix")
_DECLARATION = re.compile(r"([^\[(]*?)\s*(?:([\[(])(.*)([\])]))?\s*", re.DOTALL)
_UNIT = re.compile(r"(.*?)\bin\s+(.+?)\s*", re.DOTALL)


@dataclass(frozen=True)
class Sort:
    """What a name is declared to be, if it is not a number."""

    kind: str
    """One of "function", "vector", "field", "vector field" and "matrix"."""
    real: bool = False
    shape: tuple[Expr, ...] = ()
    """The rows and columns of a matrix."""

    def __str__(self) -> str:
        kind = f"real {self.kind}" if self.real else self.kind
        return f"{kind}({self.shape[0]}, {self.shape[1]})" if self.shape else kind


@dataclass(frozen=True)
class Declarations:
    """All that is assumed of names, beyond their spans. It is false if there is nothing."""

    sorts: Mapping[str, Sort] = field(default_factory=dict)
    systems: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The three coordinates, by "cartesian", "cylindrical" or "spherical"."""
    units: Mapping[str, str] = field(default_factory=dict)
    """The text of the unit in which a name's span, and its value at a witness, are given."""

    def __bool__(self) -> bool:
        return bool(self.sorts or self.systems or self.units)

    @property
    def coordinates(self) -> set[str]:
        return {name for names in self.systems.values() for name in names}


@dataclass(frozen=True)
class Assumptions:
    domain: Domain = field(default_factory=dict)
    """The span of each number, coordinates and sizes included. An end that is not constant is a hypothesis."""
    hypotheses: tuple[Statement, ...] = ()
    declared: Declarations = field(default_factory=Declarations)
    assumed_real: tuple[str, ...] = ()
    """The undeclared symbols that are taken as real, since they occur in an inequality."""


@dataclass(frozen=True)
class _Line:
    """An assumption with a colon, in its parts."""

    text: str
    names: tuple[str, ...]
    words: tuple[str, ...]
    brackets: str
    inside: str
    unit: str

    @property
    def sort(self) -> str:
        return " ".join(word for word in self.words if word in _SORT_WORDS)


def _lines(texts: Iterable[str], vocabulary: Vocabulary) -> list[_Line]:
    plain = replace(vocabulary, defined={}, undefined=frozenset())
    return [_line(text, plain) for text in texts if ":" in text]


def _line(text: str, vocabulary: Vocabulary) -> _Line:
    names, _, rest = text.partition(":")
    rest, unit = with_unit.groups() if (with_unit := _UNIT.fullmatch(rest)) else (rest, "")
    if unit[:1] in ("[", "(") and "," in unit:  # x: real in [0, 1]
        rest, unit = rest + unit, ""
    match = _DECLARATION.fullmatch(rest)
    with errors_in(f"the assumption {text!r}"):
        if not match or not (match[1].strip() or match[2] or unit):
            raise InputError("write it as in 'x: positive' or 'x: [0, pi)'")
        words = tuple(map(_word, match[1].replace(",", " ").split()))
        spelled = tuple(read_name(name, vocabulary) for name in names.split(","))
    return _Line(text, spelled, words, (match[2] or "") + (match[4] or ""), match[3] or "", unit.strip("[]"))


def _word(word: str) -> str:
    known = [*WORDS, *_SORT_WORDS, *COORDINATE_SPANS]
    if (plain := word.lower().replace("-", "")) not in known:
        raise InputError(f"{word} is none of {', '.join(known)} or an interval{did_you_mean(word, known)}")
    return plain


def declaring(texts: Iterable[str], vocabulary: Vocabulary) -> Vocabulary:
    """The vocabulary with the names that the assumptions declare, which every other text is then read with."""
    lines = _lines(texts, vocabulary)

    def named(*words: str) -> frozenset[str]:
        return frozenset(name for line in lines if not set(words).isdisjoint(line.words) for name in line.names)

    return replace(
        vocabulary,
        symbols=frozenset(name for line in lines for name in line.names),
        whole=named("integer", "natural"),
        undefined=named("function"),
        fields=named("field"),
    )


def overriding(shared: Iterable[str], own: Sequence[str], vocabulary: Vocabulary) -> tuple[str, ...]:
    """Both sets of assumptions, where what `own` says of a name replaces what `shared` says of it.

    Hypotheses, and coordinates of a kind that `own` does not declare, always stay.
    """
    lines = _lines(own, vocabulary)
    names, words = {name for line in lines for name in line.names}, {word for line in lines for word in line.words}
    kept = []
    for text in shared:
        line = _line(text, vocabulary) if ":" in text else None
        if line is None:
            kept.append(text)
        elif system := set(line.words).intersection(COORDINATE_SPANS):
            if system.isdisjoint(words):
                kept.append(text)
        elif rest := [name for name in line.names if name not in names]:
            kept.append(text if len(rest) == len(line.names) else f"{', '.join(rest)}:{text.partition(':')[2]}")
    return (*kept, *own)


def read_assumptions(
    texts: Sequence[str], vocabulary: Vocabulary, definitions: Definitions | None = None
) -> Assumptions:
    """Several assumptions on one symbol hold together. The vocabulary comes from `declaring`."""
    reader = _Reader(vocabulary, definitions or {})
    for line in _lines(texts, vocabulary):
        with errors_in(f"the assumption {line.text!r}"):
            reader.declare(line)
    for text in texts:
        if ":" not in text:
            with errors_in(f"the assumption {text!r}"):
                reader.hypotheses += read_hypotheses(text, vocabulary)
    reader.add_implied_spans()
    return Assumptions(
        reader.domain, tuple(reader.hypotheses), Declarations(reader.sorts, reader.systems, reader.units)
    )


@dataclass
class _Reader:
    vocabulary: Vocabulary
    definitions: Definitions
    domain: dict[str, Span] = field(default_factory=dict)
    hypotheses: list[Statement] = field(default_factory=list)
    sorts: dict[str, Sort] = field(default_factory=dict)
    systems: dict[str, tuple[str, ...]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)

    def declare(self, line: _Line) -> None:
        if not set(line.words).isdisjoint(COORDINATE_SPANS):
            self.declare_system(line)
            return
        for name in line.names:
            if line.unit and self.units.setdefault(name, line.unit) != line.unit:
                raise InputError(f"{name} has the unit {self.units[name]} already")
            if line.sort:
                sort = self.sort(line)
                if self.sorts.setdefault(name, sort) != sort:
                    raise InputError(f"{name} is a {self.sorts[name]} already")
                continue
            for span in [COMPLEX, *(WORDS[word] for word in line.words), *self.intervals(name, line)]:
                self.domain[name] = intersect(self.domain.get(name, COMPLEX), span)

    def declare_system(self, line: _Line) -> None:
        kind = line.words[0]
        if len(line.words) > 1 or line.brackets or len(set(line.names)) != 3 or len(line.names) != 3:
            raise InputError("write three coordinates, as in 'r, theta, phi: spherical', and their ranges apart")
        if self.systems.setdefault(kind, line.names) != line.names:
            raise InputError(f"the {kind} coordinates are {', '.join(self.systems[kind])} already")
        roles: dict[str, str] = {}
        for system, names in self.systems.items():
            for name, role in zip(names, ROLES[system], strict=True):
                if roles.setdefault(name, role) != role:
                    raise InputError(f"{name} names two different coordinates; systems can share only z or phi")
        if line.unit:
            lengths = (name for name in line.names if roles[name] not in ANGLES)
            self.units.update(dict.fromkeys(lengths, line.unit))

    def sort(self, line: _Line) -> Sort:
        others = set(line.words).difference(_SORT_WORDS)
        if line.sort not in _SORTS or not others <= {"real", "complex"} or (line.sort == "matrix") != bool(line.inside):
            raise InputError("write function, vector, field, vector field or matrix(N, N), each with 'real' or without")
        shape = read_pair(line.inside, self.vocabulary) if line.inside else ()
        if any(size.op != "symbol" and (size.integer or 0) < 1 for size in shape):
            raise InputError("the size of a matrix is a symbol, or a whole number from 1")
        return Sort(line.sort, "real" in others, shape)

    def intervals(self, name: str, line: _Line) -> list[Span]:
        """The line's interval, if it has one. An end that is not a plain constant becomes a hypothesis."""
        if not line.brackets:
            return []
        ends = list(read_pair(line.inside, self.vocabulary))
        is_open = [bracket in "()" for bracket in line.brackets]
        for index, end in enumerate(ends):
            if end.symbols or contains(end, ("call", *nodes.LOWERED)):
                bound = self.in_unit(end, line.unit)
                sides = (symbol(name), bound) if index else (bound, symbol(name))
                self.hypotheses.append(Statement("<" if is_open[index] else "<=", *sides))
                ends[index] = INFINITY if index else -INFINITY
                quantity = end.args[0] if end.op == "neg" else end
                if not line.unit and quantity.op == "quantity" and quantity.name not in _ANGLE_UNITS:
                    self.units.setdefault(name, quantity.name)
        return [interval(ends[0], ends[1], low_open=is_open[0], high_open=is_open[1])]

    def in_unit(self, end: Expr, unit: str) -> Expr:
        """An end that definitions make a bare number is in the interval's unit, like any other number."""
        has_unit = any(node.op in nodes.UNITS for node in reachable_nodes([end], self.definitions))
        if not unit or has_unit or free_symbols(end, self.definitions):
            return end
        return Expr("mul", (end, Expr("quantity", (ONE,), unit)))

    def add_implied_spans(self) -> None:
        """Give coordinates and the sizes of matrices the spans that their roles imply."""
        for kind, names in self.systems.items():
            for name, span in zip(names, COORDINATE_SPANS[kind], strict=True):
                self.narrow(name, span)
        for size in (size for sort in self.sorts.values() for size in sort.shape if size.op == "symbol"):
            if size.name not in self.vocabulary.defined:
                self.narrow(size.name, WORDS["natural"])
        if both := sorted(set(self.sorts).intersection(self.domain)):
            raise InputError(f"{both[0]} is assumed to be both a number and a {self.sorts[both[0]]}")

    def narrow(self, name: str, span: Span) -> None:
        with errors_in(f"the assumption '{name}: {span}'"):
            self.domain[name] = intersect(self.domain.get(name, COMPLEX), span)
