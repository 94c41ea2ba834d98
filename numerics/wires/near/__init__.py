"""Fields near a wire antenna, and where they pass a limit. These are numerical results, not certificates."""

from emproof.numerics.wires.near.exposure import Exposure, Survey, survey
from emproof.numerics.wires.near.fields import near_fields

__all__ = ["Exposure", "Survey", "near_fields", "survey"]
