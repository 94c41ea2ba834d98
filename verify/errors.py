"""The two ways in which a request can end without an answer."""

from collections.abc import Iterable
from difflib import get_close_matches

__all__ = ["InputError", "Unsettled"]


class InputError(ValueError):
    """Bad input or a refusal. The message names the cause and the place."""


class Unsettled(Exception):
    """The input is sound, but the time, precision or budget did not suffice."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """The end of a message that offers the nearest known word, or nothing if none is near."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.7)
    return f"; did you mean {by_folded[nearest[0]]}?" if nearest else ""
