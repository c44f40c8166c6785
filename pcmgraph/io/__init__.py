"""Files. Reading goes from bytes, to grids of cells, to the comparisons in them, to PCMs."""
