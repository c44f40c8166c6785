"""Checks on the plain arguments of public functions."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

from pcmgraph.errors import InputError


def whole_number(name: str, value: Any, least: int = 0) -> int:
    """An integer that is not below `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r:.40}. Give a whole number, {least} or more.")
    return int(value)


def real_number(name: str, value: Any, least: float = 0) -> float:
    """A finite number that is not below `least`."""
    if isinstance(value, bool) or not (
        isinstance(value, Real) and least <= float(value) < math.inf
    ):
        raise InputError(f"{name} is {value!r:.40}. Give a finite number, {least:g} or more.")
    return float(value)


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    """Refuse a value that is not among the choices."""
    if not (isinstance(value, str) and value in choices):
        raise InputError(f"{name}={value!r:.40} is not known. Choose from {', '.join(choices)}.")
