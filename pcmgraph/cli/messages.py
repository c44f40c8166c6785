"""Notes and errors, which go to standard error."""

import re
import sys

from pcmgraph._display import printable

_KEYWORD = re.compile(r"\b(decimal|encoding|layout|matrix|reciprocal)=")


def tell(kind: str, message: str) -> None:
    """Print a message of the library, with its keyword arguments spelt as flags."""
    flagged = _KEYWORD.sub(r"--\1 ", message)
    print(f"{kind}: {printable(flagged)}", file=sys.stderr)
