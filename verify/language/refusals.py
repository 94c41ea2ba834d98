"""Input errors that say where in the user's text the fault is."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from emproof.verify.errors import InputError

_QUOTED_CHARACTERS = 60


def refuse_at(text: str, place: int, cause: str) -> NoReturn:
    """Raise InputError, quoting the text around `place` with a caret under it."""
    start, end = max(0, place - _QUOTED_CHARACTERS), place + _QUOTED_CHARACTERS
    before = ("..." if start else "") + text[start:place]
    after = text[place:end] + ("..." if end < len(text) else "")
    quoted = re.sub(r"[\s\x00-\x1f\x7f]", " ", before + after)
    raise InputError(f"{cause}, at character {place + 1} of\n  {quoted}\n  {' ' * len(before)}^") from None


@contextmanager
def errors_in(subject: str) -> Iterator[None]:
    """Start the message of an InputError with "in `subject`:"."""
    try:
        yield
    except InputError as error:
        raise InputError(f"in {subject}: {error}") from None
