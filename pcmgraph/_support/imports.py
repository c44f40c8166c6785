"""Imports that wait until they are needed: optional dependencies, and a package's public names."""

import sys
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

from pcmgraph.errors import MissingExtraError


def require(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or raise an error that says how to install it.

    `extra` names the extra that installs it. `purpose`, such as "Drawing", starts the error.
    """
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0].replace("_", "-")
        raise MissingExtraError(
            f"{purpose} needs {package} ({error}). Install it with: pip install {package}, or in "
            f'a clone of pcmgraph: pip install ".[{extra}]"'
        ) from error


def on_first_use(
    package: str, homes: Mapping[str, Sequence[str]], modules: Sequence[str] = ()
) -> tuple[list[str], Callable[[str], Any], Callable[[], list[str]]]:
    """Make a package import each of its public names when that name is first used.

    `homes` maps each submodule to the public names that it defines. `modules` are the submodules
    that are public themselves. Returns the package's ``__all__``, ``__getattr__`` and ``__dir__``.
    """
    home = {name: module for module, names in homes.items() for name in names}
    namespace = vars(sys.modules[package])

    def get(name: str) -> Any:
        if name in modules:
            return import_module(f"{package}.{name}")
        if name not in home:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        namespace[name] = getattr(import_module(f"{package}.{home[name]}"), name)
        return namespace[name]

    public = [*home, *modules]
    return public, get, lambda: [*public, *(name for name in namespace if name.endswith("__"))]
