"""Exact rewriting of a function into the form that the search and the checker both evaluate. No rounding here."""
