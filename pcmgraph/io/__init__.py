"""Files: reading comparisons as people save them, and writing graphs."""
