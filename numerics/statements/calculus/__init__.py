"""Derivatives by differences, integrals by quadrature, sums and limits by extrapolation, roots and extrema on grids.

Each takes a `Body`, which gets the values of its variable along a new first axis. `rank` is the number of axes that
the operands have: 2, and one more for each enclosing derivative, integral, sum or limit.
"""

__all__: list[str] = []
