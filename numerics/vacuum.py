"""The constants of free space, in SI units."""

from math import inf, pi

from emproof.numerics.errors import ModelError

SPEED_OF_LIGHT = 299_792_458.0
Z0 = 376.730313412
MU0 = Z0 / SPEED_OF_LIGHT


def wavenumber(frequency: float | None) -> float:
    """The wavenumber in rad/m of a frequency in Hz, which it checks."""
    if frequency is None:
        raise ModelError("this needs the frequency, and none is given")
    if not 0 < frequency < inf:
        raise ModelError(f"the frequency must be positive and finite, not {frequency:g} Hz")
    return 2 * pi * frequency / SPEED_OF_LIGHT
