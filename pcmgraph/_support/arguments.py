"""Checks on the simple arguments of public functions. Each error names the argument."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

from pcmgraph._support.messages import Message, Option, Wording
from pcmgraph.errors import InputError


def whole_number(name: str, value: Any, least: int = 0) -> int:
    """`value` as an int, if it is a whole number that is not below `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r:.40}. Give a whole number, {least} or more.")
    return int(value)


def real_number(name: str, value: Any, least: float = 0) -> float:
    """`value` as a float, if it is a finite number that is not below `least`."""
    if isinstance(value, bool) or not (
        isinstance(value, Real) and least <= float(value) < math.inf
    ):
        raise InputError(f"{name} is {value!r:.40}. Give a finite number, {least:g} or more.")
    return float(value)


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    """Refuse a value that is not among the choices."""
    if not (isinstance(value, str) and value in choices):
        given = Wording(f"{name}={value!r:.40}", f"{Option(name).shell} {value!s:.40}")
        raise InputError(Message(given, f" is not known. Choose from {', '.join(choices)}."))
