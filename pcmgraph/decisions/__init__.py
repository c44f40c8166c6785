"""Decisions that rest on several pairwise comparison matrices (PCMs), or on a questionnaire.

- Several people answer one question: `aggregation`, `panel` and `consensus`.
- Each matrix answers another question of one decision: `hierarchy` and `sensitivity`.
- Each item is compared only with the best and the worst: `best_worst`.

The modules `names` and `people` hold what these have in common: checking typed names, and knowing
whose matrix is whose.
"""
