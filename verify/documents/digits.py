"""Printed numbers as authors mean them: rounded or cut short, and with a unit that the formula beside them lacks."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from emproof.verify.documents.knowledge import Knowledge
from emproof.verify.language.definitions import reached
from emproof.verify.language.latex.chains import Side, link
from emproof.verify.language.lowering.units import unit
from emproof.verify.language.statement import Clause, Statement, Within
from emproof.verify.language.tree import Expr, call, wrap

_CARRIED_DIGITS = 3  # a shorter decimal in a formula, such as 0.5, is likelier exact
_ROUND_CONSTANTS = Fraction(2, 1000)  # 377 for 120 pi, 3e8 for the speed of light


def statement_of(left: Side, sign: str, right: Side, clause: Clause | None, known: Knowledge) -> Statement:
    """An equals sign before a decimal means that it is rounded."""
    is_decimal = any("." in side.printed or "e" in side.printed.partition("[")[0] for side in (left, right))
    if sign == "=" and is_decimal and not clause:
        sign = "\\approx"
    if right.printed.endswith("]") and has_units(right.tree, known) and not has_units(left.tree, known):
        digits, _, name = right.printed[:-1].partition("[")
        left = replace(left, tree=left.tree / unit(name).factor)
        right = replace(right, tree=wrap(Fraction(digits)), printed=digits)
    return link(left, sign, right, clause)


def has_units(tree: Expr, known: Knowledge) -> bool:
    quantities = (node.name for node in reached([tree], known.definitions) if node.op == "quantity")
    return any(any(unit(name).dimension) for name in quantities) or not known.free(tree).isdisjoint(
        known.context.declared.units
    )


def _last_digit(text: str) -> Fraction:
    return Fraction(10) ** int(Decimal(text).as_tuple().exponent)


def looser(statement: Statement, left: Side, right: Side, known: Knowledge) -> Iterator[tuple[Statement, str]]:
    """Each with the words for it."""
    if statement.relation not in ("=", "~") or statement.clause:
        return
    long = [text for text in left.decimals if len(text.replace(".", "").lstrip("0")) >= _CARRIED_DIGITS]
    carried = sum((_last_digit(text) / 2 / Fraction(text) for text in long), Fraction(0))
    digits, _, name = right.printed.removesuffix("]").partition("[")
    if digits and not digits.endswith("j") and Fraction(digits):
        size = Expr("quantity", (wrap(1),), name) if "quantity" in statement.right.ops else wrap(1)
        value, printed, step = statement.left / size, Fraction(digits), _last_digit(digits)
        if digits.isdigit() and statement.relation == "~":
            step *= 10 ** (len(digits) - len(digits.rstrip("0")))
        if statement.relation == "~" or abs(printed) >= 10:
            yield _near(value, printed, step / 2 + carried * abs(printed)), "if its numbers are taken as rounded"
        if statement.relation == "~":
            step = _last_digit(digits)
            yield (
                _near(value, printed + step / 2 * (1 if printed > 0 else -1), step / 2),
                f"if {digits} is cut short, not rounded",
            )
        if name and not has_units(left.tree, known):
            yield _near(left.tree, printed, step / 2), f"if the left side is in {name} already"
        return
    numbers = [node.rational for node in reached((left.tree, right.tree), known.definitions) if node.op == "number"]
    if any(number and (number.denominator > 10 or number > 200) for number in numbers) or right.decimals:
        spread = sum(
            (_last_digit(text) / Fraction(text) for text in right.decimals if len(text.strip("0.")) > 1), carried
        )
        tolerance = Within(wrap(max(spread, _ROUND_CONSTANTS)))
        yield Statement("~", left.tree, right.tree, clause=tolerance), "if its numbers are taken as rounded"


def _near(value: Expr, middle: Fraction, radius: Fraction) -> Statement:
    return Statement("<=", call("abs", value - middle), wrap(radius))
