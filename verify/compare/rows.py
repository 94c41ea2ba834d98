"""A statement about the columns of a table, and its verdict on one row."""

import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import acb, arb, ctx

from emproof.verify.algebra.points import contains_value
from emproof.verify.balls.decimals import Printed, ball_text, parse_printed, rounds_to
from emproof.verify.balls.evaluate import precisions, rational_ball
from emproof.verify.calculus.enclosures import evaluate
from emproof.verify.compare.figures import agrees_to_figures
from emproof.verify.compare.sides import Sides, read_sides
from emproof.verify.deadline import Crash, uncounted
from emproof.verify.errors import InputError
from emproof.verify.inputs import texts_of
from emproof.verify.language.nodes import CONSTANTS
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import Expr, I, call, substitute, wrap
from emproof.verify.verdict import Verdict

DEFAULT_RTOL = Fraction(1, 10**9)
MAX_BITS = 8192
MAX_FIGURES = 1000
PROOF_SECONDS = 5.0
_FIRST_BITS = 128
_PROVER_BITS = 4 * _FIRST_BITS
_SHOWN_BITS = 60  # the accuracy that makes the reported values and errors right, where a verdict needs less
_SHOWN_DIGITS = 17

_Number = tuple[Printed, Printed]  # real and imaginary part


@dataclass(frozen=True)
class RowVerdict:
    """The verdict on the row in line `row` of the file.

    `value` is the side of the statement under test and `reference` the other, as text; only a row that is not proved
    has them. The errors are those of `=` and `~`, rounded for display; a reference of zero has no relative error.
    """

    row: int
    verdict: Verdict  # proved, refuted or undecided
    absolute_error: float | None = None
    relative_error: float | None = None
    value: str | None = None
    reference: str | None = None
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.verdict is Verdict.PROVED


def _tolerance(name: str, given: str | float | None) -> Fraction:
    number = parse_printed(str(0 if given is None else given))
    if number is None or number[1].value or number[0].value < 0:
        raise InputError(f"{name} {given}: expected a number that is not negative, such as 1e-9")
    return number[0].value


