"""The results of a manuscript, in the terminal, as a report, and as a claim file."""

__all__: list[str] = []
