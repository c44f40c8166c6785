"""Optional dependencies, imported when first needed."""

from importlib import import_module
from types import ModuleType

from pcmgraph.errors import MissingExtraError


def require(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import `module`, or say which extra provides it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {module.partition('.')[0]}. In a checkout of pcmgraph, "
            f'install it with: pip install ".[{extra}]"'
        ) from error
