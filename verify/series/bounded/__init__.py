"""Expansions at a point or at infinity whose remainders have proved bounds, for signs, integrals and sums."""
