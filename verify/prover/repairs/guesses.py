"""What the searches for repairs share: their time limit, and the statements that they try."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import takewhile
from time import process_time
from typing import TypeVar

from emproof.verify.language.printer import to_text
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import Expr

Guess = TypeVar("Guess")

_SECONDS = 0.4  # of processor time, so that a busy machine finds the same repairs


def in_time(guesses: Iterable[Guess]) -> Iterator[Guess]:
    """The guesses, until the time for trying them is used up."""
    end = process_time() + _SECONDS
    return takewhile(lambda _: process_time() < end, guesses)


def with_side(statement: Statement, side: str, expr: Expr) -> Statement:
    if side == "left":
        return replace(statement, left=expr, left_text="")
    return replace(statement, right=expr, right_text="")


def text_of(statement: Statement, taken: Collection[str]) -> str:
    """A side that was not edited stays as the user wrote it. `taken` are the user's own names."""
    left = statement.left_text or to_text(statement.left, taken)
    return f"{left} {statement.relation} {statement.right_text or to_text(statement.right, taken)}"
