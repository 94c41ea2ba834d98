"""Ball arithmetic: every result contains the true value, or is not finite."""
