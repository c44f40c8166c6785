"""How often each method's weights pick the winner of a match that they have not seen."""

import csv
import sys
from pathlib import Path

import numpy as np

import pcmgraph as pg
from tests.benchmarks.timing import header, row

METHODS = "lwae", "log-chebyshev", "geometric-mean"
HELD_OUT = 0.2


def head_to_head(path):
    """The two items, their wins and their ties, from rows a,b,wins_a,wins_b,ties."""
    with Path(path).open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    _, items = np.unique([[one["a"], one["b"]] for one in rows], return_inverse=True)
    counts = np.array([[int(one[key]) for key in ("wins_a", "wins_b", "ties")] for one in rows])
    return items.reshape(-1, 2), counts[:, :2], counts[:, 2]


def accuracy(scores, pairs, wins):
    """The share of the wins that go to the higher score. Equal scores get half, and NaN none."""
    lead = scores[pairs] - scores[pairs[:, ::-1]]
    credit = (1 + np.sign(lead.round(9))) / 2
    return np.nansum(wins * credit) / wins[~np.isnan(lead)].sum()


def one_split(pairs, wins, ties, rng):
    """Each method's accuracy on the held-out wins within the largest component of the rest."""
    unseen = rng.binomial(wins, HELD_OUT)
    seen = wins - unseen
    pcm = pg.PCM.from_counts(np.c_[pairs, seen, ties].tolist()).components()[0]
    items = list(map(int, pcm.labels))
    fits = [np.log(pg.priorities(pcm, method)) for method in METHODS]
    fits.append(pg.dominance(pcm).scores)
    scores = np.full((len(fits), pairs.max() + 1), np.nan)
    scores[:, items] = fits
    return [accuracy(each, pairs, unseen) for each in scores]


def holdout(*paths, splits=5):
    if not paths:
        print("Give files of rows a,b,wins_a,wins_b,ties.")
        return
    header("network", "wins", *(f"`{method}`" for method in METHODS), "`dominance`")
    for path in paths:
        pairs, wins, ties = head_to_head(path)
        rng = np.random.default_rng(11)
        shares = 100 * np.array([one_split(pairs, wins, ties, rng) for _ in range(splits)])
        cells = (f"{each.mean():.1f} ± {each.std(ddof=1):.1f}" for each in shares.T)
        row(Path(path).stem, f"{wins.sum():,}", *cells)


if __name__ == "__main__":
    holdout(*sys.argv[1:])
