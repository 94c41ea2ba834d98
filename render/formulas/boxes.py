"""The pieces of a typeset formula, each in LaTeX and in MathML, with a guess at its width."""

from collections.abc import Collection
from dataclasses import dataclass
from html import escape

from emproof.render.formulas.signs import TEX_SIGNS

_SCRIPT_SCALE = 0.7
_UPRIGHT = ' mathvariant="normal"'
_TEX_DELIMITERS = {"⌊": r"\lfloor ", "⌋": r"\rfloor ", "⌈": r"\lceil ", "⌉": r"\rceil ", "‖": r"\Vert "}


@dataclass(frozen=True)
class Box:
    tex: str
    mathml: str
    width: float  # in letters
    tall: bool = False  # brackets around it have to grow


def _tex(text: str) -> str:
    return "".join(f"{TEX_SIGNS[char]} " if char in TEX_SIGNS else char for char in text.replace("_", r"\_"))


def row(*boxes: Box) -> Box:
    return Box(
        "".join(box.tex for box in boxes),
        "".join(box.mathml for box in boxes),
        sum(box.width for box in boxes),
        any(box.tall for box in boxes),
    )


def _grouped(box: Box) -> str:
    is_single = box.mathml.count("</") == 1 and not box.mathml.startswith("<mo")
    return box.mathml if is_single else f"<mrow>{box.mathml}</mrow>"


def number(digits: str) -> Box:
    return Box(digits, f"<mn>{digits}</mn>", len(digits))


def letter(char: str) -> Box:
    """Italic, but for the Greek capitals, as in TeX."""
    variant = _UPRIGHT if "Α" <= char <= "Ω" else ""
    return Box(_tex(char), f"<mi{variant}>{char}</mi>", 1.2)


def word(text: str, *, italic: bool = False) -> Box:
    """`text` is a name of the language: letters, digits and underscores."""
    upright = _UPRIGHT if len(text) == 1 else ""  # MathML sets a longer name upright by itself
    font, attribute = ("mathit", ' class="name"') if italic else ("mathrm", upright)
    return Box(rf"\{font}{{{_tex(text)}}}", f"<mi{attribute}>{text}</mi>", len(text))


def infix(sign: str) -> Box:
    return Box(f" {_tex(sign).strip()} ", f'<mo form="infix">{escape(sign)}</mo>', 2.6)


def mark(sign: str) -> Box:
    """A sign without room around it, such as a leading minus."""
    tex = f"{{{_tex(sign).strip()}}}" if sign in "−+=→∗,≤:" else _tex(sign)
    return Box(tex, f'<mo lspace="0" rspace="0" stretchy="false">{escape(sign)}</mo>', 1.4)


def large(sign: str) -> Box:
    return Box(_tex(sign), f"<mo>{sign}</mo>", 3, tall=True)


COMMA = Box(", ", "<mo>,</mo>", 1)
GAP = Box(r"\,", '<mspace width="0.17em"></mspace>', 0.4)
SPACE = Box(r"\ {}", '<mspace width="0.33em"></mspace>', 0.7)
WIDE_GAP = Box(r"\quad ", '<mspace width="1em"></mspace>', 2)
PERCENT = Box(r"\%", '<mi mathvariant="normal">%</mi>', 1.4)
DEGREE = Box(r"{}^{\circ}", '<mi mathvariant="normal">°</mi>', 0.8)
TALL_BLANK = Box(r"\vphantom{\Big(}", '<mspace height="1.15em" depth="0.65em"></mspace>', 0)
LIMIT = Box(r"\lim", "<mi>lim</mi>", 3)
REALS, INTEGERS, COMPLEXES = (
    Box(rf"\mathbb{{{name}}}", f'<mi mathvariant="normal">{sign}</mi>', 1.5) for name, sign in ("Rℝ", "Zℤ", "Cℂ")
)


def operator_name(text: str) -> Box:
    """Such as max, under which TeX puts a range."""
    return Box(rf"\mathop{{\mathrm{{{text}}}}}\limits", f"<mi>{text}</mi>", len(text))


def hatted(base: Box, command: str = "hat", sign: str = "^") -> Box:
    mathml = f'<mover accent="true">{_grouped(base)}<mo>{sign}</mo></mover>'
    return Box(rf"\{command}{{{base.tex.strip()}}}", mathml, base.width)


