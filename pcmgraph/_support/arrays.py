"""The array types that the package passes around, and the rules for other libraries' tables."""

from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from pcmgraph.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=NDArray[Any])

# For a table of dask, of polars or Arrow, and a lazy one of polars: a method that it is known by,
# and the call that makes a pandas object of it.
_TO_PANDAS = {
    "compute": "compute()",
    "to_pandas": "to_pandas()",
    "collect": "collect().to_pandas()",
}


def frozen(array: _Array) -> _Array:
    """Make `array` read-only, and return it."""
    array.flags.writeable = False
    return array


def is_frame(value: Any) -> bool:
    """Whether this is a pandas DataFrame. pandas need not be installed.

    Every function that takes a DataFrame asks this, so it is also where a table of polars, Arrow or
    dask is refused. Such a table would otherwise pass for an array, and lose its columns' names.
    """
    for method, call in _TO_PANDAS.items():
        if hasattr(type(value), "columns") and hasattr(type(value), method):
            raise InputError(
                f"This {type(value).__name__} is not one of pandas. Convert it to pandas with "
                f"its .{call}, which keeps the names of the columns."
            ) from None
    return hasattr(value, "iloc") and hasattr(value, "columns")


def python_values(values: Iterable[Any]) -> list[Any]:
    """The values as a list, with each Arrow scalar as Python's own value, and a null as None."""
    return [value.as_py() if hasattr(value, "as_py") else value for value in values]
