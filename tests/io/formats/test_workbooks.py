"""What a workbook holds besides its values, and the process that opens it.

The files data/errors.* were saved by LibreOffice 7.4. Their sheet Ann has the rows below, and a
hidden sheet Old has the one judgement 9. XlsxWriter saved Ann as data/unsaved.xlsx.

         A                B       C
    A    1                3       =#REF!*2
    B    =1/C2            1       ="x"+1
    C    =IF(1=1,"",2)    =1/4    1

xlwt saved data/unsaved.xls: the rows 1, 3, 5 and =1/B1, 1, =C1/B1 over a last 1.
"""

import io
import json
import struct
import sys

import pytest

import pcmgraph as pg
from tests.helpers import DATA
from tests.helpers.workbooks import workbook

ANN = pg.PCM.from_pairs([("A", "B", 3), ("B", "C", 4)])
PLAIN = workbook(S=[[1, 3], [None, 1]])


def read(content, **options):
    return pg.read(io.BytesIO(content), **options)


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_errors_and_hidden_sheets_are_noted(kind):
    pcm = pg.read(DATA / f"errors.{kind}")
    assert pcm == ANN
    hidden, errors = pcm.notes
    assert "hidden sheets 'Old'" in hidden
    assert "2 cells of sheet 'Ann' with an error as blank, from #REF! at row 2, column 4" in errors


def test_a_hidden_sheet_is_read_only_by_name(cli):
    assert pg.read(DATA / "errors.xlsx", matrix="Old")["1", "2"] == 9
    _, out, err = cli("solve", DATA / "errors.xlsx", "--aggregate", "--json")
    assert json.loads(out)["labels"] == ["A", "B", "C"]
    assert "--sheet Old" in err


def test_a_placeholder_is_no_saved_value():
    pcm = pg.read(DATA / "unsaved.xlsx")
    assert pcm.pairs() == ANN.pairs()
    assert "4 cells of sheet 'Ann' with a formula but no saved value" in pcm.notes[0]


@pytest.mark.parametrize(
    ("name", "pairs"), [("errors", ANN.pairs()), ("unsaved", [("1", "2", 3), ("1", "3", 5)])]
)
def test_an_xls_file_with_valueless_cells_gets_a_note(name, pairs):
    pcm = pg.read(DATA / f"{name}.xls")
    assert pcm.pairs() == pairs
    assert "cannot be told from blank ones in this workbook. Save it as xlsx" in pcm.notes[-1]


def test_an_xls_file_whose_formulas_have_values_gets_none():
    content, empty = (DATA / "unsaved.xls").read_bytes(), bytes.fromhex("030000000000ffff")
    for value in 1 / 3, 5 / 3:
        content = content.replace(empty, struct.pack("<d", value), 1)
    pcm = read(content)
    assert (len(pcm.pairs()), pcm.notes) == (3, ())


@pytest.mark.parametrize("cell", ["#REF!", "#VALUE!", "#NAME?", "#NUM!", "#N/A", "=B1*2", "=1:3"])
def test_a_lost_judgement_is_named(cell):
    pcm = read(workbook(S=[[1, 3, cell], [None, 1, "=1/2"], [None, None, 1]]))
    assert pcm.pairs() == [("1", "2", 3), ("2", "3", 0.5)]
    assert f"from {cell} at row 1, column 3" in pcm.notes[0]


def test_an_error_says_what_was_left_out():
    with pytest.raises(pg.InputError, match=r"no saved value.*=X1 at row 1, column 1"):
        read(workbook(S=[["=X1", "=X2"], ["=X3", "=X4"]]))


def test_goepels_template_is_refused():
    with pytest.raises(pg.InputError, match="Goepel's AHP template"):
        read(workbook(Summary=[[1, 3], [None, 1]], In1=[], multInp=[]))


def test_the_users_python_settings_do_not_reach_the_process(tmp_path, monkeypatch):
    (tmp_path / "resource.py").write_text("raise SystemExit('mine')")
    (tmp_path / "sitecustomize.py").write_text("import atexit; atexit.register(print, 'bye')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(sys, "path", [tmp_path, str(tmp_path), *sys.path])
    assert read(PLAIN)["1", "2"] == 3


@pytest.mark.parametrize("executable", ["", None, "/opt/host/application"])
def test_python_is_found_inside_another_application(executable, monkeypatch):
    monkeypatch.setattr(sys, "executable", executable)
    assert read(PLAIN)["1", "2"] == 3


def test_a_process_that_fails_is_not_blamed_on_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr("pcmgraph.io.formats.workbook._PROGRAM", "raise SystemExit('no room')")
    with pytest.raises(pg.PCMError, match=r"process .* failed: exit status 1, no room"):
        read(PLAIN)
    monkeypatch.setattr(sys, "executable", "")
    monkeypatch.setattr(sys, "base_exec_prefix", str(tmp_path))
    with pytest.raises(pg.PCMError, match=f"process .* failed: .*{tmp_path.name}"):
        read(PLAIN)
