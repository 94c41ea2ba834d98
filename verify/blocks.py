"""Identities between matrices of any size, by a normal form in which factors do not commute.

A derivation declares a block by a result such as `S: matrix(N, N)` or `G: matrix(N, 1)`; users' text cannot. A number
beside a square matrix stands for that multiple of the identity, `S^(-1)` or `1/S` is the inverse, and a product of
shape 1 × 1 is a number. Each rewriting is an identity, so a zero normal form is a proof at every size where the
inverses exist. A witness is a set of small integer matrices.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from random import Random

from flint import fmpq, fmpq_mat

from emproof.verify.algebra.facts import Algebra
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.expand import expand
from emproof.verify.language.definitions import Definitions
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.parser import Statement
from emproof.verify.language.tree import ONE, ZERO, Expr, fresh_symbol, walk
from emproof.verify.prover.question import Question
from emproof.verify.verdict import Decision, Verdict

METHOD = "non-commutative normal form"

Shape = tuple[str, str]  # the names of the two sizes, or "1"
Word = tuple[str, ...]
Value = fmpq | fmpq_mat

_NUMBER: Shape = ("1", "1")
_SIZES = (2, 2, 2, 3, 3, 5)
_MAX_POWER = 8


def declared_blocks(definitions: Definitions) -> dict[str, Shape]:
    if "matrix" in definitions:  # then it is a user's function of that name
        return {}
    calls = {name: known.body for name, known in definitions.items() if known.body.op == "call"}
    return {name: (str(body.args[0]), str(body.args[1])) for name, body in calls.items() if body.name == "matrix"}


@dataclass(frozen=True)
class _Polynomial:
    """Words of blocks, with coefficients that commute. The empty word is the identity."""

    shape: Shape
    terms: Mapping[Word, Expr]

    @property
    def number(self) -> Expr:
        return self.terms.get((), ZERO)


def _number(value: Expr) -> _Polynomial:
    return _Polynomial(_NUMBER, {} if value.rational == 0 else {(): value})


def _collected(shape: Shape, terms: Iterable[tuple[Word, Expr]]) -> _Polynomial:
    total: dict[Word, Expr] = {}
    for word, coefficient in terms:
        total[word] = total.get(word, ZERO) + coefficient
    return _Polynomial(shape, {word: value for word, value in total.items() if value.rational != 0})


def _sum(first: _Polynomial, second: _Polynomial) -> _Polynomial:
    for number, other in ((first, second), (second, first)):
        fits = number.shape == _NUMBER and (other.shape[0] == other.shape[1] or not number.terms)
        if fits or first.shape == second.shape:
            return _collected(other.shape, [*first.terms.items(), *second.terms.items()])
    raise InputError(f"blocks of the shapes {' × '.join(first.shape)} and {' × '.join(second.shape)} cannot be added")


@dataclass
class _Words:
    """The normal form. An inverse is a new letter, with rules that shorten its products with what it inverts."""

    shapes: dict[str, Shape]
    whole: Expr  # all that is compared, whose symbols the names of new numbers must avoid
    rules: dict[Word, dict[Word, Fraction]] = field(default_factory=dict)
    inverses: dict[object, str] = field(default_factory=dict)
    numbers: dict[Word, Expr] = field(default_factory=dict)
    divisors: dict[str, Expr] = field(default_factory=dict)  # each number by its text
    inverted: dict[str, str] = field(default_factory=dict)  # the text of each inverse's matrix, by letter

    def convert(self, node: Expr) -> _Polynomial:
        if node.rational is not None:
            return _number(node)
        match node.op, node.args:
            case "symbol", _:
                shape = self.shapes.get(node.name)
                return _Polynomial(shape, {(node.name,): ONE}) if shape and shape != _NUMBER else _number(node)
            case "add", terms:
                return reduce(_sum, map(self.convert, terms))
            case "mul", factors:
                return reduce(self.product, map(self.convert, factors))
            case "neg", (operand,):
                return self.product(_number(-ONE), self.convert(operand))
            case "div", (top, bottom):
                return self.product(self.convert(top), self.inverse(bottom))
            case "pow", (base, power) if power.integer and abs(power.integer) <= _MAX_POWER:
                factor = self.convert(base) if power.integer > 0 else self.inverse(base)
                return reduce(self.product, [factor] * abs(power.integer))
        raise Unsettled(f"with blocks, only sums, products and small whole powers are known, and not {node}")

    def product(self, first: _Polynomial, second: _Polynomial) -> _Polynomial:
        if _NUMBER in (first.shape, second.shape):
            shape = second.shape if first.shape == _NUMBER else first.shape
        elif first.shape[1] == second.shape[0]:
            shape = (first.shape[0], second.shape[1])
        else:
            raise InputError(f"a block of {first.shape[1]} columns cannot multiply one of {second.shape[0]} rows")
        pairs = ((left + right, a * b) for left, a in first.terms.items() for right, b in second.terms.items())
        return _collected(shape, (term for pair in pairs for term in self.reduced(*pair)))

    def reduced(self, word: Word, coefficient: Expr) -> Iterator[tuple[Word, Expr]]:
        parts = [(start, end) for start in range(len(word)) for end in range(start + 1, len(word) + 1)]
        for start, end in parts:
            if (rule := self.rules.get(word[start:end])) is not None:
                for shorter, factor in rule.items():
                    yield from self.reduced(word[:start] + shorter + word[end:], coefficient * factor)
                return
        for start, end in parts:
            if (self.shapes[word[start]][0], self.shapes[word[end - 1]][1]) == _NUMBER:
                unused = fresh_symbol("product", self.whole, *self.numbers.values())
                number = self.numbers.setdefault(word[start:end], unused)
                yield from self.reduced(word[:start] + word[end:], coefficient * number)
                return
        yield word, coefficient

    def inverse(self, node: Expr) -> _Polynomial:
        value = self.convert(node)
        if value.shape == _NUMBER:
            if node.rational is None:
                self.divisors[str(node)] = value.number
            return _number(Expr("div", (ONE, value.number)))
        terms = {word: known.rational for word, known in value.terms.items() if known.rational is not None}
        if value.shape[0] != value.shape[1] or len(terms) < len(value.terms) or not any(terms):
            raise Unsettled(f"{node} is no square matrix with rational coefficients, and has no inverse here")
        letter = self.inverses.setdefault((value.shape, frozenset(terms.items())), f"inverse {len(self.inverses)}")
        self.shapes[letter] = value.shape
        self.inverted.setdefault(letter, str(node))
        leading = max(terms, key=lambda word: (len(word), word))
        lower = {word: -factor / terms[leading] for word, factor in terms.items() if word != leading}
        unit = {(): 1 / terms[leading]}
        self.rules[(*leading, letter)] = {(*word, letter): factor for word, factor in lower.items()} | unit
        self.rules[(letter, *leading)] = {(letter, *word): factor for word, factor in lower.items()} | unit
        return _Polynomial(value.shape, {(letter,): ONE})

    def poles(self) -> tuple[str, ...]:
        """Each once, in its shortest spelling."""
        texts: list[str] = []
        for text in sorted(self.divisors, key=len):
            if not any(_is_zero(self.divisors[text] - self.divisors[other]) for other in texts):
                texts.append(text)
        return (*(f"det({text}) = 0" for text in self.inverted.values()), *(f"{text} = 0" for text in texts))


def _is_zero(number: Expr) -> bool:
    return Algebra(dict.fromkeys(number.symbols, COMPLEX)).is_zero(number)


def _plus(first: Value, second: Value) -> Value:
    if isinstance(first, fmpq):
        return first + second if isinstance(second, fmpq) else _plus(second, first)
    if isinstance(second, fmpq):
        rows, columns = first.nrows(), first.ncols()
        second = fmpq_mat(rows, columns, [second * (i == j) for i in range(rows) for j in range(columns)])
    return first + second


def _times(first: Value, second: Value) -> Value:
    value = first * second
    return value[0, 0] if isinstance(value, fmpq_mat) and value.nrows() == value.ncols() == 1 else value


def _inverted(value: Value) -> Value:
    return 1 / value if isinstance(value, fmpq) else value.inv()


def _exact_value(expr: Expr, point: Mapping[str, Value]) -> Value:
    """Of an expression that has a normal form. Raises ZeroDivisionError at a pole."""
    done: dict[Expr, Value] = {}
    for node in walk(expr):
        operands = [done[arg] for arg in node.args]
        if node.rational is not None:
            done[node] = fmpq(node.rational.numerator, node.rational.denominator)
        elif node.op == "symbol":
            done[node] = point[node.name]
        elif node.op == "pow":
            power = node.args[1].integer or 0
            done[node] = reduce(_times, [operands[0] if power > 0 else _inverted(operands[0])] * abs(power))
        elif node.op == "div":
            done[node] = _times(operands[0], _inverted(operands[1]))
        else:
            done[node] = -operands[0] if node.op == "neg" else reduce(_plus if node.op == "add" else _times, operands)
    return done[expr]


def _points(names: Iterable[str], shapes: Mapping[str, Shape]) -> Iterator[dict[str, Value]]:
    random, ordered = Random(0), sorted(names)
    for size in _SIZES:
        point: dict[str, Value] = {}
        for name in ordered:
            rows, columns = (1 if side == "1" else size for side in shapes.get(name, _NUMBER))
            entries = [random.randint(-4, 4) for _ in range(rows * columns)]
            point[name] = fmpq_mat(rows, columns, entries) if rows * columns > 1 else fmpq(entries[0])
        yield point


def _text(value: Value) -> str:
    if isinstance(value, fmpq):
        return str(value)
    return f"[{', '.join('[' + ', '.join(map(str, row)) + ']' for row in value.tolist())}]"


def _decide(difference: Expr, shapes: Mapping[str, Shape]) -> Decision:
    words = _Words(dict(shapes), difference)
    remainder = words.convert(difference)
    defined = False
    for point in _points(difference.symbols, shapes):  # these also attack the proof
        try:
            value = _exact_value(difference, point)
        except ZeroDivisionError:
            continue
        defined = True
        if any(value.entries() if isinstance(value, fmpq_mat) else [value]):
            witness = {name: _text(entry) for name, entry in point.items()}
            return Decision(Verdict.REFUTED, "witness", f"The sides differ by {_text(value)}.", witness=witness)
    if not (defined and all(map(_is_zero, remainder.terms.values()))):
        raise Unsettled("its normal form is not zero, and no witness was found" if defined else "no point defines it")
    return Decision(Verdict.PROVED, METHOD, poles=words.poles())


def decide_blocks(statement: Statement, question: Question) -> Decision:
    """One equation of a question that declares blocks. Raises InputError where the shapes do not fit."""
    shapes = declared_blocks(question.definitions)
    formulas = {name: known for name, known in question.definitions.items() if name not in shapes}
    difference = expand(Expr("add", (statement.left, Expr("neg", (statement.right,)))), formulas)
    try:
        if statement.relation != "=" or not difference.symbols.isdisjoint(question.domain):
            raise Unsettled("with blocks, only equations without assumptions are decided")
        return _decide(difference, shapes)
    except Unsettled as error:
        return Decision(Verdict.UNDECIDED, METHOD, f"{str(error)[0].upper()}{str(error)[1:]}.")
