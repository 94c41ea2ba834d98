"""Manuscripts as claims: LaTeX, Markdown, reStructuredText and notebooks."""

from os import PathLike
from pathlib import Path

from emproof.formats.decoding import read_text
from emproof.formats.documents.markdown import markdown_items, notebook_items
from emproof.formats.documents.rst import rst_items
from emproof.formats.documents.tex import MAX_CHARACTERS, tex_items
from emproof.verify.claims import ClaimSet
from emproof.verify.documents.reading import claims_of
from emproof.verify.documents.records import Item, Manuscript
from emproof.verify.errors import InputError

__all__ = ["read_document"]

MAX_NOTEBOOK_CHARACTERS = 200_000_000  # most of it is pictures

_MARKUP = dict.fromkeys((".md", ".markdown", ".qmd", ".rmd"), markdown_items) | {".rst": rst_items}
SUFFIXES = (".tex", ".ltx", ".ipynb", *_MARKUP)


def read_document(path: str | PathLike[str]) -> ClaimSet:
    """The claims that the displayed formulas of a `.tex`, `.md`, `.rst` or `.ipynb` file make. Nothing in it is run.

    Raises InputError with the file, the line and the cause. An included file that is missing gives a `UserWarning`.
    """
    path = Path(path)
    return Manuscript(path.name, path.name, claims_of(_items(path)), str(path))


def _items(path: Path) -> list[Item]:
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: the name of a document ends in one of {', '.join(SUFFIXES)}")
    if suffix == ".ipynb":
        text = read_text(path, max_characters=MAX_NOTEBOOK_CHARACTERS, max_line=MAX_NOTEBOOK_CHARACTERS)
        return notebook_items(path, text)
    if suffix in _MARKUP:
        return _MARKUP[suffix](path, read_text(path, max_characters=MAX_CHARACTERS))
    return tex_items(path)
