"""How a tree is set: its notation, its brackets, and the places where a line may break.

The tree is set as it is, without simplifying. What is too wide for a page loses its fraction bar or root sign.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from emproof.render.formulas import boxes
from emproof.render.formulas.boxes import COMMA, GAP, Box, infix, letter, mark, number, row, scripts, word
from emproof.verify.language.domain import Span
from emproof.verify.language.parser import Statement
from emproof.verify.language.printer import number_text
from emproof.verify.language.tree import BINDERS, Expr, contains
from emproof.verify.language.vocabulary import GREEK

Flow = list[Box]  # a line may break between any two

_PHONE_WIDTH = 34  # wider brackets and products may break
_PAGE_WIDTH = 72
_EXPONENT_WIDTH = 22
_DIGITS_IN_A_PIECE = 30
_SUM, _OPERATOR, _PRODUCT, _POWER, _ATOM = range(5)

_LETTERS = {name: sign for sign, name in reversed(GREEK.items())} | {"eps": "ε", "epsilon": "ϵ"}
_CONSTANTS = {
    "pi": letter("π"),
    "I": word("i"),
    "E": word("e"),
    "oo": mark("∞"),
    "EulerGamma": scripts(letter("γ"), word("E")),
}
_RELATIONS = {"<=": "≤", ">=": "≥", "!=": "≠", "~": "≈"}
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceiling": "⌈⌉"}
_SQUARED_BY_NAME = frozenset("sin cos tan cot sec csc sinh cosh tanh coth".split())
_WORDS = {
    **{f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan")},
    **{f"a{name}": f"ar{name}" for name in ("sinh", "cosh", "tanh")},
    "log": "ln",
    "re": "Re",
    "im": "Im",
    "sign": "sgn",
}
# The first operand is the index of this letter, which may have a superscript too.
_FAMILIES = {
    "besselj": ("J", ""),
    "bessely": ("Y", ""),
    "besseli": ("I", ""),
    "besselk": ("K", ""),
    "hankel1": ("H", "1"),
    "hankel2": ("H", "2"),
    "jn": ("j", ""),
    "yn": ("y", ""),
    "hn1": ("h", "1"),
    "hn2": ("h", "2"),
    "legendre": ("P", ""),
    "riccati_psi": ("ψ", ""),
}


@dataclass(frozen=True)
class _Set:
    flow: Flow
    binding: int  # how tightly it holds together


def name_box(name: str) -> Box:
    """`theta1` is θ with an index, and so is all that follows an underscore."""
    stem, *indices = filter(None, name.split("_"))
    if match := re.fullmatch(r"(\D+)(\d+)", stem):
        stem, indices = match[1], [match[2], *indices]
    low = row(*_between(mark(","), [_index_box(index) for index in indices])) if indices else None
    return scripts(_letters(stem, italic=True), low)


def _letters(text: str, *, italic: bool) -> Box:
    text = _LETTERS.get(text, text)
    return letter(text) if len(text) == 1 else word(text, italic=italic)


def _index_box(text: str) -> Box:
    parts = re.findall(r"\d+|\D+", text)
    return row(*(number(part) if part.isdigit() else _letters(part, italic=False) for part in parts))


def _between(separator: Box, parts: Sequence[Box]) -> list[Box]:
    return [box for part in parts for box in (separator, part)][1:]


def _glued(*parts: Flow | Box) -> Flow:
    """One after the other, with no break where they meet."""
    flow: Flow = []
    for part in parts:
        first, *rest = [part] if isinstance(part, Box) else part
        flow += [row(flow.pop(), first) if flow else first, *rest]
    return flow


def _fenced(inside: Flow, pair: str = "()") -> Flow:
    if len(inside) == 1 or row(*inside).width <= _PHONE_WIDTH:
        return [boxes.fenced(row(*inside), pair)]
    return _glued(boxes.lone_delimiter(pair[0], opens=True), inside, boxes.lone_delimiter(pair[1], opens=False))


def _raised(base: Flow, exponent: Box) -> Flow:
    if len(base) == 1:
        return [scripts(base[0], high=exponent)]
    return _glued(base, scripts(boxes.TALL_BLANK, high=exponent))


def _at_least(binding: int, expr: Expr, *, flat: bool = False) -> Flow:
    part = _set(expr, flat)
    return part.flow if part.binding >= binding else _fenced(part.flow)


def _whole(expr: Expr, *, flat: bool = False) -> Box:
    return row(*_set(expr, flat).flow)


def expression_flow(expr: Expr) -> Flow:
    return _set(expr, False).flow


def _set(expr: Expr, flat: bool) -> _Set:
    """In an index or an exponent, which is `flat`, a fraction has a slash."""
    match expr.op, expr.args:
        case "number", _:
            assert expr.rational is not None
            return _Set(_digits(number_text(expr.rational)), _ATOM)
        case "symbol", _:
            return _Set([name_box(expr.name)], _ATOM)
        case constant, ():
            return _Set([_CONSTANTS[constant]], _ATOM)
        case "add", terms:
            return _Set([piece for index in range(len(terms)) for piece in _term(terms, index, flat)], _SUM)
        case "neg", (operand,):
            return _Set(_glued(mark("−"), _at_least(_OPERATOR, operand, flat=flat)), _SUM)
        case "mul", factors:
            return _product(factors, flat)
        case "div", (top, bottom):
            return _quotient(top, bottom, flat)
        case "pow", (base, exponent):
            return _Set(_power(base, exponent, flat), _POWER)
        case "diff", (body, variable, order):
            return _derivative(body, variable, order)
        case name, _ if name in BINDERS:
            return _Set(_binder(expr), _OPERATOR)
    return _function(expr, flat)


def _digits(text: str) -> Flow:
    return [number(text[start : start + _DIGITS_IN_A_PIECE]) for start in range(0, len(text), _DIGITS_IN_A_PIECE)]


def _term(terms: Sequence[Expr], index: int, flat: bool) -> Flow:
    """A limit or a series gets brackets unless it comes last, lest it seem to take in the next term."""
    term = terms[index]
    sign, size = ("−", term.args[0]) if term.op == "neg" else ("+", term)
    is_open = index < len(terms) - 1 and contains(size, ("limit", "summation"))
    if index == 0 and not is_open:
        return _set(term, flat).flow
    flow = _at_least(_PRODUCT if is_open else _OPERATOR, size, flat=flat)
    return _glued(infix(sign) if index else mark(sign) if sign == "−" else row(), flow)


def _product(factors: Sequence[Expr], flat: bool) -> _Set:
    """A leading minus needs no brackets, and neither does a last factor that is an integral or a derivative."""
    if factors[0].op == "neg":
        return _set(Expr("neg", (Expr("mul", (factors[0].args[0], *factors[1:])),)), flat)
    parts = [_set(factor, flat) for factor in factors]
    open_ended = parts[-1].binding == _OPERATOR and not flat
    flows = [part.flow if part.binding >= _PRODUCT else _fenced(part.flow) for part in parts[:-1]]
    flows.append(parts[-1].flow if open_ended or parts[-1].binding >= _PRODUCT else _fenced(parts[-1].flow))
    is_wide = sum(row(*flow).width for flow in flows) > _PHONE_WIDTH
    product = flows[0]
    for previous, factor, flow in zip(factors, factors[1:], flows[1:], strict=False):
        if is_wide and product[-1].width + flow[0].width > _PHONE_WIDTH / 2:
            product = [*product, *_glued(infix("·"), flow)]
        else:
            product = _glued(product, _times(previous, factor, flow[0]), flow)
    return _Set(product, _OPERATOR if open_ended else _PRODUCT)


def _times(previous: Expr, factor: Expr, start: Box) -> Box:
    """Side by side, 2 and 3 would read as 23, and 2 and a third as a mixed number."""
    if start.tex[0].isdigit() or (previous.op == "number" and factor.op == "div" and not factor.symbols):
        return infix("·")
    is_letter = factor.op in ("symbol", "pi", "I") and not start.tex.startswith(r"\mathit")
    return row() if previous.op == "number" and is_letter else GAP


def _quotient(top: Expr, bottom: Expr, flat: bool) -> _Set:
    if top.op == "neg":
        return _set(Expr("neg", (Expr("div", (top.args[0], bottom)),)), flat)
    above, below = _set(top, flat), _set(bottom, flat)
    stacked = boxes.fraction(row(*above.flow), row(*below.flow))
    if not flat and stacked.width <= _PAGE_WIDTH:
        return _Set([stacked], _PRODUCT)
    first = above.flow if above.binding >= _PRODUCT else _fenced(above.flow)
    second = below.flow if below.binding >= _POWER else _fenced(below.flow)
    slash = mark("/") if flat else boxes.lone_delimiter("/", opens=True)
    return _Set([*first, *_glued(slash, second)], _OPERATOR)


def _power(base: Expr, exponent: Expr, flat: bool) -> Flow:
    high = _set(exponent, True).flow
    if row(*high).width > 2 * _EXPONENT_WIDTH:
        return _glued(_at_least(_ATOM, base, flat=flat), infix("↑"), _fenced(high))
    if base.op in _SQUARED_BY_NAME and exponent.op == "number" and exponent.integer:
        return _applied(scripts(word(base.op), high=row(*high)), base.args, flat)
    return _raised(_at_least(_ATOM, base, flat=flat), row(*high))


def _derivative(body: Expr, variable: Expr, order: Expr) -> _Set:
    high = None if order.integer == 1 else _whole(order)
    partial = scripts(mark("∂"), high=high)
    bottom = row(mark("∂"), scripts(_whole(variable), high=high))
    if body.op == "symbol":
        return _Set([boxes.fraction(row(partial, _whole(body)), bottom)], _PRODUCT)
    operand = expression_flow(body) if body.op == "diff" else _at_least(_POWER, body)
    return _Set(_glued(boxes.fraction(partial, bottom), GAP, operand), _OPERATOR)


def _binder(expr: Expr) -> Flow:
    body = _at_least(_OPERATOR, expr.args[0])
    variable, *ends = (_whole(arg, flat=True) for arg in expr.args[1:])
    if expr.op == "integrate":
        return _glued(scripts(boxes.large("∫"), *ends), body, GAP, word("d"), variable)
    if expr.op == "summation":
        return _glued(scripts(boxes.large("∑"), row(variable, mark("="), ends[0]), ends[1], stacked=True), body)
    side = mark(expr.name.replace("-", "−")) if expr.value else None
    point = scripts(row(*_at_least(_ATOM, expr.args[2], flat=True)), high=side) if side else ends[0]
    return _glued(scripts(boxes.LIMIT, row(variable, mark("→"), point), stacked=True), GAP, body)


def _applied(head: Box, operands: Sequence[Expr], flat: bool) -> Flow:
    flows = [_set(operand, flat).flow for operand in operands]
    listed = [piece for flow in flows[:-1] for piece in _glued(flow, COMMA)]
    return _glued(head, _fenced([*listed, *flows[-1]]))


def _function(expr: Expr, flat: bool) -> _Set:
    match expr.op, expr.args:
        case "sqrt", (radicand,):
            inside = _set(radicand, flat).flow
            if row(*inside).width <= _PAGE_WIDTH:
                return _Set([boxes.root(row(*inside))], _POWER)
            return _Set(_raised(_fenced(inside), number("1/2")), _POWER)
        case "exp", (power,) if not flat and not contains(power, ("exp", "sqrt", "diff", *BINDERS)):
            if (high := _whole(power, flat=True)).width <= _EXPONENT_WIDTH:
                return _Set([scripts(word("e"), high=high)], _POWER)
        case name, (operand,) if name in _FENCES:
            return _Set(_fenced(_set(operand, flat).flow, _FENCES[name]), _ATOM)
        case "conjugate", (operand,):
            return _Set(_raised(_at_least(_ATOM, operand, flat=flat), mark("∗")), _POWER)
        case "factorial", (operand,):
            return _Set(_glued(_at_least(_ATOM, operand, flat=flat), mark("!")), _POWER)
        case "binomial", (top, bottom):
            return _Set([boxes.binomial(_whole(top), _whole(bottom))], _ATOM)
    head, operands = _head(expr)
    return _Set(_applied(head, operands, flat), _ATOM)


def _head(expr: Expr) -> tuple[Box, Sequence[Expr]]:
    """A function's name with the operands that are written as its indices, and the other operands."""
    match expr.op, expr.args:
        case "call", operands:
            return name_box(expr.name), operands
        case name, (order, operand) if name in _FAMILIES:
            sign, kind = _FAMILIES[name]
            high = boxes.fenced(number(kind)) if kind else None
            return scripts(letter(sign), _whole(order, flat=True), high), [operand]
        case "assoc_legendre", (degree, order, operand):
            return scripts(letter("P"), _whole(degree, flat=True), _whole(order, flat=True)), [operand]
        case "log", (operand, base):
            return scripts(word("log"), _whole(base, flat=True)), [operand]
        case "log10", operands:
            return scripts(word("log"), number("10")), operands
        case "gamma", operands:
            return letter("Γ"), operands
    return word(_WORDS.get(expr.op, expr.op)), expr.args


