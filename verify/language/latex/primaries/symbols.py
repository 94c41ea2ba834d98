"""What a letter stands for: a constant, a unit vector, a function, an entry, a term of a sequence or a symbol."""

from dataclasses import replace

from emproof.verify.language.assumptions import ROLES
from emproof.verify.language.latex import signs
from emproof.verify.language.latex.cursor import Scripts, split, typed
from emproof.verify.language.latex.numbers import is_unit
from emproof.verify.language.latex.parser import BaseParser
from emproof.verify.language.latex.primaries import special
from emproof.verify.language.latex.primaries.calls import own_function
from emproof.verify.language.latex.primaries.letters import is_index, label_of, next_letter
from emproof.verify.language.latex.spelling import Letter, letter_of, looks_like_arguments, script_name
from emproof.verify.language.latex.tokens import Tokens, flattened
from emproof.verify.language.shapes import MATRIX, SCALAR
from emproof.verify.language.tree import ONE, PI, Expr, I, symbol

_WORDS_OF_PROSE = frozenset("const constant where with for and or if otherwise as when at".split())


def lettered(parser: BaseParser) -> Expr | None:
    letter = next_letter(parser)
    return None if letter is None else _meaning(parser, letter)


def _meaning(parser: BaseParser, letter: Letter) -> Expr:
    for read in _READERS:
        if (found := read(parser, letter)) is not None:
            return found
    return _symbol(parser, letter)


def _constant(parser: BaseParser, letter: Letter) -> Expr | None:
    stem, scripts = letter.stem, letter.scripts
    if stem == "gamma" and scripts.low and (letter.upright or [token.word for token in scripts.low] == ["E"]):
        return parser.scripted(Expr("EulerGamma"), replace(scripts, low=None))
    if letter.accents or letter.styles or scripts.low or scripts.primes or stem not in ("pi", "e", "i", "j"):
        return None
    if stem == "pi":
        return parser.scripted(PI, scripts)
    if parser.is_taken(stem) and not letter.upright:
        if stem == "e" and scripts.high and not typed(scripts.high).isdigit():
            parser.doubt("e is read as a symbol, and not as the base of the exponential; write \\mathrm{e}")
        return None
    if stem == "e":
        if not letter.upright and typed(scripts.high or ()) in ("", "2"):
            parser.doubt("e is read as Euler's number", "e: positive")
        power = Expr("exp", (parser.whole(scripts.high) if scripts.high else ONE,))
        return parser.scripted(power, replace(scripts, high=None))
    usual = parser.context.spellings.imaginary_units
    if parser.context.is_document and not letter.upright and usual and stem not in usual:
        parser.doubt(f"{stem} is read as the imaginary unit, which is {min(usual)} elsewhere", f"{stem}: real")
    return parser.scripted(I, scripts)


def _order_term(parser: BaseParser, letter: Letter) -> Expr | None:
    """`O(h)` or `\\mathcal{O}(h)`."""
    if letter.stem != "O" or letter.scripts or parser.cursor.bracket_ahead() is None:
        return None
    if letter.accents != ("cal",) and (letter.accents or letter.styles or parser.is_taken("O")):
        return None
    size, *more = parser.arguments()
    return parser.refuse("an O-term has one argument") if more else Expr("order", (size,))


def _unit_vector(parser: BaseParser, letter: Letter) -> Expr | None:
    """`\\hat x`, and also `\\hat a_x` or `\\mathbf e_x`."""
    context, has_hat = parser.context, letter.accents == ("hat",)
    if not (has_hat or letter.is_bold) or parser.is_taken(letter.name()):
        return None
    unmarked = replace(letter, accents=()).name() if has_hat else ""
    is_basis = letter.stem in ("a", "e", "u", "i") and letter.scripts.low is not None
    axis = script_name(letter.scripts.low or ()) if is_basis else unmarked
    along = next((name for name in (axis, f"var{axis}") if name in context.declared.coordinates), "")
    if along or (has_hat and context.is_array(unmarked)):
        rest = replace(letter.scripts, low=None, primes=letter.scripts.primes if along and is_basis else 0)
        return parser.scripted(Expr("hat", (symbol(along or unmarked),)), rest)
    if system := next((kind for kind in ("cartesian", "spherical", "cylindrical") if axis in ROLES[kind]), None):
        parser.refuse(f"the unit vector of {axis} needs coordinates", f"{', '.join(ROLES[system])}: {system}")
    if has_hat and not letter.is_bold:
        parser.doubt(f"{letter.name()} is read as a number, but may be a unit vector", f"{letter.name()}: real vector")
    return None


