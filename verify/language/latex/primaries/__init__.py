"""The readers of a formula's factors: letters, functions, operators and tables. Each is given the parser."""
