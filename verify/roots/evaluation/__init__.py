"""A function as the search sees it: Taylor coefficients at a point, and bounds on a disc, in ball arithmetic."""
