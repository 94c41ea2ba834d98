"""Tables of classical results, and the exact match of a product against their patterns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from itertools import product as each_choice

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.signs import ABOVE_ZERO, AT_LEAST_ZERO
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.forms.polynomials import any_square_root
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.forms.splitting import Product, Splitter
from emproof.verify.functions.derivative import differentiate
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.domain import COMPLEX, POSITIVE
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, infinite_sign, substitute

Equations = list[tuple[Expr, Expr]]  # an expression in the wildcards, and what it must equal
Bindings = dict[str, Expr]
_CONDITION = re.compile(r"(.+?)( >= | > | != |: |(?<=^w)\^2 = | = )(.+)")
_MAX_MATCHES = 12


@dataclass(frozen=True)
class Entry:
    """The integral or sum of `body` over x from `low` to `high` is `value`. Other symbols are wildcards.

    `where` has conditions, parted by semicolons: `a > b`, `a >= b`, `a = b`, `a != b`, `a: real`, `a: integer`, and
    `w^2 = a`, which defines w as either root. An absent factor or term matches with a power or a coefficient of zero.
    """

    body: str
    low: str
    high: str
    where: str
    value: str
    lemma: str


@cache
def parsed(text: str) -> Expr:
    return expand(parse_expression(text))


@cache
def _pattern_terms(pattern: Expr, whole: bool) -> list[Product]:
    """The wildcard y may be zero, so that a power of it stays a factor and does not join the ratio."""
    algebra = Calculus(dict.fromkeys(pattern.symbols, POSITIVE) | {"y": COMPLEX})
    return Splitter("x", algebra, distribute=False, whole=whole).split(pattern)


def matches(entries: Sequence[Entry], term: Product, bounds: Range) -> Iterator[tuple[Entry, Bindings]]:
    """The entries whose body is the product without its coefficient, with values that meet their conditions."""
    matcher = _Matcher(Splitter(bounds.name, bounds.inside, whole=bounds.whole))
    for entry in entries:
        ends = list(zip((parsed(entry.low), parsed(entry.high)), (bounds.low, bounds.high), strict=True))
        if any(infinite_sign(own) != infinite_sign(end) for own, end in ends):
            continue
        (pattern,) = _pattern_terms(parsed(entry.body), bounds.whole)
        finite = [(own, end) for own, end in ends if not infinite_sign(end)]
        for equations in islice(matcher.product(pattern, term), _MAX_MATCHES):
            bindings = _solved([*equations, *finite], parsed(entry.body).symbols - {"x"}, bounds.algebra)
            if bindings is not None and all(meets(text, bindings, bounds.algebra) for text in conditions(entry)):
                yield entry, bindings


@dataclass(frozen=True)
class _Matcher:
    """Lists the ways in which trees can correspond. Each is exact if its equations hold."""

    splitter: Splitter

    def product(self, pattern: Product, term: Product) -> Iterator[Equations]:
        wanted, given = list(pattern.powers.items()), list(term.powers.items())
        for chosen in _assignments(len(wanted), len(given)):
            if any(j is None and power.rational is not None for (_, power), j in zip(wanted, chosen, strict=True)):
                continue
            options = [self._sum(pattern.exponent, term.exponent), [[(pattern.ratio, term.ratio)]]]
            for (base, power), j in zip(wanted, chosen, strict=True):
                options.append([[(power, ZERO if j is None else given[j][1])]])
                if j is not None:
                    options.append(self._base(base, given[j][0]))
            yield from _joined(options)

    def _base(self, pattern: Expr, base: Expr) -> list[Equations]:
        if pattern.op == "add":
            return self._sum(pattern, base)
        if pattern.op != base.op or len(pattern.args) != len(base.args) or base.op in BINDERS:
            return []
        return list(_joined([self._sum(own, arg) for own, arg in zip(pattern.args, base.args, strict=True)]))

    def _sum(self, pattern: Expr, expr: Expr) -> list[Equations]:
        if "x" not in pattern.symbols:
            return [] if self.splitter.name in expr.symbols else [[(pattern, expr)]]
        wanted, given = _pattern_terms(pattern, self.splitter.whole), self.splitter.split(expr)
        found: list[Equations] = []
        for chosen in _assignments(len(wanted), len(given)):
            options: list[list[Equations]] = []
            for own, j in zip(wanted, chosen, strict=True):
                options.append([[(own.coefficient, ZERO if j is None else given[j].coefficient)]])
                if j is not None:
                    options.append(list(self.product(own, given[j])))
            found += _joined(options)
        return found


def _assignments(wanted: int, given: int) -> Iterator[tuple[int | None, ...]]:
    """For each wanted part one of the given ones or none, so that each given one is used once."""
    if given <= wanted:
        for chosen in each_choice((*range(given), None), repeat=wanted):
            if sorted(j for j in chosen if j is not None) == list(range(given)):
                yield chosen


def _joined(options: list[list[Equations]]) -> Iterator[Equations]:
    """Each way to take one option of every list, but for those that equate different numbers."""
    for parts in each_choice(*options):
        equations = [equation for part in parts for equation in part]
        if not any(None not in (a.rational, b.rational) and a.rational != b.rational for a, b in equations):
            yield equations


def _solved(equations: Equations, wildcards: frozenset[str], algebra: Algebra) -> Bindings | None:
    """Values of the wildcards that are checked to solve the equations. One that no equation holds becomes 1."""
    bindings: Bindings = {}
    while step := next(_solvable(equations, bindings), None):
        name, pattern, value, slope = step
        rest = substitute(pattern, {**bindings, name: ZERO})
        bindings[name] = _tidied(value if pattern.op == "symbol" else (value - rest) / slope, algebra)
    bindings = dict.fromkeys(wildcards.union(*(pattern.symbols for pattern, _ in equations)), ONE) | bindings
    pairs = ((substitute(pattern, bindings), value) for pattern, value in equations)
    return bindings if all(own is value or algebra.is_zero(own - value) for own, value in pairs) else None


def _tidied(value: Expr, algebra: Algebra) -> Expr:
    simple = algebra.simplify(value)
    return simple if simple.depth <= value.depth + 1 else value


def _solvable(equations: Equations, bindings: Bindings) -> Iterator[tuple[str, Expr, Expr, Expr]]:
    """The equations that are linear in their one unknown wildcard: its name, the two sides, and the slope."""
    for pattern, value in equations:
        if len(unknown := pattern.symbols.difference(bindings)) == 1:
            slope = differentiate(pattern, min(unknown))
            if not slope.symbols:
                yield min(unknown), pattern, value, slope


def conditions(entry: Entry) -> list[str]:
    return [text.strip() for text in entry.where.split(";") if text]


def meets(text: str, bindings: Bindings, algebra: Algebra) -> bool:
    """Whether the condition is shown to hold. One that defines w adds it to `bindings`."""
    found = _CONDITION.fullmatch(text)
    assert found is not None
    left, relation, right = map(str.strip, found.groups())
    if relation == "^2 =":
        bindings[left] = any_square_root(substitute(parsed(right), bindings), algebra)
        return True
    value = substitute(parsed(left), bindings)
    if relation == ":":
        return algebra.is_real(value) if right == "real" else algebra.span(algebra.simplify(value)).integer
    value -= substitute(parsed(right), bindings)
    if relation in ("=", "!="):
        return algebra.is_zero(value) if relation == "=" else algebra.is_nonzero(value)
    return algebra.holds(value, ABOVE_ZERO if relation == ">" else AT_LEAST_ZERO)
