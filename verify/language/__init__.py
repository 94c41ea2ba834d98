"""The statement language: its tree, grammar and domains. Nothing here imports flint."""
