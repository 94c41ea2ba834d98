"""Expression trees as LaTeX and MathML. One layout serves both, so the two cannot say different things."""
