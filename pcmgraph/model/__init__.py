"""The comparisons: how they are read, checked and held."""
