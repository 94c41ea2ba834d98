"""Results as terminal text, documents and figures."""

__all__: list[str] = []