def _conjugate(parser: BaseParser, letter: Letter) -> Expr | None:
    if letter.accents[-1:] != ("bar",) or parser.is_taken(letter.name()):
        return None
    plain = replace(letter, accents=letter.accents[:-1])
    if not parser.is_taken(plain.name()):
        parser.doubt(f"the bar on {letter.stem} is read as the conjugate", f"{letter.name()}: positive")
    high = plain.scripts.high
    if high is None or plain.stem == "e" or parser.cursor.bracket_ahead() is not None or label_of(parser, plain):
        return Expr("conjugate", (_meaning(parser, plain),))
    base = Expr("conjugate", (_meaning(parser, plain.with_scripts(high=None)),))
    return parser.scripted(base, Scripts(high=high))  # the power stands outside the bar


def _entry(parser: BaseParser, letter: Letter) -> Expr | None:
    """`S_{12}` of a matrix S, or `p_3` of a vector p."""
    array, low = symbol(letter.bare.name()), letter.scripts.low
    shape = parser.context.shape(array)
    if shape == SCALAR or letter.styles or parser.is_taken(letter.name()) or not is_index(parser, low):
        return None
    return parser.scripted(array, letter.scripts) if shape == MATRIX or typed(low or ()) in ("1", "2", "3") else None


def _component(parser: BaseParser, letter: Letter) -> Expr | None:
    """`E_\\theta` of a vector E."""
    vector, low = symbol(letter.bare.name()), letter.scripts.low
    if not low or letter.is_bold or letter.scripts.primes or parser.is_taken(letter.name()):
        return None
    if (found := parser.context.component(vector, script_name(low))) is None or label_of(parser, letter):
        return None
    if (bracket := parser.cursor.bracket_ahead()) and looks_like_arguments(bracket):
        parser.refuse(f"a component takes no arguments; write the product of {vector}(...) and a unit vector")
    parser.doubt(f"{letter.name()} is read as a component of {vector}", f"{letter.name()}: complex")
    return parser.scripted(found, replace(letter.scripts, low=None))


def _position(parser: BaseParser, letter: Letter) -> Expr | None:
    """A bold r, where r is the spherical radius."""
    radius = parser.context.declared.systems.get("spherical", ("",))[0]
    if not letter.is_bold or letter.name() != radius or parser.is_taken(f"{radius}_vec"):
        return None
    return parser.scripted(Expr("mul", (symbol(radius), Expr("hat", (symbol(radius),)))), letter.scripts)


_READERS = (
    _constant,
    _order_term,
    _unit_vector,
    own_function,
    special.kronecker_delta,
    special.unit_matrix,
    special.special_function,
    _conjugate,
    _entry,
    _component,
    _position,
)


def _symbol(parser: BaseParser, letter: Letter) -> Expr:
    context, scripts = parser.context, letter.scripts
    label = label_of(parser, letter)
    name, rest = context.name_of(letter, label), Scripts(high=None if label else scripts.high, starred=scripts.starred)
    if letter.upright and name in _WORDS_OF_PROSE:
        parser.refuse(f"the word '{name}' is no formula")
    if letter.upright and name == "d" and not parser.is_taken("d"):
        parser.refuse("a differential stands outside an integral")
    if letter.is_bold and not context.is_array(name) and name not in context.definitions:
        sort = "vector field" if name[0].isupper() else "vector"
        parser.refuse(f"{name} is set as a vector, but not declared", f"{name}: {sort}")
    if name not in context.definitions and _is_term_of_sequence(parser, name, scripts.low or ()):
        return parser.scripted(_term_of_sequence(parser, letter, label), rest)
    if not parser.is_taken(name):
        _doubt_free_symbol(parser, letter, name)
    if (bracket := parser.cursor.bracket_ahead()) is not None and _is_called(parser, letter, name, bracket):
        # A defined name may be followed by the symbols that it depends on, as in U(\theta).
        if name not in context.definitions or not set(map(str, parser.arguments())) <= context.free(symbol(name)):
            parser.refuse(f"{name} looks like a function, but is neither declared nor defined", f"{name}: function")
        return parser.scripted(parser.scripted(symbol(name), rest))
    return parser.scripted(symbol(name), rest)


