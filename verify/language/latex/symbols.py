"""What a letter stands for: a symbol, a constant, a unit vector, the user's function or a special one."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from emproof.verify.language import nodes, vocabulary
from emproof.verify.language.assumptions import ROLES
from emproof.verify.language.definitions import Definition
from emproof.verify.language.latex import signs
from emproof.verify.language.latex.context import MATRIX, SCALAR, Context, Sign
from emproof.verify.language.latex.cursor import Scripts, is_digit, split, typed
from emproof.verify.language.latex.spelling import (
    Letter,
    certain_label,
    letter_of,
    looks_like_arguments,
    script_name,
    take_letter,
)
from emproof.verify.language.latex.tokens import Tokens, flattened
from emproof.verify.language.tree import ONE, PI, Expr, I, fresh_symbol, symbol, wrap

if TYPE_CHECKING:
    from emproof.verify.language.latex.expressions import Parser

_LONGEST_WORD = 8
_WORDS_OF_PROSE = frozenset("const constant where with for and or if otherwise as when at".split())


def lettered(parser: "Parser") -> Expr | None:
    if (letter := next_letter(parser)) is None:
        return None
    for read in (_constant, _unit_vector, _own_function, _special_function, _conjugate, _entry):
        if (found := read(parser, letter)) is not None:
            return found
    return _symbol(parser, letter)


def next_letter(parser: "Parser") -> Letter | None:
    """Italic letters are one name only if the user has taken it. A Delta joins the letter after it."""
    cursor = parser.cursor
    run = re.match("[A-Za-z]*", "".join(cursor.peek(at).text[:2].ljust(1) for at in range(_LONGEST_WORD)))
    assert run
    for length in range(min(len(run[0]), len(cursor.tokens) - cursor.at), 1, -1):
        if parser.is_taken(word := run[0][:length]) and f"\\{word}" not in signs.LETTERS:
            cursor.at += length
            return Letter(word, scripts=cursor.scripts())
    letter = take_letter(cursor)
    is_increment = letter == Letter("Delta") and not parser.is_taken("Delta") and not cursor.peek().spaced
    if is_increment and (after := take_letter(cursor)):
        if after.name() in parser.context.declared.sorts or after.name() in parser.context.definitions:
            parser.doubt(f"Delta {after.name()} is read as one symbol, and not as a change or a Laplacian")
        return replace(after, stem=f"Delta_{after.stem}")
    return letter


def name_of(context: Context, letter: Letter, label: str = "") -> str:
    plain = letter.name(label)
    is_one_letter = letter.stem != "phi" and not context.is_document and not context.is_taken(f"var{plain}")
    if is_one_letter and letter.styles <= {"var"} and not label and letter.stem != "l" and context.is_taken(plain):
        return plain  # the two epsilons or thetas of a declared name
    name = context.spellings.name(letter, label, context.is_vector)
    if "var" in letter.styles and context.is_taken(own := "ell" + plain[1:] if letter.stem == "l" else f"var{plain}"):
        return own
    is_constant = name in nodes.CONSTANTS or name in vocabulary.NAME_ALIASES or name in context.vocabulary.no_symbols
    return f"{name}_symbol" if is_constant and name not in vocabulary.MAY_BE_SYMBOLS else name


def label_of(parser: "Parser", letter: Letter) -> str:
    """The superscript, if it is part of the name and no power."""
    high, text = letter.scripts.high, typed(letter.scripts.high or ())
    if high is None or (text in ("T", "H") and parser.context.is_vector(letter.name())):
        return ""
    if label := certain_label(high):
        return label
    if not text.isalnum() or (text.isdigit() and text != "0") or (parser.is_taken(text[0]) and len(text) == 1):
        return ""
    if parser.is_taken(letter.name(text)) and not text.isdigit() and len(text) > 1:
        return script_name(high)
    if all(map(parser.is_taken, text)) or (text == "0" and parser.is_taken(letter.name())):
        return ""
    is_word = text in signs.LABELS or (len(text) > 1 and text.isupper() and text.isalpha())
    is_field = letter.stem[0].isupper() and (parser.context.is_document or not parser.is_taken(letter.name()))
    if is_word or text == "0" or (is_field and text in tuple("isrtehcd")):
        return script_name(high)
    if text.isalpha() and not set(text) <= {*signs.INDICES, *parser.bound, "x", "z"}:
        parser.doubt(f"the {text} on {letter.name()} is read as a power, but may be a label", f"{text[0]}: positive")
    return ""


def _constant(parser: "Parser", letter: Letter) -> Expr | None:
    stem, scripts, context = letter.stem, letter.scripts, parser.context
    if (letter.upright and stem == "gamma") or (stem == "gamma" and [t.word for t in scripts.low or ()] == ["E"]):
        return parser.scripted(Expr("EulerGamma"), replace(scripts, low=None)) if scripts.low else None
    if letter.accents or letter.styles or scripts.low or scripts.primes:
        return None
    if stem == "pi":
        return parser.scripted(PI, scripts)
    if stem == "O" and not parser.is_taken("O") and not scripts and parser.cursor.bracket_ahead() is not None:
        return Expr("order", tuple(arguments(parser)[:1]))
    if stem not in ("e", "i", "j"):
        return None
    if parser.is_taken(stem) and not letter.upright:
        if stem == "e" and scripts.high and not typed(scripts.high).isdigit():
            parser.doubt("e is read as a symbol, and not as the base of the exponential; write \\mathrm{e}")
        return None
    if stem == "e":
        if not letter.upright and typed(scripts.high or ()) in ("", "2"):
            parser.doubt("e is read as Euler's number", "e: positive")
        power = Expr("exp", (parser.whole(scripts.high) if scripts.high else ONE,))
        return parser.scripted(power, replace(scripts, high=None))
    units = context.spellings.units
    if context.is_document and not letter.upright and units and stem not in units:
        parser.doubt(f"{stem} is read as the imaginary unit, which is {min(units)} elsewhere", f"{stem}: real")
    return parser.scripted(I, scripts)


def _unit_vector(parser: "Parser", letter: Letter) -> Expr | None:
    """`\\hat x`, and also `\\hat a_x` or `\\mathbf e_x`."""
    context, has_hat = parser.context, letter.accents == ("hat",)
    if letter.accents == ("cal",) and letter.stem == "O" and parser.cursor.bracket_ahead() is not None:
        return Expr("order", tuple(arguments(parser)[:1]))
    if not (has_hat or "vec" in letter.styles) or parser.is_taken(letter.name()):
        return None
    coordinates = {name for names in context.declared.systems.values() for name in names}
    plain = replace(letter, accents=(), scripts=replace(letter.scripts, high=None, starred=False))
    is_basis = letter.stem in ("a", "e", "u", "i") and letter.scripts.low is not None
    axis = script_name(letter.scripts.low or ()) if is_basis else plain.name() if has_hat else ""
    axis = next((name for name in (axis, f"var{axis}") if name in coordinates), axis)
    if axis in coordinates or (has_hat and context.is_vector(axis := plain.name())):
        return parser.scripted(Expr("hat", (symbol(axis),)), replace(letter.scripts, low=None, primes=0))
    axis = script_name(letter.scripts.low or ()) if is_basis else axis
    if system := next((kind for kind in ("cartesian", "spherical", "cylindrical") if axis in ROLES[kind]), None):
        parser.refuse(f"the unit vector of {axis} needs coordinates", f"{', '.join(ROLES[system])}: {system}")
    if has_hat and "vec" not in letter.styles:
        parser.doubt(f"{letter.name()} is read as a number, but may be a unit vector", f"{letter.name()}: real vector")
    return None


def arguments(parser: "Parser") -> list[Expr]:
    cursor = parser.cursor
    if cursor.peek().text != "{":
        return parser.listed(cursor.take())
    tokens = cursor.take().items
    with parser.inside(tokens):
        found = parser.listed(parser.cursor.take())
        if parser.cursor.is_done or len(found) > 1:
            return found
        parser.cursor.at = 0
        return [parser.sum()]


def indices(parser: "Parser", tokens: Tokens, count: int) -> list[Expr]:
    """`m,n` or `mn` for two."""
    parts = split(tokens, ",")
    if len(parts) == 1 and len(tokens) == count > 1:
        parts = [[token] for token in tokens]
    return list(map(parser.whole, parts)) if len(parts) == count else parser.refuse(f"{count} indices are needed here")


def is_index(parser: "Parser", tokens: Tokens | None) -> bool:
    """Whether a script is arithmetic on numbers and indices, and no label."""
    if not tokens or typed(tokens) in signs.LABELS or typed(tokens[-1:]) in ("+", "-"):
        return False
    for token in flattened(tokens):
        if token.text in ("\\mathrm", "\\mathit"):
            return False
        if token.text != "{" and (letter := letter_of(token)):
            is_known = letter.stem in parser.bound or letter.stem in parser.context.vocabulary.whole
            is_declared = parser.is_taken(letter.stem) and not parser.context.is_document
            if not (is_known or is_declared or letter.stem in signs.INDICES):
                return False
    return True


def _has_bound_index(parser: "Parser", tokens: Tokens | None) -> bool:
    letters = (letter_of(token) for token in flattened(tokens or ()))
    return is_index(parser, tokens) and any(letter and letter.stem in parser.indices for letter in letters)


def _own_function(parser: "Parser", letter: Letter) -> Expr | None:
    context, scripts = parser.context, letter.scripts
    label = label_of(parser, letter)
    unprimed = replace(letter, scripts=replace(scripts, primes=0))
    has_bracket = parser.cursor.bracket_ahead() is not None
    rest = replace(scripts, low=None, primes=0, high=None if label else scripts.high)
    for spelled, order in ((letter, 0), (unprimed, scripts.primes)):
        name = function_name(context, name_of(context, spelled, label))
        is_field = (
            name in context.vocabulary.fields
            and has_bracket
            and looks_like_arguments(parser.cursor.bracket_ahead() or ())
        )
        if (
            (context.is_function(name) or is_field)
            and name not in parser.bound
            and name not in dict(context.indexed.values())
        ):
            return _applied(parser, name, [], wrap(order), rest)
        if parser.is_taken(name) and not context.is_function(name):
            return None
    name = function_name(context, name_of(context, replace(unprimed, scripts=replace(unprimed.scripts, high=None))))
    if context.is_function(name) and has_bracket and re.fullmatch(r"\(.+\)", typed(scripts.high or ())):
        return _applied(parser, name, [], parser.whole(scripts.high or ()), replace(rest, high=None))
    stem = name_of(context, letter.bare, label)
    name, count = context.indexed.get(stem, (stem, 0))
    if not (context.is_function(name) and scripts.low and is_index(parser, scripts.low)):
        return None
    if context.is_document and not count:
        return None
    count = count or len(split(scripts.low, ","))
    if context.is_document and typed(scripts.low).strip("0") == "" and parser.cursor.bracket_ahead() is None:
        parser.doubt(f"{letter.name()} is read as a value of {name}", f"{letter.name()}: positive")
    return _applied(parser, name, indices(parser, scripts.low, count), wrap(scripts.primes), rest)


def function_name(context: Context, name: str) -> str:
    """The plain language keeps `gamma` for its own function."""
    return f"{name}_of" if name == "gamma" and context.is_function(f"{name}_of") else name


def _applied(parser: "Parser", name: str, given: list[Expr], order: Expr, rest: Scripts) -> Expr:
    context, cursor = parser.context, parser.cursor
    count, bracket = context.vocabulary.defined.get(name), cursor.bracket_ahead()
    if count is None:
        has_more = (bracket is not None and (not given or looks_like_arguments(bracket))) or (
            not given and cursor.peek().text in "(["
        )
    else:
        has_more = len(given) < count and (bracket is not None or cursor.peek().text == "(")
    operands = [*given, *(arguments(parser) if has_more else ())]
    if count and not has_more and len(given) < count and context.is_document:
        operands += map(symbol, context.definitions[name].parameters[len(given) :])
    if len(operands) != (count or len(operands) or 1):
        parser.refuse(f"{name} is a function of {count or 'some'} argument{'s' * (count != 1)}")
    if order.integer != 0 and len(operands) - len(given) != 1:
        parser.refuse(f"the prime on {name} does not say by which argument")
    found = derivative(parser, Expr("call" if count else "apply", tuple(operands), name), len(operands) - 1, order)
    return parser.scripted(parser.scripted(found, rest))


def derivative(parser: "Parser", call: Expr, index: int, order: Expr) -> Expr:
    """By the whole argument. Unless that is a plain variable, it takes a definition to say so."""
    if order.integer == 0:
        return call
    context, point = parser.context, call.args[index]
    others = call.with_args(ONE if at == index else arg for at, arg in enumerate(call.args))
    is_variable = point.op == "symbol" and point.name not in (
        *context.definitions,
        *context.vocabulary.whole,
        *parser.indices,
    )
    if is_variable and point.name not in context.free(others):
        return Expr("diff", (call, point, order))
    parameters: list[Expr] = []
    taken = list(map(symbol, context.free(call.with_args(ONE for _ in call.args)) | context.definitions.keys()))
    for _ in call.args:
        parameters.append(fresh_symbol("t", *taken, *parameters))
    if order.integer is None:
        parser.refuse("a derivative of symbolic order needs a plain variable as its argument")
    name = str(call.value or call.op) + "_prime" * order.integer
    name += "_at" * parser.is_taken(name) * (context.definitions.get(name, Definition((), ONE)).body.op != "diff")
    body = Expr("diff", (call.with_args(parameters), parameters[index], order))
    parser.remarks.definitions[name] = Definition(tuple(each.name for each in parameters), body)
    return Expr("call", call.args, name)


def _script_operands(
    parser: "Parser", pattern: tuple[str, ...], sign: Sign, tokens: Tokens | None
) -> dict[str, Tokens] | None:
    parts = split(tokens, ",") if tokens else []
    if len(parts) != len(pattern):
        return None
    pairs = list(zip(pattern, parts, strict=True))
    if all(
        is_index(parser, part) or not sign.family if name in sign.operands else typed(part) == name
        for name, part in pairs
    ):
        return {name: part for name, part in pairs if name in sign.operands}
    return None


def matching_signs(parser: "Parser", letter: Letter) -> Iterator[tuple[Sign, dict[str, Tokens]]]:
    """The special functions that the letter may be, each with the operands in its scripts."""
    bracket, scripts = parser.cursor.bracket_ahead(), letter.scripts
    shadow = replace(letter, scripts=Scripts(scripts.low)).name()
    if (
        letter.accents
        or letter.styles
        or (parser.is_taken(shadow) and (parser.context.is_document or not letter.upright))
    ):
        return
    for sign in parser.context.signs:
        if sign.sign != letter.stem or not (sign.family or letter.upright):
            continue
        high = scripts.high if sign.high else None
        is_fenced = bool(re.fullmatch(r"\(.+\)", typed(scripts.high or ())))
        if is_fenced != sign.fenced_high or (
            sign.family
            and not sign.high
            and scripts.high
            and letter.stem in "PY"
            and scripts.low
            and typed(scripts.high) != "2"
        ):
            continue
        loose = replace(sign, family="") if letter.upright else sign
        low = _script_operands(parser, sign.low, loose, scripts.low)
        raised = _script_operands(parser, sign.high, loose, high[1:-1] if high and is_fenced else high)
        if low is not None and raised is not None:
            given = len(split(bracket, ",", ";")) if bracket is not None else 0
            if len(low) + len(raised) + given == len(sign.operands):
                yield sign, low | raised


def is_doubtful(context: Context, letter: Letter, sign: Sign) -> bool:
    """In a document, `I_0(1 - x)` may be a current."""
    if context.families is None or (sign.family and (letter.upright or sign.fenced_high)):
        return False
    is_named = sign.family in context.families
    name = replace(letter, scripts=Scripts(letter.scripts.low)).name()
    return name in context.spellings.alone or not (is_named or letter.stem in ("J", "j"))


def _special_function(parser: "Parser", letter: Letter) -> Expr | None:
    if letter.stem == "delta" and not parser.is_taken(letter.name()) and (low := letter.scripts.low):
        has_two = len(split(low, ",")) == 2 or (len(low) == 2 and not all(map(is_digit, low)))
        if has_two and (letter.upright or is_index(parser, low)):
            return parser.scripted(
                Expr("KroneckerDelta", tuple(indices(parser, low, 2))), replace(letter.scripts, low=None)
            )
    if (letter.stem, letter.upright) == ("I", True) and letter.scripts.low and not parser.context.is_document:
        size = parser.whole(letter.scripts.low) if is_index(parser, letter.scripts.low) else None
        if size and size.integer != 0 and parser.cursor.bracket_ahead() is None and not parser.is_taken(letter.name()):
            parser.doubt(f"an upright {letter.name()} is read as the unit matrix")
            return parser.scripted(Expr("eye", (size,)), replace(letter.scripts, low=None))
    if not (matches := sorted(matching_signs(parser, letter), key=lambda match: not match[0].high)):
        return None
    sign, in_scripts = matches[0]
    if is_doubtful(parser.context, letter, sign):
        name = replace(letter, scripts=Scripts(letter.scripts.low)).name()
        parser.doubt(f"{name} is read as the function {sign.function}, but may be a symbol", f"{name}: positive")
    if sign.function == "assoc_legendre":
        parser.doubt("P with an upper index is read as assoc_legendre, with the Condon-Shortley sign")
    operands = {name: parser.whole(tokens) for name, tokens in in_scripts.items()}
    rest = [name for name in sign.operands if name not in operands]
    operands |= zip(rest, arguments(parser) if rest else (), strict=True)
    if letter.scripts.primes and len(rest) != 1:
        parser.refuse(f"the prime on {sign.function} does not say by which argument")
    call = Expr(sign.function, tuple(operands[name] for name in sign.operands))
    found = derivative(parser, call, sign.operands.index(rest[0]), wrap(letter.scripts.primes)) if rest else call
    power = Scripts(high=None if sign.high else letter.scripts.high, starred=letter.scripts.starred)
    return parser.scripted(parser.scripted(found, power))


def _conjugate(parser: "Parser", letter: Letter) -> Expr | None:
    if letter.accents[-1:] != ("bar",) or parser.is_taken(letter.name()):
        return None
    plain = replace(letter, accents=letter.accents[:-1])
    if not parser.is_taken(plain.name()):
        parser.doubt(f"the bar on {letter.stem} is read as the conjugate", f"{letter.name()}: positive")
    inside = _constant(parser, plain) or _own_function(parser, plain) or _symbol(parser, plain)
    return Expr("conjugate", (inside,))


def _entry(parser: "Parser", letter: Letter) -> Expr | None:
    """`S_{12}` of a matrix S."""
    whole = symbol(letter.bare.name())
    shape = parser.context.shape(whole)
    if shape == SCALAR or letter.styles or parser.is_taken(letter.name()) or not is_index(parser, letter.scripts.low):
        return None
    return (
        parser.scripted(whole, letter.scripts) if shape == MATRIX or typed(letter.scripts.low or ()) in "123" else None
    )


def _symbol(parser: "Parser", letter: Letter) -> Expr:
    context, scripts = parser.context, letter.scripts
    label = label_of(parser, letter)
    name, rest = name_of(context, letter, label), Scripts(high=None if label else scripts.high, starred=scripts.starred)
    if letter.upright and (name in _WORDS_OF_PROSE or (name == "d" and not parser.is_taken("d"))):
        parser.refuse(
            "a differential stands outside an integral" if name == "d" else f"the word '{name}' is no formula"
        )
    if "vec" in letter.styles and not context.is_vector(name) and name not in context.definitions:
        parser.refuse(
            f"{name} is set as a vector, but not declared",
            f"{name}: {'vector field' if name[0].isupper() else 'vector'}",
        )
    if _has_bound_index(parser, scripts.low) and name not in context.definitions:
        return _sequence(parser, letter, label, rest)
    if not parser.is_taken(name):
        _remark_on_free(parser, letter, name)
    if (bracket := parser.cursor.bracket_ahead()) is not None and _is_called(parser, letter, name, bracket):
        if name not in context.definitions or not {str(each) for each in arguments(parser)} <= context.free(
            symbol(name)
        ):
            parser.refuse(f"{name} looks like a function, but is neither declared nor defined", f"{name}: function")
        return parser.scripted(parser.scripted(symbol(name), rest))
    return parser.scripted(symbol(name), rest)


def _sequence(parser: "Parser", letter: Letter, label: str, rest: Scripts) -> Expr:
    """`a_n` under a sum over n."""
    low = letter.scripts.low or ()
    name = name_of(parser.context, replace(letter, scripts=Scripts(primes=letter.scripts.primes)), label)
    if parser.context.is_document or parser.is_taken(name) or name in parser.context.spellings.alone:
        parser.refuse(f"{letter.name()} changes with its index, but {name} is no function", f"{name}: function")
    parser.remarks.where.append(f"{name}: function")
    count = len(low) if all(map(letter_of, low)) else len(split(low, ","))
    return parser.scripted(Expr("apply", tuple(indices(parser, low, count)), name), rest)


def _remark_on_free(parser: "Parser", letter: Letter, name: str) -> None:
    context, low = parser.context, letter.scripts.low or ()
    if is_index(parser, low) and len(split(low, "+", "-")) > 1:
        parser.doubt(f"{name} is read as a symbol of its own", f"{letter.stem}: function")
    if {"dot", "ddot"} & set(letter.accents):
        parser.doubt(f"{name} is read as a symbol of its own, and not as a derivative", f"{name}: positive")
    twins = context.spellings.styles.get(letter.name(), ())
    if any(other ^ letter.styles in ({"var"}, {"phasor"}) for other in twins):
        parser.doubt(f"{letter.name()} has two spellings, which are read as two symbols")
    if letter.stem == "d" and not letter.scripts and letter_of(parser.cursor.peek()) and "d" not in context.definitions:
        is_first = parser.cursor.at < 2 or parser.cursor.tokens[parser.cursor.at - 2].text in signs.OPERATORS
        if is_first or parser.cursor.tokens[parser.cursor.at - 1].spaced:
            parser.doubt("d is read as a symbol, but may be a differential", "d: positive")


def _is_called(parser: "Parser", letter: Letter, name: str, bracket: Tokens) -> bool:
    context = parser.context
    is_word = letter.upright and len(letter.stem) > 1 and not parser.is_taken(name)
    if len(split(bracket, ",", ";")) > 1 or is_word:
        return True
    if not context.is_document or name in parser.bound:
        return False
    if looks_like_arguments(bracket):
        return parser.cursor.peek(len(bracket) + 2).text != "^" or not typed(bracket).startswith("-")
    is_factor = name in context.spellings.alone or parser.is_taken(name)
    if name in context.spellings.called and not parser.is_taken(name):
        return True
    if not is_factor and (name in ("f", "g", "F", "delta") or len(split(bracket, "+", "-")) == 1):
        parser.doubt(f"{name} before a bracket is read as a factor, but may be a function", f"{name}: positive")
    return False


def at_function_or_vector(parser: "Parser") -> bool:
    """Such a letter ends an argument that has no brackets."""
    start, context = parser.cursor.at, parser.context
    letter = next_letter(parser)
    found = letter is not None and (
        (letter.stem == "e" and letter.scripts.high is not None and (letter.upright or not parser.is_taken("e")))
        or "vec" in letter.styles
        or "hat" in letter.accents
        or any(
            context.is_function(name) or context.is_vector(name)
            for name in (letter.name(), letter.stem)[: 1 + (letter.stem in context.indexed)]
        )
        or any(matching_signs(parser, letter))
    )
    parser.cursor.at = start
    return found
