"""Matrices of any size, as sums of words whose letters do not commute, with coefficients that do.

An inverse is a new letter, tied to what it inverts by two relations. Relations rewrite the longest word that they
hold, and Buchberger's completion derives more of them, up to a limit. Each step is an identity at every size, so a
normal form without terms proves a matrix zero wherever the inverses exist. Any other normal form proves nothing.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.domain import COMPLEX, REAL, WORDS, Span
from emproof.verify.language.lowering.scalars import Facts
from emproof.verify.language.tree import ONE, ZERO, Expr, call, multiply, symbol

Shape = tuple[Expr, Expr]
Word = tuple[str, ...]
Terms = Mapping[Word, Expr]

_NUMBER = (ONE, ONE)
_MAX_RULES, _MAX_OVERLAP, _MAX_TERMS = 60, 7, 5000
_FLIPS = {(True, False): "transpose", (False, True): "conjugate", (True, True): "adjoint"}


@dataclass(frozen=True)
class Words:
    """A matrix as a sum of words with coefficients. The empty word is the identity."""

    shape: Shape
    terms: Terms

    def __str__(self) -> str:
        return f"{self.shape[0]} × {self.shape[1]} matrix"

    def mapped(self, change: Callable[[Expr], Expr]) -> "Words":
        return Words(self.shape, {word: change(value) for word, value in self.terms.items()})


@dataclass(frozen=True)
class _Letter:
    shape: Shape
    name: str = ""
    real: bool = False
    transposed: bool = False
    conjugated: bool = False
    inverse_of: Words | None = None


@dataclass
class FreeAlgebra:
    facts: Callable[[], Facts]
    expanded: Callable[[Expr], Expr]
    domain: dict[str, Span]
    """It gains a symbol for each number that matrices give: a product of shape 1 × 1, a trace, a determinant."""
    generic: Callable[[Expr], bool]
    """Whether an identity that holds where this number is not zero holds everywhere, by continuity."""
    letters: dict[str, _Letter] = field(default_factory=dict)
    rules: dict[Word, Terms] = field(default_factory=dict)
    factors: list[Expr] = field(default_factory=list)
    """The numbers that have multiplied a matrix, whose poles a normal form may lose."""

    def letter(self, name: str, shape: Shape, *, real: bool) -> Words:
        return self._word_of(_Letter(shape, name, real))

    def _word_of(self, letter: _Letter) -> Words:
        flip = _FLIPS.get((letter.transposed, letter.conjugated))
        text = f"{flip}({letter.name})" if flip else letter.name
        self.letters[text] = letter
        return Words(letter.shape, {(text,): ONE})

    def scaled(self, value: Words, factor: Expr) -> Words:
        self.factors.append(factor)
        scale = self.expanded(factor)
        return value.mapped(lambda number: scale * number)

    def total(self, first: Words, second: Words) -> Words:
        return Words(first.shape, self._collected([*first.terms.items(), *second.terms.items()]))

    def product(self, first: Words, second: Words) -> Words | Expr:
        if first.shape[1] is not second.shape[0]:
            raise InputError(f"a {first} cannot multiply a {second}")
        pairs = [(left + right, a * b) for left, a in first.terms.items() for right, b in second.terms.items()]
        terms, shape = self.normal(pairs), (first.shape[0], second.shape[1])
        return terms.get((), ZERO) if shape == _NUMBER else Words(shape, terms)

    def _chain(self, shape: Shape, factors: Iterable[Words]) -> Words:
        """The product, not yet in normal form."""

        def step(terms: Terms, factor: Words) -> Terms:
            return self._collected([(a + b, x * y) for a, x in terms.items() for b, y in factor.terms.items()])

        start: Terms = {(): ONE}
        return Words(shape, reduce(step, factors, start))

    def flipped(self, value: Words, *, transpose: bool, conjugate: bool) -> Words:
        shape = (value.shape[1], value.shape[0]) if transpose else value.shape
        terms: list[tuple[Word, Expr]] = []
        for word, number in value.terms.items():
            letters = (self._flipped(text, transpose, conjugate) for text in (word[::-1] if transpose else word))
            factor = call("conjugate", number) if conjugate and number.rational is None else number
            terms += ((new, factor * scale) for new, scale in self._chain(shape, letters).terms.items())
        return Words(shape, self._collected(terms))

    def _flipped(self, text: str, transpose: bool, conjugate: bool) -> Words:
        letter = self.letters[text]
        if letter.inverse_of:
            return self.inverse(self.flipped(letter.inverse_of, transpose=transpose, conjugate=conjugate))
        shape = (letter.shape[1], letter.shape[0]) if transpose else letter.shape
        flips = letter.transposed != transpose, letter.conjugated != conjugate and not letter.real
        return self._word_of(_Letter(shape, letter.name, letter.real, *flips))

    def inverse(self, value: Words) -> Words:
        if value.shape[0] is not value.shape[1]:
            raise InputError(f"a {value} has no inverse")
        terms = self.normal(value.terms.items())
        if not terms:
            raise Unsettled("a matrix that is zero has no inverse")
        (word, number), *more = terms.items()
        if not more and self._is_square(word) and (len(word) != 1 or number is not ONE or self._is_inverse(word[0])):
            factors = [
                self.letters[text].inverse_of or self.inverse(Words(value.shape, {(text,): ONE})) for text in word
            ]
            return self._chain(value.shape, reversed(factors)).mapped(lambda scale: scale / number)
        text = f"({self._text(terms, value.shape)})^-1"
        if text not in self.letters:
            self.letters[text] = _Letter(value.shape, inverse_of=Words(value.shape, terms))
            for sided in ([((*w, text), c) for w, c in terms.items()], [((text, *w), c) for w, c in terms.items()]):
                self._complete([*sided, ((), -ONE)])
        return Words(value.shape, {(text,): ONE})

    def _is_inverse(self, text: str) -> bool:
        return self.letters[text].inverse_of is not None

    def _is_square(self, word: Word) -> bool:
        return all(self.letters[text].shape[0] is self.letters[text].shape[1] for text in word)

    def _text(self, terms: Terms, shape: Shape) -> str:
        ordered = sorted(terms.items(), key=lambda term: self._rank(term[0]))
        return str(
            Expr("add", tuple(multiply(number, *map(symbol, word or [f"eye({shape[0]})"])) for word, number in ordered))
        )

    def assume_zero(self, value: Words) -> None:
        """Add the relation `value = 0`, its transpose and conjugate, and that a left inverse is a right one too."""
        for transpose, conjugate in ((False, False), *_FLIPS):
            terms = self.flipped(value, transpose=transpose, conjugate=conjugate).terms
            self._complete(list(terms.items()))
            word = max(terms, key=len, default=())
            if set(terms) == {word, ()} and self._is_square(word) and self.facts().is_nonzero(terms[()]):
                for cut in range(1, len(word)):
                    self._complete([(word[cut:] + word[:cut], terms[word]), ((), terms[()])])

    def trace(self, value: Words) -> Expr:
        total = ZERO
        for word, number in self.normal(value.terms.items()).items():
            turns = [word[cut:] + word[:cut] for cut in range(len(word))] or [word]
            shorter = next((turn for turn in turns if self.normal([(turn, ONE)]) != {turn: ONE}), None)
            size = self.letters[shorter[0]].shape[0] if shorter else value.shape[0]
            if shorter and all(len(new) < len(word) for new in self.normal([(shorter, ONE)])):
                total += number * self.trace(Words((size, size), {shorter: ONE}))
            else:
                total += number * (self._invariant("trace", turns) if word else size)
        return total

    def determinant(self, value: Words) -> Expr:
        terms = self.normal(value.terms.items())
        if len(terms) != 1 or not self._is_square(word := next(iter(terms))):
            return self._named(f"det({self._text(terms, value.shape)})") if terms else ZERO
        found = terms[word] ** value.shape[0] if terms[word] is not ONE else ONE
        for text in word:
            inverted = self.letters[text].inverse_of
            found = found / self.determinant(inverted) if inverted else found * self._invariant("det", [(text,)])
        return found

    def entry(self, value: Words, row: int, column: int) -> Expr:
        terms = self.normal(value.terms.items())
        if () in terms:
            raise Unsettled("an entry of the identity is known only where its size is a number")
        total = ZERO
        for word, number in terms.items():
            spellings = [(word, row, column)]
            if not any(map(self._is_inverse, word)):
                (mirrored,) = self.flipped(Words(value.shape, {word: ONE}), transpose=True, conjugate=False).terms
                spellings.append((self._canonical(mirrored), column, row))
            letters, i, j = min(spellings)
            total += number * self._named(
                f"({'*'.join(letters)})[{i}, {j}]" if letters[1:] else f"{letters[0]}[{i}, {j}]"
            )
        return total

    def _named(self, text: str, span: Span = COMPLEX) -> Expr:
        self.domain.setdefault(text, span)
        return symbol(text)

    def _invariant(self, function: str, spellings: list[Word]) -> Expr:
        """The symbol for a trace, a determinant or a 1 × 1 product, each of which transposing leaves alone.

        The `spellings` are words that give the same number. The number shares its symbol with its conjugate.
        """
        plain, mirrored = list(spellings), list[Word]()
        for word in spellings if not any(map(self._is_inverse, spellings[0])) else ():
            for transpose, conjugate in _FLIPS:
                letters = (self._flipped(text, transpose, conjugate) for text in (word[::-1] if transpose else word))
                (flipped,) = self._chain(_NUMBER, letters).terms
                (mirrored if conjugate else plain).append(self._canonical(flipped))
        least = min([*plain, *mirrored])
        span = REAL if least in plain and least in mirrored else COMPLEX
        if function != "det" and least in mirrored and any(map(self._is_gram, spellings)):
            span = WORDS["nonnegative"]
        number = self._named(f"{function}({'*'.join(least)})", span)
        return number if least in plain else call("conjugate", number)

    def _canonical(self, word: Word) -> Word:
        """The word with the rules applied that equate two letters, such as adjoint(H) = H."""
        rules = (self.rules.get((text,), {}) for text in word)
        same = (next(iter(rule)) if list(rule.values()) == [ONE] else () for rule in rules)
        return tuple(other[0] if len(other) == 1 else text for text, other in zip(word, same, strict=True))

    def _is_gram(self, word: Word) -> bool:
        """Whether it is some word times its adjoint."""
        half = len(word) // 2
        adjoint = self._chain(_NUMBER, (self._flipped(text, True, True) for text in reversed(word[:half])))
        return adjoint.terms == {word[half:]: ONE}

    def _rank(self, word: Word) -> tuple[int, list[tuple[int, str]]]:
        return len(word), [(len(text), text) for text in word]

    def _collected(self, terms: Iterable[tuple[Word, Expr]]) -> dict[Word, Expr]:
        total: dict[Word, Expr] = {}
        for word, number in terms:
            total[word] = total.get(word, ZERO) + number
        if len(total) > _MAX_TERMS:
            raise Unsettled(f"multiplied out, this has more than {_MAX_TERMS} terms")
        return {word: number for word, number in total.items() if number.rational != 0}

    def normal(self, terms: Iterable[tuple[Word, Expr]]) -> dict[Word, Expr]:
        """The terms rewritten until no rule applies. Each part of shape 1 × 1 moves into the coefficient."""
        waiting, done, facts = self._collected(terms), {}, self.facts()
        while waiting:
            word = max(waiting, key=self._rank)
            number = waiting.pop(word)
            if (number := number if number.rational is not None else facts.simplify(number)).rational == 0:
                continue
            if (shorter := self._rewritten(word)) is None:
                done[word] = number
            else:
                waiting = self._collected(
                    [*waiting.items(), *((new, number * scale) for new, scale in shorter.items())]
                )
        return done

    def _rewritten(self, word: Word) -> Terms | None:
        parts = [(start, start + size) for size in range(1, len(word) + 1) for start in range(len(word) - size + 1)]
        for start, end in parts:
            if (rule := self.rules.get(word[start:end])) is not None:
                return {word[:start] + new + word[end:]: number for new, number in rule.items()}
        for start, end in parts:
            if (self.letters[word[start]].shape[0], self.letters[word[end - 1]].shape[1]) == _NUMBER:
                return {word[:start] + word[end:]: self._invariant("", [word[start:end]])}
        return None

    def _complete(self, relation: list[tuple[Word, Expr]]) -> None:
        """Add the rule that a sum of terms is zero, and those that its overlaps with other rules give."""
        waiting = [relation]
        while waiting and len(self.rules) < _MAX_RULES:
            terms = self.normal(waiting.pop(0))
            word = max(terms, key=self._rank, default=())
            if not word or not (self.facts().is_nonzero(terms[word]) or self.generic(terms[word])):
                continue
            leading = terms.pop(word)
            self.rules[word] = {lower: -number / leading for lower, number in terms.items()}
            for other in list(self.rules):
                waiting += [*self._overlaps(word, other), *(self._overlaps(other, word) if other != word else ())]

    def _overlaps(self, first: Word, second: Word) -> Iterator[list[tuple[Word, Expr]]]:
        """For each word that begins with `first` and holds `second`: the difference of its two rewritings."""
        for start in range(len(first)):
            whole = first[:start] + second + first[start + len(second) :]
            if whole[: len(first)] == first and len(whole) <= _MAX_OVERLAP and (start or first != second):
                one = ((new + whole[len(first) :], number) for new, number in self.rules[first].items())
                before, after = whole[:start], whole[start + len(second) :]
                yield [*one, *((before + new + after, -number) for new, number in self.rules[second].items())]
