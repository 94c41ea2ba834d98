"""Where each symbol lives: `x: positive`, `n: natural`, `t: [0, pi)`."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from emproof.verify.errors import InputError, did_you_mean
from emproof.verify.language.parser import read_name, read_pair
from emproof.verify.language.tree import INFINITY, ONE, ZERO, Expr, infinite_sign
from emproof.verify.language.vocabulary import Vocabulary


@dataclass(frozen=True)
class Span:
    """The values of one symbol. An end is a constant expression, or None where there is no bound."""

    real: bool = True
    integer: bool = False
    low: Expr | None = None
    high: Expr | None = None
    low_open: bool = True
    high_open: bool = True

    def __str__(self) -> str:
        if word := next((word for word, span in WORDS.items() if span == self), None):
            return word
        ends = f"{self.low or -INFINITY}, {self.high or INFINITY}"
        return f"{'integer ' * self.integer}{'[('[self.low_open]}{ends}{'])'[self.high_open]}"


Domain = Mapping[str, Span]

COMPLEX, REAL = Span(real=False), Span()
POSITIVE = Span(low=ZERO)
WORDS = {
    "complex": COMPLEX,
    "real": REAL,
    "positive": POSITIVE,
    "nonnegative": Span(low=ZERO, low_open=False),
    "negative": Span(high=ZERO),
    "nonpositive": Span(high=ZERO, high_open=False),
    "integer": Span(integer=True),
    "natural": Span(integer=True, low=ONE, low_open=False),
}
_ASSUMPTION = re.compile(r"([^:]+):([^\[(]*)(?:([\[(])(.*)([\])]))?\s*", re.DOTALL)


def read_domain(assumptions: Iterable[str], vocabulary: Vocabulary) -> dict[str, Span]:
    """Read assumptions such as `x, y: real` or `n: integer [0, 5]`. Several on one symbol hold together."""
    domain: dict[str, Span] = {}
    for text in assumptions:
        try:
            names, spans = _read_assumption(text, vocabulary)
            for name in names:
                for span in spans:
                    domain[name] = _intersect(domain.get(name, COMPLEX), span)
        except InputError as error:
            raise InputError(f"in the assumption {text!r}: {error}") from None
    return domain


def _read_assumption(text: str, vocabulary: Vocabulary) -> tuple[list[str], list[Span]]:
    match = _ASSUMPTION.fullmatch(text)
    if not match or not (match[2].strip() or match[3]):
        raise InputError("write it as in 'x: positive' or 'x: [0, pi)'")
    names, words, opening, ends, closing = match.groups()
    spans = [_word(word) for word in words.replace(",", " ").split()]
    if opening:
        spans.append(_interval(*read_pair(ends, vocabulary), low_open=opening == "(", high_open=closing == ")"))
    return [read_name(name, vocabulary) for name in names.split(",")], spans


def _word(word: str) -> Span:
    span = WORDS.get(word.lower().replace("-", ""))
    if span is None:
        raise InputError(f"{word} is none of {', '.join(WORDS)} or an interval{did_you_mean(word, WORDS)}")
    return span


def _interval(low: Expr, high: Expr, *, low_open: bool, high_open: bool) -> Span:
    if low.symbols or high.symbols:
        raise InputError("the ends of an interval must be constants")
    if infinite_sign(low) > 0 or infinite_sign(high) < 0:
        raise InputError("the interval is empty")
    return Span(
        low=None if infinite_sign(low) else low,
        high=None if infinite_sign(high) else high,
        low_open=low_open or bool(infinite_sign(low)),
        high_open=high_open or bool(infinite_sign(high)),
    )


def _tighter(first: tuple[Expr | None, bool], second: tuple[Expr | None, bool], sign: int) -> tuple[Expr | None, bool]:
    if first[0] is None or second[0] is None or first == second:
        return second if first[0] is None else first
    if first[0].rational is None or second[0].rational is None:
        raise InputError("this symbol has a bound on that side already; give one interval")
    return first if (sign * first[0].rational, first[1]) > (sign * second[0].rational, second[1]) else second


def _intersect(first: Span, second: Span) -> Span:
    low, low_open = _tighter((first.low, first.low_open), (second.low, second.low_open), 1)
    high, high_open = _tighter((first.high, first.high_open), (second.high, second.high_open), -1)
    return Span(first.real or second.real, first.integer or second.integer, low, high, low_open, high_open)


def interior(domain: Domain) -> dict[str, Span]:
    """The domain without the ends of its continuous intervals."""
    return {
        name: span if span.integer else replace(span, low_open=True, high_open=True) for name, span in domain.items()
    }
