"""Which named formulas a statement uses, and where a report defines each of them, so that it does so only once."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from emproof.render.formulas.formula import Formula, of_assumption, of_chain, of_declarations, of_definition, of_name
from emproof.verify.claims import Assertion, Claim, Derive
from emproof.verify.claims.settings import own_results, question
from emproof.verify.language.assumptions import COORDINATE_SPANS, Declarations
from emproof.verify.language.definitions import Definition, Definitions
from emproof.verify.language.domain import Domain, Span
from emproof.verify.language.statement import Statement
from emproof.verify.language.tidy import tidy
from emproof.verify.language.tree import Expr, symbol, walk
from emproof.verify.prover.question import Question

_Meaning = tuple[str, Definition]
_REPEATED_WIDTH = 30  # a change of variables that is this short is quicker to read again than to look up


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
    where: tuple[Formula, ...]
    local: tuple[Formula, ...]  # definitions that are written out here
    cited: tuple[Numbered, ...]


@dataclass(frozen=True)
class _Usage:
    direct: frozenset[str]  # the names in the statements themselves
    meanings: tuple[_Meaning, ...]  # all that they lead to
    free: frozenset[str]


def _names(expr: Expr) -> set[str]:
    return {*expr.symbols, *(node.name for node in walk(expr) if node.op in ("call", "apply"))}


def _usage(questions: Sequence[Question], known: Definitions) -> _Usage:
    sides = (side for posed in questions for side in posed.trees)
    direct = frozenset().union(*map(_names, sides))
    reached, pending = set(direct), list(direct)
    while pending:
        if definition := known.get(pending.pop()):
            further = _names(definition.body) - set(definition.parameters) - reached
            reached |= further
            pending += further
    meanings = tuple((name, definition) for name, definition in known.items() if name in reached)
    return _Usage(direct, meanings, frozenset(reached.difference(known)))


def _by_setting(assertions: Iterable[Assertion]) -> Iterator[list[Question]]:
    for _, group in groupby(assertions, key=lambda assertion: assertion.setting):
        yield list(map(question, group))


def assumptions(
    domain: Domain, declared: Declarations | None = None, hypotheses: Iterable[Statement] = ()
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
        *(of_chain([link]) for link in hypotheses),
    )


def of_derived(name: str, definition: Definition, closed_form: Expr | None) -> Formula:
    """A definition, and after it the closed form that was found."""
    parameters = tuple(map(symbol, definition.parameters))
    sides = [Expr("call", parameters, name) if parameters else symbol(name), definition.body]
    sides += [] if closed_form in (None, definition.body) else [closed_form or definition.body]
    return of_chain([Statement("=", left, right) for left, right in pairwise(sides)])


class Glossary:
    """Numbers the definitions that several claims share, and then the results of the derivations."""

    def __init__(self, claims: Iterable[Claim], derivations: Sequence[Derive]) -> None:
        users: Counter[_Meaning] = Counter()
        free: set[str] = set()
        for claim in claims:
            groups = _by_setting((*claim.statements, *claim.correction))
            usages = [_usage(group, group[0].definitions) for group in groups]
            users.update(list(dict.fromkeys(meaning for usage in usages for meaning in usage.meanings)))
            free.update(*(usage.free for usage in usages))
        derived = dict.fromkeys(meaning for derive in derivations for meaning in own_results(derive).items())
        senses = Counter(name for name, _ in {*users, *derived})
        self._changing = {name for name, count in senses.items() if count > 1 or name in free}
        shared = [
            meaning
            for meaning, count in users.items()
            if count > 1 and meaning not in derived and not self._is_repeated(meaning)
        ]
        shown = {(name, known): known for name, known in shared}
        shown |= {(name, known): replace(known, body=tidy(known.body)) for name, known in derived}
        self._numbered = {
            meaning: Numbered(number, of_name(meaning[0]), of_definition(meaning[0], definition))
            for number, (meaning, definition) in enumerate(shown.items(), 1)
        }
        self.shared = tuple(self._numbered[meaning] for meaning in shared)

    def _is_repeated(self, meaning: _Meaning) -> bool:
        return meaning[0] in self._changing and of_definition(*meaning).width <= _REPEATED_WIDTH

    @property
    def index(self) -> list[Numbered]:
        return sorted(self._numbered.values(), key=lambda entry: (entry.name.text.lower(), entry.number))

    def results(self, derive: Derive) -> tuple[Numbered, ...]:
        return tuple(self._numbered[meaning] for meaning in own_results(derive).items())

    def passages(self, assertions: Iterable[Assertion]) -> tuple[Passage, ...]:
        """Neighbours merge where their settings differ only in what they do not use."""
        merged = groupby(map(self._passage, _by_setting(assertions)), key=lambda part: (part.where, part.local))
        return tuple(_merged(list(parts)) for _, parts in merged)

    def _passage(self, questions: Sequence[Question]) -> Passage:
        """A name with one meaning throughout is cited only if a statement itself has it; the index has the rest."""
        usage = _usage(questions, questions[0].definitions)
        listed = [meaning for meaning in usage.meanings if meaning in self._numbered]
        needed = usage.direct | self._changing
        return Passage(
            tuple(of_chain(posed.statements) for posed in questions),
            _assumed_of(usage.free, questions[0]),
            tuple(of_definition(*meaning) for meaning in usage.meanings if meaning not in listed),
            tuple(self._numbered[meaning] for meaning in listed if meaning[0] in needed),
        )


def _assumed_of(names: frozenset[str], posed: Question) -> tuple[Formula, ...]:
    domain = {name: span for name, span in posed.domain.items() if name in names}
    declared = Declarations(
        {name: sort for name, sort in posed.declared.sorts.items() if name in names},
        {kind: system for kind, system in posed.declared.systems.items() if not names.isdisjoint(system)},
        {name: unit for name, unit in posed.declared.units.items() if name in names},
    )
    return assumptions(domain, declared, posed.hypotheses)


def _merged(parts: Sequence[Passage]) -> Passage:
    cited = {entry.number: entry for part in parts for entry in part.cited}
    formulas = tuple(formula for part in parts for formula in part.formulas)
    return Passage(formulas, parts[0].where, parts[0].local, tuple(cited[number] for number in sorted(cited)))
