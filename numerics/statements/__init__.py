"""Any statement in double precision, as it is written.

It shares only the parsed tree with the prover. `comparison.compare` evaluates both sides at seeded points with
estimates of their errors, and `evaluation.plain_values` gives plain values on arrays, for figures and searches.
"""

__all__: list[str] = []
