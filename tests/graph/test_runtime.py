"""Running a kernel, whatever has happened to numba or to its cache."""

import compileall
import errno
import importlib
import io
import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from pcmgraph.graph.runtime import compiler, engines
from tests.helpers.engines import each_engine, running

HELPER = """
FACTOR = 2

def scaled(x):
    return FACTOR * x
"""
ENTRY = """
from dataclasses import dataclass
import numpy as np
import tiny_helper
from pcmgraph.graph.runtime import Kernel

@dataclass(slots=True)
class Sum:
    count: int = 0
    total: float = 0.0

def add(sums, values):
    for value in values:
        sums[0].count += 1
        sums[0].total += tiny_helper.scaled(value)

def arguments(engine, values=()):
    return engine.row(Sum, 1), engine.adopt(np.array(values, dtype=float))

KERNEL = Kernel(add, arguments, worth_compiling=3)

def total(values=(1, 2, 3)):
    engine = KERNEL.engine_for(len(values))
    sums, values = arguments(engine, values)
    engine.run(sums, values)
    return engine.column(sums, "total").item(), engine.is_compiled
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Import a tiny kernel afresh, as a new process would."""
    (tmp_path / "tiny.py").write_text(ENTRY)
    (tmp_path / "tiny_helper.py").write_text(HELPER)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))

    def fresh():
        for name in "tiny", "tiny_helper":
            sys.modules.pop(name, None)
        importlib.invalidate_caches()
        return importlib.import_module("tiny")

    return fresh


def was_cached(module):
    return bool(module.KERNEL.fastest().run.stats.cache_hits)


def in_new_process(code, folder):
    env = os.environ | {"PYTHONPATH": str(Path(engines.__file__).parents[3])}
    return subprocess.run([sys.executable, "-c", code], cwd=folder, env=env, capture_output=True)


def cached_files(folder):
    return [path for path in (folder / "cache").rglob("*") if path.is_file()]


@each_engine
def test_either_engine_can_be_forced(load, engine):
    with running(engine):
        assert load().total([5]) == (10, engine == "compiled")


def test_only_large_work_waits_for_the_compiler(load):
    tiny = load()
    assert [tiny.total([1]), tiny.total(), tiny.total([1])] == [(2, False), (12, True), (2, True)]
    assert not was_cached(tiny)
    assert was_cached(load())


def test_small_pieces_of_work_add_up(load):
    tiny = load()
    assert [tiny.total([1])[1] for _ in range(4)] == [False, False, True, True]


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_terminal_is_told_of_compiling_but_not_of_loading(load, monkeypatch, capsys, is_terminal):
    stderr = io.StringIO()
    stderr.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stderr)
    for _ in range(2):  # the second time, the kernel is in the cache
        compiler._announce.cache_clear()
        load().total()
        assert stderr.getvalue().count("It happens once") == is_terminal
    assert capsys.readouterr().out == ""


def test_the_hint_about_numba_comes_once_and_only_after_a_while(load, tmp_path):
    code = """if True:
        import itertools, sys, time
        sys.modules["numba"] = None
        time.perf_counter = itertools.count(step=0.75).__next__  # each run takes 0.75 s
        import tiny
        for run in range(1, 6):
            tiny.total()
            print(run, file=sys.stderr)
    """
    run = in_new_process(code, tmp_path)
    lines = run.stderr.decode().splitlines()
    assert "pip install numba" in lines.pop(2)
    assert (lines, run.stdout) == (["1", "2", "3", "4", "5"], b"")


@pytest.mark.slow
@pytest.mark.parametrize(
    "damage",
    [
        lambda patch: patch.setitem(sys.modules, "numba.core.caching", None),
        lambda patch: patch.delattr("numba.core.compiler.CompileResult._rebuild"),
        lambda patch: patch.delattr(compiler._Cache, "save_overload"),  # as if it were renamed
    ],
)
def test_without_the_private_parts_of_numba(load, tmp_path, monkeypatch, damage):
    damage(monkeypatch)
    monkeypatch.setattr(compiler, "_PRIVATE_OPTIONS", {"an_option_that_was_removed": False})
    assert load().total() == (12, True)
    assert cached_files(tmp_path) == []


