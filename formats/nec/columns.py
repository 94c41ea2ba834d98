"""Cards in the fixed columns of NEC-2, where a field may be blank or touch the one before it."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise

# The widths after the name, from the Fortran formats (A2,I3,I5,7F10.5) and (A2,I3,3I5,6E10.3).
_GEOMETRY, _CONTROL = ((3, 5), 7), ((3, 5, 5, 5), 6)
_GEOMETRY_CARDS = {"GW", "GC", "GA", "GH", "GS", "GM", "GR", "GX", "GE"}
_REAL_WIDTH = 10
_WHOLE = re.compile(r" *([-+]?[0-9]+)? *")
_REAL = re.compile(r" *([-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([ed][-+]?[0-9]+)?)? *", re.IGNORECASE)


def punched_fields(name: str, text: str) -> list[str] | None:
    """The fields of the `text` after a card's name, with "" for a blank one; None unless it keeps to the columns."""
    widths, count = _GEOMETRY if name in _GEOMETRY_CARDS else _CONTROL
    wholes, rest = _cells(text, widths), text[sum(widths) :]
    if not all(map(_WHOLE.fullmatch, wholes)):
        return None
    # Typed by hand, the reals often stand one column late, or anywhere at all.
    readings = []
    if len(rest) <= count * _REAL_WIDTH:
        readings = [_cells(rest[late:], [_REAL_WIDTH] * count) for late in (0, 1) if not rest[:late].strip()]
    if wholes[-1].isspace() and _are_aligned(wholes) and "." in "".join(rest.split()[:1]):
        readings.append([f" {word} " for word in rest.split()])
    for reals in readings:
        cells = wholes + reals
        cut = any(_cuts_a_number(left, right) for left, right in pairwise(cells))
        if all(map(_REAL.fullmatch, reals)) and not cut and _is_punched(wholes, reals):
            return _stripped(cells)
    return None


def _cells(text: str, widths: Sequence[int]) -> list[str]:
    return [text[start:end].ljust(end - start) for start, end in pairwise([0, *accumulate(widths)])]


def _stripped(cells: list[str]) -> list[str]:
    fields = [cell.strip() for cell in cells]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _cuts_a_number(left: str, right: str) -> bool:
    """Two fields that touch show it by a sign, or the second fills its columns and has a point of its own."""
    if left.endswith(" ") or right[0] in " +-":
        return False
    return not ("." in right and (" " not in right or "." in left))


def _is_punched(wholes: list[str], reals: list[str]) -> bool:
    """Widely spaced free fields may fall into the columns by chance. Punched ones are aligned, or have points."""
    numbers = [cell for cell in reals if cell.strip()]
    if numbers and all("." in cell for cell in numbers):
        return True
    return _are_aligned(wholes) and sum(not cell.isspace() for cell in wholes + reals) > 1


def _are_aligned(wholes: list[str]) -> bool:
    return all(cell.isspace() or not cell.endswith(" ") for cell in wholes) and not "".join(wholes[:2]).isspace()
