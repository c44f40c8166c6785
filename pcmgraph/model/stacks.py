"""Judgements from a stack of matrices, as arrays and with no object for each matrix."""

from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from pcmgraph._arrays import Floats, Ints
from pcmgraph.errors import InputError, located
from pcmgraph.model.assembly import screen
from pcmgraph.model.matrices import as_floats, from_matrix


def as_stack(stack: Any) -> np.ndarray[Any, Any]:
    """An array of numbers of shape (N, n, n). One that already is such is not copied."""
    try:
        array = stack if isinstance(stack, np.ndarray) else np.array(stack, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        array = None
    if array is None or array.dtype.kind not in "iuf":
        raise InputError(
            "The stack is not an array of numbers. Give matrices of one size, with NaN for missing "
            "cells; pcm.to_numpy() gives such a matrix."
        )
    if array.ndim != 3 or not 0 < array.shape[1] == array.shape[2]:
        raise InputError(
            f"The stack has the shape {array.shape}. Give one of shape (N, n, n), with n at "
            "least 1. For a single matrix, use pcmgraph.solve."
        )
    return array


def read_stack(stack: np.ndarray[Any, Any], start: int) -> tuple[Ints, Ints, Floats, Floats]:
    """`first`, `second`, and each matrix's `forward` and `backward`, with NaN for missing pairs.

    A message gives the first matrix the index `start`.
    """
    count, n, _ = stack.shape
    first, second = np.triu_indices(n, 1)
    cells = as_floats(stack).reshape(count, n * n)
    upper, lower = cells.take(first * n + second, axis=1), cells.take(second * n + first, axis=1)
    forward, backward, _, plain = screen(upper, lower)
    diagonal = cells[:, :: n + 1]
    is_one = (diagonal == 1) | np.isnan(diagonal)
    if not (plain.all() and is_one.all()):
        for index in np.flatnonzero(~(plain.all(axis=1) & is_one.all(axis=1))).tolist():
            with at_index(start + index):
                data = from_matrix(stack[index])
            given = ~np.isnan(np.fmax(upper[index], lower[index]))
            forward[index, given], backward[index, given] = data.forward, data.backward
    return first, second, forward, backward


def at_index(index: int) -> AbstractContextManager[None]:
    """Name a matrix of the stack in any error."""
    return located(f"In the matrix at index {index}")
