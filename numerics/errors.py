"""The refusal of the numerics layer, which may not import the one of `emproof.verify`."""

__all__ = ["ModelError"]


class ModelError(ValueError):
    """The input lies outside what the numerical method can treat. The message says why."""
