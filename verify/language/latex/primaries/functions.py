"""Functions that are written as words, and how far an argument without brackets reaches."""

from emproof.verify.language import forms
from emproof.verify.language.latex import signs
from emproof.verify.language.latex.cursor import Scripts, typed
from emproof.verify.language.latex.parser import BaseParser
from emproof.verify.language.latex.primaries import calculus, derivatives, symbols
from emproof.verify.language.latex.spelling import letter_of
from emproof.verify.language.shapes import SCALAR
from emproof.verify.language.tree import Expr, wrap

_INVERTIBLE = ("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth")
_WITHOUT_FONT = sorted(
    (*_INVERTIBLE, *"sec csc sinc exp ln log arcsin arccos arctan atan acos asin Re Im".split()), key=len, reverse=True
)
_SPELLINGS = {"tg": "tan", "ctg": "cot", "cosec": "csc", "arctg": "atan", "lg": "log10", "Tr": "trace", "tr": "trace"}
_SPELLINGS |= {"min": "Min", "max": "Max", "rot": "curl", "div": "divergence", "real": "re", "imag": "im"}
_SPELLINGS |= {"ln\\Gamma": "loggamma", "Ai{}'": "airyaiprime", "Bi{}'": "airybiprime", "Ai": "airyai", "Bi": "airybi"}
_FORMS = ("Min", "Max", "trace", "det", "curl", "grad", "divergence")
_CONVENTIONS = {
    "sinc": "sinc(x) is read as sin(x)/x, but may be sin(pi*x)/(pi*x)",
    "acot": "the arccotangent has two conventions for negative numbers",
}
_RATIONAL = frozenset({"number", "symbol", "add", "mul", "neg", "div"})
_NO_ANGLES = (signs.INDICES - {"p", "q"}) | {"omega"}
_OPENING = ("(", "[", "\\{")


def _function_ahead(parser: BaseParser) -> tuple[str, str, int] | None:
    """The word, the function that it names, and the number of its tokens."""
    cursor, vocabulary = parser.cursor, parser.context.vocabulary
    token = cursor.peek()
    while token.text == "{" and len(token.items) == 1:
        token = token.items[0]
    word, length = token.word.replace(" ", ""), 1
    if token.text in ("\\mathcal", "\\mathbb") and typed(token.items) in ("Re", "Im"):
        word = typed(token.items)
    if token.text in signs.LETTERS or typed(token.items) in signs.LETTERS:
        return None
    if not word and token.text.isalpha():
        following = map(cursor.peek, range(1, len(_WITHOUT_FONT[0])))
        ahead = "".join(each.text if len(each.text) == 1 and not each.spaced else " " for each in following)
        word = next((name for name in _WITHOUT_FONT if (token.text + ahead).startswith(name)), "")
        length = len(word)
        is_short = word in ("Re", "Im", "ln") and cursor.peek(length).text not in (*_OPENING, "\\frac")
        if is_short or all(map(parser.is_taken, word)):
            return None
    name = _SPELLINGS.get(word) or vocabulary.aliases.get(word, word)
    is_shadowed = parser.is_taken(word) and name not in vocabulary.reserved
    return (word, name, length) if (name in vocabulary.functions or name in _FORMS) and not is_shadowed else None


def named(parser: BaseParser) -> Expr | None:
    if (ahead := _function_ahead(parser)) is None:
        return None
    word, name, length = ahead
    is_level = "0" in typed(parser.cursor.tokens[max(0, parser.cursor.at - 2) : parser.cursor.at])  # as in 20 log
    parser.cursor.at += length
    scripts = parser.cursor.scripts()
    if scripts.primes or scripts.starred or (scripts.low and word != "log"):
        parser.refuse(f"the scripts on {word} cannot be read")
    power = parser.whole(scripts.high) if scripts.high else None
    if power is not None and power.rational == -1:
        if name not in _INVERTIBLE:
            parser.ambiguous(f"the inverse of {word}", "its reciprocal")
        name, power = f"a{name}", None
    arguments, outer = _arguments(parser, name)
    if scripts.low:
        base = parser.whole(scripts.low)
        if base is wrap(10):
            name = "log10"
        elif base is not Expr("exp", (wrap(1),)):
            arguments.append(base)
    elif word == "log" and (is_level or parser.context.spellings.has_ln):
        parser.doubt("log is read as the natural logarithm; write \\ln or \\log_{10}")
    if name in _CONVENTIONS:
        parser.doubt(_CONVENTIONS[name])
    found = _call(parser, name, arguments)
    if outer.high and name not in ("exp", *_FORMS):
        inside = Expr(name, (Expr("pow", (arguments[0], parser.whole(outer.high))), *arguments[1:]))
        if name in ("log", "log10") or power is not None:
            parser.ambiguous(inside, Expr("pow", (found, parser.whole(outer.high))))
        parser.doubt(f"the power is read as that of {found}, but {inside} may be meant")
    return parser.scripted(found if power is None else Expr("pow", (found, power)), outer)


