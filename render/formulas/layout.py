"""How a tree is typeset: its notation, its brackets, and the places where a line may break.

The tree is typeset as it is, without simplifying. What is too wide for a page loses its fraction bar or root sign.
"""

from collections.abc import Sequence

from emproof.render.formulas import boxes, sorts
from emproof.render.formulas.boxes import COMMA, GAP, Box, infix, letter, mark, number, row, scripts, word
from emproof.render.formulas.flows import (
    ATOM,
    CONSTANTS,
    OPERATOR,
    PHONE_WIDTH,
    POWER,
    PRODUCT,
    SUM,
    Flow,
    Phrase,
    between,
    digits,
    fenced,
    glued,
    name_box,
    raised,
)
from emproof.verify.functions.record import Notation
from emproof.verify.functions.table import ABBREVIATIONS, record_of
from emproof.verify.functions.typeset import SIGN_OF
from emproof.verify.language.printer import number_text
from emproof.verify.language.tree import BINDERS, Expr, contains

_PAGE_WIDTH = 72
_EXPONENT_WIDTH = 22
_OPEN_ENDED = ("limit", "summation", "product", "maximum", "minimum", "root")
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceiling": "⌈⌉"}


def _operand(precedence: int, expr: Expr, *, flat: bool = False) -> Flow:
    """In brackets, unless it has at least this precedence."""
    part = _typeset(expr, flat)
    return part.flow if part.precedence >= precedence else fenced(part.flow)


def _box(expr: Expr, *, flat: bool = False) -> Box:
    return row(*_typeset(expr, flat).flow)


def expression_flow(expr: Expr) -> Flow:
    return _typeset(expr, False).flow


def flat_box(expr: Expr) -> Box:
    return _box(expr, flat=True)


def _typeset(expr: Expr, flat: bool) -> Phrase:
    """In an index or an exponent, which is `flat`, a fraction has a slash."""
    match expr.op, expr.args:
        case "number", _:
            assert expr.rational is not None
            return Phrase(digits(number_text(expr.rational)), ATOM)
        case "symbol", _:
            return Phrase([name_box(expr.name)], ATOM)
        case name, _ if name in sorts.KINDS:
            return sorts.typeset(expr, flat, _typeset)
        case constant, ():
            return Phrase([CONSTANTS[constant]], ATOM)
        case "add", terms:
            return Phrase([piece for index in range(len(terms)) for piece in _term(terms, index, flat)], SUM)
        case "neg", (operand,):
            return Phrase(glued(mark("−"), _operand(OPERATOR, operand, flat=flat)), SUM)
        case "mul", (Expr(op="number", integer=1), Expr(op="I") as unit):  # 1j
            return _typeset(unit, flat)
        case "mul", factors:
            return _product(factors, flat)
        case "div", (top, bottom):
            return _quotient(top, bottom, flat)
        case "pow", (base, exponent):
            return Phrase(_power(base, exponent, flat), POWER)
        case "diff", (body, variable, order):
            return _derivative(body, variable, order)
        case "derivative", (body, variable, point, order):
            flow = _derivative(body, variable, order).flow
            at = row(_box(variable), mark("="), _box(point, flat=True))
            return Phrase(flow, OPERATOR) if point is variable else Phrase([scripts(row(*fenced(flow)), at)], POWER)
        case name, _ if name in BINDERS:
            return Phrase(_binder(expr), OPERATOR)
    return _function(expr, flat)


def _term(terms: Sequence[Expr], index: int, flat: bool) -> Flow:
    """A limit or a series gets brackets unless it comes last, so that it does not seem to take in the next term."""
    term = terms[index]
    sign, size = ("−", term.args[0]) if term.op == "neg" else ("+", term)
    is_open = index < len(terms) - 1 and contains(size, _OPEN_ENDED)
    if index == 0 and not is_open:
        return _typeset(term, flat).flow
    flow = _operand(PRODUCT if is_open else OPERATOR, size, flat=flat)
    if index:
        return glued(infix(sign), flow)
    return glued(mark(sign), flow) if sign == "−" else flow


