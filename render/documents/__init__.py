"""The results of a manuscript, as findings, in the terminal, and as a claim file."""

__all__: list[str] = []
