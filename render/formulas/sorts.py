"""How vectors, matrices, cases, units and approximate terms are typeset."""

import re
from collections.abc import Callable

from emproof.render.formulas import boxes
from emproof.render.formulas.boxes import COMMA, GAP, Box, infix, letter, mark, number, row, scripts, word
from emproof.render.formulas.flows import (
    ATOM,
    OPERATOR,
    POWER,
    PRODUCT,
    RELATIONS,
    SUM,
    Flow,
    Phrase,
    between,
    decimal_flow,
    fenced,
    glued,
    raised,
)
from emproof.verify.language import nodes
from emproof.verify.language.tree import Expr

Typesetter = Callable[[Expr, bool], Phrase]
"""Typesets any tree. The flag asks for fractions with a slash."""

KINDS = (nodes.LOWERED | {"list", *nodes.APPROXIMATE}) - {*nodes.PHYSICAL_CONSTANTS, *nodes.UNDEFINED}

_NABLA = mark("∇")
_BEFORE = {
    "grad": _NABLA,
    "divergence": row(_NABLA, infix("·")),
    "curl": row(_NABLA, infix("×")),
    "laplacian": scripts(_NABLA, high=number("2")),
}
_BETWEEN = {"dot": infix("·"), "cross": infix("×"), "Mod": row(boxes.SPACE, word("mod"), boxes.SPACE)}
_ABOVE = {"transpose": word("T"), "adjoint": word("H")}
_IN_A_UNIT = {"%": boxes.PERCENT, **{sign: mark(sign) for sign in "/()"}}
_NAMED = {"det": word("det"), "trace": word("tr"), "Min": word("min"), "Max": word("max"), "order": letter("O")}


def typeset(expr: Expr, flat: bool, typeset_any: Typesetter) -> Phrase:
    def operand_flow(precedence: int, part: Expr) -> Flow:
        found = typeset_any(part, flat)
        return found.flow if found.precedence >= precedence else fenced(found.flow)

    def whole(part: Expr) -> Box:
        return row(*typeset_any(part, flat).flow)

    def indices(parts: tuple[Expr, ...]) -> Box:
        return row(*between(mark(","), [row(*typeset_any(part, True).flow) for part in parts]))

    match expr.op, expr.args:
        case op, (field,) if op in _BEFORE:
            is_nested = field.op in _BEFORE and op != "grad"
            return Phrase(glued(_BEFORE[op], operand_flow(OPERATOR if is_nested else POWER, field)), OPERATOR)
        case op, (first, second) if op in _BETWEEN:
            flow = [*operand_flow(POWER, first), *glued(_BETWEEN[op], operand_flow(POWER, second))]
            return Phrase(flow, SUM if op == "Mod" else OPERATOR)
        case op, (operand,) if op in _ABOVE:
            return Phrase(raised(operand_flow(ATOM, operand), _ABOVE[op]), POWER)
        case op, operands if op in _NAMED:
            return Phrase(glued(_NAMED[op], fenced([row(*between(COMMA, list(map(whole, operands))))])), ATOM)
        case "hat", (operand,):
            return Phrase([boxes.hatted(row(*operand_flow(ATOM, operand)))], ATOM)
        case "norm", (operand,):
            return Phrase(fenced(typeset_any(operand, flat).flow, "‖‖"), ATOM)
        case "list", items:
            return Phrase(fenced([row(*between(COMMA, list(map(whole, items))))], "[]"), ATOM)
        case "matrix", rows:
            return Phrase([boxes.table([list(map(whole, line.args)) for line in rows])], ATOM)
        case "entry", (base, *_):
            return Phrase([scripts(row(*operand_flow(ATOM, base)), indices(expr.args[1:]))], POWER)
        case "eye" | "KroneckerDelta", operands:
            return Phrase([scripts(word("I") if expr.op == "eye" else word("δ"), indices(operands))], ATOM)
        case "Piecewise", args:
            lines = [[whole(value), whole(condition)] for value, condition in zip(args[::2], args[1::2], strict=True)]
            return Phrase([boxes.table(lines, cases=True)], OPERATOR)
        case "relation", (left, right):
            return Phrase([whole(left), row(infix(RELATIONS.get(expr.name, expr.name)), whole(right))], PRODUCT)
        case "and" | "or", conditions:
            parts = [row(*operand_flow(PRODUCT, condition)) for condition in conditions]
            return Phrase(between(row(boxes.SPACE, word(expr.op), boxes.SPACE), parts), SUM)
        case "quantity", (magnitude,):
            return Phrase(with_unit(operand_flow(PRODUCT, magnitude), expr.name), PRODUCT)
        case "rounded", _:
            return Phrase(glued(word("rounded"), fenced(decimal_flow(expr.name) or [])), ATOM)
    return Phrase([word("otherwise")], ATOM)


def with_unit(magnitude: Flow, unit: str) -> Flow:
    """Only the letters, digits and operators of the unit's text are set, so it brings no markup."""
    if unit in ("deg", "°"):
        return glued(magnitude, boxes.DEGREE)
    parts: list[Box] = []
    plain = re.sub(r"(?<![A-Za-z])u(?=[A-Za-z])|µ", "μ", re.sub("[Oo]hms?|\u2126", "Ω", unit)).replace("**", "^")
    for name, power, sign in re.findall(r"([A-Za-zμΩ]+|\d+)|\^\s*\(?(-?\d+(?:/\d)?)\)?|([⁻¹²³⁴]+|[/()*·⋅%])", plain):
        power = power or sign.translate(str.maketrans("⁻¹²³⁴", "-1234")).strip("/()*·⋅%")
        if power and parts:
            minus = mark("−") if power.startswith("-") else row()
            parts.append(scripts(parts.pop(), high=row(minus, number(power.lstrip("-")))))
        elif name:
            parts.append(word(name))
        else:
            parts.append(_IN_A_UNIT.get(sign, GAP))
    return glued(magnitude, GAP, row(*parts))
