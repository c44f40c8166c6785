"""Errors and notes whose advice reads right both in Python and on the command line.

A Python user is told to choose ``layout="wins"``, and a shell user ``--layout wins``. A `Message`
keeps such advice as data beside its plain text. So the command line never has to search a message
for things to reword, and cannot change a label that the message quotes.

Join a message to other text with ``+``, `Message` or `joined`. An f-string or `str.join` gives a
plain string, which keeps only the wording for Python.

Example:
    >>> from pcmgraph._support.messages import Message, Option, for_shell
    >>> note = Message("If the numbers count wins, choose ", Option("layout", "wins"), ".")
    >>> print(note)
    If the numbers count wins, choose layout="wins".
    >>> print(for_shell("Row 2: " + note))
    Row 2: If the numbers count wins, choose --layout wins.
"""

import json
import shlex
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple


class Option(NamedTuple):
    """Advice to set a keyword argument, which the command line has as a flag of the same name."""

    name: str
    value: Any = None
    """Text, a number, a mapping such as that of ``columns=``, or a list for a flag that is
    repeated. None names the option alone."""

    @property
    def python(self) -> str:
        """Such as ``layout="wins"``."""
        return f"{self.name}={'' if self.value is None else _literal(self.value)}"

    @property
    def shell(self) -> str:
        """Such as ``--layout wins``."""
        flag = f"--{self.name.replace('_', '-')}"
        if self.value is None:
            return flag
        if isinstance(self.value, list):
            return " ".join(Option(self.name, one).shell for one in self.value)
        text = str(self.value)
        if isinstance(self.value, Mapping):
            text = ",".join(f"{key}={'' if v is None else v}" for key, v in self.value.items())
        # After a space, a value such as -x would be taken for another flag.
        return f"{flag}{'=' if text.startswith('-') else ' '}{shlex.quote(text)}"

    def is_among(self, given: Mapping[str, Any]) -> bool:
        """Whether the user gave it: this value, these roles, or any value if it has none."""
        value = given.get(self.name)
        if isinstance(self.value, Mapping):
            return self.value.keys() <= set(value or ())
        return value not in (None, "auto") and self.value in (None, value)


class Wording(NamedTuple):
    """Any other advice that differs between the two, such as a function and its command."""

    python: str
    shell: str
    advised: Option | None = None
    """The option that a `hint` ends with."""


LINE_BREAK = Wording("\n", "\n")
"""A line end that the command line prints as one. A line end in a label is spelt out instead."""

Part = str | Option | Wording


class Message(str):
    """Text with advice in it. As a string, it is the wording for Python."""

    parts: tuple[Part, ...]

    def __new__(cls, *parts: Part) -> "Message":
        flat: list[Part] = []
        for part in parts:
            flat += part.parts if isinstance(part, Message) else [part]
        self = super().__new__(cls, "".join(p if isinstance(p, str) else p.python for p in flat))
        self.parts = tuple(flat)
        return self

    def __add__(self, other: str) -> "Message":
        return Message(self, other)

    def __radd__(self, other: str) -> "Message":
        return Message(other, self)

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickle as a plain string, so that stored results do not depend on this module.
        return str, (str(self),)


def joined(separator: str, parts: Iterable[Part]) -> Message:
    """Like `str.join`, but the result keeps the advice of its parts."""
    separated = [piece for part in parts for piece in (separator, part)]
    return Message(*separated[1:])


def hint(words: str, option: Option) -> Wording:
    """A sentence that ends by advising an option, for code that does not know what the user gave.

    `without_spent_hints` drops the whole sentence if the user has given that option.
    """
    return Wording(f"{words}{option.python}.", f"{words}{option.shell}.", option)


def without_spent_hints(text: str, given: Mapping[str, Any]) -> Message:
    """The text without each `hint` whose option is among the `given` keyword arguments."""
    advised = ((part, getattr(part, "advised", None)) for part in Message(text).parts)
    return Message(*(part for part, option in advised if not (option and option.is_among(given))))


def for_shell(text: str) -> str:
    """The wording of a message for the command line. A plain string has only one wording."""
    return "\n".join(shell_lines(text)) if isinstance(text, Message) else text


def shell_lines(text: str) -> list[str]:
    """The wording for the command line, split at each `LINE_BREAK`."""
    lines = [""]
    for part in Message(text).parts:
        if part == LINE_BREAK:
            lines.append("")
        else:
            lines[-1] += part if isinstance(part, str) else part.shell
    return lines


def _literal(value: Any) -> str:
    """A value as Python code, with text in double quotes."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)
