"""Hierarchies and panels. `data/hierarchies.json` names the source of each case."""

import json
from collections import defaultdict

import numpy as np

import pcmgraph as pg
from tests.helpers import DATA

CASES = json.loads((DATA / "hierarchies.json").read_text("utf-8"))


def nodes_of(case):
    return {name: pg.PCM(node["matrix"], node["labels"]) for name, node in case["nodes"].items()}


def even(*labels):
    return pg.PCM(np.ones((len(labels), len(labels))), labels)


LEADER, CAR = nodes_of(CASES[0]), nodes_of(CASES[1])


def tree_of_criteria(count, width, is_chain, rng):
    """Given weights for `count` criteria, `width` to a node: level by level, or as a chain."""
    tree = defaultdict(dict)
    for k in range(count):
        parent = k // width * (width if is_chain else 1)
        tree[f"c{parent}"][f"c{k + 1}"] = float(rng.uniform(1, 9))
    return dict(tree)


def text_of(pcms):
    """A file of titled matrices."""
    return "\n".join(f"{name}\n{one.to_pandas().to_csv()}" for name, one in pcms.items()).encode()