def chain_flow(links: Sequence[Statement]) -> Flow:
    """`A < B <= C`. A printed number keeps its digits, trailing zeros included."""

    def side(index: int) -> Flow:
        after, before = links[index : index + 1], links[index - 1 : index] if index else ()
        expr, text = (after[0].left, after[0].left_text) if after else (before[0].right, before[0].right_text)
        is_printed = any(link.relation == "~" for link in (*before, *after))
        return (_printed(text) if is_printed else None) or expression_flow(expr)

    flow = side(0)
    for index, link in enumerate(links, 1):
        flow += _glued(infix(_RELATIONS.get(link.relation, link.relation)), side(index))
    return flow


def _printed(text: str) -> Flow | None:
    part = r"([-+]?)([\d.]+)(?:[eE]([-+]?)0*(\d+))?([ij]|\*I)?"
    text = re.sub(r"\s", "", text).replace("−", "-")
    if not re.fullmatch(rf"{part}(?:(?=[-+]){part})?", text):
        return None
    flow: Flow = []
    for sign, digits, exponent_sign, exponent, imaginary in re.findall(part, text):
        pieces = _glued((infix if flow else mark)(sign.replace("-", "−")) if sign else row(), _digits(digits))
        if exponent:
            high = row(mark("−") if exponent_sign == "-" else row(), number(exponent))
            pieces = _glued(pieces, infix("×"), scripts(number("10"), high=high))
        flow += _glued(pieces, _CONSTANTS["I"] if imaginary else row())
    return flow


def assumption_flow(names: Sequence[str], span: Span) -> Flow:
    """`x, y > 0`, `0 < t ≤ π`, or `n ∈ ℤ, n ≥ 1`."""
    symbols = row(*_between(COMMA, [name_box(name) for name in names]))
    kind = boxes.INTEGERS if span.integer else boxes.REALS if span.real else boxes.COMPLEXES
    member = row(symbols, infix("∈"), kind)
    if span.low is None and span.high is None:
        return [member]
    if span.high is None:
        assert span.low is not None
        bounds = row(symbols, infix(">" if span.low_open else "≥"), _whole(span.low, flat=True))
    else:
        start = () if span.low is None else (_whole(span.low, flat=True), infix("<" if span.low_open else "≤"))
        bounds = row(*start, symbols, infix("<" if span.high_open else "≤"), _whole(span.high, flat=True))
    return [row(member, COMMA, GAP), bounds] if span.integer else [bounds]