def _is_term_of_sequence(parser: BaseParser, name: str, low: Tokens) -> bool:
    """Whether the subscript runs with a sum or a limit around it."""

    def runs(tokens: Tokens) -> bool:
        return any((letter := letter_of(token)) and letter.stem in parser.indices for token in tokens)

    if is_index(parser, low):
        return runs(list(flattened(low)))
    short_parts = [part for part in split(low, ",") if len(part) <= 2 and typed(part) not in signs.LABELS]
    if not parser.is_taken(name) and runs([token for part in short_parts for token in part if not token.items]):
        parser.refuse(f"the subscript of {name} may be a label, or may change with its index", f"{name}: complex")
    return False


def _term_of_sequence(parser: BaseParser, letter: Letter, label: str) -> Expr:
    """`a_n` under a sum over n is `a(n)`."""
    context, low = parser.context, letter.scripts.low or ()
    name = context.name_of(letter.with_scripts(low=None), label)
    if context.is_document or parser.is_taken(name) or name in context.spellings.alone:
        parser.refuse(f"{letter.name()} changes with its index, but {name} is no function", f"{name}: function")
    parser.remarks.where.append(f"{name}: function")
    is_pair = len(low) == 2 and low[0].text in ("0", "1")  # nobody writes 0m or 1m for a product
    count = len(low) if is_pair or all(map(letter_of, low)) else len(split(low, ","))
    return Expr("apply", tuple(parser.subscripts(low, count)), name)


def _doubt_free_symbol(parser: BaseParser, letter: Letter, name: str) -> None:
    """Note what else an undeclared symbol may be."""
    context, cursor, low = parser.context, parser.cursor, letter.scripts.low or ()
    if is_index(parser, low) and len(split(low, "+", "-")) > 1:
        parser.doubt(f"{name} is read as a symbol of its own", f"{letter.stem}: function")
    if {"dot", "ddot"} & set(letter.accents):
        parser.doubt(f"{name} is read as a symbol of its own, and not as a derivative", f"{name}: positive")
    twins = context.spellings.styles.get(letter.name(), ())
    if any(other ^ letter.styles in ({"var"}, {"phasor"}) for other in twins):
        parser.doubt(f"{letter.name()} has two spellings, which are read as two symbols")
    if letter.scripts:
        return
    is_first = cursor.at < 2 or cursor.tokens[cursor.at - 2].text in signs.OPERATORS
    is_spaced = cursor.tokens[cursor.at - 1].spaced
    if letter.stem == "d" and letter_of(cursor.peek()) and "d" not in context.definitions and (is_first or is_spaced):
        parser.doubt("d is read as a symbol, but may be a differential", "d: positive")
    if letter.upright and is_spaced and not is_first and is_unit(name):
        parser.doubt(f"{name} is read as a symbol, since only a number can have a unit", f"{name}: positive")


def _is_called(parser: BaseParser, letter: Letter, name: str, bracket: Tokens) -> bool:
    """Whether a name that is not known as a function looks like one, with this bracket after it."""
    context = parser.context
    is_word = letter.upright and len(letter.stem) > 1 and not parser.is_taken(name)
    if len(split(bracket, ",", ";")) > 1 or is_word:
        return True
    if not context.is_document or name in parser.bound:
        return False
    if looks_like_arguments(bracket):  # but for a factor such as (-1)^n
        return parser.cursor.peek(len(bracket) + 2).text != "^" or not typed(bracket).startswith("-")
    if parser.is_taken(name):
        return False
    if name in context.spellings.called:
        return True
    if name not in context.spellings.alone and (name in ("f", "g", "F", "delta") or len(split(bracket, "+", "-")) == 1):
        parser.doubt(f"{name} before a bracket is read as a factor, but may be a function", f"{name}: positive")
    return False


def at_function_or_vector(parser: BaseParser) -> bool:
    """Whether the next letter is one. It then ends an argument that has no brackets."""
    start = parser.cursor.at
    letter = next_letter(parser)
    found = letter is not None and _is_function_or_vector(parser, letter)
    parser.cursor.at = start
    return found


def _is_function_or_vector(parser: BaseParser, letter: Letter) -> bool:
    context = parser.context
    is_exponential = letter.stem == "e" and letter.scripts.high and (letter.upright or not parser.is_taken("e"))
    if is_exponential or letter.is_bold or "hat" in letter.accents:
        return True
    names = (letter.name(), letter.stem) if letter.stem in context.indexed else (letter.name(),)
    is_known = any(context.is_function(name) or context.is_array(name) for name in names)
    return is_known or any(special.matching_signs(parser, letter))
