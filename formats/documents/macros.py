"""TeX's tokens, and the macros that a document defines. They are substituted as text; nothing is run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from emproof.verify.errors import InputError

MAX_EXPANSION = 50_000  # tokens that one use of a macro may become
MAX_TOTAL_EXPANSION = 3_000_000

_TOKEN = re.compile(r"%[^\n]*|\\[A-Za-z@]+|\\.|#+[1-9]|[A-Za-z]+|\s+|.", re.DOTALL)
_COMMANDS = ("\\newcommand", "\\renewcommand", "\\providecommand", "\\DeclareRobustCommand")
_DEFS = ("\\def", "\\gdef", "\\edef", "\\xdef")
_DECLARATIONS = ("\\DeclareMathOperator", "\\DeclarePairedDelimiter", "\\newenvironment", "\\renewenvironment")
DEFINERS = (*_COMMANDS, *_DEFS, "\\let", *_DECLARATIONS)


class _Saved(str):
    """A command that `\\let` has saved, which a later definition of its name does not reach."""


@dataclass(frozen=True)
class Macro:
    body: tuple[str, ...]
    ends: tuple[tuple[str, ...], ...] = ()
    """For each argument, the tokens that end it. With none, it is one token or one group."""
    default: tuple[str, ...] | None = None
    """The default of an optional first argument, which goes in square brackets."""
    start: tuple[str, ...] = ()
    """What must stand between the name and the first argument."""


@dataclass
class Macros:
    table: dict[str, Macro] = field(default_factory=dict)
    """An environment is kept as `\\begin{name}` and `\\end{name}`."""
    spent: int = 0
    """The tokens that all expansions so far have made."""


@dataclass
class Stream:
    """The tokens of a text. Those of an expanded macro are pushed back in front of them."""

    text: str
    macros: Macros
    at: int = 0
    start: int = 0
    """The offset of the last token that was taken from the text itself."""
    _pending: list[str] = field(default_factory=list)
    _spent: int = 0

    def raw(self) -> str:
        """The next token, or nothing at the end."""
        if self._pending:
            return self._pending.pop()
        match = _TOKEN.match(self.text, self.at)
        if match:
            self.start, self.at, self._spent = self.at, match.end(), 0
        return match[0] if match else ""

    def push(self, *tokens: str) -> None:
        self._pending += reversed([token for token in tokens if token])

    def nonblank(self) -> str:
        """The next token that is no blank or comment."""
        while (token := self.raw()).isspace() or token[:1] == "%":
            pass
        return token

    def skip(self, wanted: str) -> bool:
        """Takes the next token if it is the wanted one."""
        if (token := self.nonblank()) != wanted:
            self.push(token)
        return token == wanted

    def until(self, *end: str) -> tuple[str, ...]:
        """The tokens before `end`, which is taken too. An `end` inside braces does not count."""
        tokens, depth = list[str](), 0
        while token := self.raw():
            if token[0] != "%":
                tokens.append(token)
            if not depth and tuple(tokens[-len(end) :]) == end:
                return tuple(tokens[: -len(end)])
            depth += (token == "{") - (token == "}")
            if len(tokens) > MAX_EXPANSION:
                break
        raise Unclosed(f"{''.join(end)} is missing")

    def argument(self) -> tuple[str, ...]:
        token = self.nonblank()
        if token.isalpha():
            self.push(token[1:])
            return (token[0],)
        return self.until("}") if token == "{" else (token,)

    def word(self) -> str:
        return "".join(self.argument()).strip()

    def optional(self) -> tuple[str, ...] | None:
        return self.until("]") if self.skip("[") else None

    def expand(self, name: str) -> None:
        macro = self.macros.table[name]
        arguments = []
        if macro.default is not None:
            given = self.optional()
            arguments.append(macro.default if given is None else given)
        if not all(map(self.skip, macro.start)):
            raise Unclosed(f"{name} is not used as it is defined")
        arguments += (self.until(*end) if end else self.argument() for end in macro.ends)
        size = sum(len(arguments[int(token[1]) - 1]) if _is_parameter(token, arguments) else 1 for token in macro.body)
        spent, self.macros.spent = self._spent + size + 1, self.macros.spent + size + 1
        if spent > MAX_EXPANSION or self.macros.spent > MAX_TOTAL_EXPANSION:
            limit = MAX_EXPANSION if spent > MAX_EXPANSION else MAX_TOTAL_EXPANSION
            raise InputError(f"the macro {name} expands past the limit of {limit} tokens; does it call itself?")
        self._spent = spent
        self.push(*_filled(macro.body, arguments))

    def is_macro(self, token: str) -> bool:
        return token in self.macros.table and not isinstance(token, _Saved)

    def define(self, definer: str) -> None:
        """Reads the definition that `definer` starts."""
        self.skip("*")
        table, name = self.macros.table, self.word()
        if definer == "\\let":
            self.skip("=")
            meaning = self.nonblank()
            table[name] = table.get(meaning) or Macro((_Saved(meaning),))
        elif definer in _DEFS:
            table[name] = self._with_pattern()
        elif definer == "\\DeclareMathOperator":
            table[name] = Macro(("\\operatorname", "{", *self.argument(), "}"))
        elif definer == "\\DeclarePairedDelimiter":
            table[name] = Macro(("\\left", *self.argument(), "#1", "\\right", *self.argument()), ((),), None)
            table[f"{name}*"] = table[name]
        else:
            macro = self._with_count(name)
            if definer.endswith("environment"):
                table[f"\\begin{{{name}}}"], table[f"\\end{{{name}}}"] = macro, Macro(self.argument())
            elif definer != "\\providecommand" or name not in table:
                table[name] = macro

    def _with_count(self, name: str) -> Macro:
        """Reads `[count][default]{body}`, as `\\newcommand` has it."""
        count, default = "".join(self.optional() or "0").strip(), self.optional()
        if count not in tuple("0123456789"):
            raise Unclosed(f"{name} has no number of arguments")
        return Macro(self.argument(), ((),) * max(0, int(count) - (default is not None)), default)

    def _with_pattern(self) -> Macro:
        """Reads the parameter text and the body of a `\\def`."""
        parts: list[list[str]] = [[]]
        for token in self.until("{"):
            if token[0] == "#":
                parts.append([])
            elif not token.isspace():
                parts[-1].append(token)
        return Macro(self.until("}"), tuple(map(tuple, parts[1:])), None, tuple(parts[0]))

    def command(self, token: str) -> str:
        """The token with the name of its environment joined to it. The star of a starred macro is dropped."""
        if token in ("\\begin", "\\end"):
            return f"{token}{{{self.word()}}}"
        if f"{token}*" in self.macros.table:
            self.skip("*")
        return token


class Unclosed(InputError):
    """A fault of one formula or definition, after which the rest can still be read."""


def _is_parameter(token: str, arguments: list[tuple[str, ...]]) -> bool:
    return len(token) == 2 and token[0] == "#" and int(token[1]) <= len(arguments)


def _filled(body: tuple[str, ...], arguments: list[tuple[str, ...]]) -> Iterator[str]:
    for token in body:
        if _is_parameter(token, arguments):
            yield from arguments[int(token[1]) - 1]
        else:
            yield token[1:] if token.startswith("##") else token


def joined(tokens: list[str]) -> str:
    """The tokens as text. A command's name must not run into a letter after it."""
    return "".join(f"{token} " if token[0] == "\\" and token[-1].isalpha() else token for token in tokens)


def written_out(text: str, macros: Macros) -> str:
    """A formula with its macros expanded. The definitions in it hold from here on, as MathJax has it."""
    stream, tokens = Stream(text, macros), []
    while token := stream.command(stream.raw()):
        if stream.is_macro(token):
            stream.expand(token)
        elif token in DEFINERS:
            stream.define(token)
        elif token[0] != "%":
            tokens.append(token)
    return joined(tokens)
