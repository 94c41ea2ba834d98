"""One formula by itself, as `prove --latex` and the key `latex` take it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from emproof.verify.language.latex.chains import link, read_conditions, read_side, sides_of, statement_text
from emproof.verify.language.latex.context import Context, Remarks, Sign
from emproof.verify.language.latex.displays import Part, has_double_sign, parts_of, with_signs
from emproof.verify.language.latex.spelling import Spellings
from emproof.verify.language.latex.tokens import Tokens, Unreadable, tokenize
from emproof.verify.language.printer import to_text
from emproof.verify.language.refusals import refuse_at
from emproof.verify.language.scope import Scope
from emproof.verify.language.tree import Expr, rewrite, symbol

_DELIMITERS = (("$$", "$$"), ("$", "$"), ("\\[", "\\]"), ("\\(", "\\)"))


@dataclass(frozen=True)
class Reading:
    """A statement or an expression in the plain language, with what it needs beside the user's own setting."""

    text: str
    where: tuple[str, ...] = ()
    let: tuple[tuple[str, str], ...] = ()
    doubts: tuple[str, ...] = ()

    def __str__(self) -> str:
        more = [*(f"{head} = {body}" for head, body in self.let), *self.where]
        return self.text + f", with {'; '.join(more)}" * bool(more)


@contextmanager
def _pointing(text: str) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        refuse_at(text, error.place, f"{error}" + f" (assume '{error.assumption}')" * bool(error.assumption))


def _opened(text: str, scope: Scope, signs: tuple[Sign, ...]) -> tuple[Tokens, Context]:
    bare = text.strip()
    for opening, closing in _DELIMITERS:
        if bare.startswith(opening) and bare.endswith(closing) and len(bare) >= len(opening + closing):
            text = text.replace(opening, " " * len(opening), 1).rstrip()[: -len(closing)]
            break
    tokens, spellings = tokenize(text), Spellings()
    for upper in (True, False)[: 1 + has_double_sign(tokens)]:
        spellings.add(with_signs(tokens, upper=upper))
    return tokens, Context(scope.vocabulary, signs, scope.assumptions.declared, scope.definitions, spellings)


def read_statements(text: str, scope: Scope, signs: tuple[Sign, ...]) -> tuple[Reading, ...]:
    """A reading for each link of each chain. Raises InputError."""
    with _pointing(text):
        tokens, context = _opened(text, scope, signs)
        if not (parts := parts_of(tokens)):
            raise Unreadable("there is no formula")
        return tuple(dict.fromkeys(reading for part in parts for reading in _readings(part, context)))


def _readings(part: Part, context: Context) -> Iterator[Reading]:
    if part.is_implied or part.explains:
        raise Unreadable("give one statement here, and what it presumes as assumptions", part.tokens[0].place)
    for upper in (True, False)[: 1 + has_double_sign(part.tokens)]:
        remarks = Remarks()
        tokens, relations = sides_of(with_signs(part.tokens, upper=upper))
        if not relations or not all(tokens):
            read_side(part.tokens, context, remarks)
            raise Unreadable("a statement needs a relation, such as =, \\le or \\approx", part.tokens[-1].place)
        conditions = read_conditions(part.conditions, context, remarks)
        sides = [read_side(side, context, remarks) for side in tokens]
        is_approximate = any(sign in ("\\approx", "\\sim") for sign in relations) or any(
            "order" in s.tree.ops for s in sides
        )
        for left, sign, right in zip(sides, relations, sides[1:], strict=False):
            is_exact = is_approximate and sign == "=" and "order" not in left.tree.ops | right.tree.ops
            statement = link(left, sign, right, None if is_exact else conditions.clause)
            if conditions.clause and not is_approximate:
                raise Unreadable(f"'{conditions.clause}' belongs to an approximation", right.place)
            said = [
                each.mapped(lambda tree: _unshadowed(tree, context)) for each in (statement, *conditions.hypotheses)
            ]
            texts = [statement_text(each, context.vocabulary.symbols | context.definitions.keys()) for each in said]
            yield _reading(texts[0], [*conditions.spans, *texts[1:]], remarks)


def read_value(text: str, scope: Scope, signs: tuple[Sign, ...]) -> Reading:
    """Of an expression. Raises InputError."""
    with _pointing(text):
        tokens, context = _opened(text, scope, signs)
        if not tokens:
            raise Unreadable("there is no formula")
        tree = read_side(tokens, context, remarks := Remarks()).tree
        taken = context.vocabulary.symbols | context.definitions.keys()
        return _reading(to_text(_unshadowed(tree, context), taken), [], remarks)


def _unshadowed(tree: Expr, context: Context) -> Expr:
    """An undeclared I or E is a symbol here, but the constant in the user's plain assumptions and definitions."""
    free = {name for name in ("I", "E") if not context.is_taken(name)}
    return rewrite(
        tree, lambda node: symbol(f"{node.name}_symbol") if node.op == "symbol" and node.name in free else node
    )


def _reading(text: str, where: list[str], remarks: Remarks) -> Reading:
    used = {name: each for name, each in remarks.definitions.items() if f"{name}(" in text}
    let = tuple((f"{name}({', '.join(each.parameters)})", to_text(each.body)) for name, each in used.items())
    doubts = tuple(dict.fromkeys(doubt.reason for doubt in remarks.doubts))
    return Reading(text, tuple(dict.fromkeys([*where, *remarks.where])), let, doubts)
