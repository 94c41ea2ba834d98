"""Users' text to trees, by a grammar and never by `eval`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from importlib.resources import files
from itertools import accumulate
from typing import Any, NoReturn

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken
from lark.exceptions import VisitError
from lark.visitors import Transformer_NonRecursive

from emproof.verify.errors import InputError, did_you_mean
from emproof.verify.language import vocabulary
from emproof.verify.language.tree import Expr, I, wrap
from emproof.verify.language.vocabulary import Vocabulary

MAX_CHARACTERS = 50_000
MAX_NESTING = 100
MAX_NUMBER_DIGITS = 2000  # also the largest exponent of ten
MAX_DERIVATIVE_ORDER = 50
_QUOTED_CHARACTERS = 60
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")

OperandCounts = Mapping[str, int]  # of the functions that a user has defined


@dataclass(frozen=True)
class Statement:
    """`left relation right`. The texts are kept because `~` counts printed digits, trailing zeros included."""

    relation: str
    left: Expr
    right: Expr
    left_text: str = ""
    right_text: str = ""

    def __str__(self) -> str:
        return f"{self.left} {self.relation} {self.right_text if self.relation == '~' else self.right}"


def read_expression(text: str, names: Vocabulary) -> Expr:
    (expr,) = _parse(text, "expression", names)
    assert isinstance(expr, Expr)
    return expr


def read_pair(text: str, names: Vocabulary) -> tuple[Expr, Expr]:
    """Two expressions with a comma between them."""
    first, second = _parse(text, "pair", names)
    return first, second


def read_chain(text: str, names: Vocabulary) -> tuple[Statement, ...]:
    """The links of `A < B <= C`, or the one statement of `A = B`."""
    parts = _parse(text, "statement", names)
    sides, relations = parts[::2], parts[1::2]
    cuts = [0, *(place for token in relations for place in (token.start_pos, token.end_pos)), len(text)]
    texts = [text[start:end].strip() for start, end in zip(cuts[::2], cuts[1::2], strict=True)]
    return tuple(
        Statement(vocabulary.RELATIONS[token], sides[index], sides[index + 1], texts[index], texts[index + 1])
        for index, token in enumerate(relations)
    )


def read_statement(text: str, names: Vocabulary) -> Statement:
    statement, *more = read_chain(text, names)
    if more:
        raise InputError(f"{text}: give one relation here, not a chain")
    return statement


def read_name(text: str, names: Vocabulary) -> str:
    """The name of a symbol, with a Greek letter spelled out."""
    expr = read_expression(text, names)
    if expr.op != "symbol":
        raise InputError(f"{text.strip()} cannot name a symbol" + ": it is a constant" * (not expr.symbols))
    return expr.name


@cache
def _grammar() -> Lark:
    source = files("emproof.verify.language").joinpath("grammar.lark").read_text(encoding="utf-8")
    return Lark(source, parser="lalr", start=["statement", "expression", "pair"])


def _parse(text: str, start: str, names: Vocabulary) -> list[Any]:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{len(text)} characters are past the limit of {MAX_CHARACTERS}")
    for place, depth in enumerate(accumulate((char == "(") - (char == ")") for char in text)):
        if depth > MAX_NESTING:
            _refuse(text, place, f"brackets are nested past the limit of {MAX_NESTING}")
    try:
        parts: list[Any] = _Builder(text, names).transform(_grammar().parse(text, start)).children
    except (UnexpectedCharacters, UnexpectedToken) as error:
        _explain(text, start, error)
    except VisitError as error:
        raise error.orig_exc from None
    if any(isinstance(part, Expr) and part.depth > 2 * MAX_NESTING for part in parts):
        _refuse(text, 0, f"operations are nested past the limit of {2 * MAX_NESTING}")
    return parts


def _refuse(text: str, place: int, cause: str) -> NoReturn:
    start, end = max(0, place - _QUOTED_CHARACTERS), place + _QUOTED_CHARACTERS
    before = "..." * (start > 0) + text[start:place]
    quoted = re.sub(r"[\s\x00-\x1f\x7f]", " ", before + text[place:end] + "..." * (end < len(text)))
    raise InputError(f"{cause}, at character {place + 1} of\n  {quoted}\n  {' ' * len(before)}^") from None


def _explain(text: str, start: str, error: UnexpectedCharacters | UnexpectedToken) -> NoReturn:
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    place = len(text) if at_end else error.pos_in_stream or 0
    found = "the end" if at_end else repr(text[place])
    unclosed = text[:place].count("(") > text[:place].count(")")
    if unclosed and (at_end or text[place] in vocabulary.RELATIONS):
        _refuse(text, place, f"a bracket is still open before {found}")
    if at_end and start == "statement" and not any(relation in text for relation in vocabulary.RELATIONS):
        _refuse(text, place, "a statement needs one of =, <, <=, >, >=, != or ~")
    if re.match(r"\d,\d", text[max(0, place - 1) :]):
        _refuse(text, place, "this comma could be a decimal mark (write a point) or part two values (not here)")
    hint = {"'|'": "; write abs(x) for a modulus", "'['": "; brackets are round"}.get(found, "")
    _refuse(text, place, f"syntax error: did not expect {found}{hint}")


@dataclass(frozen=True)
class _Bare:
    """A power or a root without brackets around it, so that a factor after it could be read as part of it."""

    expr: Expr
    place: int


def _plain(item: Expr | _Bare) -> Expr:
    return item.expr if isinstance(item, _Bare) else item


class _Builder(Transformer_NonRecursive[Token, Tree[Any]]):
    """One method for each rule of the grammar."""

    def __init__(self, text: str, names: Vocabulary) -> None:
        super().__init__(visit_tokens=False)
        self.text, self.names, self.defined = text, names, names.defined

    def refuse(self, token: Token, cause: str) -> NoReturn:
        _refuse(self.text, token.start_pos or 0, cause)

    def __default__(self, data: str, children: list[Any], meta: object) -> Tree[Any]:
        return Tree(data, list(map(_plain, children)))

    def group(self, items: list[Any]) -> Expr:
        return _plain(items[0])

    def sum(self, items: list[Any]) -> Expr:
        terms = (_plain(self.signed(items[index : index + 2])) for index in range(1, len(items), 2))
        return Expr("add", (_plain(items[0]), *terms))

    def signed(self, items: list[Any]) -> Expr | _Bare:
        sign, operand = items
        expr = _plain(operand) if sign == "+" else Expr("neg", (_plain(operand),))
        return _Bare(expr, operand.place) if isinstance(operand, _Bare) else expr

    def product(self, items: list[Any]) -> Expr:
        factors, operator, previous = [_plain(items[0])], None, items[0]
        for item in items[1:]:
            if isinstance(item, Token):
                operator = item
            elif isinstance(previous, Token) and previous.type == "DIVIDE":
                factors = [Expr("div", (_product(factors), _plain(item)))]
            else:
                if not isinstance(previous, Token):
                    self.check_juxtaposition(operator, previous, _plain(item))
                factors.append(_plain(item))
            previous = item
        return _product(factors)

    def check_juxtaposition(self, operator: Token | None, previous: Expr | _Bare, factor: Expr) -> None:
        left, right = _plain(previous), Expr("mul", (_plain(previous), factor))
        if operator is not None and operator.type == "DIVIDE":
            self.refuse(operator, f"this is ambiguous: write .../({right}) or .../{right}")
        if isinstance(previous, _Bare):
            power = left.args[0] if left.op == "neg" else left
            inside = power.with_args((*power.args[:-1], Expr("mul", (power.args[-1], factor))))
            _refuse(self.text, previous.place, f"this is ambiguous: write {inside} or {Expr('mul', (power, factor))}")
        if (factor.args[0] if factor.op == "pow" else factor).op == "number":
            _refuse(self.text, 0, f"an operator is missing between {left} and {factor}")

    def power(self, items: list[Any]) -> _Bare:
        base, operator, exponent = items
        return _Bare(Expr("pow", (_plain(base), _plain(exponent))), operator.start_pos)

    def root(self, items: list[Any]) -> _Bare:
        return _Bare(Expr("sqrt", (_plain(items[0]),)), self.text.index("√"))

    def superscript(self, items: list[Any]) -> Expr:
        return Expr("pow", (_plain(items[0]), wrap(int(items[1].translate(_SUPERSCRIPTS)))))

    def factorial(self, items: list[Any]) -> Expr:
        return Expr("factorial", (_plain(items[0]),))

    def number(self, items: list[Token]) -> Expr:
        (token,) = items
        digits = token.rstrip("ij").replace("−", "-")
        if len(digits) > MAX_NUMBER_DIGITS or abs(int(digits.lower().partition("e")[2] or 0)) > MAX_NUMBER_DIGITS:
            self.refuse(token, f"this number is past the limit of {MAX_NUMBER_DIGITS} digits")
        if self.text[token.end_pos :].startswith("."):
            self.refuse(token, "this number has two decimal points")
        number = Expr("number", value=Fraction(digits))
        return Expr("mul", (number, I)) if token[-1] in "ij" else number

    def spell(self, token: Token) -> str:
        name = token.rstrip("(").strip()
        letters = name.partition("_")[0].rstrip("0123456789")
        if len(letters) > 1 and any(letter in vocabulary.GREEK for letter in letters):
            spelled = [vocabulary.GREEK.get(letter, letter) for letter in name]
            self.refuse(token, f"{name} is ambiguous: write {'*'.join(spelled)} or the one name {'_'.join(spelled)}")
        return "".join(vocabulary.GREEK.get(letter, letter) for letter in name)

    def name(self, items: list[Token]) -> Expr:
        name = self.spell(items[0])
        name = vocabulary.NAME_ALIASES.get(name, name)
        if name in vocabulary.CONSTANTS:
            return Expr(name)
        if name in self.names.no_symbols or self.defined.get(name):
            self.refuse(items[0], f"{name} is a function: write {name}(x), and {name}(x)^2 for a power of it")
        return Expr("symbol", value=name)

    def call(self, items: list[Any]) -> Expr:
        token, operands = items[0], list(map(_plain, items[1:]))
        name = self.spell(token)
        own = bool(self.defined.get(name))
        name = name if own else self.names.aliases.get(name) or vocabulary.CALCULUS_ALIASES.get(name, name)
        if name in vocabulary.CALCULUS_FORMS:
            return _calculus(name, operands) or self.refuse(token, _calculus_usage(name))
        counts = (self.defined[name],) if own else self.names.functions.get(name)
        if counts is None:
            hint = did_you_mean(
                name, [*self.names.functions, *vocabulary.CALCULUS_FORMS, *filter(self.defined.get, self.defined)]
            )
            self.refuse(token, f"unknown function {name} (a product is {name}*(...)){hint}")
        if len(operands) not in counts or not all(isinstance(operand, Expr) for operand in operands):
            self.refuse(token, f"{name} takes {' or '.join(map(str, counts))} argument{'s' * (counts != (1,))}")
        return Expr("call", tuple(operands), name) if own else Expr(name, tuple(operands))


def _product(factors: list[Expr]) -> Expr:
    return factors[0] if len(factors) == 1 else Expr("mul", tuple(factors))


def _calculus_usage(name: str) -> str:
    limit = f", with n from 0 up to the limit of {MAX_DERIVATIVE_ORDER}" * (name == "diff")
    return f"write {vocabulary.CALCULUS_FORMS[name]}{limit}"


def _calculus(name: str, operands: list[Any]) -> Expr | None:
    """The node for a well-formed `diff`, `integrate`, `summation` or `limit`."""
    body, *rest = operands
    if not isinstance(body, Expr):
        return None
    more: list[Any]
    match name, rest:
        case "limit", [Expr(op="symbol") as variable, Expr() as point]:
            return Expr(name, (body, variable, point))
        case "limit", [Expr(op="symbol") as variable, Expr() as point, Token() as side]:
            return Expr(name, (body, variable, point), side[1])
        case "diff", [Expr(op="symbol") as variable, Expr(integer=int(order)), *more]:
            if not 0 <= order <= MAX_DERIVATIVE_ORDER:
                return None
            node = Expr(name, (body, variable, wrap(order)))
        case "diff", [Expr(op="symbol") as variable, *more]:
            node = Expr(name, (body, variable, wrap(1)))
        case "integrate" | "summation", [Tree(children=[Expr(op="symbol") as bound, Expr() as a, Expr() as b]), *more]:
            node = Expr(name, (body, bound, a, b))
        case _:
            return None
    return _calculus(name, [node, *more]) if more else node
