"""Numbers as tables spell them, turned into one spelling that keeps the printed digits."""

import re
from dataclasses import dataclass, field

MAX_CELL_CHARACTERS = 1000
MAX_EXPONENT = 2000

_PLAIN = re.compile(r"-?(?:0|[1-9][0-9]*)(\.[0-9]+)?(?:e[-+]?[0-9]{1,3})?")
_TYPOGRAPHY = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {  # the full-width forms of ASCII
    ord(odd): ord(usual) for odd, usual in zip("−–‐\u00a0\u202f\u2009’×·", "---   '**", strict=True)
}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_RAISED_TEN = re.compile(r"10([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_EXPONENT_MARK = re.compile(r"(?<=[0-9.])(?:[deq]|\*\^| ?[*x] ?10\^)(?=[-+]?[0-9])")
_UNMARKED_EXPONENT = re.compile(r"(\.[0-9]+)(?=[-+][1-9][0-9]{2} *(?:$|[,)]))")  # Fortran drops the E for three digits
_UNSIGNED = r"[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9]))*(?:e[-+]?[0-9]+)?"
_REAL = re.compile(rf"[-+]? *{_UNSIGNED}")
_COMPLEX = re.compile(
    rf"(?:(?P<real>[-+]?{_UNSIGNED}) *(?=[-+]))?(?P<sign>\+-|[-+]?) *"
    rf"(?:(?P<before>{_UNSIGNED}) ?\*? ?(?:im|i|j)|[ij] ?\*? ?(?P<after>{_UNSIGNED})?)"
)
_FORTRAN_PAIR = re.compile(r"\( *([^,]*\.[^,]*?) *, *([^,]*\.[^,]*?) *\)")
_BARE_PAIR = re.compile(r"\( *([^,]*?) *, *([^,]*?) *\)")
_ERROR_CELL = re.compile(r"#[¡¿]?[^\s#,;:]+[!?？]|#\w{1,3}[/.]\w{1,2}\.?|#NV|#{2,}|(?:Err|Fehler|Errore?):\d{3}")
_NON_FINITE = re.compile(r"(?:.*[^a-z])?(?:nan|inf(?:inity)?|∞)[ij]?(?:[^a-z].*)?|\*{3,}")
_MANTISSAS = {
    ".": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:[, '][0-9]{3})+)(?:\.([0-9]*))?"),
    ",": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:[. '][0-9]{3})+)(?:,([0-9]*))?"),
}
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class CellError(ValueError):
    """What is wrong with a cell, as the end of a sentence that starts with its text."""


def looks_numeric(text: str) -> bool:
    return bool(re.match(r"[-+−( ]*[.,]?\d", text))


def is_error_cell(text: str, *, in_a_sheet: bool) -> bool:
    """Whether it is what a spreadsheet shows for a failed formula, in any language: #DIV/0!, #Н/Д, #¡VALOR!.

    Some, such as #SAKNAS or #YOK, are told from a comment only `in_a_sheet`: by standing where a number belongs.
    """
    if text.startswith("#") and text != text.upper():
        return False
    if not text.strip("#"):
        return in_a_sheet and len(text) > 1
    return bool(_ERROR_CELL.fullmatch(text) or (in_a_sheet and re.fullmatch(r"#[^\W\d]{2,}", text)))


def times_power_of_ten(cell: str, power: int) -> str:
    """Scale a cell that `Numbers` has read, and keep its digits."""
    return re.sub(r"([0-9.]+)(?:e([-+]?[0-9]+))?", lambda part: f"{part[1]}e{int(part[2] or 0) + power}", cell)


@dataclass
class Numbers:
    """Reads the cells of one table, all of which must have the same decimal mark."""

    complex_cells: bool
    non_finite: bool
    bare_pairs: bool = False  # (3,4) is complex, as Octave and C++ write it, and not -3.4 in accounting style
    first_with: dict[str, tuple[int, str]] = field(default_factory=dict)  # by decimal mark: line and text
    mark_is_certain: bool = False

    def read(self, text: str, line: int) -> str:
        """The cell as Python spells a float or a complex number, or "nan" for any that is not finite."""
        if len(text) > MAX_CELL_CHARACTERS:
            raise CellError(f"is past the limit of {MAX_CELL_CHARACTERS} characters")
        if plain := _PLAIN.fullmatch(text):
            if plain[1]:
                self._note_mark(".", text, line)
            return text
        if is_error_cell(text, in_a_sheet=True):
            raise CellError("is not a number, but a spreadsheet's error")
        text = _UNMARKED_EXPONENT.sub(r"\1e", text)
        text = _RAISED_TEN.sub(lambda power: "10^" + power[1].translate(_SUPERSCRIPTS), text)
        text = _EXPONENT_MARK.sub("e", text.translate(_TYPOGRAPHY).lower())
        if _REAL.fullmatch(text):
            return self._real(text, line)
        if _NON_FINITE.fullmatch(text):
            if self.non_finite:
                return "nan"
            raise CellError("is not a finite number")
        real, imaginary = _complex_parts(text, _BARE_PAIR if self.bare_pairs else _FORTRAN_PAIR)
        if not self.complex_cells:
            raise CellError("is not a real number")
        real, imaginary = real and self._real(real, line), self._real(imaginary, line)
        return f"{real}{'+' if real and imaginary[0] != '-' else ''}{imaginary}j"

    def _real(self, text: str, line: int) -> str:
        mantissa, _, exponent = text.lstrip("+- ").partition("e")
        if abs(int(exponent or 0)) > MAX_EXPONENT:
            raise CellError(f"has an exponent past the limit of {MAX_EXPONENT}")
        readings = {mark: match for mark, pattern in _MANTISSAS.items() if (match := pattern.fullmatch(mantissa))}
        if not readings:
            raise CellError("is not a number")
        # Of two readings take the one with decimals; the rest of the table has to bear it out.
        mark = max(readings, key=lambda mark: readings[mark][2] is not None)
        if "." in mantissa or "," in mantissa:
            self._note_mark(mark, text, line)
            self.mark_is_certain |= bool(exponent) or not _THOUSANDS_OR_DECIMALS.fullmatch(mantissa)
        whole, decimals = readings[mark].groups()
        whole = re.sub("[^0-9]", "", whole).lstrip("0") or "0"
        sign = "-" if text[0] == "-" else ""
        return sign + whole + (f".{decimals}" if decimals else "") + (f"e{int(exponent)}" if exponent else "")

    def _note_mark(self, mark: str, text: str, line: int) -> None:
        self.first_with.setdefault(mark, (line, text))
        if len(self.first_with) > 1:
            other_line, other = self.first_with["," if mark == "." else "."]
            raise CellError(
                f"is ambiguous beside {other!r} in line {other_line}: "
                "write one decimal mark throughout, and no thousands separators"
            )

    def doubtful_comma(self) -> tuple[int, str] | None:
        """The line and text of a cell like 1,234, if no cell has shown that the comma is a decimal mark."""
        return None if self.mark_is_certain else self.first_with.get(",")


def _complex_parts(text: str, pairs: re.Pattern[str]) -> tuple[str, str]:
    """The signed real part (empty if there is none) and imaginary part."""
    if (pair := pairs.fullmatch(text)) and all(map(_REAL.fullmatch, pair.groups())):
        return pair[1], pair[2]
    bracketed = text.startswith("(") and text.endswith(")")
    parts = _COMPLEX.fullmatch(text[1:-1].strip() if bracketed else text)
    if not parts:
        negative = _REAL.fullmatch(text[1:-1] if bracketed else text.removesuffix("-"))
        raise CellError("is not a number" + ("; write a negative one with a minus sign in front" if negative else ""))
    return parts["real"] or "", parts["sign"][-1:] + (parts["before"] or parts["after"] or "1")
