"""Choose how the kernel runs."""

from contextlib import contextmanager
from functools import cache
from unittest.mock import patch

import pytest

from pcmgraph.lwae.kernel import engines

each_engine = pytest.mark.parametrize("engine", ["interpreted", "compiled"])


@contextmanager
def running(engine):
    if engine == "compiled":
        assert engines.fastest() is not engines.INTERPRETED
        yield
    else:
        with patch.object(engines, "fastest", cache(lambda: engines.INTERPRETED)):
            yield
