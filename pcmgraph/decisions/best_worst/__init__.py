"""Rezaei's Best-Worst Method: weights from comparisons with the best and the worst criterion.

`answers` checks what one person said, `result` finds the weights and reports them, and
`group` does so for several people.
"""

from pcmgraph.decisions.best_worst.group import BestWorstPanel
from pcmgraph.decisions.best_worst.result import BestWorst, best_worst

__all__ = ["BestWorst", "BestWorstPanel", "best_worst"]
