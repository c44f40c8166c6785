"""From named columns to judgements, for the ``PCM.from_*`` methods and for files alike.

Any list of comparisons, be it a file, a DataFrame, rows or a graph's edges, is read in three steps:

1. `headers` gives each heading a role, such as "winner" or "ratio", by the words in `vocabulary`.
2. `column_mapping` picks the one of the `list_schemas` that those roles fit.
3. That schema reads its `columns` with `outcomes` and `ratios`.

`in_memory` and `graph_edges` make the columns from what a user passes in Python.
"""
