"""The little that is taken from the words around a display."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from emproof.verify.documents.records import Prose
from emproof.verify.errors import InputError
from emproof.verify.language.latex import signs
from emproof.verify.language.latex.chains import read_clause, read_side, read_span, sides_of
from emproof.verify.language.latex.context import Context, Remarks
from emproof.verify.language.latex.displays import states
from emproof.verify.language.latex.expressions import Parser
from emproof.verify.language.latex.tokens import Tokens, tokenize
from emproof.verify.language.statement import Clause, Statement

# After a SOLVING word a display is an equation to solve. After a REQUIRING word it may be one, and after a SPECIAL word
# it may be a special case.
SOLVING = re.compile(
    r"\b(solving|(?:solutions?|roots?) of|transcendental|(?:eigenvalue|characteristic) equation)\b", re.I
)
REQUIRING = re.compile(r"\b(conditions?|setting|equating|requir\w+|demand\w*|must|dispersion)\b", re.I)
SPECIAL = re.compile(
    r"\b(if|when|case|assum\w+|neglect\w*|reduces?|simplif\w+|becomes?|limit\w*|resonan\w+|lossless|example|approx\w+"
    r"|maxim\w+|minim\w+|instead|similarly|likewise)\b",
    re.I,
)
_SENTENCE_END = re.compile(r"(?<!\b[A-Za-z])(?<!Eq)(?<!Fig)[.!?]\s+(?=[A-Z])|\n\s*\n")
_JOINING_WORDS = 10
_MAX_INLINE_CHARACTERS = 500


@dataclass(frozen=True)
class Passage:
    """All the prose between two displays."""

    text: str = ""
    inline: tuple[Tokens, ...] = ()

    @classmethod
    def of(cls, parts: list[Prose]) -> "Passage":
        texts = [text for part in parts for text in part.inline if len(text) < _MAX_INLINE_CHARACTERS]
        texts = list(dict.fromkeys(reversed(texts)))[::-1]  # each at its last place
        return cls(" ".join(part.text for part in parts), tuple(filter(None, map(_tokens, texts))))

    @property
    def keyword(self) -> str:
        """The word of its last sentence that may mark the next display as a condition or a special case."""
        sentence = _SENTENCE_END.split(self.text.rstrip()[-2000:])[-1]
        found = SOLVING.search(sentence) or REQUIRING.search(sentence) or SPECIAL.search(sentence)
        return found[0].lower() if found else ""

    def spans(self, context: Context) -> Iterator[str]:
        """The assumptions in inline formulas such as `$n \\in \\mathbb{Z}$` and `$m = 0, 1, 2, \\dots$`."""
        for tokens in self.inline:
            if states(tokens, ("\\in", ",")):
                with suppress(InputError):
                    yield read_span(Parser(context, Remarks()), tokens)

    def relations(self, context: Context) -> Iterator[Statement]:
        for tokens in self.inline:
            with suppress(InputError):
                sides, relations = sides_of(tokens)
                remarks = Remarks()
                trees = [read_side(side, context, remarks).tree for side in sides if relations]
                links = zip(map(signs.RELATIONS.__getitem__, relations), trees, trees[1:], strict=False)
                yield from (Statement(*link) for link in links if link[0] != "~" and not remarks.definitions)

    @property
    def continues_regime(self) -> bool:
        """Whether it names a regime, or is so short that it only joins two displays."""
        return len(self.text.split()) < _JOINING_WORDS or any(states(tokens, signs.REGIMES) for tokens in self.inline)

    def regime(self, context: Context) -> Clause | None:
        """The last limit that it names, such as `$kr \\gg 1$`."""
        for tokens in reversed(self.inline):
            if states(tokens, signs.REGIMES):
                with suppress(InputError):
                    return read_clause(Parser(context, Remarks()), tokens)
        return None


def _tokens(text: str) -> Tokens:
    with suppress(InputError):
        tokens = tokenize(text)
        return tokens[:-1] if tokens and tokens[-1].text in (",", ".") else tokens
    return ()
