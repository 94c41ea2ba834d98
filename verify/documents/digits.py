"""Printed numbers as authors mean them: rounded or cut short, and with a unit that the formula beside them lacks."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from emproof.verify.documents.knowledge import Knowledge
from emproof.verify.language.definitions import reachable_nodes
from emproof.verify.language.latex.chains import Side, link
from emproof.verify.language.lowering.units import unit
from emproof.verify.language.statement import Clause, Statement, Within
from emproof.verify.language.tree import Expr, call, wrap

_CARRIED_DIGITS = 3  # a shorter decimal in a formula, such as 0.5, is likelier exact
_ROUND_CONSTANTS = Fraction(2, 1000)  # 377 for 120 pi, 3e8 for the speed of light
_AS_ROUNDED = "if its numbers are taken as rounded"


def statement_of(left: Side, sign: str, right: Side, clause: Clause | None, known: Knowledge) -> Statement:
    """One link of a chain. An equals sign before a decimal means that it is rounded."""
    number = (right.printed or left.printed).partition("[")[0]
    if sign == "=" and ("." in number or "e" in number) and not clause:
        sign = "\\approx"
    if right.printed.endswith("]") and _has_units(right.tree, known) and not _has_units(left.tree, known):
        digits, _, name = right.printed[:-1].partition("[")
        left = replace(left, tree=left.tree / unit(name).factor)
        right = replace(right, tree=wrap(Fraction(digits)), printed=digits)
    return link(left, sign, right, clause)


def _has_units(tree: Expr, known: Knowledge) -> bool:
    quantities = (node.name for node in reachable_nodes([tree], known.definitions) if node.op == "quantity")
    declared = known.context.declared.units
    return any(any(unit(name).dimension) for name in quantities) or not known.free(tree).isdisjoint(declared)


def _last_digit(text: str) -> Fraction:
    return Fraction(10) ** int(Decimal(text).as_tuple().exponent)


def looser(statement: Statement, left: Side, right: Side, known: Knowledge) -> Iterator[tuple[Statement, str]]:
    """Weaker statements that allow for the rounding of its numbers, each with the words that complete "it holds"."""
    if statement.relation not in ("=", "~") or statement.clause:
        return
    long = [text for text in left.decimals if len(text.replace(".", "").lstrip("0")) >= _CARRIED_DIGITS]
    carried = sum((_last_digit(text) / 2 / Fraction(text) for text in long), Fraction(0))  # the left's relative error
    digits, _, unit_name = right.printed.removesuffix("]").partition("[")
    if digits and not digits.endswith("j") and Fraction(digits):
        yield from _near_number(statement, digits, unit_name, carried)
        for factor in (10, 20) if right.level and not left.level else ():
            level = _near(factor * call("log10", left.tree), Fraction(digits), _last_digit(digits))
            yield level, f"if {digits} {right.level} is {factor}*log10 of the left side"
        if unit_name and not _has_units(left.tree, known):
            yield (
                _near(left.tree, Fraction(digits), _last_digit(digits) / 2),
                f"if the left side is in {unit_name} already",
            )
        return
    numbers = [
        node.rational for node in reachable_nodes((left.tree, right.tree), known.definitions) if node.op == "number"
    ]
    if right.decimals or any(number and (number.denominator > 10 or number > 200) for number in numbers):
        errors = (_last_digit(text) / Fraction(text) for text in right.decimals if len(text.strip("0.")) > 1)
        tolerance = Within(wrap(max(sum(errors, carried), _ROUND_CONSTANTS)))
        yield Statement("~", left.tree, right.tree, clause=tolerance), _AS_ROUNDED


def _near_number(
    statement: Statement, digits: str, unit_name: str, carried: Fraction
) -> Iterator[tuple[Statement, str]]:
    """For a right side that is one printed number. After ≈, the last zeros of a whole number are no digits."""
    size = Expr("quantity", (wrap(1),), unit_name) if "quantity" in statement.right.ops else wrap(1)
    value, printed, step = statement.left / size, Fraction(digits), _last_digit(digits)
    is_approximate = statement.relation == "~"
    zeros = len(digits) - len(digits.rstrip("0")) if digits.isdigit() and is_approximate else 0
    if is_approximate or abs(printed) >= 10:
        yield _near(value, printed, step * 10**zeros / 2 + carried * abs(printed)), _AS_ROUNDED
    if is_approximate:
        middle = printed + step / 2 if printed > 0 else printed - step / 2
        yield _near(value, middle, step / 2), f"if {digits} is cut short, not rounded"


def _near(value: Expr, middle: Fraction, radius: Fraction) -> Statement:
    return Statement("<=", call("abs", value - middle), wrap(radius))