def bold(text: str) -> Box:
    """The name of a vector."""
    tex = rf"\{'mathbf' if text.isascii() else 'boldsymbol'}{{{_tex(text).strip()}}}"
    return Box(tex, f'<mi mathvariant="normal" style="font-weight: bold">{text}</mi>', 1.3 * len(text))


def table(rows: list[list[Box]], *, cases: bool = False) -> Box:
    """A matrix in round brackets, or `cases` behind a brace."""
    name, align = ("cases", ' columnalign="left" style="text-align: left"') if cases else ("pmatrix", "")
    tex = r" \\ ".join(" & ".join(f"{{{cell.tex}}}" for cell in line) for line in rows)
    cells = "".join(f"<mtr>{''.join(f'<mtd{align}>{_grouped(cell)}</mtd>' for cell in line)}</mtr>" for line in rows)
    mathml = f"<mrow><mo>{'{' if cases else '('}</mo><mtable>{cells}</mtable>{'' if cases else '<mo>)</mo>'}</mrow>"
    width = sum(max(cell.width for cell in column) + 2 for column in zip(*rows, strict=True)) + 1
    return Box(rf"\begin{{{name}}} {tex} \end{{{name}}}", mathml, width, tall=True)


def fraction(top: Box, bottom: Box) -> Box:
    mathml = f"<mfrac>{_grouped(top)}{_grouped(bottom)}</mfrac>"
    return Box(rf"\frac{{{top.tex}}}{{{bottom.tex}}}", mathml, max(top.width, bottom.width) + 0.6, tall=True)


def binomial(top: Box, bottom: Box) -> Box:
    stack = f'<mfrac linethickness="0">{_grouped(top)}{_grouped(bottom)}</mfrac>'
    mathml = f"<mrow><mo>(</mo>{stack}<mo>)</mo></mrow>"
    return Box(rf"\binom{{{top.tex}}}{{{bottom.tex}}}", mathml, max(top.width, bottom.width) + 3, tall=True)


def root(radicand: Box) -> Box:
    return Box(rf"\sqrt{{{radicand.tex}}}", f"<msqrt>{radicand.mathml}</msqrt>", radicand.width + 2, radicand.tall)


def script_tag(signs: Collection[str], *, stacked: bool) -> str:
    """The MathML element for a base with the scripts "_", "^" or both."""
    low, high, both = ("munder", "mover", "munderover") if stacked else ("msub", "msup", "msubsup")
    if len(signs) == 2:
        return both
    return high if "^" in signs else low


def scripts(base: Box, low: Box | None = None, high: Box | None = None, *, stacked: bool = False) -> Box:
    """`stacked` puts them under and over the base, where TeX does so by itself."""
    given = {sign: box for sign, box in (("_", low), ("^", high)) if box}
    if not given:
        return base
    tag = script_tag(given, stacked=stacked)
    has_scripts = base.tex.endswith("}") and ("^" in base.tex or (low and "_" in base.tex))
    nucleus = f"{{{base.tex}}}" if has_scripts else base.tex
    width = _SCRIPT_SCALE * max(box.width for box in given.values())
    return Box(
        nucleus.rstrip() + "".join(f"{sign}{{{box.tex.strip()}}}" for sign, box in given.items()),
        f"<{tag}>{_grouped(base)}{''.join(map(_grouped, given.values()))}</{tag}>",
        max(base.width, width) if stacked else base.width + width,
        base.tall or stacked,
    )


def fenced(inside: Box, pair: str = "()") -> Box:
    left, right = (_TEX_DELIMITERS.get(sign, sign) for sign in pair)
    if inside.tall:
        tex, style = rf"\left{left}{inside.tex}\right{right}", ""
    else:
        tex = rf"\lvert {inside.tex}\rvert " if pair == "||" else f"{left}{inside.tex}{right}"
        style = ' stretchy="false"'
    mathml = f"<mrow><mo{style}>{pair[0]}</mo>{inside.mathml}<mo{style}>{pair[1]}</mo></mrow>"
    return Box(tex, mathml, inside.width + (3 if inside.tall else 1.6), inside.tall)


def lone_delimiter(sign: str, *, opens: bool) -> Box:
    """One of a pair that may stand on different lines."""
    tex = rf"\Big{'l' if opens else 'r'}{_TEX_DELIMITERS.get(sign, sign)}"
    style = f'form="{"prefix" if opens else "postfix"}" stretchy="true" minsize="1.8em" maxsize="1.8em"'
    return Box(tex, f"<mo {style}>{sign}</mo>", 1.4)
