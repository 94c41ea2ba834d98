"""Refusals that point at their place in a text."""

import re
from typing import NoReturn

from emproof.verify.errors import InputError

_QUOTED_CHARACTERS = 60


def refuse_at(text: str, place: int, cause: str) -> NoReturn:
    start, end = max(0, place - _QUOTED_CHARACTERS), place + _QUOTED_CHARACTERS
    before = "..." * (start > 0) + text[start:place]
    quoted = re.sub(r"[\s\x00-\x1f\x7f]", " ", before + text[place:end] + "..." * (end < len(text)))
    raise InputError(f"{cause}, at character {place + 1} of\n  {quoted}\n  {' ' * len(before)}^") from None
