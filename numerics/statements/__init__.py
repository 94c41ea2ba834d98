"""Any statement in double precision, as it is written.

It shares only the parsed tree with the prover. `comparison.compare` evaluates both sides at seeded points with
estimates of their errors, and `plain.plain_values` gives values without such estimates, for figures and searches.
"""

__all__: list[str] = []
