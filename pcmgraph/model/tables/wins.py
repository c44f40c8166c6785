"""The squares of wins and of win rates, which `ratios` reads."""

from pcmgraph.model.tables.ratios import rates_in, wins_in

__all__ = ["rates_in", "wins_in"]
