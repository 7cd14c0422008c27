"""The cache, on a package with one tiny compiled function. A fresh import is a fresh process."""

import errno
import importlib
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import pytest

from rbfra.compiled import cache_entry
from rbfra.compiled.cache_entry import fingerprint

HELPER = """
from numba import njit
WIDTH = 3
@njit
def widen(x):
    return WIDTH * x
"""
MAIN = """
from rbfra.compiled.cache import Compiled
from tiny.helper import widen
def _apply(x):
    return widen(x) + 1
apply = Compiled(_apply, lambda: apply(0.0) == 1 and apply(1.0) > 2)
"""


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / "tiny"
    folder.mkdir()
    for name, source in {"__init__": "", "helper": HELPER, "main": MAIN}.items():
        (folder / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    yield folder
    forget()


def forget():
    for name in ("tiny", "tiny.helper", "tiny.main"):
        sys.modules.pop(name, None)


def start():
    forget()
    return importlib.import_module("tiny.main").apply


def upgrade(package, old, new):
    (package / "helper.py").write_text(HELPER.replace(old, new))


def entries(package):
    return sorted(path for path in package.parent.rglob("_apply-*"))


def was_loaded(function):
    return bool(function._proven.stats.cache_hits)


def test_the_second_run_loads_what_the_first_compiled(package):
    first, second = start(), start()
    assert (first(2.0), second(2.0)) == (7, 7)
    assert (was_loaded(first), was_loaded(second)) == (False, True)


def test_it_is_known_beforehand_whether_code_must_be_compiled(package):
    assert not start().is_stored
    start()(2.0)
    assert (later := start()).is_stored and not later.is_ready
    upgrade(package, "= 3", "= 5")
    assert not start().is_stored


@pytest.mark.parametrize(("old", "new"), [("= 3", "= 5"), ("WIDTH * x", "WIDTH * x + 2 * x")])
def test_a_process_left_open_across_an_upgrade_stores_under_the_old_name(package, old, new):
    left_open = start()
    upgrade(package, old, new)
    assert left_open(2.0) == 7
    assert start()(2.0) == 11
    upgrade(package, old, old)
    restored = start()
    assert restored(2.0) == 7
    assert was_loaded(restored)


def test_a_full_disk_after_an_upgrade_leaves_nothing_behind(package, monkeypatch):
    def fill_up(path, content):
        with path.open("wb") as file:
            file.write(content[:100])
        raise OSError(errno.ENOSPC, "No space left on device")

    start()(2.0)
    before = entries(package)
    upgrade(package, "= 3", "= 5")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", fill_up)
        assert start()(2.0) == 11
    assert entries(package) == before
    assert start()(2.0) == 11


def test_it_falls_back_on_the_home_and_then_on_memory(package, monkeypatch):
    # A file in a directory's place stops root too.
    (package / "__pycache__").touch()
    assert start()(2.0) == 7
    assert [package.parent / "home" in path.parents for path in entries(package)] == [True]
    for variable in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(variable, str(package / "main.py"))
    assert start()(2.0) == 7


@pytest.mark.parametrize("damage", ["truncated", "one bit", "another's", "sealed nonsense"])
def test_a_damaged_entry_is_replaced(package, damage):
    start()(2.0)
    (path,) = entries(package)
    content = path.read_bytes()
    if damage == "truncated":
        content = content[:1000]
    elif damage == "one bit":
        content = content[:999] + bytes([content[999] ^ 1]) + content[1000:]
    elif damage == "sealed nonsense":
        payload = pickle.dumps((1, 2, 3))
        content = cache_entry.sha256(path.name.encode() + payload).digest() + payload
    else:
        upgrade(package, "= 3", "= 5")
        start()(2.0)
        content = next(other for other in entries(package) if other != path).read_bytes()
        upgrade(package, "= 3", "= 3")
    path.write_bytes(content)
    repairing, later = start(), start()
    assert (repairing(2.0), later(2.0)) == (7, 7)
    assert (was_loaded(repairing), was_loaded(later)) == (False, True)


def test_loaded_code_that_fails_its_proof_is_compiled_again(package, monkeypatch):
    monkeypatch.setattr(cache_entry, "fingerprint", lambda _: "blind to every change")

    def start_with_the_same_symbols():
        monkeypatch.setattr(cache_entry.FunctionIdentity, "_unique_ids", cache_entry.count(10**9))
        return start()

    upgrade(package, "= 3", "= -3")
    wrong = start_with_the_same_symbols()
    wrong._proof = lambda: wrong(2.0) == -5
    wrong(2.0)
    upgrade(package, "= 3", "= 3")
    assert start_with_the_same_symbols()(2.0) == 7
    assert len(entries(package)) == 1


def test_fresh_code_that_fails_its_proof_is_neither_used_nor_stored(package):
    upgrade(package, "= 3", "= -3")
    with pytest.raises(RuntimeError, match="NUMBA_DISABLE_JIT"):
        start()(2.0)
    assert not entries(package)


def test_threads_share_one_compilation_and_other_types_stay_in_memory(package):
    function = start()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(function, [1.0, 2.0, 3.0, 1j])) == [4, 7, 10, 1 + 3j]
    assert len(entries(package)) == 1


def test_the_drivers_fingerprint_covers_number_type_lane_width_and_arithmetic(monkeypatch):
    from rbfra.compiled import vector_ir
    from rbfra.compiled.direct import drivers

    every = [f for words in (1, 2) for kind in (False, True) for f in drivers(words, kind)]
    assert len({f.__qualname__ for f in every}) == 8
    seen = {fingerprint(f) for f in every}
    assert fingerprint(drivers(1, False)[0]) in seen
    monkeypatch.setattr(vector_ir, "WIDTH", 2)
    seen.add(fingerprint(every[0]))
    monkeypatch.setattr(vector_ir.DoubleDouble, "__add__", vector_ir.DoubleDouble.__sub__)
    seen.add(fingerprint(every[0]))
    assert len(seen) == 10


@pytest.mark.parametrize(
    "change",
    [
        "sys.modules['numba.misc.appdirs'] = None",
        "import numba.core.compiler as module; del module.CompileResult._reduce",
        "import numba.core.codegen as module; del module.CPUCodegen.magic_tuple",
    ],
)
def test_a_numba_whose_private_parts_have_moved_costs_only_the_cache(package, change):
    program = f"import sys, numba; {change}; from tiny.main import apply; print(apply(2.0))"
    run = subprocess.run(
        [sys.executable, "-c", program], cwd=package.parent, capture_output=True, text=True
    )
    assert run.stdout == "7.0\n", run.stderr
    assert not entries(package)
