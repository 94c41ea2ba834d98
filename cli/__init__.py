"""The `emproof` command and the pytest plugin. They parse, call and print."""

__all__: list[str] = []
