"""The sentences that send a user to another tool, where a PCM's numbers can mislead."""

from pcmgraph._support.messages import Message, Wording
from pcmgraph.model.judgements import Judgements

_FAR_OFF_THE_SCALE = 20  # judgements on Saaty's scale end at 9


def on_wins(data: Judgements) -> list[str]:
    """A note if the ratios were worked out from counts of wins."""
    if data.counts is None:
        return []
    return [
        Message(
            "These ratios come from wins, and a pair that met once counts as much as any other. "
            "To rank by the evidence, and to find cycles of wins, use ",
            Wording("pcmgraph.dominance", "pcmgraph dominance"),
            ".",
        )
    ]


def on_absolute_errors(data: Judgements) -> list[str]:
    """A note if the ratios come from wins, or are so large that absolute errors suit them badly."""
    largest = max(data.forward.max(initial=1), data.backward.max(initial=1))
    if data.is_from_wins or largest <= _FAR_OFF_THE_SCALE:
        return on_wins(data)
    return [
        Message(
            f"The entries reach {largest:.6g}, far outside 1/9 to 9. These errors are absolute, so "
            "the largest entries decide. For measured ratios, such as exchange rates, use ",
            Wording("pcmgraph.graph.reconcile", "pcmgraph reconcile"),
            ".",
        )
    ]
