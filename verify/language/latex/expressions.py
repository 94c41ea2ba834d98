"""The grammar of sums, products, powers and brackets. It consumes every token, or refuses."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from emproof.verify.language.latex import calculus, functions, numbers, signs, symbols, tables
from emproof.verify.language.latex.context import MATRIX, SCALAR, VECTOR, Context, Doubt, Remarks
from emproof.verify.language.latex.cursor import Cursor, Scripts, is_digit, split, typed
from emproof.verify.language.latex.tokens import MAX_NESTING, Token, Tokens
from emproof.verify.language.tree import INFINITY, ONE, Expr, walk, wrap

_ENDS = frozenset({*signs.OPERATORS, *signs.RELATIONS, *signs.REGIMES, *signs.CLOSING.values(), ",", ";", "the end"})
_SIZED = "a bar that a sized one closes"
_ENCLOSED = {"\\lfloor": "floor", "\\lceil": "ceiling"}
_ON_A_MATRIX = {"T": "transpose", "\\top": "transpose", "\\intercal": "transpose", "H": "adjoint"}
_REASONS = {
    "\\dots": "dots leave a part of it unsaid",
    "\\propto": "a proportionality has no definite value",
    "\\langle": "angle brackets may be a mean or an inner product",
    **dict.fromkeys(("\\oint", "\\iint", "\\iiint", "\\oiint"), "an integral needs a variable and two limits"),
    **dict.fromkeys(("\\pm", "\\mp"), "this stands for two values"),
}


class Parser:
    def __init__(self, context: Context, remarks: Remarks) -> None:
        self.context, self.remarks = context, remarks
        self.cursor = Cursor(())
        self.bound: list[str] = []
        self.indices: list[str] = []
        """Those of the bound names that a sum or a product runs over."""
        self.differentials: list[Expr] | None = None
        """Inside an integral and outside its brackets: those that were read, and that no integral has claimed yet."""
        self.bar, self.depth = "", 0

    def doubt(self, reason: str, assumption: str = "") -> None:
        self.remarks.doubts.append(Doubt(reason, assumption))

    def refuse(self, cause: str, assumption: str = "") -> NoReturn:
        self.cursor.refuse(cause, assumption)

    def ambiguous(self, first: object, second: object) -> NoReturn:
        self.refuse(f"this is ambiguous: it may be {first} or {second}")

    def is_taken(self, name: str) -> bool:
        return name in self.bound or self.context.is_taken(name)

    def unexpected(self) -> NoReturn:
        token = self.cursor.peek()
        if token.text in _REASONS:
            self.refuse(_REASONS[token.text])
        if token.text in ("\\mathrm", "\\mathit"):
            self.refuse(f"the words '{token.word}' are no formula")
        is_unknown = token.word.isalpha() and token.text not in _ENDS
        self.refuse(f"{token.text} is unknown here" if is_unknown else f"did not expect {token.text}")

    @contextmanager
    def inside(self, tokens: Tokens | None = None, *, bar: str = "", integrand: bool = False) -> Iterator[None]:
        """Within a bracket, or within a group of these `tokens`, which must all be read."""
        before = self.cursor, self.bar, self.differentials
        if tokens is not None:
            self.cursor = Cursor([token for token in tokens if token.text != "\\quad"], self.cursor.peek().place)
        self.bar, self.differentials = bar, self.differentials if integrand else None
        try:
            yield
            if tokens is not None and not self.cursor.is_done:
                self.unexpected()
        finally:
            self.cursor, self.bar, self.differentials = before

    def whole(self, tokens: Tokens) -> Expr:
        with self.inside(tokens):
            return self.sum()

    def sum(self) -> Expr:
        terms = [self.signed()]
        while self.cursor.peek().text in ("+", "-") and not self.differentials:
            terms.append(self.signed())
        if len(terms) > 1:
            self._check_reach(terms)
        return terms[0] if len(terms) == 1 else Expr("add", tuple(terms))

    def _check_reach(self, terms: list[Expr]) -> None:
        """A sum or a limit ends with its term, so its variable cannot go on in the next."""
        bound: set[str] = set()
        for term in terms:
            if escaped := sorted(bound & term.symbols - set(self.bound)):
                self.ambiguous(f"that {term} is under the sum or limit over {escaped[0]}", "that it stands outside")
            if not term.ops.isdisjoint(calculus.OPEN_ENDED):
                bound.update(node.args[1].name for node in walk(term) if node.op in calculus.OPEN_ENDED)
                bound -= term.symbols

    def signed(self) -> Expr:
        negative = False
        while self.cursor.peek().text in ("+", "-"):
            negative ^= self.cursor.take().text == "-"
        return Expr("neg", (self.term(),)) if negative else self.term()

    def term(self) -> Expr:
        """Runs of factors, with dots, crosses and slashes between them."""
        runs, operators = [self.run()], list[str]()
        while self.cursor.peek().text in ("\\cdot", "\\times", "*", "/") or self.cursor.peek().word == "mod":
            operator = self.cursor.take()
            if operator.text == "/":
                runs[-1] = self._quotient(runs[-1])
            elif operator.word == "mod":
                runs[-1] = Expr("Mod", (runs[-1], self.run()))
            else:
                if operator.text == "*":
                    self.doubt("* is read as a product, but may be a convolution")
                operators.append(operator.text)
                runs.append(Expr("neg", (self.run(),)) if self.cursor.skip("-") else self.run())
        return self._joined(runs, operators)

    def _quotient(self, top: Expr) -> Expr:
        bottom = self.factor()
        if more := self.factors():
            rest = self.product(more)
            quotient = Expr("div", (top, bottom))
            self.ambiguous(Expr("div", (top, self.product([bottom, rest]))), self.product([quotient, rest]))
        if self.cursor.peek().text in ("\\cdot", "\\times"):
            self.doubt(f"the slash is read as dividing by {bottom} alone")
        return Expr("div", (top, bottom))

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

    def at_factor(self) -> bool:
        token = self.cursor.peek()
        if token.text in signs.BARS:
            return token.role == "open" or (not token.role and self.bar != token.text and not self._at_point())
        return token.text not in _ENDS and token.word != "mod" and not calculus.at_differential(self)

    def _at_point(self) -> bool:
        return self.cursor.peek().text == "|" and self.cursor.peek(1).text == "_" and self.bar not in ("|", _SIZED)

    def factors(self) -> list[Expr]:
        found: list[Expr] = []
        while self.at_factor():
            token = self.cursor.peek()
            if token.text == "{" and not token.items and self.cursor.peek(1).text not in ("^", "_"):
                self.cursor.take()
                continue
            found.append(self.factor())
            if len(found) > 1:
                numbers.check_neighbours(self, found[-2], found[-1], token)
        return found

    def run(self) -> Expr:
        is_opening = self.cursor.peek().text in signs.BARS and not self.cursor.peek().role
        found = [self.factor()] if is_opening else []
        if not (found := found + self.factors()) and not calculus.at_differential(self):
            self.unexpected()
        run = self.product(found)
        return calculus.at_point(self, run) if self._at_point() else run

    def factor(self) -> Expr:
        self.depth += 1
        if self.depth > MAX_NESTING:
            self.refuse(f"this is nested past the limit of {MAX_NESTING}")
        found = self._primary()
        self.depth -= 1
        if self.cursor.skip("!"):
            found = Expr("factorial2" if self.cursor.skip("!") else "factorial", (found,))
            return self.scripted(found)
        return found

    def _primary(self) -> Expr:
        token = self.cursor.peek()
        if is_digit(token) or token.text == "\\SI" or (token.text == "." and is_digit(self.cursor.peek(1))):
            return numbers.number(self)
        for read in (calculus.operator, functions.named, symbols.lettered, tables.table):
            if (found := read(self)) is not None:
                return found
        if token.text in signs.CLOSING or token.text in signs.BARS:
            return self.scripted(self.bracket())
        if token.text in ("{", "\\mathrm", "\\underline") and token.items and " " not in token.word:
            return self._group()
        return self.scripted(self._construct(token))

    def _construct(self, token: Token) -> Expr:
        match token.text:
            case "\\frac":
                with self.inside(token.items[0].items, integrand=True):
                    top = calculus.numerator(self)
                found = Expr("div", (top, self.whole(token.items[1].items)))
            case "\\binom":
                found = Expr("binomial", tuple(self.whole(item.items) for item in token.items))
            case "\\sqrt":
                found = Expr("sqrt", (self.whole(token.items),))
            case "\\root":
                degree, radicand = (self.whole(item.items) for item in token.items)
                found = Expr("pow", (radicand, Expr("div", (ONE, degree))))
            case "\\overline" | "\\bar":
                found = Expr("conjugate", (self.whole(token.items),))
                self.doubt("a bar is read as the conjugate, but may be a mean")
            case "\\hat" if self.context.shape(inside := self.whole(token.items)) == VECTOR:
                found = Expr("hat", (inside,))
            case "\\infty":
                found = INFINITY
            case _:
                self.unexpected()
        self.cursor.take()
        if token.text == "\\frac" and self.cursor.peek().text == "^":
            self.doubt("the power is read as that of the whole fraction")
        return found

    def _group(self) -> Expr:
        """Braces print nothing, so what the reader of the page sees may be grouped otherwise than what was typed."""
        before = self.cursor.tokens[self.cursor.at - 1].text if self.cursor.at else "+"
        token = self.cursor.take()
        with self.inside(token.items, integrand=True):
            inside = calculus.numerator(self)
        is_raised = self.cursor.peek().text in ("^", "!")
        is_factor = before != "+" or self.at_factor() or self.cursor.peek().text in ("\\cdot", "\\times", "/")
        is_sum = inside.op in ("add", "neg") and len(split(token.items, "+", "-")) > 1
        is_product = inside.op in ("mul", "div") and token.items[0].text not in (*signs.CLOSING, "\\frac", "{")
        if (is_sum and (is_factor or is_raised)) or (is_product and (is_raised or before == "/")):
            self.ambiguous(f"({inside}), as the braces say,", f"{inside} without brackets, as it is printed")
        return self.scripted(inside)

    def bracket(self) -> Expr:
        opening = self.cursor.take()
        if opening.role == "close" and opening.text in signs.BARS:
            self.refuse("this bar closes nothing")
        if (table := tables.in_brackets(self, opening)) is not None:
            return table
        items = self.listed(opening)
        if len(items) > 1:
            if opening.text != "[" or len(items) != 3 or self.context.is_document:
                self.refuse("a list is no number")
            return Expr("list", tuple(items))
        if opening.text in signs.BARS:
            return Expr({SCALAR: "abs", VECTOR: "norm", MATRIX: "det"}[self._barred(opening, items[0])], (items[0],))
        return Expr(_ENCLOSED[opening.text], (items[0],)) if opening.text in _ENCLOSED else items[0]

    def _barred(self, opening: Token, inside: Expr) -> str:
        if (shape := self.context.shape(inside)) == MATRIX and opening.text != "|":
            self.refuse("a matrix has many norms")
        return shape

    def listed(self, opening: Token) -> list[Expr]:
        """What stands between a bracket that is read already and its partner, with commas between."""
        is_sized = opening.text in signs.BARS and opening.role == "open"
        with self.inside(bar=_SIZED if is_sized else opening.text):
            items = [self.sum()]
            while self.cursor.skip(",", ";"):
                items.append(self.sum())
        if not self.cursor.skip(signs.CLOSING.get(opening.text, opening.text)):
            if self.cursor.is_done:
                self.refuse(f"a bracket {opening.text} is never closed")
            self.unexpected()
        return items

    def scripted(self, base: Expr, scripts: Scripts | None = None) -> Expr:
        """With the power, the star or the indices after it."""
        scripts = self.cursor.scripts() if scripts is None else scripts
        if scripts.primes:
            self.refuse(f"the prime on {base} does not say by which variable")
        if scripts.low is not None:
            if self.context.shape(base) == SCALAR or any(token.text == "=" for token in scripts.low):
                return calculus.between_limits(self, base, scripts)
            base = Expr("entry", (base, *symbols.indices(self, scripts.low, 1 + (self.context.shape(base) == MATRIX))))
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
