"""The double-precision view, which shares no code with the proofs that it cross-checks."""

__all__: list[str] = []
