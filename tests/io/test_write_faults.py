import sys

import pytest

import pcmgraph as pg

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files and limits")

OUTPUTS = ["a.graphml", "a.dot", "a.png", "a.svg", "a.pdf"]


def written(cli, path):
    command = ["graph"] if path.suffix in (".graphml", ".dot") else ["plot", "--picture", "weights"]
    return cli(*command, "--example", "saaty_house_buying", "-o", path)


@pytest.mark.parametrize("name", ["a.graphml", "a.png"])
@pytest.mark.parametrize("mode", [0o444, 0o464])
@pytest.mark.parametrize("is_linked", [False, True])
def test_a_write_protected_file_is_kept(cli, tmp_path, name, mode, is_linked):
    path = file = tmp_path / name
    file.write_text("old")
    file.chmod(mode)
    if is_linked:
        path = tmp_path / f"link-{name}"
        path.symlink_to(file)
    status, _, err = written(cli, path)
    assert (status, file.read_text()) == (2, "old")
    assert "write-protected" in err


@pytest.mark.parametrize("name", ["loop.dot", "loop.pdf", "loop.dot/a.dot"])
def test_a_loop_of_links_is_a_plain_error(cli, tmp_path, name):
    link = tmp_path / name.split("/")[0]
    link.symlink_to(link)
    status, _, err = written(cli, tmp_path / name)
    assert (status, link.is_symlink()) == (2, True)
    assert "Cannot write" in err


def test_a_link_to_a_new_file_is_followed(tmp_path):
    (tmp_path / "link.graphml").symlink_to("new.graphml")
    pg.write(pg.examples.paper_4x4, tmp_path / "link.graphml")
    assert pg.read(tmp_path / "new.graphml") == pg.examples.paper_4x4


@pytest.mark.slow
@pytest.mark.parametrize("name", OUTPUTS)
def test_a_full_disk_is_a_plain_error_and_keeps_the_old_file(cli, tmp_path, name):
    import resource

    assert written(cli, tmp_path / name).status == 0
    old, limits = (tmp_path / name).read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(old) // 2, limits[1]))
    try:
        status, _, err = written(cli, tmp_path / name)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (status, (tmp_path / name).read_bytes()) == (2, old)
    assert "Cannot write" in err
    assert [path.name for path in tmp_path.iterdir()] == [name]
