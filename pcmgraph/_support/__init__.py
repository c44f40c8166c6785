"""What every package uses: the base of results, display, messages, progress and time limits."""
