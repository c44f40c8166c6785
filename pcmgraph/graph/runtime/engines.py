"""The two ways to run a kernel, and the choice between them."""

import inspect
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from itertools import starmap
from threading import Lock
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcmgraph._support.progress import advise

NONE = 2**32 - 1
"""The index that stands for "none". A compiled `int` field is unsigned, which indexes faster."""

_FIELD_TYPES = {int: np.uint32, float: np.float64, bool: np.bool_}
_SECONDS_BEFORE_HINT = 2.0

_Record = TypeVar("_Record")


@dataclass(frozen=True)
class Engine:
    """One way to run a kernel, with the means to make and read the memory that this way needs.

    Attributes:
        run: The kernel's entry function.
        is_compiled: If so, rows and arrays are numpy arrays. If not, they are lists, which the
            interpreter reads much faster.
    """

    run: Callable[..., Any]
    is_compiled: bool

    @property
    def work_budget(self) -> int:
        """A number of arcs that this engine can read within a second."""
        return 10**8 if self.is_compiled else 10**6

    def row(self, record: type, count: int) -> Any:
        """A row of `count` records of a dataclass, with every field 0."""
        if self.is_compiled:
            return np.zeros(count, _dtype(record))
        return [record() for _ in range(count)]

    def filled(self, record: type, **columns: ArrayLike) -> Any:
        """A row of records in which the named fields have these values, and the others are 0."""
        arrays = {name: np.asarray(column) for name, column in columns.items()}
        if not self.is_compiled:
            rows = zip(*(array.tolist() for array in arrays.values()), strict=True)
            return [record(**dict(zip(arrays, row, strict=True))) for row in rows]
        row = self.row(record, max(map(len, arrays.values())))
        for name, array in arrays.items():
            row[name] = array
        return row

    def adopt(self, array: NDArray[Any]) -> Any:
        """An array in the form that the kernel takes. The result may share memory with `array`."""
        if not self.is_compiled:
            return array.tolist()
        return array if array.flags.carray else array.copy()  # contiguous and writeable

    def column(self, row: Any, name: str) -> NDArray[Any]:
        """A copy of one field of all the records in a row."""
        return np.array(row[name] if self.is_compiled else [getattr(one, name) for one in row])

    def value(self, row: Any, name: str) -> Any:
        """One field of the first record in a row, as a Python number."""
        return row[name].item(0) if self.is_compiled else getattr(row[0], name)

    def records(self, record: type[_Record], row: Any) -> list[_Record]:
        """The records of a row, as instances of their dataclass."""
        return list(starmap(record, row.tolist()) if self.is_compiled else row)


class Kernel:
    """A kernel, which is compiled or loaded from the cache once it has enough work to do.

    Args:
        entry: Its entry function. The functions that this one calls are found from its code.
        sample: Makes arguments for `entry` with a given engine. Only their types are used.
        worth_compiling: The size of work from which numba is used. Loading numba takes a second,
            and interpreting this much work should take about as long.
    """

    def __init__(
        self,
        entry: Callable[..., Any],
        sample: Callable[[Engine], tuple[Any, ...]],
        worth_compiling: int,
    ) -> None:
        self.interpreted = Engine(entry, is_compiled=False)
        self._sample, self._worth_compiling = sample, worth_compiling
        self._total_size = 0
        self._fastest: Engine | None = None

    def engine_for(self, size: int) -> Engine:
        """The engine to use for a piece of work of this size.

        The sizes of all the calls in a process are added up. So one small problem never waits for
        numba, and a loop over thousands of small problems is not interpreted for long.
        """
        self._total_size += size
        if self._fastest is None and self._total_size < self._worth_compiling:
            return self.interpreted
        return self.fastest()

    def fastest(self) -> Engine:
        """The compiled engine, ready to run; or an interpreted one if numba cannot be used."""
        if self._fastest is None and not _Loading.was_forked_midway:
            # The threads of a pool all arrive at once, and one is enough.
            with _Loading.lock, _keeping_ctrl_c():
                if self._fastest is None:
                    self._fastest = self._load()
        return self.interpreted if self._fastest is None else self._fastest

    def _load(self) -> Engine:
        entry = self.interpreted.run
        arguments = self._sample(Engine(entry, is_compiled=True))
        try:
            from pcmgraph.graph.runtime import compiler  # this is what imports numba

            if not compiler.IS_DISABLED:
                return Engine(compiler.build(entry, arguments), is_compiled=True)
        except Exception as error:
            if isinstance(error, ModuleNotFoundError) and error.name == "numba":
                return Engine(_WithoutNumba(entry), is_compiled=False)
            message = f"numba failed, so large inputs will be slow. Reinstall it. {error!r:.200}"
            warnings.warn(message, RuntimeWarning, stacklevel=1)
        return self.interpreted


@contextmanager
def _keeping_ctrl_c() -> Iterator[None]:
    """At the end of the block, raise any KeyboardInterrupt that Python had to drop inside it.

    numba spends much of its time in finalizers and in calls back from LLVM. No exception can leave
    those, so Python hands it to `sys.unraisablehook` and goes on.
    """
    usual, dropped = sys.unraisablehook, list[Any]()
    sys.unraisablehook = lambda event: (
        dropped.append(event) if event.exc_type is KeyboardInterrupt else usual(event)
    )
    try:
        yield
    finally:
        sys.unraisablehook = usual
    if dropped:
        raise KeyboardInterrupt


class _WithoutNumba:
    """An entry function that is interpreted only because numba is not installed.

    When all such functions together have run for a few seconds, the user is told so, once.
    """

    seconds = 0.0
    was_told = False

    def __init__(self, entry: Callable[..., Any]) -> None:
        self._entry = entry

    def __call__(self, *arguments: Any) -> Any:
        start = time.perf_counter()
        result = self._entry(*arguments)
        _WithoutNumba.seconds += time.perf_counter() - start
        if _WithoutNumba.seconds >= _SECONDS_BEFORE_HINT and not _WithoutNumba.was_told:
            _WithoutNumba.was_told = True
            advise(
                "pcmgraph: this work would be many times faster with numba, which is the extra "
                '"fast". Install it with: pip install numba, or in a clone of pcmgraph: '
                'pip install ".[fast]"'
            )
        return result


class _Loading:
    """The lock that lets one kernel load at a time.

    A process that is forked while a kernel loads inherits the locks of numba and of its imports,
    but not the thread that would release them. It would hang if it used numba, so it loads no more
    kernels and interprets them instead.
    """

    lock = Lock()
    was_forked_midway = False

    @classmethod
    def after_fork(cls) -> None:
        if cls.lock.locked():
            cls.was_forked_midway = True


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_Loading.after_fork)


@cache
def _dtype(record: type) -> np.dtype[np.void]:
    """The structured type that has the fields of a dataclass."""
    fields = inspect.get_annotations(record).items()
    return np.dtype([(name, _FIELD_TYPES.get(kind, kind)) for name, kind in fields], align=True)
