"""Deciding one statement: a search for a witness, then a short list of sound methods."""
