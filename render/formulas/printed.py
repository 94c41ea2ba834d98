"""A display as its author typeset it, in MathML. Only tokens reach the page, each of them escaped."""

from html import escape

from emproof.render.formulas.boxes import GAP, WIDE_GAP, script_tag
from emproof.render.formulas.signs import TEX_SIGNS
from emproof.verify.errors import InputError
from emproof.verify.language.latex import signs
from emproof.verify.language.latex.cursor import is_digit
from emproof.verify.language.latex.tokens import Token, Tokens, tokenize

_CHARACTERS = {command: sign for sign, command in reversed(TEX_SIGNS.items()) if command[0] == "\\"}
_CHARACTERS |= {"-": "−", "*": "∗", "'": "′", "\\prime": "′", "\\dots": "…", "\\implies": "⇒", "\\|": "‖"}
_CHARACTERS |= {"\\{": "{", "\\}": "}", "\\%": "%", "\\epsilon": "ϵ", "\\phi": "ϕ", "\\dagger": "†"}
_CHARACTERS |= {"\\lfloor": "⌊", "\\rfloor": "⌋", "\\lceil": "⌈", "\\rceil": "⌉", "\\degree": "°"}
_OVER = {"\\hat": "^", "\\tilde": "~", "\\bar": "‾", "\\overline": "‾", "\\dot": "˙", "\\ddot": "¨", "\\check": "ˇ"}
_FENCES = {"pmatrix": "()", "bmatrix": "[]", "Bmatrix": "{}", "vmatrix": "||", "cases": "{ ", "dcases": "{ "}
_STACKING = ("\\sum", "\\prod", "\\lim")


def printed_mathml(latex: str) -> str:
    """A math element, or an empty text if the braces and environments do not match."""
    try:
        tokens = tokenize(latex)
    except InputError:
        return ""
    return f'<math displaystyle="true">{_table(tokens) if _has_rows(tokens) else _row(tokens)}</math>' if tokens else ""


def _has_rows(tokens: Tokens) -> bool:
    return any(token.text in ("\\\\", "&") for token in tokens)


def _table(tokens: Tokens, *, aligned: bool = True) -> str:
    rows: list[list[list[Token]]] = [[[]]]
    for token in tokens:
        if token.text == "\\\\":
            rows.append([[]])
        elif token.text == "&":
            rows[-1].append([])
        else:
            rows[-1][-1].append(token)
    options, start = (' class="aligned" displaystyle="true"', "<mi></mi>") if aligned else ("", "")
    cells = ("".join(f"<mtd>{start}{_row(cell, bare=True)}</mtd>" for cell in row) for row in rows)
    return f"<mtable{options}>{''.join(f'<mtr>{line}</mtr>' for line in cells)}</mtable>"


def _row(tokens: Tokens, *, bare: bool = False) -> str:
    parts: list[str] = []
    at, opened = 0, list[int]()
    while at < len(tokens):
        token, start = tokens[at], at
        at += token.text not in ("^", "_")
        while (is_digit(token) and at < len(tokens) and is_digit(tokens[at])) or _is_point(tokens, at, token):
            at += 1
        number = "".join(each.text for each in tokens[start:at])
        base = f"<mn>{number}</mn>" if is_digit(token) else _node(token) if at > start else "<mrow></mrow>"
        if token.role == "open":
            opened.append(len(parts))
        elif token.role == "close" and opened:  # a bracket grows with its own row only, and a power is that of the row
            first = opened.pop()
            base, parts[first:] = f"<mrow>{''.join(parts[first:])}{base}</mrow>", []
        scripts = {}
        while at < len(tokens) and tokens[at].text in ("^", "_"):
            scripts[tokens[at].text] = _row(tokens[at + 1].content if at + 1 < len(tokens) else ())
            at += 2
        tag = script_tag(scripts, stacked=token.text in _STACKING)
        parts.append(GAP.mathml if token.spaced or _is_word(token) else "")
        parts.append(f"<{tag}>{base}{scripts.get('_', '')}{scripts.get('^', '')}</{tag}>" if scripts else base)
        parts.append(GAP.mathml if _is_word(token) else "")
    return "".join(parts) if bare else f"<mrow>{''.join(parts)}</mrow>"


def _is_point(tokens: Tokens, at: int, first: Token) -> bool:
    return is_digit(first) and at + 1 < len(tokens) and tokens[at].text == "." and is_digit(tokens[at + 1])


def _is_word(token: Token) -> bool:
    return not token.items and token.word.isalpha() and token.text not in _CHARACTERS and token.text != "\\quad"


def _node(token: Token) -> str:
    text = token.text
    if text in ("\\label", "\\tag", "\\quad"):
        return WIDE_GAP.mathml if text == "\\quad" else "<mrow></mrow>"
    if text == "\\begin":
        left, right = (f"<mo>{sign}</mo>" if sign != " " else "" for sign in _FENCES.get(token.source, "  "))
        is_aligned = token.source in signs.ALIGNMENTS
        inside = _table(token.items, aligned=is_aligned) if _has_rows(token.items) else _row(token.items)
        return f"<mrow>{left}{inside}{right}</mrow>"
    if text in ("\\frac", "\\binom", "\\root"):
        first, second = (_row(item.items) for item in token.items)
        if text == "\\binom":
            return f'<mrow><mo>(</mo><mfrac linethickness="0">{first}{second}</mfrac><mo>)</mo></mrow>'
        return f"<mfrac>{first}{second}</mfrac>" if text == "\\frac" else f"<mroot>{second}{first}</mroot>"
    if text == "\\mathrm" and "\\" not in token.word and "^" not in token.word:
        return f"<mtext>{escape(token.source if ' ' in token.source else token.word).replace(' ', '&nbsp;')}</mtext>"
    if token.items or text == "{":
        return _wrapped(text, _row(token.items))
    if _is_word(token):
        return f"<mtext>{escape(token.word)}</mtext>"
    sign = escape(_CHARACTERS.get(text, text))
    return f"<mi>{sign}</mi>" if sign.isalpha() else f'<mo stretchy="{str(bool(token.role)).lower()}">{sign}</mo>'


def _wrapped(command: str, inside: str) -> str:
    if command in _OVER:
        return f'<mover accent="true">{inside}<mo>{_OVER[command]}</mo></mover>'
    forms = {
        "\\sqrt": f"<msqrt>{inside}</msqrt>",
        "\\underline": f'<mrow class="underlined">{inside}</mrow>',
        "\\mathbf": f'<mrow class="bold">{inside}</mrow>',
    }
    return forms.get(command, inside)
