"""`derive`: the tables and sympy propose a closed form, and only what the prover confirms is given out."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.resolve import resolve
from emproof.verify.claims import proposals
from emproof.verify.cross_check import cross_checked
from emproof.verify.deadline import Crash, within
from emproof.verify.display import Displayed
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.expressions import Lowered, checked_spans, lower_tree
from emproof.verify.functions.reading import parse_scope
from emproof.verify.inputs import Formula, Named, Texts, at_each, text_of, texts_of
from emproof.verify.language import nodes
from emproof.verify.language.definitions import reachable_nodes
from emproof.verify.language.domain import POSITIVE, Domain
from emproof.verify.language.parser import read_expression, read_name
from emproof.verify.language.printer import to_text
from emproof.verify.language.scope import Scope
from emproof.verify.language.statement import Statement, Tends
from emproof.verify.language.tidy import tidy
from emproof.verify.language.tree import (
    BINDERS,
    ONE,
    ZERO,
    Expr,
    contains,
    fresh_symbol,
    infinite_sign,
    rewrite,
    symbol,
    walk,
)
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import question_in
from emproof.verify.statements import load_prover
from emproof.verify.values import enclose
from emproof.verify.verdict import Decision, undecided

__all__ = ["Derived", "derive"]

Found = TypeVar("Found")

DEFAULT_SECONDS = 60.0
MAX_ORDER = 40
_TRIED_SPELLINGS = 3  # the shortest are tried, and then the closed form as it was found
_SYMPY_SECONDS = 8.0
_CALCULUS = (*BINDERS, "diff")


@dataclass(frozen=True, repr=False)
class Derived(Displayed):
    """What `derive` found. It is true if there is a result, and a constant one converts to `float` and `complex`."""

    result: str | None
    """The closed form in the statement language, or None if none was proved."""
    decision: Decision
    """On the statement that the expression equals it: how it is proved, and at which poles it may fail."""
    statement: Statement | None = field(default=None, repr=False)
    tree: Expr | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self.result is not None

    def __float__(self) -> float:
        return float(self._value())

    def __complex__(self) -> complex:
        return complex(self._value())

    def _value(self) -> Any:
        if self.result is None:
            raise TypeError("no closed form was proved")
        asked = self.decision.asked or Texts("")
        return enclose(self.result, 17, where=asked.where, definitions=asked.definitions)


def derive(
    expression: Formula,
    where: Iterable[Formula] = (),
    *,
    definitions: Named | None = None,
    values: Named | None = None,
    series: tuple[Formula, Formula, int] | None = None,
    timeout: float = DEFAULT_SECONDS,
) -> Any:
    """A proved closed form of `expression`, without its derivatives, integrals, sums, limits and determinants.

    `where` and `definitions` are those of `prove`. With `series=("x", 0, 4)` it gives the terms before O(x^4), and with
    `("x", "oo", 4)` those before O(x^-4). Raises InputError for text that is malformed or undefined.

    `expression` is text or a sympy object. The result is a `Derived` or, if `values` has arrays, an array of them.
    """
    if series is not None and not (isinstance(series[2], int) and abs(series[2]) <= MAX_ORDER):
        raise InputError(
            f"the order of a series must be a whole number within the limit of {MAX_ORDER}, not {series[2]}"
        )
    load_prover()
    about = series and (text_of(series[0]), text_of(series[1]), series[2])
    return at_each(partial(_derive_within, timeout, about), texts_of(expression, where, definitions), values)


def _derive_within(seconds: float, series: tuple[str, str, int] | None, texts: Texts) -> Derived:
    try:
        found = within(seconds, _derive, texts.formula, list(texts.where), texts.definitions or {}, series)
    except Unsettled as error:
        found = Derived(None, undecided(str(error)))
    asked = replace(texts, formula=str(found.statement or texts.formula))
    return replace(found, decision=replace(found.decision, asked=asked))


def _derive(text: str, where: list[str], formulas: Mapping[str, str], series: tuple[str, str, int] | None) -> Derived:
    load_prover()
    scope = parse_scope(where, formulas)
    written = read_expression(text, scope.vocabulary)
    expansion = _read_expansion(*series, scope) if series else None
    found, decision = closed_form(written, scope, expansion)
    if found is None:
        return Derived(None, decision)
    taken = {*scope.vocabulary.symbols, *scope.definitions}
    return Derived(to_text(found, taken), decision, _statement(written, found, expansion), found)


@dataclass(frozen=True)
class Expansion:
    variable: Expr
    point: Expr
    order: int

    @property
    def remainder(self) -> Expr:
        small = self.variable**-self.order if infinite_sign(self.point) else (self.variable - self.point) ** self.order
        return Expr("order", (small,))


def _read_expansion(name: str, place: str, order: int, scope: Scope) -> Expansion:
    variable, point = symbol(read_name(name, scope.vocabulary)), read_expression(place, scope.vocabulary)
    if variable.name in scope.definitions or variable.name in point.symbols:
        raise InputError(
            f"a series needs a free variable, and a point that does not hold it, unlike {variable} and {point}"
        )
    return Expansion(variable, point, order)


def _statement(written: Expr, found: Expr, expansion: Expansion | None) -> Statement:
    if expansion is None:
        return Statement("=", written, found)
    terms = found.args if found.op == "add" else () if found is ZERO else (found,)
    right = Expr("add", (*terms, expansion.remainder)) if terms else expansion.remainder
    return Statement("=", written, right, clause=Tends(expansion.variable, expansion.point))


def closed_form(written: Expr, scope: Scope, expansion: Expansion | None = None) -> tuple[Expr | None, Decision]:
    """The shortest spelling that is proved and passes the cross-check, with its decision."""
    decision = undecided("no closed form was found")
    for found in _candidates(_lowered(written, scope), expansion):
        posed = question_in(scope, [_statement(written, found, expansion)])
        if attempt := decide(posed):
            attempt = cross_checked(posed, attempt)
            return found if attempt else None, attempt
        decision = replace(undecided("a closed form was proposed, but could not be proved"), method=attempt.method)
    return None, decision


def _lowered(written: Expr, scope: Scope) -> Lowered:
    """A symbol of the result brings its own unit, so its entries must not count that unit a second time."""
    declared = scope.assumptions.declared
    if not any(node.op in nodes.UNITS for node in reachable_nodes([written], scope.definitions)):
        return lower_tree(
            written, replace(scope, assumptions=replace(scope.assumptions, declared=replace(declared, units={})))
        )
    return lower_tree(written, scope)


def _candidates(lowered: Lowered, expansion: Expansion | None) -> Iterator[Expr]:
    domain = dict(checked_spans(lowered.scope.assumptions.domain))
    roots = _positive_roots(lowered) if lowered.scope.assumptions.hypotheses else {}
    domain |= {mask.name: POSITIVE for mask in roots.values()}
    names = _names_of(roots, lowered.scope)
    units = lowered.scope.assumptions.declared.units.items()
    names |= {symbol(name): symbol(name) / Expr("quantity", (ONE,), unit) for name, unit in units}
    entries = [rewrite(entry, lambda node: roots.get(node, node)) for entry in lowered.entries]
    seen: set[Expr] = set()
    for closed in _closed(entries, domain, expansion):
        for spelled in _spellings(closed, domain, expansion):
            found = lowered.assembled(tidy(rewrite(entry, lambda node: names.get(node, node))) for entry in spelled)
            if found not in seen:
                seen.add(found)
                yield _with_signs_in_front(found)


def _positive_roots(lowered: Lowered) -> dict[Expr, Expr]:
    """A symbol for each square root that only the hypotheses make positive, which the tables and sympy cannot use."""
    scope, parts = lowered.scope, list(walk(*lowered.entries))
    bound = {node.args[1].name for node in parts if node.op in BINDERS}
    roots: dict[Expr, Expr] = {}
    for node in parts:
        if node.op != "sqrt" or not node.symbols or bound & node.symbols or "sqrt" in node.args[0].ops:
            continue
        if decide(question_in(scope, [Statement(">", node.args[0], ZERO)])):
            roots[node] = fresh_symbol("root", *lowered.entries, *roots.values())
    return roots


def _names_of(roots: Mapping[Expr, Expr], scope: Scope) -> dict[Expr, Expr]:
    """What each of those symbols stands for: the user's name for the root, if there is one."""
    named = (name for name, known in scope.definitions.items() if known.body.op == "sqrt" and not known.parameters)
    own = {lower_tree(symbol(name), scope).entries[0]: symbol(name) for name in named} if roots else {}
    return {mask: own.get(root, root) for root, mask in roots.items()}


