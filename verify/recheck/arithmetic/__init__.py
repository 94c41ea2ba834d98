"""The checker's own arithmetic: Taylor models in integers, and the functions that it knows."""
