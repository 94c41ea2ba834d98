"""Figures, all in the one style of `style.py`."""
