"""Whose matrix each PCM is, and which question it answers.

The functions for groups take a list of PCMs, or a dict of PCMs by name. The dict that `read_all`
returns also knows each matrix's sheet, title, person and question. Any other dict has only its
names, so there a name such as "Ann: cost" is split in two. `name_parts` is the one place that
does so.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from pcmgraph._support.display import counted
from pcmgraph._support.messages import Message, Option, Wording
from pcmgraph.decisions.names import has_names, quoted
from pcmgraph.errors import InputError, PCMError
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import read_labels
from pcmgraph.model.pcm import PCMLike, judgements
from pcmgraph.model.records import Record, records_of
from pcmgraph.model.tables.graph_edges import is_graph

People = Iterable[PCMLike] | Mapping[Any, PCMLike]
"""A PCM for each person: in a list, an array of shape (N, n, n), or a dict or Series by name."""

NOT_FROM_A_FILE = Record(number=-1)


def pcms_by_person(pcms: People) -> dict[Any, Any]:
    """Each person's PCM, not yet checked, under the person's name or else the position from 0."""
    is_one = isinstance(pcms, str) or hasattr(pcms, "columns") or getattr(pcms, "ndim", 1) == 2
    if is_one or is_graph(pcms) or not isinstance(pcms, Iterable):
        raise InputError(
            "Several PCMs were expected. Give a list of them, or a dict by name. "
            "pg.read_all(path) reads such a dict from a file or a DataFrame."
        )
    collection: Any = pcms
    pairs = list(collection.items() if has_names(pcms) else enumerate(pcms))
    people = dict(pairs)
    if not people:
        raise InputError("There are no PCMs. Give at least one.")
    if len(people) < len(pairs):  # only the index of a Series can repeat a name
        raise InputError("The index of the PCMs repeats a name. Give each person their own.")
    return people


def names_of(pcms: People, people: Mapping[Any, Any]) -> tuple[str, ...]:
    """The keys of `pcms_by_person` as text, except that a list's people are "1" to "N"."""
    return read_labels(people if has_names(pcms) else None, len(people))


def read_people(people: Mapping[Any, Any]) -> tuple[dict[Any, Judgements], dict[Any, str]]:
    """The judgements of the people whose PCMs are valid, and the fault of each other person."""
    valid, faults = {}, {}
    for name, pcm in people.items():
        if isinstance(pcm, PCMError):  # from read_all(errors="keep")
            faults[name] = pcm._message
            continue
        try:
            valid[name] = judgements(pcm)
        except InputError as fault:
            faults[name] = fault._message
    return valid, faults


def judgements_by_person(pcms: People) -> dict[Any, Judgements]:
    """Everyone's judgements. If a PCM is not valid, the error says whose it is."""
    valid, faults = read_people(pcms_by_person(pcms))
    for key, fault in faults.items():
        raise InputError(f"pcms[{key!r}]: " + fault)
    return valid


def head_count(everyone: int, left_out: int = 0) -> str:
    """Write "1 person", "3 people" or "2 of 3 people"."""
    part = f"{everyone - left_out:,} of " if left_out else ""
    return f"{part}{everyone:,} {'person' if everyone == 1 else 'people'}"


def person_name(name: str) -> str:
    """A name as it reads in a sentence or a legend: "Ann", but "person 3"."""
    return f"person {name}" if name.isdigit() else name


def nobody_left(left_out: Mapping[str, str]) -> InputError:
    """The error for a group from which everyone is left out, with the first three reasons."""
    message = Message("Everyone is left out, so there is no group.")
    for name, reason in list(left_out.items())[:3]:
        message += f" {name!r}: " + reason
    return InputError(message)


def name_parts(name: str, record: Record) -> tuple[str, ...]:
    """The two parts that a matrix's name is made of, or else the whole name as one part.

    The parts are a person and a question, or a sheet and a matrix's name on that sheet. If the
    file says neither, a name such as "Ann: cost" is split at its first colon.
    """
    if record.person:
        has_both = bool(record.question) and name != record.person
        return (record.person, record.question) if has_both else (name,)
    if record.sheet and name.startswith(f"{record.sheet}: "):
        return record.sheet, name.removeprefix(f"{record.sheet}: ")
    return tuple(name.split(": ", 1))


def origins(pcms: Any, names: Iterable[str]) -> dict[str, Record]:
    """What `read_all` recorded about each named matrix, or else `NOT_FROM_A_FILE`."""
    records = records_of(pcms)
    return {name: records.get(name, NOT_FROM_A_FILE) for name in names}


def questions(
    origins: Mapping[str, Record], items: Mapping[str, tuple[str, ...]]
) -> dict[str, dict[str, str]]:
    """Sort matrices by the question that they answer: ``{question: {person: matrix's name}}``.

    `items` has the labels of each matrix. If nothing tells questions apart, the result has the one
    question "", and each matrix is a person.
    """
    found: dict[str, dict[str, str]] = {}
    if any(origin.person for origin in origins.values()):  # a survey
        for name, origin in origins.items():
            found.setdefault(origin.question, {})[origin.person or name] = name
        return found

    parts = {name: name_parts(name, origin) for name, origin in origins.items()}
    side = _side_of_questions(parts, items)
    if side is None:
        return {"": {name: name for name in origins}}
    for name, two in parts.items():
        found.setdefault(two[side], {})[two[1 - side]] = name
    return found


def mixed_questions_note(
    origins: Mapping[str, Record], items: Mapping[str, tuple[str, ...]]
) -> list[str]:
    """A note if matrices that are pooled as answers to one question answer several."""
    # A file may name questions but no people, and `questions` would not find those.
    asked = list(dict.fromkeys(origin.question for origin in origins.values() if origin.question))
    asked = asked or [question for question in questions(origins, items) if question]
    if len(asked) < 2:
        return []
    several = f"{counted(len(asked), 'question')}, {quoted(asked)}"
    pooled = "but they were pooled as if they answered one."
    if any(origin.person for origin in origins.values()):
        note = f"The matrices answer {several}, {pooled} Read one at a time, as with "
        return [Message(note, Option("question", asked[0]), ".")]
    apart = Wording(
        "Give one question's matrices at a time",
        "For a result for each question, use pcmgraph panel",
    )
    return [Message(f"The matrices' names suggest {several}, {pooled} ", apart, ".")]


def _side_of_questions(
    parts: Mapping[str, tuple[str, ...]], items: Mapping[str, tuple[str, ...]]
) -> int | None:
    """Which part of names such as "Ann: cost" is the question: 0, 1, or None if neither is.

    The names stand for people and questions only if both parts recur, which rules out
    "Sheet1: Ann" and "Sheet1: Bob". Everyone who answers one question compares the same items, so
    the question is the part that predicts the items better. In a tie it is the second part.
    """
    if any(len(two) != 2 for two in parts.values()):
        return None
    if any(len({two[side] for two in parts.values()}) == len(parts) for side in (0, 1)):
        return None

    def surplus_item_sets(side: int) -> int:
        """0 if each question has one set of items, and 1 more for each further set."""
        item_sets = {(two[side], frozenset(items[name])) for name, two in parts.items()}
        return len(item_sets) - len({question for question, _ in item_sets})

    return min((1, 0), key=surplus_item_sets)
