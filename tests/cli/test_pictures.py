import struct

import pytest

STUDY = b"goal\n,p,q\np,1,2\nq,1/2,1\n\np\n,x,y\nx,1,3\ny,1/3,1\n\nq\n,x,y\nx,1,1/4\ny,4,1\n"
SURVEY = (
    b"person,question,a,b,ratio\nAnn,cost,x,y,2\nBob,cost,x,y,3\nAnn,size,x,y,4\nBob,size,x,y,5\n"
)
TITLES = [
    "Weights",
    "Levels",
    "Errors",
    "Sensitivity",
    "Contributions of the criteria",
    "cost",
    "size",
]


@pytest.mark.parametrize(
    ("argv", "file", "name", "title"),
    [
        (["plot", "--example", "paper_4x4", "-o"], b"", "levels", "Levels"),
        (["hierarchy", "-", "--plot"], STUDY, "sensitivity", "Sensitivity"),
        (["panel", "-", "--plot"], SURVEY, "size", "size"),
    ],
)
def test_one_picture_of_a_sheet_can_be_drawn(cli, tmp_path, argv, file, name, title):
    path = tmp_path / "a.svg"
    status, out, err = cli(*argv, path, "--picture", "other", stdin=file)
    assert (status, out, path.exists()) == (2, "", False)
    assert repr(name) in err
    assert cli(*argv, path, "--picture", name, stdin=file).status == 0
    assert [one for one in TITLES if f"<!-- {one} -->" in path.read_text("utf-8")] == [title]


@pytest.mark.parametrize("command", ["hierarchy", "panel"])
def test_a_picture_needs_a_file(cli, command):
    status, _, err = cli(command, "-", "--picture", "tree", stdin=STUDY)
    assert status == 2
    assert "Name a file with --plot" in err


def test_a_png_has_300_dots_to_the_inch(cli, tmp_path):
    cli("plot", "--example", "paper_4x4", "--picture", "weights", "-o", tmp_path / "a.png")
    _, _, resolution = (tmp_path / "a.png").read_bytes().partition(b"pHYs")
    (per_metre,) = struct.unpack(">I", resolution[:4])
    assert round(per_metre * 0.0254) == 300
