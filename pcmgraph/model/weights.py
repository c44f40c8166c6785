"""Weight vectors: reading those that users bring, and scaling those that are returned.

Inside the library, weights travel as their logarithms. Along a chain of 1,000 items, each 9 times
the next, the weights themselves are past the range of a float, and the logarithms are not.
"""

import math
from fractions import Fraction
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from pcmgraph._support.arrays import Floats
from pcmgraph._support.display import Displayed
from pcmgraph.errors import InputError
from pcmgraph.model.labels import in_label_order
from pcmgraph.model.numbers import read_number

WeightsLike: TypeAlias = Any
"""Positive numbers at any scale: in item order, or by label in a dict or a Series, or a result
that has ``labels`` and ``weights``, such as a `Solution`."""

WEIGHT_TOLERANCE = 1e-9
"""By default, a ratio of two float weights is trusted to this relative error."""


def log_weights(labels: tuple[str, ...], weights: WeightsLike) -> Floats:
    """The logarithms of a user's weights, checked and in item order."""
    is_result = isinstance(weights, Displayed)  # such as a Solution or a Ranking
    log_v = getattr(weights, "log_v", getattr(weights, "_log_v", None))
    if is_result and log_v is not None:
        if weights.labels == labels:
            return np.array(log_v, dtype=np.float64)
        by_label = dict(zip(weights.labels, log_v, strict=True))
        return np.array(in_label_order(by_label, labels), dtype=np.float64)
    is_array = type(weights) is np.ndarray and weights.dtype == np.float64
    if is_array and weights.shape == (len(labels),) and 0 < weights.min() <= weights.max() < np.inf:
        return np.asarray(np.log(weights))
    values = zip(labels, in_item_order(labels, weights), strict=True)
    return np.array([_log_weight(label, value) for label, value in values])


def in_item_order(labels: tuple[str, ...], weights: WeightsLike) -> list[Any]:
    """A user's weights as a list in item order. The values are not checked."""
    is_result = isinstance(weights, Displayed) and hasattr(weights, "labels")
    if is_result and np.ndim(getattr(weights, "weights", 0)) == 1:
        weights = dict(zip(weights.labels, weights.weights, strict=True))
    return in_label_order(weights, labels)


def exact_weight(label: str, value: Any) -> Fraction:
    """One positive weight, read as any other cell is."""
    try:
        number = read_number(value)
    except InputError as fault:
        raise InputError(f"The weight of {label!r} {fault}.") from None
    if number is None or number.value <= 0:
        message = f"The weight of {label!r} is {value!s:.40}, but weights must be positive."
        if number is not None and number.value == 0:
            message += (
                " If it is too small for a float, pass the whole result of solve, which has its "
                "logarithm."
            )
        raise InputError(message)
    return number.value


def read_tolerance(tolerance: float) -> float:
    """Check a relative tolerance that a user gave."""
    if not (isinstance(tolerance, Real) and 0 <= float(tolerance) < 1):
        raise InputError(f"The tolerance is {tolerance!r:.40}. Give a number from 0 to below 1.")
    return float(tolerance)


def normalised(log_v: Floats) -> Floats:
    """The weights that have these logarithms, scaled to sum to 1 along the last axis.

    The largest logarithm is subtracted first, so that nothing overflows.
    """
    with np.errstate(under="ignore"):
        v = np.exp(log_v - log_v.max(axis=-1, keepdims=True))
        weights: Floats = v / v.sum(axis=-1, keepdims=True)
    return weights


def unlogged(log_v: Floats) -> Floats:
    """The weights that have these logarithms, with 0 or infinity past the range of a float."""
    with np.errstate(over="ignore", under="ignore"):
        return np.exp(log_v)


def _log_weight(label: str, value: Any) -> float:
    if isinstance(value, float) and 0 < value < math.inf:
        return math.log(value)
    top, bottom = exact_weight(label, value).as_integer_ratio()  # either may be past a float
    return math.log(top) - math.log(bottom)
