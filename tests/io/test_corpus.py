"""Run the reader on its corpus: the small files of `corpus/`, each with its right reading.

Every rule that guesses has a case here that fails without it. A case is a TOML table, whose name
says what it protects. A pattern is a regular expression that is searched for.

The input:
    text: The file's text. `saved_as` gives its encoding, if that is not UTF-8.
    sheets: In place of `text`, the sheets of a workbook by name, each as comma-separated text.
    options: The keyword arguments of `read_all`.
    best_worst: If true, `best_worst_panel` reads the file instead.

What must come of it, which is one of these:
    reading: All the judgements of its one matrix, as in "tea : milk = 3; milk : soda = 1/2".
    readings: Such a reading for each key of `read_all`, in order. With ``errors="keep"``, the
        reading of an error is "refused: " and a pattern.
    refusal: A pattern for the error, or a list of patterns.
    vectors: For a file of the Best-Worst Method, each person's answers, as in "cost 1 3; size 3 1"
        for best to others and others to worst. That of a person left out starts with "refused: ".

And with it:
    notes: A pattern for each distinct note, in order. Without this key, there must be no note.
    labels: The first matrix's items in order. Without it, they are those of the reading.
    records: For some keys of `read_all`, fields of their `Record`, such as `cells` or `above`.
    never: A pattern that neither the error nor a note may hold.
    advice: For each option that the error advises with a value, the reading that it then gives.
"""

import csv
import io
import re
from fractions import Fraction

import pytest

import pcmgraph as pg
from pcmgraph.model.records import records_of
from tests.helpers.advice import options_in
from tests.helpers.corpus import CASES
from tests.helpers.workbooks import workbook

INPUTS = {"text", "sheets"}
OUTCOMES = {"reading", "readings", "refusal", "vectors"}
OTHER_KEYS = {"saved_as", "best_worst", "options", "notes", "labels", "records", "never", "advice"}


def typed(cell):
    """A cell as a spreadsheet stores it: a number, text or nothing."""
    return float(cell) if re.fullmatch(r"-?\d+(\.\d+)?", cell) else cell or None


def content_of(case):
    if "text" in case:
        return case["text"].encode(case.get("saved_as", "utf-8"))
    sheets = {
        name: [list(map(typed, row)) for row in csv.reader(io.StringIO(text))]
        for name, text in case["sheets"].items()
    }
    return workbook(**sheets)


def reader_for(case):
    return pg.best_worst_panel if case.get("best_worst") else pg.read_all


def check_notes(notes, case):
    assert len(notes) == len(case.get("notes", [])), notes
    for pattern, note in zip(case.get("notes", []), notes, strict=True):
        assert re.search(pattern, note), note


def check_reading(pcm, reading, labels=None):
    if reading.startswith("refused: "):
        assert isinstance(pcm, pg.InputError)
        assert re.search(reading.removeprefix("refused: "), str(pcm))
        return
    pairs = re.findall(r"\s*(.+?) : (.+?) = ([^;\s]+)(?:;|\s*$)", reading)
    assert len(pairs) == reading.count(" = ") == len(pcm.pairs()), pcm.pairs()
    if labels is None:
        assert set(pcm.labels) == {item for pair in pairs for item in pair[:2]}
    else:
        assert list(pcm.labels) == labels
    for first, second, ratio in pairs:
        assert pcm[first, second] == Fraction(ratio), pcm.pairs()


def check_readings(pcms, expected, labels=None):
    """`expected` is the reading of the only matrix, or a dict of readings by name."""
    if isinstance(expected, str):
        assert len(pcms) == 1, list(pcms)
        expected = dict.fromkeys(pcms, expected)
    assert list(pcms) == list(expected)
    for number, (name, reading) in enumerate(expected.items()):
        check_reading(pcms[name], reading, labels if number == 0 else None)


def check_refusal(case, content, options):
    """Return the error's text."""
    with pytest.raises((pg.InputError, pg.LimitError)) as refusal:
        reader_for(case)(io.BytesIO(content), **options)
    patterns = case["refusal"]
    for pattern in [patterns] if isinstance(patterns, str) else patterns:
        assert re.search(pattern, str(refusal.value)), refusal.value
    if "advice" in case:
        advice = [one for one in options_in(refusal.value._message) if one.value is not None]
        assert len(advice) == len(case["advice"]), advice
        for option, expected in zip(advice, case["advice"], strict=True):
            followed = options | {option.name: option.value}
            check_readings(pg.read_all(io.BytesIO(content), **followed), expected)
    return str(refusal.value)


def check_accepted(case, content, options):
    """Return the text of the notes."""
    pcms = pg.read_all(io.BytesIO(content), **options)
    check_readings(pcms, case.get("reading", case.get("readings")), case.get("labels"))
    valid = [pcm for pcm in pcms.values() if isinstance(pcm, pg.PCM)]
    notes = list(dict.fromkeys(note for pcm in valid for note in pcm.notes))
    check_notes(notes, case)
    for name, fields in case.get("records", {}).items():
        record = records_of(pcms)[name]
        record = record._replace(above=list(record.above))
        assert record == record._replace(**fields)
    return " ".join(notes)


def check_vectors(case, content, options):
    """Return the text of the notes."""
    group = reader_for(case)(io.BytesIO(content), **options)
    assert {*group.results, *group.left_out} == case["vectors"].keys()
    for name, expected in case["vectors"].items():
        if expected.startswith("refused: "):
            assert re.search(expected.removeprefix("refused: "), group.left_out[name])
        else:
            answers = group.results[name]._answers
            rows = zip(answers.labels, answers.from_best, answers.to_worst, strict=True)
            assert "; ".join(" ".join(map(str, row)) for row in rows) == expected
    check_notes(group.notes, case)
    return " ".join(group.notes)


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    case = CASES[name]
    assert case.keys() <= INPUTS | OUTCOMES | OTHER_KEYS
    assert len(case.keys() & INPUTS) == len(case.keys() & OUTCOMES) == 1
    check = check_vectors if "vectors" in case else check_accepted
    if "refusal" in case:
        check = check_refusal
    said = check(case, content_of(case), case.get("options", {}))
    if "never" in case:
        assert not re.search(case["never"], said), said