def _product(factors: Sequence[Expr], flat: bool) -> Phrase:
    """A leading minus needs no brackets, and neither does a last factor that is an integral or a derivative."""
    if factors[0].op == "neg":
        return _typeset(Expr("neg", (Expr("mul", (factors[0].args[0], *factors[1:])),)), flat)
    parts = [_typeset(factor, flat) for factor in factors]
    open_ended = parts[-1].precedence == OPERATOR and not flat and factors[-1].op not in ("dot", "cross")
    flows = [part.flow if part.precedence >= PRODUCT else fenced(part.flow) for part in parts[:-1]]
    flows.append(parts[-1].flow if open_ended or parts[-1].precedence >= PRODUCT else fenced(parts[-1].flow))
    is_wide = sum(row(*flow).width for flow in flows) > PHONE_WIDTH
    product = flows[0]
    for previous, factor, flow in zip(factors, factors[1:], flows[1:], strict=False):
        if is_wide and product[-1].width + flow[0].width > PHONE_WIDTH / 2:
            product = [*product, *glued(infix("·"), flow)]
        else:
            product = glued(product, _times(previous, factor, flow[0]), flow)
    return Phrase(product, OPERATOR if open_ended else PRODUCT)


def _times(previous: Expr, factor: Expr, start: Box) -> Box:
    """Side by side, 2 and 3 would read as 23, and 2 and a third as a mixed number."""
    if start.tex[0].isdigit() or (previous.op == "number" and factor.op == "div" and not factor.symbols):
        return infix("·")
    is_letter = factor.op in ("symbol", "pi", "I") and not start.tex.startswith(r"\mathit")
    return row() if previous.op == "number" and is_letter else GAP


def _quotient(top: Expr, bottom: Expr, flat: bool) -> Phrase:
    if top.op == "neg":
        return _typeset(Expr("neg", (Expr("div", (top.args[0], bottom)),)), flat)
    above, below = _typeset(top, flat), _typeset(bottom, flat)
    stacked = boxes.fraction(row(*above.flow), row(*below.flow))
    if not flat and stacked.width <= _PAGE_WIDTH:
        return Phrase([stacked], PRODUCT)
    first = above.flow if above.precedence >= PRODUCT else fenced(above.flow)
    second = below.flow if below.precedence >= POWER else fenced(below.flow)
    slash = mark("/") if flat else boxes.lone_delimiter("/", opens=True)
    return Phrase([*first, *glued(slash, second)], OPERATOR)


def _power(base: Expr, exponent: Expr, flat: bool) -> Flow:
    high = _typeset(exponent, True).flow
    if row(*high).width > 2 * _EXPONENT_WIDTH:
        return glued(_operand(ATOM, base, flat=flat), infix("↑"), fenced(high))
    if (notation := _notation(base)[0]) and notation.power_on_sign and exponent.op == "number" and exponent.integer:
        return _applied(scripts(word(notation.sign), high=row(*high)), base.args, flat)
    if base.op in ("log", "log10"):  # ln(x)² is often read as ln(x²)
        return raised(fenced(_typeset(base, flat).flow), row(*high))
    return raised(_operand(ATOM, base, flat=flat), row(*high))


def _derivative(body: Expr, variable: Expr, order: Expr) -> Phrase:
    high = None if order.integer == 1 else _box(order)
    partial = scripts(mark("∂"), high=high)
    bottom = row(mark("∂"), scripts(_box(variable), high=high))
    if body.op == "symbol":
        return Phrase([boxes.fraction(row(partial, _box(body)), bottom)], PRODUCT)
    operand = expression_flow(body) if body.op == "diff" else _operand(POWER, body)
    return Phrase(glued(boxes.fraction(partial, bottom), GAP, operand), OPERATOR)


