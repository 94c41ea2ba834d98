"""How vectors, matrices, cases, units and approximate terms are set."""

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
    Set,
    between,
    fenced,
    glued,
    printed,
    raised,
)
from emproof.verify.language import nodes
from emproof.verify.language.tree import Expr

Setter = Callable[[Expr, bool], Set]
"""Sets any tree, flat or not."""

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
_NAMED = {"det": word("det"), "trace": word("tr"), "Min": word("min"), "Max": word("max"), "order": letter("O")}


def set_node(expr: Expr, flat: bool, setter: Setter) -> Set:
    def at_least(binding: int, part: Expr) -> Flow:
        found = setter(part, flat)
        return found.flow if found.binding >= binding else fenced(found.flow)

    def whole(part: Expr) -> Box:
        return row(*setter(part, flat).flow)

    def indices(parts: tuple[Expr, ...]) -> Box:
        return row(*between(mark(","), [row(*setter(part, True).flow) for part in parts]))

    match expr.op, expr.args:
        case op, (field,) if op in _BEFORE:
            is_nested = field.op in _BEFORE and op != "grad"
            return Set(glued(_BEFORE[op], at_least(OPERATOR if is_nested else POWER, field)), OPERATOR)
        case op, (first, second) if op in _BETWEEN:
            flow = [*at_least(POWER, first), *glued(_BETWEEN[op], at_least(POWER, second))]
            return Set(flow, SUM if op == "Mod" else OPERATOR)
        case op, (operand,) if op in _ABOVE:
            return Set(raised(at_least(ATOM, operand), _ABOVE[op]), POWER)
        case op, operands if op in _NAMED:
            return Set(glued(_NAMED[op], fenced([row(*between(COMMA, list(map(whole, operands))))])), ATOM)
        case "hat", (operand,):
            return Set([boxes.hatted(row(*at_least(ATOM, operand)))], ATOM)
        case "norm", (operand,):
            return Set(fenced(setter(operand, flat).flow, "‖‖"), ATOM)
        case "list", items:
            return Set(fenced([row(*between(COMMA, list(map(whole, items))))], "[]"), ATOM)
        case "matrix", rows:
            return Set([boxes.table([list(map(whole, line.args)) for line in rows])], ATOM)
        case "entry", (base, *_):
            return Set([scripts(row(*at_least(ATOM, base)), indices(expr.args[1:]))], POWER)
        case "eye" | "KroneckerDelta", operands:
            return Set([scripts(word("I") if expr.op == "eye" else word("δ"), indices(operands))], ATOM)
        case "Piecewise", args:
            lines = [[whole(value), whole(condition)] for value, condition in zip(args[::2], args[1::2], strict=True)]
            return Set([boxes.table(lines, cases=True)], OPERATOR)
        case "relation", (left, right):
            return Set([whole(left), row(infix(RELATIONS.get(expr.name, expr.name)), whole(right))], PRODUCT)
        case "and" | "or", conditions:
            parts = [row(*at_least(PRODUCT, condition)) for condition in conditions]
            return Set(between(row(boxes.SPACE, word(expr.op), boxes.SPACE), parts), SUM)
        case "quantity", (magnitude,):
            return Set(with_unit(at_least(PRODUCT, magnitude), expr.name), PRODUCT)
        case "rounded", _:
            return Set(glued(word("rounded"), fenced(printed(expr.name) or [])), ATOM)
    return Set([word("otherwise")], ATOM)


def with_unit(magnitude: Flow, unit: str) -> Flow:
    """Only the letters, digits and operators of the unit's text are set, so it brings no markup."""
    if unit in ("deg", "°"):
        return glued(magnitude, boxes.DEGREE)
    parts: list[Box] = []
    plain = re.sub(r"(?<![A-Za-z])u(?=[A-Za-z])|µ", "μ", re.sub("[Oo]hms?|\u2126", "Ω", unit)).replace("**", "^")
    for name, power, sign in re.findall(r"([A-Za-zμΩ]+|\d+)|\^\s*\(?(-?\d+(?:/\d)?)\)?|([⁻¹²³⁴]+|[/()*·⋅%])", plain):
        power = power or sign.translate(str.maketrans("⁻¹²³⁴", "-1234")).strip("/()*·⋅%")
        if power and parts:
            parts.append(
                scripts(parts.pop(), high=row(*[mark("−")] * power.startswith("-"), number(power.lstrip("-"))))
            )
        else:
            parts.append(word(name) if name else boxes.PERCENT if sign == "%" else mark(sign) if sign in "/()" else GAP)
    return glued(magnitude, GAP, row(*parts))
