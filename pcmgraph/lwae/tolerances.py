"""The solvers' tolerances. Each is a length in N(z), and so a relative error in a ratio."""

TIE = 1e-11
"""An arc or a cycle with no more slack than this is tight."""

ROUNDING = 1e-14
"""An arc or a cycle that is negative by no more than this is not negative."""
