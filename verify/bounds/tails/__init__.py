"""Expansions with proved remainders, next to a point or at infinity."""
