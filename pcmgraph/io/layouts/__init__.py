"""Find the comparisons in a grid of cells: a list of pairs, or any number of matrices."""
