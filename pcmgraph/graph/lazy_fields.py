"""Fields of a result that are worked out when they are first read."""

from collections.abc import Callable
from typing import Any, TypeVar

_Result = TypeVar("_Result")


def lazy_field(name: str) -> Callable[[type[_Result]], type[_Result]]:
    """Decorate a dataclass so that a field may be given as a function, to be called on first read.

    A `cached_property` would put the work off too, but `dataclasses.asdict` and
    `dataclasses.replace` would not see it. A pickle or a copy always holds the finished value, and
    an older pickle that lacks the field gives None.
    """

    def read(result: Any) -> Any:
        if callable(value := vars(result).get(name)):
            value = vars(result)[name] = value()
        return value

    def decorate(kind: Any) -> Any:
        setattr(
            kind, name, property(read, lambda result, value: vars(result).update({name: value}))
        )
        kind.__getstate__ = lambda result: {key: getattr(result, key) for key in list(vars(result))}
        return kind

    return decorate