class Comparison:
    """A statement whose symbols are the `columns` of a table. Each cell is the exact decimal that it spells.

    `A = B` holds if |A - B| <= atol + rtol |B|, where B is the right side unless that alone is a bare column. With
    neither tolerance given, rtol is 1e-9. An inequality has the same slack, but none by default. `A ~ B` holds if
    one side rounds to the digits printed in the column that is the other.

    With `figures`, `=` and `~` hold if the sides differ by less than half a unit in that significant figure of B,
    in the real and in the imaginary part. `where` and `definitions` are those of `prove`; a row outside the
    assumptions is undecided.

    Raises `InputError` if the statement cannot be read or the tolerances do not suit it.
    """

    def __init__(
        self,
        statement: str,
        *,
        rtol: str | float | None = None,
        atol: str | float | None = None,
        figures: int | None = None,
        where: Iterable[str] = (),
        definitions: Mapping[str, str] | None = None,
    ) -> None:
        texts = texts_of(statement, where, definitions)
        self.statement, self.figures = texts.formula, figures
        self._context = texts.where, tuple((texts.definitions or {}).items())
        sides, default = self._sides, rtol is None and atol is None
        if sides.relation in ("~", "!=") and not default:
            raise InputError(f"{statement}: {sides.relation} takes no tolerance; write = to use one")
        if figures is not None and not (default and sides.relation in ("=", "~")):
            raise InputError(f"{statement}: significant figures go with = or ~, and with no other tolerance")
        if figures is not None and not 1 <= figures <= MAX_FIGURES:
            raise InputError(f"the significant figures must be from 1 to the limit of {MAX_FIGURES}, not {figures}")
        self.columns = tuple(sorted(sides.tested.symbols | sides.reference.symbols))
        self.rtol = DEFAULT_RTOL if default and sides.relation == "=" and not figures else _tolerance("rtol", rtol)
        self.atol = _tolerance("atol", atol)
        if not self.columns:
            raise InputError(f"{statement}: it names no column (E, I and pi are constants)")

    @property
    def _sides(self) -> Sides:
        return read_sides(self.statement, *self._context)

    def check_header(self, names: Iterable[str]) -> None:
        """Raise `InputError` if the statement seems to name one of these columns, but means a constant."""
        for name in CONSTANTS.intersection(names, re.findall(r"(?<![\w.])\w+", self.statement)):
            if name not in self.columns:
                hint = f", or an assumption such as '{name}: real'" if name in ("E", "I") else ""
                raise InputError(f"{name} is a constant in a statement, so the column {name} needs another name{hint}")

    def judge(self, row: int, cells: Mapping[str, str]) -> RowVerdict:
        """The verdict on one row. A cell "nan" refutes it, and a row outside a function's domain is undecided."""
        numbers = {}
        for name in self.columns:
            text = cells.get(name, "")
            if text.lstrip("+-") in ("nan", "inf"):
                return RowVerdict(row, Verdict.REFUTED, reason=f"{name} is not a finite number")
            if (number := parse_printed(text)) is None:
                raise InputError(f"line {row}, column {name}: {text!r} is not a number")
            numbers[name] = number
        try:
            verdict = self._judge(row, numbers)
        except InputError as error:
            return RowVerdict(row, Verdict.UNDECIDED, reason=str(error))
        tested = self._sides.tested
        return replace(verdict, value=cells[tested.name]) if verdict.value and tested.op == "symbol" else verdict

    def _judge(self, row: int, numbers: Mapping[str, _Number]) -> RowVerdict:
        sides = self._sides
        for name, span in sides.domain.items():
            if name in numbers and not contains_value(span, _exact(numbers[name])):
                raise InputError(f"{name} is not shown to be within the assumption {name}: {span}")
        printed = None
        if sides.relation == "~" and not self.figures:
            printed = numbers[sides.tested.name] if sides.tested.op == "symbol" else parse_printed(sides.tested_text)
        holds = None
        for bits in precisions(_FIRST_BITS, MAX_BITS):
            with ctx.workprec(bits):
                balls = {name: acb(*(rational_ball(part.value) for part in cell)) for name, cell in numbers.items()}
                value, reference = evaluate(sides.tested, balls, bits), evaluate(sides.reference, balls, bits)
                is_undecided = holds is None and value.is_finite() and reference.is_finite()
                if is_undecided and self.figures:
                    exact = self._at(numbers)[1] if bits == _PROVER_BITS else None
                    holds = agrees_to_figures(value, reference, self.figures, exact)
                elif is_undecided:
                    holds = rounds_to(reference, printed, bits) if printed else self._holds(value, reference)
                    if holds is None and bits == _FIRST_BITS:
                        holds = self._holds_in_rationals(numbers, printed)
                    if holds is None and bits == _PROVER_BITS and not printed:
                        holds = self._holds_by_proof(numbers)
                accuracy = min(value.rel_accuracy_bits(), reference.rel_accuracy_bits())
                # A side that is zero never gains relative accuracy.
                if holds is not None and (accuracy >= _SHOWN_BITS or bits >= _PROVER_BITS):
                    break
        with ctx.workprec(bits):
            return _verdict(row, holds, value, reference, with_errors=sides.relation in ("=", "~"))

    def _holds(self, value: acb, reference: acb) -> bool | None:
        relation = self._sides.relation
        if relation == "!=":
            return None if value.overlaps(reference) else True
        if relation == "=":
            excess = abs(value - reference)
        elif value.imag.is_zero() and reference.imag.is_zero():
            excess = (value - reference).real if relation in ("<", "<=") else (reference - value).real
        elif value.imag.contains(0) and reference.imag.contains(0):
            return None
        else:
            raise InputError(f"{relation} needs real numbers on both sides")
        excess -= rational_ball(self.atol) + rational_ball(self.rtol) * abs(reference)
        if relation in ("<", ">"):
            return True if excess < 0 else False if excess >= 0 else None
        return True if excess <= 0 else False if excess > 0 else None

    def _at(self, numbers: Mapping[str, _Number]) -> tuple[Expr, Expr]:
        sides = self._sides
        values = {name: _exact(number) for name, number in numbers.items()}
        return substitute(sides.tested, values), substitute(sides.reference, values)

    def _holds_in_rationals(self, numbers: Mapping[str, _Number], printed: _Number | None) -> bool | None:
        """No ball settles a row that lies exactly on the edge of its tolerance. This spares most such rows a proof."""
        value, reference = (side.rational for side in self._at(numbers))
        if value is None or reference is None:
            return None
        if printed:
            if abs(value - reference) == printed[0].unit / 2:
                raise InputError("an exact tie, which may be rounded either way")
            return None
        excess, slack = value - reference, self.atol + self.rtol * abs(reference)
        return {
            "=": abs(excess) <= slack,
            "!=": excess != 0,
            "<": excess < slack,
            "<=": excess <= slack,
            ">": -excess < slack,
            ">=": -excess <= slack,
        }[self._sides.relation]

    def _holds_by_proof(self, numbers: Mapping[str, _Number]) -> bool | None:
        """For a row on the edge of its tolerance that only algebra settles, such as a cell 0 against sin(pi)."""
        with uncounted():  # the prover takes longer to load than most tables take to judge
            from emproof.verify.prover.question import Question
            from emproof.verify.statements import decide_within, load_prover

            load_prover()

        relation, (value, reference) = self._sides.relation, self._at(numbers)
        slack = wrap(self.atol) + wrap(self.rtol) * call("abs", reference)
        if relation == "=" and slack.rational != 0:
            statement = Statement("<=", call("abs", value - reference), slack)
        else:
            statement = Statement(relation, value, reference - slack if ">" in relation else reference + slack)
        try:
            verdict = decide_within(PROOF_SECONDS, Question((statement,), {}, {})).verdict
        except Crash:  # one row must not cost the rest of the table
            return None
        return {Verdict.PROVED: True, Verdict.REFUTED: False}.get(verdict)


def _exact(number: _Number) -> Expr:
    return wrap(number[0].value) + wrap(number[1].value) * I


def _rounded(error: arb) -> float:
    return 0.0 if error.contains(0) else min(float(error.mid().str(6, radius=False)), sys.float_info.max)


def _verdict(row: int, holds: bool | None, value: acb, reference: acb, *, with_errors: bool) -> RowVerdict:
    if not (value.is_finite() and reference.is_finite()):
        return RowVerdict(
            row, Verdict.UNDECIDED, reason=f"no finite enclosure at {MAX_BITS} bits; it may be undefined here"
        )
    absolute = relative = None
    if with_errors:
        distance = abs(value - reference)
        absolute = _rounded(distance)
        relative = _rounded(distance / abs(reference)) if abs(reference) > 0 else None
    if holds:
        return RowVerdict(row, Verdict.PROVED, absolute, relative)
    texts = ball_text(value, _SHOWN_DIGITS), ball_text(reference, _SHOWN_DIGITS)
    if holds is None:
        return RowVerdict(row, Verdict.UNDECIDED, absolute, relative, *texts, f"too close to tell at {MAX_BITS} bits")
    return RowVerdict(row, Verdict.REFUTED, absolute, relative, *texts)
