"""Questions about one PCM, or about weights for it.

- `consistency.py`, `transitivity.py`: how much do the judgements contradict each other?
- `revision.py`: which judgement should change, and to what?
- `efficiency.py`, `efficient_set.py`: could other weights fit some pairs better, and none worse?
"""
