"""The recursive descent through sums, products and scripts. `expressions.Parser` adds the readers of factors."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NoReturn

from emproof.verify.language.latex import signs
from emproof.verify.language.latex.context import Context, Doubt, Remarks
from emproof.verify.language.latex.cursor import Cursor, Scripts, is_digit, split, typed
from emproof.verify.language.latex.spelling import differential_ahead, take_letter
from emproof.verify.language.latex.tokens import MAX_NESTING, Token, Tokens
from emproof.verify.language.shapes import MATRIX, SCALAR, VECTOR
from emproof.verify.language.tree import ONE, Expr, symbol, walk, wrap

_ENDS = frozenset({*signs.OPERATORS, *signs.RELATIONS, *signs.REGIMES, *signs.CLOSING.values(), ",", ";", "the end"})
_MODULO = ("mod", "bmod")
_OPEN_ENDED = ("summation", "product", "limit")
_SIZED_BAR = "\\left|"
_ON_A_MATRIX = {"T": "transpose", "\\top": "transpose", "\\intercal": "transpose", "H": "adjoint"}
_REASONS = {
    "\\dots": "dots leave a part of it unsaid",
    "\\propto": "a proportionality has no definite value",
    "\\langle": "angle brackets may be a mean or an inner product",
    **dict.fromkeys(("\\oint", "\\iint", "\\iiint", "\\oiint"), "an integral needs a variable and two limits"),
    **dict.fromkeys(("\\pm", "\\mp"), "this stands for two values"),
}


def _variables(tree: Expr) -> Iterator[Expr]:
    return (node.args[1] for node in walk(tree) if node.op == "integrate")


@dataclass
class Level:
    """The state inside one bracket or group."""

    opening: str = ""
    """Its bracket, which tells whether a plain bar closes it or opens another."""
    differentials: list[Expr] | None = None
    """In an integrand: the variables whose differentials were read, and that no integral has claimed yet."""
    integrated: frozenset[str] = frozenset()
    """The variables of the integrals that have ended in the current term."""
    evaluated: str = ""
    """The variable that a bar, as in `f|_{x=0}`, has just given a value."""
    operand: Expr | None = None
    """In a term of `(\\nabla^2 + k^2) f`: the f, until an operator has taken it."""


class BaseParser(ABC):
    """It consumes every token, or raises Unreadable."""

    def __init__(self, context: Context, remarks: Remarks) -> None:
        self.context, self.remarks = context, remarks
        self.cursor, self.level = Cursor(()), Level()
        self.bound: list[str] = []
        self.indices: list[str] = []
        """Those of the bound names that run over whole numbers."""
        self.depth = 0

    @abstractmethod
    def primary(self) -> Expr:
        """Read one factor, but for a factorial sign after it."""

    def doubt(self, reason: str, assumption: str = "") -> None:
        self.remarks.doubts.append(Doubt(reason, assumption))

    def refuse(self, cause: str, assumption: str = "") -> NoReturn:
        self.cursor.refuse(cause, assumption)

    def ambiguous(self, first: object, second: object) -> NoReturn:
        self.refuse(f"this is ambiguous: it may be {first} or {second}")

    def unexpected(self) -> NoReturn:
        token = self.cursor.peek()
        if token.text in _REASONS:
            self.refuse(_REASONS[token.text])
        if token.text in ("\\mathrm", "\\mathit"):
            self.refuse(f"the words '{token.word}' are no formula")
        is_unknown = token.word.isalpha() and token.text not in _ENDS
        self.refuse(f"{token.text} is unknown here" if is_unknown else f"did not expect {token.text}")

    def is_taken(self, name: str) -> bool:
        """Whether the name is bound, declared or defined."""
        return name in self.bound or self.context.is_taken(name)

    @contextmanager
    def inside(self, tokens: Tokens | None = None, *, opening: str = "", integrand: bool = False) -> Iterator[None]:
        """Enter a bracket, or a group of these `tokens`, all of which must be read."""
        before = self.cursor, self.level
        if tokens is not None:
            self.cursor = Cursor([token for token in tokens if token.text != "\\quad"], self.cursor.peek().place)
        self.level = Level(opening, self.level.differentials if integrand else None)
        try:
            yield
            if tokens is not None and not self.cursor.is_done:
                self.unexpected()
        finally:
            self.cursor, self.level = before

    @contextmanager
    def binding(self, variable: Expr, *, is_index: bool = False) -> Iterator[None]:
        before = self.bound, self.indices
        self.bound = [*self.bound, variable.name]
        self.indices = [*self.indices, variable.name] if is_index else self.indices
        try:
            yield
        finally:
            self.bound, self.indices = before

    def whole(self, tokens: Tokens) -> Expr:
        """Read all these tokens as one expression."""
        with self.inside(tokens):
            return self.sum()

    def variable(self, tokens: Tokens) -> Expr:
        """Read all these tokens as the variable of a derivative, an integral or the like."""
        letter = take_letter(cursor := Cursor(tokens))
        if letter is None or not cursor.is_done or letter.scripts.high or letter.is_bold or letter.name() == "pi":
            self.refuse("a variable is needed here")
        return symbol(self.context.name_of(letter))

    def sum(self) -> Expr:
        terms = [self.signed()]
        while self.cursor.peek().text in ("+", "-") and not self.level.differentials:
            terms.append(self._after(terms, self.signed))
        if len(terms) == 1:
            return terms[0]
        self._check_reach(terms)
        return Expr("add", tuple(terms))

    def _after(self, earlier: list[Expr], read: Callable[[], Expr]) -> Expr:
        """Read a further operand. If it ends in a bar with a value, the earlier ones must not need that too."""
        self.level.evaluated = ""
        found = read()
        name = self.level.evaluated
        if name and any(name in self.context.free(each) for each in earlier):
            self.ambiguous(f"that the bar gives {name} its value in all that precedes it", "only in the last part")
        return found

    def _check_reach(self, terms: list[Expr]) -> None:
        """A sum or a limit ends with its term, so its variable cannot go on in the next."""
        bound: set[str] = set()
        for term in terms:
            if escaped := sorted(bound & term.symbols - set(self.bound)):
                self.ambiguous(f"that {term} is under the sum or limit over {escaped[0]}", "that it stands outside")
            if not term.ops.isdisjoint(_OPEN_ENDED):
                bound.update(node.args[1].name for node in walk(term) if node.op in _OPEN_ENDED)
                bound -= term.symbols

    def signed(self) -> Expr:
        negative = False
        while self.cursor.peek().text in ("+", "-"):
            negative ^= self.cursor.take().text == "-"
        return Expr("neg", (self.term(),)) if negative else self.term()

    def term(self) -> Expr:
        """Read runs of factors, with dots, crosses and slashes between them."""
        before, self.level.integrated = self.level.integrated, frozenset()
        runs, operators = [self.run()], list[str]()
        while self.cursor.peek().text in ("\\cdot", "\\times", "*", "/") or self.cursor.peek().word in _MODULO:
            operator, integrated = self.cursor.take(), self.level.integrated
            if operator.text == "/":
                operand = self._divisor(runs[-1])
                if longer := self._in_integrand(runs[-1], "div", operand, integrated):
                    runs[-1] = longer
                    continue
                runs[-1] = Expr("div", (runs[-1], operand))
            elif operator.word in _MODULO:
                if operators:
                    self.ambiguous("the remainder of the whole product", "that of its last factor")
                operand = self._after(runs, self.run)
                runs[-1] = Expr("Mod", (runs[-1], operand))
            else:
                if operator.text == "*":
                    self.doubt("* is read as a product, but may be a convolution")
                negative = self.cursor.skip("-")
                operand = self._after(runs, self.run)
                if not negative and (longer := self._in_integrand(runs[-1], "mul", operand, integrated)):
                    runs[-1] = longer
                    continue
                operators.append(operator.text)
                runs.append(Expr("neg", (operand,)) if negative else operand)
            if integrated and not integrated.isdisjoint(self.context.free(operand)):
                self.ambiguous(f"that {operand} is inside the integral", "outside it")
        self.level.integrated |= before
        return self._joined(runs, operators)

    def _in_integrand(self, run: Expr, op: str, operand: Expr, integrated: frozenset[str]) -> Expr | None:
        """The run with a divisor or a factor in the integral that ends it, as in `\\int_0^1 dx/(1 + x)`.

        None unless the operand holds the variable. A factor must also be the whole integrand.
        """
        if run.op == "mul":
            last = self._in_integrand(run.args[-1], op, operand, integrated)
            return last and run.with_operand(len(run.args) - 1, last)
        if run.op != "integrate" or run.args[1].name not in integrated:
            return None
        body, variable = run.args[:2]
        if inner := self._in_integrand(body, op, operand, integrated):
            return run.with_operand(0, inner)
        varied = integrated & self.context.free(operand)
        is_whole = body is ONE or (op == "div" and body.op != "add")
        if variable.name not in varied or not is_whole or varied & {node.value for node in _variables(body)}:
            return None
        if body is not ONE:
            self.doubt(f"{operand} is read as dividing the integrand, and not the integral")
        return run.with_operand(0, Expr("div", (body, operand)) if op == "div" else operand)

    def _divisor(self, top: Expr) -> Expr:
        bottom = self.factor()
        if more := self.factors():
            rest = self.product(more)
            quotient = Expr("div", (top, bottom))
            self.ambiguous(Expr("div", (top, self.product([bottom, rest]))), self.product([quotient, rest]))
        if self.cursor.peek().text in ("\\cdot", "\\times"):
            self.doubt(f"the slash is read as dividing by {bottom} alone")
        return bottom

    def _joined(self, runs: list[Expr], operators: list[str]) -> Expr:
        """Between two vectors a cross binds before a dot. Any other sign is a plain product."""
        for sign, op in (("\\times", "cross"), ("\\cdot", "dot")):
            index = 0
            while index < len(operators):
                left, right = runs[index : index + 2]
                if operators[index] != sign or {self.context.shape(left), self.context.shape(right)} != {VECTOR}:
                    index += 1
                    continue
                if operators[index + 1 : index + 2] == [sign] and self.context.shape(runs[index + 2]) == VECTOR:
                    self.ambiguous(f"{op}({op}(A, B), C)", f"{op}(A, {op}(B, C))")
                runs[index : index + 2] = [Expr(op, (left, right))]
                del operators[index]
        return self.product(runs)

    def product(self, factors: list[Expr]) -> Expr:
        if len(factors) < 2:
            return factors[0] if factors else ONE
        if sum(self.context.shape(factor) == VECTOR for factor in factors) > 1:
            self.refuse("two vectors stand side by side; brackets must show which product is meant")
        return Expr("mul", tuple(part for node in factors for part in (node.args if node.op == "mul" else (node,))))

    def run(self) -> Expr:
        """Read factors that stand side by side, and a bar after them that gives a variable its value."""
        is_opening = self.cursor.peek().text in signs.BARS and not self.cursor.peek().role
        found = [self.factor()] if is_opening else []
        if not (found := found + self.factors()) and not self.at_differential():
            self.unexpected()
        run = self.product(found)
        if self._at_evaluation():
            self.cursor.take()
            run, self.level.evaluated = self.evaluated(run, self.cursor.scripts())
        return run

    def at_factor(self) -> bool:
        token = self.cursor.peek()
        if token.text in signs.BARS and token.role:
            return token.role == "open"
        if token.text in signs.BARS:
            return self.level.opening != token.text and not self._at_evaluation()
        return token.text not in _ENDS and token.word not in _MODULO and not self.at_differential()

    def at_differential(self) -> bool:
        return self.level.differentials is not None and bool(differential_ahead(self.cursor))

    def _at_evaluation(self) -> bool:
        is_in_modulus = self.level.opening in ("|", _SIZED_BAR)
        return self.cursor.peek().text == "|" and self.cursor.peek(1).text == "_" and not is_in_modulus

    def factors(self) -> list[Expr]:
        found: list[Expr] = []
        while self.at_factor():
            token = self.cursor.peek()
            if token.text == "{" and not token.items and self.cursor.peek(1).text not in ("^", "_"):
                self.cursor.take()
                continue
            found.append(self.factor())
            if len(found) > 1 and found[-2].op == "number":
                self._check_after_number(found[-2], found[-1], token)
        return found

    def _check_after_number(self, number: Expr, factor: Expr, first_token: Token) -> None:
        if is_digit(first_token):
            self.refuse(f"an operator is missing between {number} and {factor}")
        is_fraction = first_token.text == "\\frac" and factor.op == "div"
        if number.integer and is_fraction and all(arg.op == "number" for arg in factor.args):
            self.ambiguous(f"{number} + {factor}", f"{number}*{factor}")

    def factor(self) -> Expr:
        self.depth += 1
        if self.depth > MAX_NESTING:
            self.refuse(f"this is nested past the limit of {MAX_NESTING}")
        found = self.primary()
        self.depth -= 1
        if self.cursor.skip("!"):
            return self.scripted(Expr("factorial2" if self.cursor.skip("!") else "factorial", (found,)))
        return found

    def listed(self, opening: Token) -> list[Expr]:
        """Read the expressions, parted by commas, between a bracket that is read already and its partner."""
        is_sized = opening.text in signs.BARS and opening.role == "open"
        with self.inside(opening=_SIZED_BAR if is_sized else opening.text):
            items = [self.sum()]
            while self.cursor.skip(",", ";"):
                items.append(self.sum())
        if not self.cursor.skip(signs.CLOSING.get(opening.text, opening.text)):
            if self.cursor.is_done:
                self.refuse(f"a bracket {opening.text} is never closed")
            self.unexpected()
        return items

    def arguments(self) -> list[Expr]:
        """Read a function's arguments from the bracket ahead, which may stand in braces."""
        if self.cursor.peek().text != "{":
            return self.listed(self.cursor.take())
        with self.inside(self.cursor.take().items):
            found = self.listed(self.cursor.take())
            if self.cursor.is_done or len(found) > 1:
                return found
            self.cursor.at = 0
            return [self.sum()]

    def subscripts(self, tokens: Tokens, count: int) -> list[Expr]:
        """Read `count` indices. Two may be written `m,n` or `mn`."""
        parts = split(tokens, ",")
        if len(parts) == 1 and len(tokens) == count > 1:
            parts = [[token] for token in tokens]
        return list(map(self.whole, parts)) if len(parts) == count else self.refuse(f"{count} indices are needed here")

    def scripted(self, base: Expr, scripts: Scripts | None = None) -> Expr:
        """Apply a power, a star or indices to `base`: the given scripts, or else those that follow."""
        scripts = self.cursor.scripts() if scripts is None else scripts
        if scripts.primes:
            self.refuse(f"the prime on {base} does not say by which variable")
        if scripts.low is not None:
            shape = self.context.shape(base)
            if shape == SCALAR or any(token.text == "=" for token in scripts.low):
                return self.evaluated(base, scripts)[0]
            indices = self.subscripts(scripts.low, 2 if shape == MATRIX else 1)
            is_axis = indices[0].op == "symbol" and indices[0].name not in self.indices
            base = (is_axis and self.context.component(base, indices[0].name)) or Expr("entry", (base, *indices))
        if scripts.starred:
            base = Expr("conjugate", (base,))
        return base if scripts.high is None else self._power(base, scripts.high)

    def _power(self, base: Expr, high: Tokens) -> Expr:
        shape, text = self.context.shape(base), typed(high)
        if text == "\\dagger":
            return Expr("adjoint" if shape == MATRIX else "conjugate", (base,))
        if shape == MATRIX and text in _ON_A_MATRIX:
            return Expr(_ON_A_MATRIX[text], (base,))
        exponent = self.whole(high)
        if shape == VECTOR and exponent is not wrap(2):
            self.refuse(f"a vector has no power {exponent}")
        return Expr("dot", (base, base)) if shape == VECTOR else Expr("pow", (base, exponent))

    def evaluated(self, body: Expr, scripts: Scripts) -> tuple[Expr, str]:
        """The value at `x = a`, or with an upper script the difference of two values, and the name of x."""
        if scripts.primes or scripts.starred:
            self.refuse("the mark on these limits cannot be read")
        *named, low = split(scripts.low or (), "=")
        free = self.context.free(body)
        if len(named) != 1 and not (scripts.high and len(free) == 1):
            self.refuse(f"the subscript on {body} does not name a variable, as x = 0 would")
        variable = self.variable(named[0]) if named else symbol(min(free))
        if variable.name not in free:
            self.refuse(f"nothing says how {body} depends on {variable}")

        def value(tokens: Tokens) -> Expr:
            point = self.whole(tokens)
            found = self.context.value_at(body, variable, point)
            return found or self.refuse(f"{body} may jump at {point}; define it as a function of {variable}")

        if not scripts.high:
            return value(low), variable.name
        return Expr("add", (value(split(scripts.high, "=")[-1]), Expr("neg", (value(low),)))), variable.name