@pytest.mark.parametrize("place", ["__del__", "_raw_object_cache_notify", "type_inference_stage"])
def test_ctrl_c_is_not_lost_during_compilation(load, place):
    """The places are a finalizer, a call back from LLVM, and ordinary code."""
    tiny, hook = load(), sys.unraisablehook

    def interrupt_there(frame, event, _):
        if event == "call" and frame.f_code.co_name == place:
            raise KeyboardInterrupt  # which also ends the profiling

    sys.setprofile(interrupt_there)
    try:
        with pytest.raises(KeyboardInterrupt):
            tiny.total()
    finally:
        sys.setprofile(None)
    assert (tiny.total(), sys.unraisablehook) == ((12, True), hook)


def test_threads_share_one_compilation(load):
    kernel = load().KERNEL
    with ThreadPoolExecutor(4) as pool:
        assert len({id(engine) for engine in pool.map(kernel.engine_for, [9] * 4)}) == 1


@pytest.mark.parametrize(("old", "new", "total"), [("= 2", "= 3", 18), ("* x", "+ 2 * x", 18)])
def test_the_cache_notices_a_change_in_another_module(load, tmp_path, old, new, total):
    before = load()
    (tmp_path / "tiny_helper.py").write_text(HELPER.replace(old, new))
    assert before.total() == (12, True)
    assert load().total() == (total, True)
    assert len(cached_files(tmp_path)) == 1


def test_a_damaged_cache_heals(load, tmp_path):
    load().total()
    (path,) = cached_files(tmp_path)
    whole = path.read_bytes()
    for damaged in b"", whole[:500], whole[:1000] + bytes(200) + whole[1200:]:
        path.write_bytes(damaged)
        tiny = load()
        assert (tiny.total(), was_cached(tiny)) == ((12, True), False)
        assert was_cached(load())


def test_a_full_disk(load, tmp_path, monkeypatch):
    def fill(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill)
    assert load().total() == (12, True)
    assert cached_files(tmp_path) == []


def test_no_folder_for_the_cache(load, tmp_path, monkeypatch):
    for name in "cache", "__pycache__":
        (tmp_path / name).touch()
    for variable in "HOME", "XDG_CACHE_HOME":
        monkeypatch.setenv(variable, str(tmp_path / "cache"))
    assert load().total() == (12, True)
    assert not list(tmp_path.rglob("*.kernel"))


def test_an_install_without_sources(load, tmp_path):
    compileall.compile_dir(tmp_path, legacy=True, quiet=1)
    for source in tmp_path.glob("*.py"):
        source.unlink()
    assert load().total() == (12, True)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_during_loading(load, monkeypatch):
    tiny, build = load(), compiler.build
    loading, forked = threading.Event(), threading.Event()

    def slow_build(*arguments):
        loading.set()
        forked.wait(60)
        return build(*arguments)

    monkeypatch.setattr(compiler, "build", slow_build)
    child = multiprocessing.get_context("fork").Process(
        target=lambda: os._exit(int(tiny.total()[0])), daemon=True
    )
    with ThreadPoolExecutor(1) as pool:
        in_parent = pool.submit(tiny.total)
        loading.wait(60)
        child.start()
        forked.set()
        child.join(30)
    assert (child.exitcode, in_parent.result()) == (12, (12, True))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("obstacle", "warns"),
    [
        ("sys.modules['numba'] = None", False),
        ("os.environ['NUMBA_DISABLE_JIT'] = '1'", False),
        ("sys.modules['llvmlite'] = None", True),
        ("open('numba.py', 'w').write('raise OSError')", True),
    ],
)
def test_without_a_working_numba(load, tmp_path, obstacle, warns):
    code = f"import os, sys; {obstacle}; import tiny; print(tiny.total())"
    run = in_new_process(code, tmp_path)
    assert run.stdout.strip() == b"(12.0, False)"
    assert (b"numba failed" in run.stderr) == warns


def test_arguments_of_other_types_are_refused_rather_than_compiled(load):
    tiny = load()
    engine = tiny.KERNEL.fastest()
    with pytest.raises(TypeError, match="No matching definition"):
        engine.run(engine.row(tiny.Sum, 1), np.zeros(1, dtype=np.int8))
