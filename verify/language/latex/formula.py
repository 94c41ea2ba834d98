"""One formula by itself, as `prove --latex` and the key `latex` take it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

from emproof.verify.language.latex.chains import Side, link, read_conditions, read_side, sides_of, statement_text
from emproof.verify.language.latex.context import Context, Remarks, Sign
from emproof.verify.language.latex.displays import Part, has_double_sign, parts_of, with_signs
from emproof.verify.language.latex.spelling import Spellings
from emproof.verify.language.latex.tokens import Tokens, Unreadable, tokenize
from emproof.verify.language.printer import to_text
from emproof.verify.language.refusals import refuse_at
from emproof.verify.language.scope import Scope
from emproof.verify.language.statement import Clause, Statement, Tends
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
        return f"{self.text}, with {'; '.join(more)}" if more else self.text


@contextmanager
def _quoting(text: str) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        refuse_at(text, error.place, f"{error} (assume '{error.assumption}')" if error.assumption else str(error))


def _tokens_and_context(text: str, scope: Scope, signs: tuple[Sign, ...]) -> tuple[Tokens, Context]:
    bare = text.strip()
    for opening, closing in _DELIMITERS:
        if bare.startswith(opening) and bare.endswith(closing) and len(bare) >= len(opening + closing):
            text = text.replace(opening, " " * len(opening), 1).rstrip()[: -len(closing)]
            break
    tokens, spellings = tokenize(text), Spellings()
    for variant in _sign_variants(tokens):
        spellings.add(variant)
    return tokens, Context(scope.vocabulary, signs, scope.assumptions.declared, scope.definitions, spellings)


def read_statements(text: str, scope: Scope, signs: tuple[Sign, ...]) -> tuple[Reading, ...]:
    """A reading for each link of each chain. Raises InputError."""
    with _quoting(text):
        tokens, context = _tokens_and_context(text, scope, signs)
        if not (parts := parts_of(tokens)):
            raise Unreadable("there is no formula")
        return tuple(dict.fromkeys(reading for part in parts for reading in _readings(part, context)))


def _sign_variants(tokens: Tokens) -> list[Tokens]:
    """The tokens with the upper signs and with the lower ones, if they hold a double sign."""
    return [with_signs(tokens, upper=upper) for upper in (True, False)] if has_double_sign(tokens) else [tokens]


def _readings(part: Part, context: Context) -> Iterator[Reading]:
    if part.is_implied or part.explains:
        raise Unreadable("give one statement here, and what it presumes as assumptions", part.tokens[0].place)
    for variant in _sign_variants(part.tokens):
        remarks = Remarks()
        tokens, relations = sides_of(variant)
        if not relations or not all(tokens):
            read_side(part.tokens, context, remarks)
            raise Unreadable("a statement needs a relation, such as =, \\le or \\approx", part.tokens[-1].place)
        conditions = read_conditions(part.conditions, context, remarks, partial(_text, context=context))
        sides = [read_side(side, context, remarks, clause=conditions.clause) for side in tokens]
        taken = _taken(context, remarks)
        for statement in _links(sides, relations, conditions.clause):
            text, *hypotheses = (
                statement_text(_renamed(each, context), taken) for each in (statement, *conditions.hypotheses)
            )
            yield _reading(text, [*conditions.spans, *hypotheses], remarks)


def _links(sides: list[Side], relations: list[str], clause: Clause | None) -> Iterator[Statement]:
    has_order = any("order" in side.tree.ops for side in sides)
    is_approximate = has_order or any(sign in ("\\approx", "\\sim") for sign in relations)
    for left, sign, right in zip(sides, relations, sides[1:], strict=False):
        is_exact = is_approximate and sign == "=" and "order" not in left.tree.ops | right.tree.ops
        statement = link(left, sign, right, None if is_exact else clause)
        if clause and not is_approximate:
            raise Unreadable(f"'{clause}' belongs to an approximation", right.place)
        yield statement


def read_value(text: str, scope: Scope, signs: tuple[Sign, ...]) -> Reading:
    """The reading of an expression. Raises InputError."""
    with _quoting(text):
        tokens, context = _tokens_and_context(text, scope, signs)
        if not tokens:
            raise Unreadable("there is no formula")
        tree = read_side(tokens, context, remarks := Remarks()).tree
        return _reading(to_text(_unshadowed(tree, context), _taken(context, remarks)), [], remarks)


def _taken(context: Context, remarks: Remarks) -> set[str]:
    """The names that are the user's in the reading, those that it declares itself included."""
    return {*context.vocabulary.symbols, *context.definitions, *(text.partition(":")[0] for text in remarks.where)}


def _text(tree: Expr, context: Context) -> str:
    return to_text(_unshadowed(tree, context), _taken(context, Remarks()))


def _renamed(statement: Statement, context: Context) -> Statement:
    """The statement with `_unshadowed` applied throughout."""
    if isinstance(clause := statement.clause, Tends):
        statement = replace(statement, clause=replace(clause, variable=_unshadowed(clause.variable, context)))
    return statement.mapped(lambda tree: _unshadowed(tree, context))


def _unshadowed(tree: Expr, context: Context) -> Expr:
    """Rename an undeclared symbol I or E, since the user's plain assumptions and definitions mean the constant."""
    free = {name for name in ("I", "E") if not context.is_taken(name)}
    return rewrite(
        tree, lambda node: symbol(f"{node.name}_symbol") if node.op == "symbol" and node.name in free else node
    )


def _reading(text: str, where: list[str], remarks: Remarks) -> Reading:
    used = {name: each for name, each in remarks.definitions.items() if any(f"{name}(" in t for t in (text, *where))}
    let = tuple((f"{name}({', '.join(each.parameters)})", to_text(each.body)) for name, each in used.items())
    doubts = tuple(dict.fromkeys(doubt.reason for doubt in remarks.doubts))
    return Reading(text, tuple(dict.fromkeys([*where, *remarks.where])), let, doubts)
