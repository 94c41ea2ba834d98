"""One line of a table: its cells, or what else it is."""

import csv
import re
from collections.abc import Iterable
from itertools import chain

Line = tuple[int, str]

BLANKS = " "
SEPARATORS = ("\t", ";", ",", "|", BLANKS)
COMMENT_MARK = re.compile(r"\s*(?:[#%!]+|//)")
RULE_OR_EMPTY = re.compile(r'[\s,;|"]*|[-=_+:|\s]*[-=_]{3}[-=_+:|\s]*|\s*```\w*\s*')
VARIABLE_NAME = re.compile(r"\s*[A-Za-z]\w* =\s*")  # MATLAB and Octave print it above a matrix
COMMON_FACTOR = re.compile(r"\s*1\.0e([-+]\d{2,3}) \*\s*")  # and this below that name

_DIGITS = r"[\d.]++(?:[eE][-+]?\d+)?"
_WORD = re.compile(
    r'"[^"]*"|\([^()]*\)(?!\S)'
    rf"|[-+]?{_DIGITS}(?: [-+] +|[-+] +){_DIGITS}[ij](?!\S)"  # MATLAB, Octave and pandas pad a complex number
    r"|[-+]?\d*+\.\d++(?:[eEdD][-+]\d\d)?(?=-\d*\.\d+(?:[eEdD][-+]\d\d)?(?:[-\s]|$))"  # Fortran's fields may touch
    r"|[^ \t]+"
)
_ARRAY_ROW = re.compile(r"\s*(?:array\()?\[+([-+\d.,\seEjnaif]*)\]+[,)]?\s*")
_PADDED_IMAGINARY = re.compile(rf"(?<=[\d.]) +(?=[-+]{_DIGITS}j)")


def split(text: str, separator: str, following: Iterable[Line] = ()) -> list[str]:
    """The cells of a line. A quoted cell with a line break in it goes on into the `following` lines."""
    if "[" in text and (row := _ARRAY_ROW.fullmatch(text)):  # as numpy prints an array
        return _PADDED_IMAGINARY.sub("", row[1]).replace(",", " ").split()
    if separator == BLANKS:
        return [word.strip('"').strip() for word in _WORD.findall(text.strip())]
    if '"' not in text:
        return [cell.strip() for cell in text.split(separator)]
    texts = chain([text], (more for _, more in following))
    tidy = (re.sub(rf'" +(?=[{separator}]|$)', '"', part) + "\n" for part in texts)
    return [cell.strip() for cell in next(csv.reader(tidy, delimiter=separator, skipinitialspace=True, strict=True))]


def split_or_nothing(text: str, separator: str) -> list[str]:
    try:
        return split(text, separator)
    except csv.Error:
        return []


def uncommented(text: str) -> str:
    mark = COMMENT_MARK.match(text)
    return text[mark.end() :] if mark else text