def _proposal(function: Callable[..., Found], *operands: object) -> Found | None:
    """What a function of `proposals` returns, or None if sympy fails or takes too long."""
    with suppress(Unsettled, InputError, Crash):
        return within(_SYMPY_SECONDS, function, *operands)
    return None


def _closed(entries: list[Expr], domain: Domain, expansion: Expansion | None) -> Iterator[list[Expr]]:
    """The entries without calculus: by the proved tables and series, and then by sympy."""
    resolved = [resolve(entry, Calculus(domain)) for entry in entries]
    if expansion is not None:
        place = (expansion.variable, expansion.point, expansion.order, domain)
        for way in proposals.SERIES:
            found = [_proposal(way, entry, *place) for entry in resolved]
            if None not in found:
                yield [each for each in found if each is not None]
    elif not any(contains(entry, _CALCULUS) for entry in resolved):
        yield resolved
    else:
        found = [_proposal(proposals.evaluated, entry, domain) for entry in resolved]
        closed = [each for each in found if each is not None and not contains(each, _CALCULUS)]
        if len(closed) == len(entries):
            yield closed


def _shortest(entry: Expr, domain: Domain) -> list[Expr]:
    normal = entry if contains(entry, ("oo",)) else Calculus(domain).simplify(entry)
    quick = _proposal(proposals.quick_spellings, entry, normal, domain) or [normal]
    return _proposal(proposals.thorough_spellings, quick, domain) or quick


def _spellings(entries: list[Expr], domain: Domain, expansion: Expansion | None) -> Iterator[list[Expr]]:
    if expansion is None:
        choices = [[entry] if entry.rational is not None else _shortest(entry, domain) for entry in entries]
        yield from ([each[min(rank, len(each) - 1)] for each in choices] for rank in range(_TRIED_SPELLINGS))
    yield entries


def _with_signs_in_front(vector: Expr) -> Expr:
    """`a*hat(r) + -b*hat(z)` becomes `a*hat(r) - b*hat(z)`."""

    def signed(term: Expr) -> Expr:
        if term.op != "mul" or term.args[0].op != "neg":
            return term
        return -term.with_args((term.args[0].args[0], *term.args[1:]))

    return vector.with_args(map(signed, vector.args)) if vector.op == "add" and "hat" in vector.ops else vector
