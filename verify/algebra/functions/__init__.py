"""The normal form of each kind of function."""
