"""Builds an `Expr` from lark's parse tree, node for node as it is written. `nodes` lists the kinds."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NoReturn

from lark import Token, Tree
from lark.visitors import Transformer_NonRecursive

from emproof.verify.errors import did_you_mean
from emproof.verify.language import forms, nodes, vocabulary
from emproof.verify.language.refusals import refuse_at
from emproof.verify.language.statement import MuchLess, Tends, Within
from emproof.verify.language.tree import Expr, I, rewrite, walk, wrap
from emproof.verify.language.vocabulary import MAX_NUMBER_DIGITS, Vocabulary

_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_PRINTED = re.compile(r"\s*([-+−]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+−]?\d+)?)\s*\)")
_DEGREES = ("deg", "degree", "degrees")
_ORDERS = frozenset("lmnLMN")


@dataclass(frozen=True)
class _Unbracketed:
    """A power or a root without brackets around it, so that a factor after it could be read as part of it."""

    expr: Expr
    place: int


def _expr(item: Expr | _Unbracketed) -> Expr:
    return item.expr if isinstance(item, _Unbracketed) else item


class Builder(Transformer_NonRecursive[Token, Tree[Any]]):
    """One method for each rule of the grammar."""

    def __init__(self, text: str, names: Vocabulary) -> None:
        super().__init__(visit_tokens=False)
        self.text, self.names = text, names
        self.mixed: set[Expr] = set()  # each diff(f, x, n) that was read as a derivative in x and in n

    def refuse(self, token: Token, cause: str) -> NoReturn:
        refuse_at(self.text, token.start_pos or 0, cause)

    def __default__(self, data: str, children: list[Any], meta: object) -> Tree[Any]:
        return Tree(data, list(map(_expr, children)))

    def operands(self, items: list[Any]) -> list[forms.Operand]:
        *before, last = items
        found: list[forms.Operand] = before[0] if before else []
        found.append(last[1] if isinstance(last, Token) else _expr(last))
        return found

    def bracketed(self, items: list[Any]) -> tuple[Expr, ...]:
        return tuple(map(_expr, items))

    def either(self, items: list[Any]) -> Expr:
        return _joined("or", *map(_expr, items))

    def both(self, items: list[Any]) -> Expr:
        return _joined("and", *map(_expr, items))

    def comparison(self, items: list[Any]) -> Expr:
        before, token, right = map(_expr, items)
        assert isinstance(token, Token)
        if (relation := vocabulary.RELATIONS[token]) == "~":
            self.refuse(token, "a condition or a hypothesis is exact, and cannot hold ~")
        if before.op not in ("relation", "and"):
            return Expr("relation", (before, right), relation)
        link = before if before.op == "relation" else before.args[-1]
        return _joined("and", before, Expr("relation", (link.args[-1], right), relation))

    def tends(self, items: list[Any]) -> Tends:
        name, point, *side = items
        if (variable := self.name([name])).op != "symbol":
            self.refuse(name, f"{name} is a constant, and cannot tend to anything")
        return Tends(variable, _expr(point), side[0][-1] if side else None)

    def much_less(self, items: list[Any]) -> MuchLess:
        first, second = _expr(items[0]), _expr(items[2])
        return MuchLess(first, second) if items[1] in ("<<", "≪") else MuchLess(second, first, mirrored=True)

    def within(self, items: list[Any]) -> Within:
        return Within(_expr(items[0]), percent=len(items) > 1)

    def listed(self, items: list[Any]) -> Expr:
        entries = self.expressions(items[0], items[1] if len(items) > 2 else [])
        if not any(entry.op == "list" for entry in entries):
            return Expr("list", entries)
        if any(row.op != "list" or len(row.args) != len(entries[0].args) or not row.args for row in entries):
            self.refuse(items[0], "the rows of a matrix must be lists of one length, as in [[a, b], [c, d]]")
        return Expr("matrix", entries)

    def entry(self, items: list[Any]) -> Expr:
        base, opening, operands, closing = _expr(items[0]), *items[1:]
        indices = self.expressions(opening, operands)
        if any(index.op == "list" for index in indices):
            self.refuse(opening, "an operator is missing before this matrix")
        if len(indices) == 1 and not base.symbols and base.ops <= nodes.IN_A_MAGNITUDE:
            return Expr("quantity", (base,), self.text[opening.end_pos : closing.start_pos].strip())
        if len(indices) > 2:
            self.refuse(opening, "an entry is written M[1, 2], or v[1] for a vector")
        return Expr("entry", (base, *indices))

    def expressions(self, token: Token, operands: list[forms.Operand]) -> tuple[Expr, ...]:
        found = tuple(operand for operand in operands if isinstance(operand, Expr))
        if len(found) < len(operands):
            self.refuse(token, "square brackets hold expressions, with commas between them")
        return found

    def group(self, items: list[Any]) -> Expr:
        return _expr(items[0])

    def sum(self, items: list[Any]) -> Expr:
        terms = (_expr(self.signed(items[index : index + 2])) for index in range(1, len(items), 2))
        return Expr("add", (_expr(items[0]), *terms))

    def signed(self, items: list[Any]) -> Expr | _Unbracketed:
        sign, operand = items
        expr = _expr(operand) if sign == "+" else Expr("neg", (_expr(operand),))
        return _Unbracketed(expr, operand.place) if isinstance(operand, _Unbracketed) else expr

    def product(self, items: list[Any]) -> Expr:
        factors, operator, previous = [_expr(items[0])], None, items[0]
        for item in items[1:]:
            if isinstance(item, Token):
                operator = item
            elif isinstance(previous, Token) and previous.type == "DIVIDE":
                factors = [Expr("div", (_product(factors), _expr(item)))]
            else:
                if not isinstance(previous, Token):
                    self.check_juxtaposition(operator, previous, _expr(item))
                factors.append(_expr(item))
            previous = item
        return _product(factors)

    def check_juxtaposition(self, operator: Token | None, previous: Expr | _Unbracketed, factor: Expr) -> None:
        left, right = _expr(previous), Expr("mul", (_expr(previous), factor))
        if operator is not None and operator.type == "DIVIDE":
            self.refuse(operator, f"this is ambiguous: write .../({right}) or .../{right}")
        if isinstance(previous, _Unbracketed):
            power = left.args[0] if left.op == "neg" else left
            inside = power.with_args((*power.args[:-1], Expr("mul", (power.args[-1], factor))))
            refuse_at(self.text, previous.place, f"this is ambiguous: write {inside} or {Expr('mul', (power, factor))}")
        if (factor.args[0] if factor.op == "pow" else factor).op in ("number", "quantity"):
            refuse_at(self.text, 0, f"an operator is missing between {left} and {factor}")
        if factor.op == "symbol" and factor.name in _DEGREES and not self.names.is_taken(factor.name):
            hint = f"write {left}[deg] or {left}° for an angle, or assume '{factor}: real' for a symbol"
            refuse_at(self.text, self.text.index(factor.name), f"{left} {factor} is ambiguous: {hint}")

    def power(self, items: list[Any]) -> _Unbracketed:
        base, operator, exponent = items
        self.check_power_of_root(base, _expr(exponent))
        return _Unbracketed(Expr("pow", (_expr(base), _expr(exponent))), operator.start_pos)

    def root(self, items: list[Any]) -> _Unbracketed:
        return _Unbracketed(Expr("sqrt", (_expr(items[0]),)), self.text.index("√"))

    def check_power_of_root(self, base: Expr | _Unbracketed, exponent: Expr) -> None:
        if isinstance(base, _Unbracketed):
            inside, outside = (
                Expr("sqrt", (Expr("pow", (base.expr.args[0], exponent)),)),
                Expr("pow", (base.expr, exponent)),
            )
            if (base.expr.args[0].rational or 0) <= 0:  # for a positive number they are the same
                refuse_at(self.text, base.place, f"this is ambiguous: write {inside} or {outside}")

    def superscript(self, items: list[Any]) -> Expr:
        exponent = wrap(int(items[1].translate(_SUPERSCRIPTS)))
        self.check_power_of_root(items[0], exponent)
        return Expr("pow", (_expr(items[0]), exponent))

    def factorial(self, items: list[Any]) -> Expr:
        return Expr("factorial", (_expr(items[0]),))

    def number(self, items: list[Token]) -> Expr:
        (token,) = items
        written, bracket, unit = re.sub("°$", "[deg]", token).partition("[")
        digits = written.rstrip().rstrip("ij").replace("−", "-")
        if len(digits) > MAX_NUMBER_DIGITS or abs(int(digits.lower().partition("e")[2] or 0)) > MAX_NUMBER_DIGITS:
            self.refuse(token, f"this number is past the limit of {MAX_NUMBER_DIGITS} digits")
        if self.text[token.end_pos :].startswith("."):
            self.refuse(token, "this number has two decimal points")
        number = Expr("number", value=Fraction(digits))
        number = Expr("mul", (number, I)) if written.rstrip()[-1] in "ij" else number
        return Expr("quantity", (number,), unit[:-1].strip()) if bracket else number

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
        is_shadowed = name in vocabulary.MAY_BE_SYMBOLS and self.names.is_taken(name)
        if (name in nodes.CONSTANTS or name in nodes.PHYSICAL_CONSTANTS) and not is_shadowed:
            return Expr(name)
        if name in self.names.no_symbols or self.names.defined.get(name) or name in self.names.undefined:
            self.refuse(items[0], f"{name} is a function: write {name}(x), and {name}(x)^2 for a power of it")
        return Expr("symbol", value=name)

    def call(self, items: list[Any]) -> Expr:
        token, operands = items
        written = self.spell(token)
        if written in self.names.undefined or written in self.names.fields:
            return Expr("apply", self.arguments(token, written, operands, (len(operands),)), written)
        if count := self.names.defined.get(written):
            return Expr("call", self.arguments(token, written, operands, (count,)), written)
        name = self.names.aliases.get(written) or vocabulary.FORM_ALIASES.get(written, written)
        if self.names.is_taken(written) and name not in self.names.reserved:
            self.refuse(token, f"{written} is a symbol here, and no function (a product is {written}*(...))")
        if name in forms.USAGE:
            return self.form(token, name, operands) or self.refuse(token, f"write {forms.USAGE[name]}")
        if name not in self.names.functions:
            own = [each for each, count in self.names.defined.items() if count]
            hint = did_you_mean(name, [*self.names.functions, *forms.USAGE, *own])
            ways = f"a product is {name}*(...), and '{name}: function' declares one"
            self.refuse(token, f"unknown function {name} ({ways}){hint}")
        return Expr(name, self.arguments(token, name, operands, self.names.functions[name]))

    def arguments(self, token: Token, name: str, operands: list[Any], counts: tuple[int, ...]) -> tuple[Expr, ...]:
        if len(operands) not in counts or not all(isinstance(operand, Expr) for operand in operands):
            noun = "argument" if counts == (1,) else "arguments"
            self.refuse(token, f"{name} takes {' or '.join(map(str, counts))} {noun}")
        return tuple(operands)

    def form(self, token: Token, name: str, operands: list[Any]) -> Expr | None:
        if name == "rounded":
            printed = _PRINTED.match(self.text, token.end_pos or 0)
            return Expr(name, tuple(operands), printed[1].replace("−", "-")) if printed else None
        node = forms.form(name, operands, self.is_order)
        if node is None:
            return None
        if name == "diff" and len(operands) == 3 and node.args[1] is operands[2] and node.args[2] is not operands[2]:
            self.check_second_variable(token, node)
            self.mixed.add(node)
        return self.with_whole_indices(node) if self.mixed and name in ("summation", "product") else node

    def check_second_variable(self, token: Token, mixed: Expr) -> None:
        """No assumption says whether a parameter is whole, so the n of `g(n) = diff(f, x, n)` may be an order."""
        (function, first, _), second = mixed.args[0].args, mixed.args[1]
        is_absent = second.name not in function.symbols and function.ops.isdisjoint(("call", "apply"))
        is_absent &= function.symbols.isdisjoint({*self.names.defined, *self.names.fields})
        if second.name in self.names.parameters and second is not first and (second.name in _ORDERS or is_absent):
            order, twice = f"diff(f, ({first}, {second}))", f"diff(diff(f, {first}), {second})"
            self.refuse(token, f"this is ambiguous: write {order} for an order, or {twice} for a second variable")

    def is_order(self, operand: Expr) -> bool:
        return operand.name in self.names.whole or operand.name in self.names.defined

    def with_whole_indices(self, total: Expr) -> Expr:
        """An index is whole, so under its sum diff(f, x, n) is the n-th derivative after all."""
        indices = {node.args[1] for node in walk(total) if node.op == total.op}

        def as_order(node: Expr) -> Expr:
            is_order = node in self.mixed and node.args[1] in indices
            return Expr("diff", (*node.args[0].args[:2], node.args[1])) if is_order else node

        return rewrite(total, as_order)


def _product(factors: list[Expr]) -> Expr:
    return factors[0] if len(factors) == 1 else Expr("mul", tuple(factors))


def _joined(op: str, *conditions: Expr) -> Expr:
    return Expr(op, tuple(part for node in conditions for part in (node.args if node.op == op else (node,))))
