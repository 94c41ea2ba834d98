"""The slips that people make in a formula, as single edits of its tree."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from emproof.verify.functions.lookalikes import lookalikes
from emproof.verify.functions.table import OPERAND_COUNTS
from emproof.verify.language.tree import BINDERS, PI, Expr, I, call, symbol, wrap

KINDS = ("sign", "function", "factor", "exponent", "symbol", "conjugate", "modulus", "number")  # the plainest first

_FACTORS = (wrap(2), PI, I, wrap(4), wrap(3), 2 * PI, call("sqrt", 2))
_MAX_SMALL_NUMBER = 20


@dataclass(frozen=True)
class Edit:
    kind: str
    expr: Expr  # the whole tree after the edit
    size: int = 0  # how many signs, numbers and names are changed


def single_edits(expr: Expr, names: Collection[str] = ()) -> list[Edit]:
    """Each distinct tree one edit away: by kind, and within a kind from the root down.

    A symbol may become any other of `expr` or of `names`. An edit need not change the value, as abs(x^2) shows.
    """
    edits: dict[Expr, Edit] = {}
    for edit in _edits(expr, frozenset(names) | expr.symbols, ""):
        edits.setdefault(edit.expr, replace(edit, size=_distance(expr, edit.expr)))
    edits.pop(expr, None)
    return sorted(edits.values(), key=lambda edit: KINDS.index(edit.kind))


def _distance(first: Expr, second: Expr) -> int:
    before, after = _labels(first), _labels(second)
    return max((before - after).total(), (after - before).total(), 1)


@lru_cache(maxsize=4096)
def _labels(expr: Expr) -> Counter[tuple[str, object]]:
    """Counts the labels of all nodes but the products, which are not seen in print."""
    return sum(map(_labels, expr.args), Counter([] if expr.op == "mul" else [(expr.op, expr.value)]))


def _edits(node: Expr, names: frozenset[str], parent: str) -> Iterator[Edit]:
    # Inside a product, a sign or a factor would only repeat the edit of the whole.
    if parent not in ("mul", "div", "neg") and node.rational != 0 and node.op != "oo":
        yield Edit("sign", -node if parent == "add" else _negated(node))
        sign, size = (-1, node.args[0]) if node.op == "neg" else (1, node)
        for factor in _FACTORS:
            if factor is not PI or not _has_factor_pi(node):  # else an edit of its exponent says the same
                yield from (Edit("factor", sign * scaled) for scaled in (factor * size, size / factor))
    yield from _own_edits(node, names)
    has_variable = node.op in BINDERS or node.op == "diff"
    for index, arg in enumerate(node.args):
        if has_variable and (index == 1 or (index and node.op == "diff")):
            continue
        inner = names | node.args[1].symbols if node.op in BINDERS and not index else names
        for edit in _edits(arg, inner, node.op):
            if node.op == "add" and edit.expr.rational == 0:
                yield Edit(edit.kind, _without(node, index))
            elif not (node.op == "pow" and _repeats_exponent_edit(edit, arg, index)):
                yield Edit(edit.kind, node.with_operand(index, edit.expr))


def _repeats_exponent_edit(edit: Edit, operand: Expr, index: int) -> bool:
    """In a power, x^1 and sqrt(x)^2 only spell worse what an edit of the whole power gives."""
    return edit.expr.rational == 1 if index else edit.kind == "exponent" and operand in edit.expr.args


def _has_factor_pi(node: Expr) -> bool:
    if node.op in ("mul", "div", "neg"):
        return any(map(_has_factor_pi, node.args))
    return (node.args[0] if node.op == "pow" else node) is PI


def _negated(node: Expr) -> Expr:
    return node.with_operand(0, _negated(node.args[0])) if node.op in ("mul", "div") else -node


def _own_edits(node: Expr, names: frozenset[str]) -> Iterator[Edit]:
    match node.op, node.args:
        case "number", _ if node.integer is not None and node.integer <= _MAX_SMALL_NUMBER:
            yield from (Edit("number", wrap(node.integer + step)) for step in (1, -1))
        case "symbol", _:
            yield from (Edit("symbol", symbol(name)) for name in sorted(names - node.symbols))
        case "pow", (base, power):
            yield from (Edit("exponent", base**other) for other in (power + 1, power - 1, -power, power / 2, 2 * power))
            yield Edit("exponent", base)
        case "sqrt", (base,):
            yield from (Edit("exponent", base**power) for power in (1, Fraction(-1, 2), Fraction(3, 2)))
        case "abs" | "conjugate", (operand,):
            yield Edit("modulus" if node.op == "abs" else "conjugate", operand)
        case "mul" | "div", operands:
            for index, operand in enumerate(operands):
                if operand in _FACTORS or operand.rational is not None:
                    yield Edit("factor", _without(node, index))
    others = (other for other in lookalikes(node.op) if len(node.args) in OPERAND_COUNTS[other])
    yield from (Edit("function", Expr(other, node.args)) for other in others)
    if node.rational is None and node.op not in ("neg", "abs", "oo"):
        if node.op not in ("pow", "sqrt", "I"):
            yield from (Edit("exponent", power) for power in (node**2, call("sqrt", node), 1 / node))
        if node.op not in ("pi", "I", "E", "EulerGamma", "conjugate"):
            yield from (Edit("conjugate", call("conjugate", node)), Edit("modulus", call("abs", node)))


def _without(node: Expr, index: int) -> Expr:
    """A sum, a product or a quotient without one operand."""
    rest = (*node.args[:index], *node.args[index + 1 :])
    if node.op == "div" and not index:
        return 1 / rest[0]
    return rest[0] if len(rest) == 1 else node.with_args(rest)
