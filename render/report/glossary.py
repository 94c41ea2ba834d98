"""Which named formulas a statement uses. Each is numbered where a report first needs it, and cited from there on."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from emproof.render.formulas.formula import Formula, of_assumption, of_chain, of_declarations, of_name
from emproof.render.formulas.vectors import vector_names
from emproof.verify.claims import Assertion, Claim, Derive
from emproof.verify.claims.settings import own_results, question, scope_of
from emproof.verify.language.assumptions import COORDINATE_SPANS, Declarations
from emproof.verify.language.definitions import Definition, Definitions
from emproof.verify.language.domain import Domain, Span
from emproof.verify.language.statement import Statement, Tends
from emproof.verify.language.tree import Expr, symbol, walk
from emproof.verify.prover.question import Question, question_in

_Meaning = tuple[str, Definition]  # claims may define one name in different ways
_REPEATED_WIDTH = 30  # a change of variables that is this short is quicker to read again than to look up
_NEED_COORDINATES = {"hat", "grad", "divergence", "curl", "laplacian"}


@dataclass(frozen=True)
class Numbered:
    """A definition with its place in the report."""

    number: int
    name: Formula
    formula: Formula


@dataclass(frozen=True)
class Passage:
    """Statements that share a setting, with as much of it as a reader needs."""

    formulas: tuple[Formula, ...]
    where: tuple[Formula, ...] = ()
    local: tuple[Formula, ...] = ()
    """Short definitions, which are written out wherever they hold."""
    introduced: tuple[Numbered, ...] = ()
    """Definitions that nothing earlier has needed."""
    cited: tuple[Numbered, ...] = ()


@dataclass(frozen=True)
class _Usage:
    direct: frozenset[str]  # the names in the statements themselves
    meanings: tuple[_Meaning, ...]  # all that they lead to, each after those that it uses
    free: frozenset[str]  # with the operators that need coordinates


def _names(trees: Iterable[Expr]) -> set[str]:
    trees = list(trees)
    called = (node.name for node in walk(*trees) if node.op in ("call", "apply"))
    return set(called).union(*(tree.symbols | (tree.ops & _NEED_COORDINATES) for tree in trees))


def _used_by(definition: Definition) -> set[str]:
    return _names([definition.body]).difference(definition.parameters)


def _usage(direct: Collection[str], known: Definitions) -> _Usage:
    order = {name: place for place, name in enumerate(known)}
    meanings, seen = list[_Meaning](), set[str]()

    def visit(names: Iterable[str]) -> None:
        for name in sorted(names, key=lambda name: order.get(name, -1)):
            if name not in seen:
                seen.add(name)
                if name in known:
                    visit(_used_by(known[name]))
                    meanings.append((name, known[name]))

    visit(direct)
    return _Usage(frozenset(direct), tuple(meanings), frozenset(seen.difference(known)))


def _usage_in(questions: Sequence[Question]) -> _Usage:
    tending = (link.clause.variable for each in questions for link in each.statements if isinstance(link.clause, Tends))
    return _usage(_names([*(tree for posed in questions for tree in posed.trees), *tending]), questions[0].definitions)


def by_setting(assertions: Iterable[Assertion]) -> Iterator[list[Question]]:
    for _, group in groupby(assertions, key=lambda assertion: assertion.setting):
        yield list(map(question, group))


def assumptions(
    domain: Domain,
    declared: Declarations | None = None,
    hypotheses: Iterable[Statement] = (),
    vectors: Collection[str] = (),
) -> tuple[Formula, ...]:
    """Symbols with the same one-sided span go together; `0 < x, y < 1` would be ambiguous."""
    declared = declared or Declarations()
    implied = {
        pair for kind, names in declared.systems.items() for pair in zip(names, COORDINATE_SPANS[kind], strict=True)
    }
    groups: dict[tuple[Span, str], list[str]] = defaultdict(list)
    for name, span in (pair for pair in domain.items() if pair not in implied):
        groups[span, name if span.low and span.high else ""].append(name)
    return (
        *of_declarations(declared),
        *(of_assumption(names, span) for (span, _), names in groups.items()),
        *(of_chain([link], vectors) for link in hypotheses),
    )


def vectors_of(posed: Question) -> frozenset[str]:
    return vector_names(posed.declared, posed.definitions)


def _defining(name: str, definition: Definition, vectors: Collection[str], *values: Expr) -> Formula:
    """The formula `head = body`, or the chain of `values` in place of the body."""
    parameters = tuple(map(symbol, definition.parameters))
    head = Expr("call", parameters, name) if parameters else symbol(name)
    sides = dict.fromkeys(values or [definition.body])
    return of_chain([Statement("=", left, right) for left, right in pairwise([head, *sides])], vectors)


class Glossary:
    """Numbers the definitions. Its methods must be called in the order of the report."""

    def __init__(self, claims: Iterable[Claim], derivations: Sequence[Derive]) -> None:
        self._users: Counter[_Meaning] = Counter()
        free: set[str] = set()
        for claim in claims:
            usages = list(map(_usage_in, by_setting((*claim.statements, *claim.correction))))
            self._users.update({meaning for usage in usages for meaning in usage.meanings})
            free.update(*(usage.free for usage in usages))
        derived = {meaning for derive in derivations for meaning in own_results(derive).items()}
        meanings_per_name = Counter(name for name, _ in {*self._users, *derived})
        # These names have several meanings, or are also free symbols somewhere.
        self._ambiguous = {name for name, count in meanings_per_name.items() if count > 1 or name in free}
        self._numbered: dict[_Meaning, Numbered] = {}

    @property
    def index(self) -> list[Numbered]:
        return sorted(self._numbered.values(), key=lambda entry: (entry.name.text.lower(), entry.number))

    def _number(self, meaning: _Meaning, vectors: Collection[str], *values: Expr) -> Numbered:
        entry = Numbered(len(self._numbered) + 1, of_name(meaning[0], vectors), _defining(*meaning, vectors, *values))
        return self._numbered.setdefault(meaning, entry)

    def defined(self, values: dict[str, Sequence[Expr]], posed: Question) -> Passage:
        """The names that a step or a claim defines, each set equal to its `values`. One may have its number already."""
        known, vectors = posed.definitions, vectors_of(posed)
        others = {name: definition for name, definition in known.items() if name not in values}
        usage = _usage(set().union(*(_used_by(known[name]) for name in values)).difference(values), others)
        passage = self._setting(usage, vectors)
        earlier = [entry for name in values if (entry := self._numbered.get((name, known[name])))]
        new = [self._number((name, known[name]), vectors, *values[name]) for name in values]
        return replace(
            passage,
            formulas=tuple(entry.formula for entry in earlier),
            introduced=(*passage.introduced, *(entry for entry in new if entry not in earlier)),
            cited=(*earlier, *passage.cited),
        )

    def definitions(self, claim: Claim) -> tuple[Passage, ...]:
        if not claim.defines:
            return ()
        posed = question_in(scope_of(claim.defines[0].setting), ())
        return (self.defined({each.text: () for each in claim.defines}, posed),)

    def passages(self, groups: Iterable[Sequence[Question]]) -> tuple[Passage, ...]:
        """Neighbours merge where their settings differ only in what they do not use."""
        merged = groupby(map(self.passage, groups), key=lambda part: (part.where, part.local))
        return tuple(_merged(list(parts)) for _, parts in merged)

    def passage(self, questions: Sequence[Question]) -> Passage:
        usage, vectors = _usage_in(questions), vectors_of(questions[0])
        return replace(
            self._setting(usage, vectors),
            formulas=tuple(of_chain(posed.statements, vectors) for posed in questions),
            where=_assumed_of(usage.free, questions[0], vectors),
        )

    def _setting(self, usage: _Usage, vectors: Collection[str]) -> Passage:
        """A name with one meaning throughout is cited only if the passage itself shows it; the index has the rest."""
        local, introduced, cited = [], [], []
        unnumbered = (definition for name, definition in usage.meanings if (name, definition) not in self._numbered)
        shown = usage.direct.union(self._ambiguous, *map(_used_by, unnumbered))
        for meaning in usage.meanings:
            if entry := self._numbered.get(meaning):
                if meaning[0] in shown:
                    cited.append(entry)
                continue
            formula = _defining(*meaning, vectors)
            if formula.width <= _REPEATED_WIDTH and (meaning[0] in self._ambiguous or self._users[meaning] < 2):
                local.append(formula)
            else:
                introduced.append(self._number(meaning, vectors))
        return Passage((), (), tuple(local), tuple(introduced), tuple(sorted(cited, key=lambda entry: entry.number)))


def _assumed_of(names: frozenset[str], posed: Question, vectors: Collection[str]) -> tuple[Formula, ...]:
    domain = {name: span for name, span in posed.domain.items() if name in names}
    systems = posed.declared.systems if names & _NEED_COORDINATES or len(posed.declared.systems) > 1 else {}
    declared = Declarations(
        {name: sort for name, sort in posed.declared.sorts.items() if name in names},
        {kind: system for kind, system in systems.items() if not names.isdisjoint(system)},
        {name: unit for name, unit in posed.declared.units.items() if name in names},
    )
    return assumptions(domain, declared, posed.hypotheses, vectors)


def _merged(parts: Sequence[Passage]) -> Passage:
    introduced = tuple(entry for part in parts for entry in part.introduced)
    cited = {entry.number: entry for part in parts for entry in part.cited if entry not in introduced}
    formulas = tuple(formula for part in parts for formula in part.formulas)
    return replace(
        parts[0], formulas=formulas, introduced=introduced, cited=tuple(map(cited.__getitem__, sorted(cited)))
    )
