"""Methods for inequalities. Most reduce a goal to simpler ones, and all draw on one budget."""
