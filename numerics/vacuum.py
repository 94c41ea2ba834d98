"""The constants of free space, in SI units."""

from math import inf, pi

from emproof.numerics.errors import ModelError

SPEED_OF_LIGHT = 299_792_458.0
Z0 = 376.730313412
MU0 = Z0 / SPEED_OF_LIGHT


def wavenumber(frequency: float | None) -> float:
    """The wavenumber in rad/m of a frequency in Hz."""
    if frequency is None or not 0 < frequency < inf:
        raise ModelError(f"this needs a positive frequency, and the frequency is {frequency}")
    return 2 * pi * frequency / SPEED_OF_LIGHT
