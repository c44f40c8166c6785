"""Algorithms on any digraph."""
