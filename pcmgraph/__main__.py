"""``python -m pcmgraph``."""

import sys

from pcmgraph.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
