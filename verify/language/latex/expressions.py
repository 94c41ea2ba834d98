"""The parser of expressions: which reader takes a factor, and the reading of brackets, groups and fractions."""

from emproof.verify.language.latex import numbers, signs
from emproof.verify.language.latex.cursor import is_digit, split, typed
from emproof.verify.language.latex.parser import BaseParser
from emproof.verify.language.latex.primaries import (
    calculus,
    derivatives,
    functions,
    integrals,
    letters,
    symbols,
    tables,
)
from emproof.verify.language.latex.tokens import EVALUATED, Token, Tokens
from emproof.verify.language.shapes import MATRIX, SCALAR, VECTOR
from emproof.verify.language.tree import INFINITY, ONE, ZERO, Expr, I

_ENCLOSED = {"\\lfloor": "floor", "\\lceil": "ceiling"}
_IN_POCHHAMMER = frozenset({"symbol", "number", "add", "neg", "mul", "div"})
_BETWEEN_BARS = {SCALAR: "abs", VECTOR: "norm", MATRIX: "det"}


class Parser(BaseParser):
    def primary(self) -> Expr:
        token = self.cursor.peek()
        if token.text == "\\mathbf" and typed(token.items) == "0":
            self.cursor.take()
            return ZERO
        if is_digit(token) or token.text == "\\SI" or (token.text == "." and is_digit(self.cursor.peek(1))):
            return numbers.number(self)
        return numbers.with_unit(self, self._other_than_number(token))

    def _other_than_number(self, token: Token) -> Expr:
        for read in (
            calculus.operator,
            derivatives.bracket_of_operators,
            functions.named,
            symbols.lettered,
            tables.table,
        ):
            if (found := read(self)) is not None:
                return found
        if token.text in signs.CLOSING or token.text in signs.BARS:
            inside, scripts = self._bracket(), self.cursor.scripts()
            if token.text == "(" and scripts.low and scripts.high and self._may_be_pochhammer(inside, scripts.low):
                self.ambiguous("a power of Pochhammer's symbol", "the difference of two values")
            return self.scripted(inside, scripts)
        if token.text == EVALUATED:
            body = self.whole(token.items)
            self.cursor.at += 2  # and the bar
            return self.evaluated(body, self.cursor.scripts())[0]
        if token.text in ("{", "\\mathrm", "\\underline") and token.items and " " not in token.word:
            return self._group()
        return self._angle() if token.text == "\\angle" else self.scripted(self._command(token))

    def _may_be_pochhammer(self, inside: Expr, low: Tokens) -> bool:
        """Whether a round bracket with two scripts may be like `(a)_n^2`, and not like `(x^2)_0^1`."""
        if self.context.shape(inside) != SCALAR or not letters.is_index(self, low) or len(split(low, "=")) > 1:
            return False
        count = self.whole(low)
        return bool(count.symbols) or ((count.integer or 0) > 0 and inside.ops <= _IN_POCHHAMMER)

    def _root(self, degree: Expr, radicand: Expr) -> Expr:
        """An odd root of a negative number is the real one. Any other is the principal one."""
        power, is_odd = Expr("div", (ONE, degree)), (degree.integer or 0) % 2 == 1
        if is_odd and (radicand.rational or 0) < 0:
            return Expr("neg", (Expr("pow", (-radicand, power)),))
        if is_odd and ("neg" in radicand.ops or (radicand.symbols and not self.context.is_document)):
            self.doubt("the root is read as the principal one, which is not real for a negative number")
        return Expr("pow", (radicand, power))

    def _angle(self) -> Expr:
        """The phase `\\angle z`, or the factor in `2\\angle 30^\\circ`."""
        is_first = not self.cursor.at or self.cursor.tokens[self.cursor.at - 1].text in ("+", "-", "(", "[")
        self.cursor.take()
        negative, found = self.cursor.skip("-"), self.factor()
        is_polar = found.op == "quantity" and found.name == "deg"
        if is_first == is_polar or (is_first and self.at_factor()):
            self.refuse("an angle sign is read only as in \\angle(z) or 2\\angle 30^\\circ")
        found = Expr("neg", (found,)) if negative else found
        return Expr("exp", (Expr("mul", (I, found)),)) if is_polar else Expr("arg", (found,))

    def _command(self, token: Token) -> Expr:
        match token.text:
            case "\\frac":
                with self.inside(token.items[0].items, integrand=True):
                    top = integrals.with_differentials(self)
                found = Expr("div", (top, self.whole(token.items[1].items)))
            case "\\binom":
                found = Expr("binomial", tuple(self.whole(item.items) for item in token.items))
            case "\\sqrt":
                found = Expr("sqrt", (self.whole(token.items),))
            case "\\root":
                found = self._root(*(self.whole(item.items) for item in token.items))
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
            inside = integrals.with_differentials(self)
        is_raised = self.cursor.peek().text in ("^", "!")
        is_factor = before != "+" or self.at_factor() or self.cursor.peek().text in ("\\cdot", "\\times", "/")
        is_sum = inside.op in ("add", "neg") and len(split(token.items, "+", "-")) > 1
        is_product = inside.op in ("mul", "div") and token.items[0].text not in (*signs.CLOSING, "\\frac", "{")
        if (is_sum and (is_factor or is_raised)) or (is_product and (is_raised or before == "/")):
            self.ambiguous(f"({inside}), as the braces say,", f"{inside} without brackets, as it is printed")
        return self.scripted(inside)

    def _bracket(self) -> Expr:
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
        (inside,) = items
        if opening.text not in signs.BARS:
            return Expr(_ENCLOSED[opening.text], (inside,)) if opening.text in _ENCLOSED else inside
        if (shape := self.context.shape(inside)) == MATRIX and opening.text != "|":
            self.refuse("a matrix has many norms")
        return Expr(_BETWEEN_BARS[shape], (inside,))
