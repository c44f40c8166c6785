"""Compile a kernel with numba, and keep its machine code on disk.

Importing this module needs numba, and compiles nothing.

numba's own cache does not suit a kernel. It watches only the entry function's file, so it misses a
change in a function that is called. It also runs whatever bytes it finds, and raises an error when
it cannot write. `_Cache` takes its place, with one file for each kernel and a checksum in the file.

That cache and a few options use private parts of numba, which a later version may lack. Each is
only tried. Without them, a kernel is compiled through numba's public interface, in every process.
"""

import hashlib
import inspect
import marshal
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.extending import register_jitable

from pcmgraph._support.garbage_collector import collector_paused
from pcmgraph._support.progress import tell_terminal

IS_DISABLED = bool(numba.config.DISABLE_JIT)

_PUBLIC_OPTIONS = {"error_model": "numpy"}  # no checks for division by zero
_PRIVATE_OPTIONS = {
    "_nrt": False,  # no reference counts, since a kernel allocates nothing
    "no_rewrites": True,  # no passes for array expressions, of which a kernel has none
    "no_cfunc_wrapper": True,  # no entry point for callers in C
}
_CHECKSUM_BYTES = hashlib.sha256().digest_size

Function = Callable[..., Any]


@collector_paused()  # the collector would take a sixth of the time
def build(entry: Function, arguments: tuple[Any, ...]) -> Function:
    """Compile `entry` for arguments of these types, or load it from the cache.

    The result runs without the interpreter's lock, and refuses arguments of other types.
    """
    functions, constants = _reachable_from(entry)
    for function in functions[1:]:
        _allow_in_kernels(function)
    signature, options = tuple(map(numba.typeof, arguments)), _options()

    # The cache's version is taken from the bytecode in memory, and not from the source files, which
    # may have changed since they were imported.
    # Format 2 of marshal is the last whose output does not depend on reference counts.
    code = [(marshal.dumps(function.__code__, 2), function.__defaults__) for function in functions]
    compiled: Function
    try:
        compiled = dispatcher = numba.njit(entry, nogil=True, **options)
        dispatcher._cache = _Cache(entry, version=repr((code, constants, options)))
        dispatcher.compile(signature)
        dispatcher.disable_compile()
    except Exception:  # if the fault is in the kernel, the second attempt raises it again
        _announce("With this version of numba, it happens once in each process.")
        compiled = numba.njit([signature], nogil=True, **_PUBLIC_OPTIONS)(entry)
    return compiled


def _reachable_from(entry: Function) -> tuple[list[Function], list[Any]]:
    """`entry` and all the functions that it calls, and the global constants that they read."""
    functions, constants = [entry], []
    for function in functions:  # the list grows meanwhile
        for value in _globals_named_in(function):
            if isinstance(value, int | float | tuple):
                constants.append(value)
            elif inspect.isfunction(value) and value not in functions:
                functions.append(value)
    return functions, constants


def _globals_named_in(function: Function) -> Iterator[Any]:
    """The globals that a function reads, both as ``name`` and as ``module.name``."""
    names = function.__code__.co_names
    for value in (function.__globals__[name] for name in names if name in function.__globals__):
        yield value
        if inspect.ismodule(value):
            yield from (vars(value)[name] for name in names if name in vars(value))


def _options() -> dict[str, Any]:
    """The public options, and those of the private ones that this version of numba knows."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return _PUBLIC_OPTIONS
    known = {name: on for name, on in _PRIVATE_OPTIONS.items() if hasattr(CPUTargetOptions, name)}
    return _PUBLIC_OPTIONS | known


@cache  # two kernels may share a function
def _allow_in_kernels(function: Function) -> None:
    """Let compiled code call, and inline, a plain function. Calls from Python do not change."""
    register_jitable(forceinline=True, **_options())(function)


@cache  # once is enough, however many kernels are compiled
def _announce(how_often: str) -> None:
    tell_terminal(f"pcmgraph: compiling with numba, which takes a few seconds. {how_often}")


class _Cache:
    """The cache of one compiled function. numba calls `load_overload` and `save_overload`.

    A file that is missing, damaged or made from other code counts as absent and is replaced.
    Nothing that happens to the file or to its folder can stop the work.
    """

    cache_path = None  # numba reads this for its statistics

    def __init__(self, entry: Function, version: str) -> None:
        from numba.core.caching import FunctionCache
        from numba.core.compiler import CompileResult
        from numba.core.serialize import dumps

        self._entry, self._version = entry, version
        self._numba_cache, self._rebuild, self._dumps = FunctionCache, CompileResult._rebuild, dumps

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The stored function, or None to make numba compile it."""
        with suppress(Exception):
            content = self._path(signature).read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if checksum == self._checksum(signature, context, payload):
                context.refresh()
                return self._rebuild(context, *pickle.loads(payload))
        _announce("It happens once, since the result is kept on disk.")
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Store the compiled function if possible. Other processes never see half a file."""
        with suppress(Exception):
            path, payload = self._path(signature), self._dumps(compiled._reduce())
            checksum = self._checksum(signature, compiled.target_context, payload)
            draft = path.with_suffix(f".{os.getpid()}.tmp")
            try:
                draft.write_bytes(checksum + payload)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, signature: Any) -> Path:
        """The file, in the folder that numba would choose. Raises if no folder can be written."""
        types = hashlib.sha256(str(signature).encode()).hexdigest()[:8]
        name = f"{self._entry.__module__}.{self._entry.__name__}-{types}"
        folder = self._numba_cache(self._entry).cache_path
        return Path(folder, f"{name}.{sys.implementation.cache_tag}.kernel")

    def _checksum(self, signature: Any, context: Any, payload: bytes) -> bytes:
        """A hash of the machine code, and of the source, numba and processor that it is for."""
        made_for = self._version, signature, numba.__version__, context.codegen().magic_tuple()
        return hashlib.sha256(repr(made_for).encode() + payload).digest()
