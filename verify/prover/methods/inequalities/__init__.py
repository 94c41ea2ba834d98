"""Methods for inequalities. Each also has `reduce(goal, lemmas)`, by which they call each other within one budget."""
