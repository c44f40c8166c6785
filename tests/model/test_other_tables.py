"""Tables and columns of polars, Arrow and dask, wherever pandas is taken."""

import re
from fractions import Fraction

import igraph as ig
import pandas as pd
import pytest

import pcmgraph as pg

pl, pa, dd = map(pytest.importorskip, ["polars", "pyarrow", "dask.dataframe"])

SQUARE = pd.DataFrame({"a": [1, 0.5, 0.25], "b": [2, 1, 0.5], "c": [4, 2, 1.0]})
REVERSED = SQUARE.iloc[::-1, ::-1].reset_index(drop=True)
PAIRS = pd.DataFrame({"ratio": [2, 3], "a": ["x", "y"], "b": ["y", "z"]})
MATCHES = pd.DataFrame({"loser": ["x", "y"], "winner": ["y", "z"]})
EDGES = pd.DataFrame({"source": [0, 1], "target": [1, 0], "weight": [1, 2]})

KINDS = {
    "polars": pl.from_pandas,
    "lazy": lambda frame: pl.from_pandas(frame).lazy(),
    "arrow": pa.Table.from_pandas,
    "batch": pa.RecordBatch.from_pandas,
    "dask": lambda frame: dd.from_pandas(frame, 1),
}
DOORS = {
    "matrix": lambda table: pg.PCM(table(SQUARE)),
    "wins": lambda table: pg.PCM.from_wins(table(pd.DataFrame({"a": [0, 1], "b": [3, 0]}))),
    "pairs": lambda table: pg.PCM.from_pairs(table(PAIRS)),
    "matches": lambda table: pg.PCM.from_matches(table(MATCHES)),
    "read": lambda table: pg.read(table(PAIRS)),
    "list": lambda table: pg.solve_many([table(SQUARE), table(REVERSED)]).weights.tolist(),
    "dict": lambda table: pg.solve_many({"p": SQUARE, "q": table(REVERSED)}).weights.tolist(),
    "people": lambda table: pg.aggregate([table(SQUARE), table(REVERSED)]),
    "node": lambda table: pg.hierarchy({"goal": table(SQUARE)}).weights.tolist(),
    "edges": lambda table: pg.graph.minimum_mean_cycle(table(EDGES)).value,
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("door", DOORS)
def test_a_table_is_refused_with_a_conversion_that_works(door, kind):
    with pytest.raises(pg.InputError, match="Convert it to pandas") as caught:
        DOORS[door](KINDS[kind])
    methods = re.findall(r"\.(\w+)\(\)", str(caught.value))

    def converted(frame):
        table = KINDS[kind](frame)
        for method in methods:
            table = getattr(table, method)()
        return table

    assert DOORS[door](converted) == DOORS[door](lambda frame: frame)


def test_a_pandas_column_may_have_the_name_of_a_conversion():
    assert pg.graph.minimum_mean_cycle(EDGES.assign(compute=1, to_pandas=2)).value == 1.5


each_column = pytest.mark.parametrize(
    "column", [pl.Series, pa.array, lambda values: pa.chunked_array([values])]
)


@each_column
def test_a_null_is_a_missing_cell(column):
    with pytest.raises(pg.InputError, match="label at pair 2 is blank"):
        pg.PCM.from_matches(zip(column(["x", None]), column(["y", "x"]), strict=True))
    rows = zip(column([1.0, 2.0]), column([2, 3]), column([5, None]), strict=True)
    assert pg.PCM.from_pairs(rows).pairs() == [("1", "2", 5)]


@each_column
def test_a_column_of_whole_lengths_stays_exact(column):
    g = ig.Graph([(0, 1), (1, 0)], directed=True)
    assert pg.graph.minimum_mean_cycle(g, column([2**60, 1])).value == Fraction(2**60 + 1, 2)
    with pytest.raises(pg.InputError, match="edge 1 is None"):
        pg.graph.minimum_mean_cycle(g, column([1, None]))


@each_column
def test_a_dict_of_columns_is_not_taken_for_rows(column):
    with pytest.raises(pg.InputError, match="like the columns of a table"):
        pg.PCM.from_matches({"winner": column(["Ann"]), "loser": column(["Bob"])})
