"""A formula, ready for a terminal, for LaTeX, for Markdown and for a web page."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from emproof.render.formulas.boxes import Box, row
from emproof.render.formulas.flows import name_box
from emproof.render.formulas.statements import assumption_flow, chain_flow, declaration_flows
from emproof.render.formulas.vectors import with_bold
from emproof.verify.language.assumptions import Declarations
from emproof.verify.language.domain import Span
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import symbol

_MARKDOWN_WIDTH = 80
_UNBROKEN_WIDTH = 26


@dataclass(frozen=True)
class Formula:
    text: str  # in the statement language
    pieces: tuple[Box, ...]  # a line may break between any two

    @property
    def width(self) -> float:
        return row(*self.pieces).width

    @property
    def tex(self) -> str:
        return _tidy(row(*self.pieces).tex)

    @property
    def breakable_tex(self) -> str:
        """For a paragraph, in which TeX chooses among the breaks."""
        return "\\allowbreak\n".join(_tidy(piece.tex) for piece in self.pieces)

    @property
    def lined_tex(self) -> str:
        """For Markdown viewers, which break no formula by themselves."""
        lines = [self.pieces[0]]
        for piece in self.pieces[1:]:
            lines.append(row(lines.pop(), piece) if lines[-1].width + piece.width <= _MARKDOWN_WIDTH else piece)
        if len(lines) == 1:
            return self.tex
        body = " \\\\\n&\\quad ".join(_tidy(line.tex) for line in lines)
        return f"\\begin{{aligned}}\n& {body}\n\\end{{aligned}}"

    @property
    def mathml(self) -> str:
        """An element for each piece, because browsers break lines between elements and not within one."""
        return "<wbr>".join(f"<math>{piece.mathml}</math>" for piece in self.pieces)


def _tidy(tex: str) -> str:
    return " ".join(tex.split())


def of_chain(links: Sequence[Statement], vectors: Collection[str] = ()) -> Formula:
    plain = [replace(link, clause=None) for link in links]
    clause = next((f" {link.clause}" for link in links if link.clause), "")
    text = str(plain[0]) + "".join(str(link).removeprefix(str(link.left)) for link in plain[1:]) + clause
    whole = row(*(flow := chain_flow([link.mapped(lambda tree: with_bold(tree, vectors)) for link in links])))
    return Formula(text, (whole,) if whole.width <= _UNBROKEN_WIDTH else tuple(flow))


def of_name(name: str, vectors: Collection[str] = ()) -> Formula:
    return Formula(name, (name_box(with_bold(symbol(name), vectors).name),))


def of_assumption(names: Sequence[str], span: Span) -> Formula:
    return Formula(f"{', '.join(names)}: {span}", tuple(assumption_flow(names, span)))


def of_declarations(declared: Declarations) -> list[Formula]:
    return [Formula(text, tuple(flow)) for text, flow in declaration_flows(declared)]
