"""The sheets of an .xlsx workbook, as lines of cells parted by tabs."""

import re
import zlib
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from emproof.formats.decoding import check_unpacked_size
from emproof.formats.table.lines import Line
from emproof.verify.errors import InputError

MAX_UNPACKED_BYTES = 300_000_000
MAX_CELLS = 20_000_000  # from A1 to the last row and column in use, which calamine holds in memory, empty or not

_CELL = rb"<(?:\w+:)?c\b"
_FILLED_CELL = re.compile(_CELL + rb"""[^>]*?\br=["']([A-Za-z]{1,7})(\d{1,10})["'][^>]*(?<!/)>""")
_ERROR_TYPE = re.compile(rb"(" + _CELL + rb"""[^>]*?\bt=["'])e(?=["'])""")
_NEVER_COMPUTED = re.compile(
    rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>',
)


def is_workbook(path: Path) -> bool:
    """By its first bytes. A pipe is none: looking would consume them, and a zip archive is read from its end."""
    try:
        if not path.is_file():
            return False
        with open(path, "rb") as file:
            return file.read(4) == b"PK\x03\x04"
    except OSError:
        return False  # the reader of text says why


def read_sheets(path: Path) -> dict[str, Iterator[Line]]:
    """The lines of each sheet, by its name. A line has the number of its row."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    try:
        book = CalamineWorkbook.from_filelike(_with_errors_as_text(path))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except (BadZipFile, CalamineError, EOFError, OSError, RuntimeError, zlib.error):
        raise InputError(f"{path}: this workbook is truncated or damaged") from None
    return {name: enumerate(("\t".join(map(_text, row)) for row in rows), 1) for name, rows in sheets.items()}


def _with_errors_as_text(path: Path) -> BytesIO:
    """A copy within the limits. calamine gives an error cell as an empty one, so a row of them would vanish."""
    copy, cells = BytesIO(), 0
    with ZipFile(path) as archive, ZipFile(copy, "w") as plain:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"{path}: this zip archive is no .xlsx workbook; unpack it, or save it as .xlsx or text")
        parts = {part.filename: part for part in archive.infolist() if part.filename.endswith((".xml", ".rels"))}
        # zipfile never unpacks more than the size that the archive states.
        size = sum(part.file_size for part in parts.values())
        check_unpacked_size(path, size, path.stat().st_size, MAX_UNPACKED_BYTES)
        for name, part in parts.items():
            content = _ERROR_TYPE.sub(rb"\1str", archive.read(part))
            content = _NEVER_COMPUTED.sub(rb'<c \1 t="str"><v>a formula that was never computed</v></c>', content)
            if (cells := cells + _extent(content)) > MAX_CELLS:
                raise InputError(
                    f"{path}: from A1 to their last cells, the sheets are past the limit of {MAX_CELLS} cells"
                )
            plain.writestr(name, content)
    copy.seek(0)
    return copy


def _extent(sheet: bytes) -> int:
    rows, columns = 0, {b""}
    for cell in _FILLED_CELL.finditer(sheet):
        columns.add(cell[1])
        rows = max(rows, int(cell[2]))
    last = max(columns, key=lambda letters: (len(letters), letters.upper())).upper()
    return int(rows * sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(last))))


def _text(cell: object) -> str:
    """A number has the fewest digits that give the stored double."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return " ".join(str(cell).replace('"', "'").split())
