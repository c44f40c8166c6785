"""The base classes that give every result the same interface.

A result is a frozen dataclass that derives from `Result`, or from `TabularResult` if it has a row
for each item, person, judgement or matrix. It describes itself in up to three private methods:

- ``_blocks``: lines and tables, for the repr, the notebook view and the command's text.
- ``_contents``: what `to_dict` and ``--json`` hold. By default, that is the public fields.
- ``_table``: the rows of `to_pandas` and ``--csv``.
"""

import dataclasses
import math
from collections.abc import Collection, Iterable, Mapping
from numbers import Integral, Number
from typing import TYPE_CHECKING, Any

import numpy as np

from pcmgraph._support.display import Displayed, Table
from pcmgraph._support.imports import require

if TYPE_CHECKING:
    import pandas


class Result(Displayed):
    """What a public function returns: it can be printed, shown in a notebook, and saved as JSON."""

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON types. NaN and infinity become None, and fractions become floats."""
        return {key: json_value(value) for key, value in self._contents().items()}

    def _contents(self) -> Mapping[str, Any]:
        """The keys of `to_dict`, with values that `json_value` has yet to convert."""
        return _public_fields(self)

    def _attributes(self, *names: str) -> dict[str, Any]:
        """Some fields and properties by name, for a subclass that chooses its own `_contents`."""
        return {name: getattr(self, name) for name in names}


class TabularResult(Result):
    """A result that has a row for each item, person, judgement or matrix."""

    def to_pandas(self) -> "pandas.DataFrame":
        """The result's table as a DataFrame, indexed by its first column."""
        return self._as_frame(self._table())

    def _as_frame(self, table: Table) -> "pandas.DataFrame":
        pandas = self._pandas()
        (key, *columns), rows = table.header, table.rows
        index = pandas.Index([row[0] for row in rows], name=key, tupleize_cols=False)
        cells = [[math.nan if cell == "" else cell for cell in row[1:]] for row in rows]
        return pandas.DataFrame(cells, index=index, columns=columns)

    def _table(self) -> Table:
        """The table, with "" in each cell that has no value."""
        raise NotImplementedError

    def _pandas(self) -> Any:
        """The pandas module, for a subclass that builds its own frame from large arrays."""
        return require("pandas", extra="pandas", purpose=f"{type(self).__name__}.to_pandas")


def json_value(value: Any) -> Any:
    """`value` as dicts, lists, text, finite numbers, truth values and None.

    A named tuple or a dataclass becomes a dict. An object with no such form becomes its text.
    """
    if isinstance(value, np.ndarray | np.generic):
        is_plain = value.dtype.kind in "biu" or (value.dtype == float and np.isfinite(value).all())
        if is_plain:
            return value.tolist()
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Number):
        return _finite_float(value)
    return _json_container(value)


def _json_container(value: Any) -> Any:
    if isinstance(value, Result):
        return value.to_dict()
    if dataclasses.is_dataclass(value):
        value = _public_fields(value)
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        keys = list(map(str, value))
        if len(set(keys)) < len(keys):  # a networkx graph can have both the nodes 1 and "1"
            keys = list(map(repr, value))
        return dict(zip(keys, map(json_value, value.values()), strict=True))
    if isinstance(value, Collection):
        return [json_value(entry) for entry in value]
    return str(value)


def _finite_float(number: Any) -> float | None:
    try:
        return float(number) if math.isfinite(number) else None
    except OverflowError:  # a fraction beyond the range of a float
        return None


def _public_fields(record: Any) -> dict[str, Any]:
    names = (field.name for field in dataclasses.fields(record))
    return {name: getattr(record, name) for name in names if not name.startswith("_")}


def number_cells(values: Iterable[float | None]) -> list[str | float]:
    """Cells for a table, empty where the value is None or NaN."""
    return ["" if value is None or math.isnan(value) else value for value in values]


def error_cells(*errors: float | None) -> list[str | float]:
    """Cells for figures such as z and CR, rounded so that a perfect fit shows 0 and not 2e-16."""
    return number_cells(None if error is None else round(error, 12) for error in errors)


def or_none(value: float) -> float | None:
    """`value` if it is finite, and otherwise None."""
    return value if math.isfinite(value) else None


def distinct_headers(headers: Iterable[str], labels: Collection[str]) -> list[str]:
    """Column headers that differ from a user's labels, which head other columns of the same table.

    If an item is named "z", the header "z" becomes "(z)".
    """
    distinct = []
    for header in headers:
        while header in labels:  # each turn makes it longer, so this ends
            header = f"({header})"
        distinct.append(header)
    return distinct
