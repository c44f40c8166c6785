"""Each node's matrix with its weights and its consistency, as a report on an AHP study shows it."""

from collections.abc import Mapping

from pcmgraph._display import Table
from pcmgraph._results import distinct_headers, error_cells, number_cells
from pcmgraph.diagnostics.consistency import consistency
from pcmgraph.errors import LimitError
from pcmgraph.methods.indices import RandomIndexLike
from pcmgraph.model.pcm import PCM

_FIGURES = "weight", "lambda_max", "ci", "ri", "cr"
_MOST_CELLS = 10_000_000


def matrix_tables(
    local: Mapping[str, Mapping[str, float]],
    matrices: Mapping[str, PCM],
    random_index: RandomIndexLike,
) -> dict[str, Table]:
    """For each node, a table with a row for each item: its judgements and its local weight.

    The matrix's lambda_max, CI, random index and CR follow in the first row. A node that holds
    numbers has only its weights.
    """
    compared = {item for pcm in matrices.values() for item in pcm.labels}
    if sum(map(len, local.values())) * len(compared) > _MOST_CELLS:
        raise LimitError(
            f"The table of matrices would have over {_MOST_CELLS:,} cells. The table of nodes has "
            "the weights and the CR of each."
        )
    figures = distinct_headers(_FIGURES, compared)
    tables = {}
    for node, weights in local.items():
        header = [node, *figures]
        rows: list[list[str | float]] = [[*pair, "", "", "", ""] for pair in weights.items()]
        if node in matrices:
            header[1:1] = weights
            for row, cells in zip(rows, matrices[node].to_numpy().tolist(), strict=True):
                row[1:1] = number_cells(cells)
            found = consistency(matrices[node], random_index)
            rows[0][-4:] = error_cells(found.lambda_max, found.ci, found.random_index, found.cr)
        tables[node] = Table(header, rows)
    return tables
