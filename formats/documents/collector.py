"""Collects the displays, comments and prose that the readers of Markdown and reStructuredText find."""

import re
from dataclasses import dataclass, field
from textwrap import dedent

from emproof.formats.documents.macros import DEFINERS, Macros, Unclosed, written_out
from emproof.formats.documents.tex import COMMENT
from emproof.verify.documents.records import Comment, Display, Item, Place, Prose
from emproof.verify.errors import InputError

_OPTION = re.compile(r"\s*:([\w-]+):[ \t]*(.*)")


@dataclass
class Collector:
    items: list[Item] = field(default_factory=list)
    macros: Macros = field(default_factory=Macros)

    def formula(self, text: str, place: Place) -> tuple[str, str]:
        """The formula with its macros expanded, and the fault that prevents that. One of the two is empty."""
        try:
            return written_out(text, self.macros), ""
        except Unclosed as error:
            return "", str(error)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None

    def display(self, text: str, place: Place, label: str = "") -> None:
        """One that only defines macros is left out."""
        latex, fault = self.formula(text, place)
        if latex.strip() or fault or not any(definer in text for definer in DEFINERS):
            self.items.append(Display(place, text.strip(), latex, label, fault))

    def prose(self, text: str, formulas: list[str], place: Place) -> None:
        self.items.append(Prose(text, tuple(self.formula(each, place)[0] for each in formulas)))

    def comment(self, text: str, place: Place) -> None:
        """Only one that starts with `emproof:` counts. Its further lines may repeat that word."""
        if COMMENT.fullmatch(text):
            lines = (match[1] if (match := COMMENT.fullmatch(line)) else line for line in text.strip().splitlines())
            self.items.append(Comment(place, ";".join(lines)))

    def directive(self, lines: list[str], place: Place, label: str = "") -> None:
        """The body of a `math` directive: options, and then formulas with blank lines between them."""
        options = {match[1]: match[2] for line in lines if (match := _OPTION.fullmatch(line))}
        body = dedent("\n".join(line for line in lines if not _OPTION.fullmatch(line))).strip()
        rows = body if "\\begin" in body else re.sub(r"(?<!\\\\)\n\s*\n", lambda _: " \\\\\n", body)
        self.display(rows, place, (options.get("label") or options.get("name") or label).strip())