def _binder(expr: Expr) -> Flow:
    body = _operand(OPERATOR, expr.args[0])
    variable, *ends = (_box(arg, flat=True) for arg in expr.args[1:])
    if expr.op == "integrate":
        return glued(scripts(boxes.large("∫"), *ends), body, GAP, word("d"), variable)
    if expr.op in ("summation", "product"):
        sign = boxes.large("∑" if expr.op == "summation" else "∏")
        return glued(scripts(sign, row(variable, mark("="), ends[0]), ends[1], stacked=True), body)
    if expr.op != "limit":
        name = boxes.operator_name(expr.op.removesuffix("imum"))
        return glued(scripts(name, row(ends[0], mark("≤"), variable, mark("≤"), ends[1]), stacked=True), GAP, body)
    side = mark(expr.name.replace("-", "−")) if expr.value else None
    point = scripts(row(*_operand(ATOM, expr.args[2], flat=True)), high=side) if side else ends[0]
    return glued(scripts(boxes.LIMIT, row(variable, mark("→"), point), stacked=True), GAP, body)


def _applied(head: Box, operands: Sequence[Expr], flat: bool) -> Flow:
    flows = [_typeset(operand, flat).flow for operand in operands]
    if not flows:
        return [head]
    listed = [piece for flow in flows[:-1] for piece in glued(flow, COMMA)]
    return glued(head, fenced([*listed, *flows[-1]]))


def _function(expr: Expr, flat: bool) -> Phrase:
    match expr.op, expr.args:
        case "sqrt", (radicand,):
            inside = _typeset(radicand, flat).flow
            if row(*inside).width <= _PAGE_WIDTH:
                return Phrase([boxes.root(row(*inside))], POWER)
            return Phrase(raised(fenced(inside), number("1/2")), POWER)
        case "exp", (power,) if not flat and not contains(power, ("exp", "sqrt", "diff", *BINDERS)):
            if (high := _box(power, flat=True)).width <= _EXPONENT_WIDTH:
                return Phrase([scripts(word("e"), high=high)], POWER)
        case name, (operand,) if name in _FENCES:
            return Phrase(fenced(_typeset(operand, flat).flow, _FENCES[name]), ATOM)
        case "conjugate", (operand,):
            return Phrase(raised(_operand(ATOM, operand, flat=flat), mark("∗")), POWER)
        case "factorial", (operand,):
            return Phrase(glued(_operand(ATOM, operand, flat=flat), mark("!")), POWER)
        case "binomial", (top, bottom):
            return Phrase([boxes.binomial(_box(top), _box(bottom))], ATOM)
    head, operands = _head(expr)
    return Phrase(_applied(head, operands, flat), ATOM)


def _notation(expr: Expr) -> tuple[Notation | None, Sequence[str]]:
    """A function's notation, and the names by which that refers to the operands."""
    record = ABBREVIATIONS.get((expr.op, len(expr.args))) or record_of(expr)
    return record.notation, record.operands


def _head(expr: Expr) -> tuple[Box, Sequence[Expr]]:
    """A function's name with the operands that are written as its indices, and the other operands."""
    if expr.op in ("call", "apply"):
        return name_box(expr.name), expr.args
    notation, names = _notation(expr)
    known = SIGN_OF.get((expr.op, len(expr.args)))
    if notation is None or (len(notation.sign) == 1 and known is None):
        return word(expr.op), expr.args
    operands = dict(zip(names, expr.args, strict=True))

    def index(text: str) -> Box | None:
        parts = [
            _box(operands.pop(part), flat=True) if part in operands else number(part)
            for part in text.split(", ")
            if part
        ]
        return row(*between(mark(","), parts)) if parts else None

    low, high = index(notation.low), index(notation.high)
    is_usual = known and known.family  # any other letter is upright, which tells it from a symbol
    sign = letter(notation.sign) if is_usual else word(notation.sign)
    return scripts(sign, low, boxes.fenced(high) if high and notation.fenced_high else high), list(operands.values())
