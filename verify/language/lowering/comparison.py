"""A relation between two lowered sides, as relations between numbers: one for each entry, or one in the norm."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.domain import REAL
from emproof.verify.language.lowering import arrays, units
from emproof.verify.language.lowering.arrays import CARTESIAN, Array
from emproof.verify.language.lowering.context import Context
from emproof.verify.language.lowering.operators import Value, number
from emproof.verify.language.lowering.walker import Walker
from emproof.verify.language.lowering.words import Words
from emproof.verify.language.statement import Statement, Within
from emproof.verify.language.tree import ONE, ZERO, Expr, add, call, contains

_DECIMAL = r"[\d.]+(?:[eE][-+−]?\d+)?"
_DIGITS = re.compile(rf"\s*[-+−]?\s*{_DECIMAL}\s*(?:[-+−]\s*{_DECIMAL}\s*)?(?:[ij]|\*\s*I)?\s*")
_WITH_UNIT = re.compile(r"\(?([^()]*?)\)?\s*(?:°|\[([^\[\],]*)\])")
_LITERAL = re.compile(r"[\s(]*(?:Matrix\s*\()?\s*(\[.*\])[\s)]*", re.DOTALL)
_ENTRY = re.compile(r"^[\s\[]*([^\[\]]*?(?:\[[^\[\]]*\])?)[\s\]]*$")  # without the rows' brackets, but with a unit's


@dataclass(frozen=True)
class Part:
    """One statement about numbers."""

    statement: Statement
    label: str = ""
    """Which component, entry or link it is."""
    unit: str = ""
    """The unit of a printed value, in which the other side is then given."""


def compared(walker: Walker, statement: Statement, left: Value, right: Value) -> Iterator[Part]:
    """The parts of a statement whose sides are lowered to `left` and `right`, in one shape and frame."""
    if isinstance(left, Words) and isinstance(right, Words):
        if statement.relation != "=" or statement.clause:
            raise Unsettled("of matrices of any size, only equations are proved")
        terms = walker.free.normal([*left.terms.items(), *right.mapped(Expr.__neg__).terms.items()])
        yield from (Part(Statement("=", value, ZERO)) for value in terms.values() or [ZERO])
    elif isinstance(left, Array) and isinstance(right, Array):
        yield from _of_arrays(walker, statement, left, right)
    else:
        yield _of_numbers(replace(statement, left=number(left), right=number(right)))


def _of_arrays(walker: Walker, statement: Statement, left: Array, right: Array) -> Iterator[Part]:
    bare = replace(statement, left_text="", right_text="")
    if statement.relation == "!=":
        yield Part(Statement("!=", _squared_distance(left, right), ZERO), "for the distance between the sides")
    elif statement.relation == "~" and statement.clause and "order" not in statement.left.ops | statement.right.ops:
        yield Part(_in_the_norm(bare, left, right), "in the norm")
    elif any(contains(entry, ("rounded",)) for entry in (*left.entries, *right.entries)):
        # One constant must serve every entry, as it does if it serves every sum of multiples of them.
        weights = [walker.found.fresh("w", REAL) for _ in left.entries]
        yield Part(replace(bare, left=arrays.dot(weights, left.entries), right=arrays.dot(weights, right.entries)))
    elif statement.relation == "~" and not statement.clause and left.frame not in (None, CARTESIAN):
        raise InputError(f"in {statement}: compare one component with a printed decimal, as in dot(A, hat(r)) ~ 0.5")
    else:
        left_texts = _entry_texts(statement.left, statement.left_text, len(left.entries))
        right_texts = _entry_texts(statement.right, statement.right_text, len(left.entries))
        if statement.relation == "~" and not statement.clause and not any(left_texts + right_texts):
            raise InputError(f"in {statement}: one side of ~ must list printed decimals, as in [0.5, -0.25, 1.0]")
        for at, label in enumerate(_labels(walker.context, left)):
            entry = replace(bare, left=left.entries[at], right=right.entries[at])
            yield _of_numbers(replace(entry, left_text=left_texts[at], right_text=right_texts[at]), label)


def _entry_texts(written: Expr, text: str, count: int) -> list[str]:
    """The text of each entry of an array that is written out in brackets. Of any other array, empty texts."""
    rows = written.args if written.op == "matrix" else (written,)
    literal = _LITERAL.fullmatch(text)
    if literal and written.op in ("list", "matrix") and sum(len(row.args) for row in rows) == count:
        entries = [_ENTRY.sub(r"\1", piece) for piece in literal[1].split(",")]
        if len(entries) == count:
            return [re.sub(r"^\(([^()]*)\)$", r"\1", entry) for entry in entries]
    return [""] * count


def _of_numbers(statement: Statement, label: str = "") -> Part:
    """A printed value is judged in its own unit. If both sides are printed, the right one gives the digits."""
    if statement.relation != "~" or statement.clause or _DIGITS.fullmatch(statement.right_text):
        return Part(statement, label)
    for text, other in ((statement.right_text, statement.left), (statement.left_text, statement.right)):
        if (printed := _WITH_UNIT.fullmatch(text)) and _DIGITS.fullmatch(printed[1]):
            unit = printed[2] or "deg"
            return Part(Statement("~", other / units.unit(unit).factor, ZERO, "", printed[1]), label, unit)
    return Part(statement, label)


def _squared_distance(first: Array, second: Array) -> Expr:
    return arrays.squared_norm(arrays.total(first, second.mapped(Expr.__neg__)))


def _in_the_norm(statement: Statement, left: Array, right: Array) -> Statement:
    """Two arrays are close if their distance is small beside the norm of the left one."""
    error = _squared_distance(left, right) / arrays.squared_norm(left)
    if isinstance(statement.clause, Within):
        return replace(statement, left=ONE, right=add(ONE, call("sqrt", error)))
    return replace(statement, left=add(ONE, error), right=ONE)


def _labels(context: Context, array: Array) -> list[str]:
    if array.frame and array.frame in context.declared.systems:
        return [f"along hat({name})" for name in context.systems[array.frame]]
    if array.frame:
        return [f"in component {index}" for index in (1, 2, 3)]
    return [f"in entry [{row + 1}, {column + 1}]" for row in range(array.shape[0]) for column in range(array.shape[1])]
