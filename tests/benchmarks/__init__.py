"""Benchmarks. `tox -e benchmarks` runs them all, and docs/benchmarks.md holds their figures."""
