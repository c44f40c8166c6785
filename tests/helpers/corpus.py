"""The reader's cases by subject and name. `tests/io/test_corpus.py` explains and runs them."""

import tomllib
from pathlib import Path

CASES = {
    f"{path.stem}: {name}": case
    for path in sorted((Path(__file__).parents[1] / "io" / "corpus").glob("*.toml"))
    for name, case in tomllib.loads(path.read_text(encoding="utf-8")).items()
}
