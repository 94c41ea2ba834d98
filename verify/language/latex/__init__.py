"""Formulas as papers typeset them, read into the trees of the plain language."""
