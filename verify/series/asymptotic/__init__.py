"""Asymptotic series with exact coefficients and remainders O(...), from which limits are read."""
