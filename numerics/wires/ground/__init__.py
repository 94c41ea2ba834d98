"""What a lossy ground adds to the field of a current above it.

Lengths here are in radians, which is metres times the wavenumber. A source at height z' and a point at height z are
`rho` apart along the ground, and `h` = z + z'. `eps` is the soil's complex relative permittivity.
"""

__all__: list[str] = []
