"""Pieces of the sentences that users read."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    """Such as "1 row" and "2 rows"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def listed(words: Sequence[str], most: int) -> str:
    """The first `most` words with commas between them, and "..." in place of the others."""
    return ", ".join(words if len(words) <= most else [*words[:most], "..."])


def shortened(text: str, most: int) -> str:
    """At most `most` characters, of which the last three are "..." if the text is cut."""
    return text if len(text) <= most else text[: most - 3] + "..."
