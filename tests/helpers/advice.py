"""Read the advice in an error or a note, so that a test can follow it."""

from pcmgraph._support.messages import Message, Option


def options_in(text):
    """The options that a message advises, in order."""
    parts = (getattr(part, "advised", part) for part in Message(text).parts)
    return [part for part in parts if isinstance(part, Option)]