def _call(parser: BaseParser, name: str, arguments: list[Expr]) -> Expr:
    if name in _FORMS:
        found = forms.form(name, arguments)
        if found and name in ("curl", "grad", "divergence"):
            derivatives.require_field(parser, arguments[0])
        return found or parser.refuse(f"{name} cannot take {len(arguments)} arguments")
    if len(arguments) not in parser.context.vocabulary.functions[name]:
        parser.refuse(f"{name} cannot take {len(arguments)} arguments")
    return Expr(name, tuple(arguments))


def _arguments(parser: BaseParser, name: str) -> tuple[list[Expr], Scripts]:
    """Read a function's arguments, and the scripts after their bracket."""
    cursor = parser.cursor
    while cursor.peek().text == "{" and not cursor.peek().items:
        cursor.take()
    if cursor.peek().text in _OPENING or cursor.bracket_ahead() is not None:
        arguments, scripts = parser.arguments(), cursor.scripts()
        if name in _INVERTIBLE and arguments[0].op == "add" and not scripts and _goes_on(parser, name, arguments[0]):
            arguments[0] = _bare_argument(parser, name, arguments[0])
            parser.doubt(f"the argument of {name} is read as {arguments[0]}")
        return arguments, scripts
    if cursor.peek().text == "{":
        inside = parser.whole(cursor.take().items)
        if cursor.peek().text in ("^", "_", "'"):
            parser.ambiguous(f"that the script belongs to {inside}", f"to {name}({inside})")
        if parser.at_factor() and not cursor.peek().spaced and not _ends_argument(parser):
            parser.doubt(f"the argument of {name} is read as {inside}, which its braces hold")
        return [inside], Scripts()
    negative = cursor.skip("-")
    inside = _bare_argument(parser, name, parser.factor())
    return [Expr("neg", (inside,)) if negative else inside], Scripts()


def _goes_on(parser: BaseParser, name: str, inside: Expr) -> bool:
    """Whether the argument goes on after its bracket. A sum of indices or frequencies is no angle by itself."""
    token = parser.cursor.peek()
    if token.spaced or not parser.at_factor() or _ends_argument(parser):
        return False
    stems = {each.partition("_")[0] for each in inside.symbols}
    is_linear = inside.ops <= _RATIONAL and all(len(term.symbols) < 2 for term in inside.args)  # k*l is an angle
    if is_linear and stems and stems <= {*_NO_ANGLES, *parser.indices}:
        return True
    if letter_of(token) or token.text == "\\frac":
        parser.doubt(f"the argument of {name} is read as {inside}, without the factor after its bracket")
    return False


def _ends_argument(parser: BaseParser) -> bool:
    return _function_ahead(parser) is not None or calculus.at_operator(parser) or symbols.at_function_or_vector(parser)


def _bare_argument(parser: BaseParser, name: str, first: Expr) -> Expr:
    cursor, factors = parser.cursor, [first]
    while parser.at_factor() and not _ends_argument(parser) and parser.context.shape(factors[0]) == SCALAR:
        token, last = cursor.peek(), factors[-1]
        after_angle = last.op == "symbol" and last.name.partition("_")[0] in signs.ANGLES
        if after_angle and token.text == "\\sqrt":
            break
        factors.append(parser.factor())
        is_letter = letter_of(token) is not None
        is_nested = not factors[-1].ops.isdisjoint(_INVERTIBLE)
        may_end = after_angle or is_nested or (last.op == "div" and last.rational is None)
        if token.spaced or token.text == "\\sqrt" or (may_end and not is_letter):
            outside = Expr("mul", (Expr(name, (parser.product(factors[:-1]),)), factors[-1]))
            parser.ambiguous(Expr(name, (parser.product(factors),)), outside)
        if after_angle or last.op == "div" or name in ("log", "log10", "re", "im"):
            parser.doubt(f"the argument of {name} is read as {parser.product(factors)}")
    inside = parser.product(factors)
    if cursor.skip("/"):
        if _function_ahead(parser) is None:
            bottom = parser.factor()
            parser.ambiguous(Expr(name, (Expr("div", (inside, bottom)),)), Expr("div", (Expr(name, (inside,)), bottom)))
        cursor.at -= 1
    return inside
