"""Neither Ctrl-C nor a fork breaks what is done on first use."""

import ast
import multiprocessing
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from numba.core.compiler_lock import global_compiler_lock

import rbfra
from rbfra.compiled.cache import Compiled
from rbfra.lazy import cached_property, run_whole
from rbfra.parallel import _progress_bar, for_each, slices
from rbfra.problems.problem import Solutions

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")


def finishes_in_a_child(work):
    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    child.join(30)
    child.kill()
    return child.exitcode == 0


@contextmanager
def held_up(work):
    """Another thread is inside `work(pause)`, in its call of `pause`."""
    inside, may_leave = threading.Event(), threading.Event()
    thread = threading.Thread(target=work, args=[lambda: (inside.set(), may_leave.wait(60))])
    thread.start()
    assert inside.wait(60)
    try:
        yield
    finally:
        may_leave.set()
        thread.join()


def test_a_child_can_compute_a_property_that_a_thread_was_computing():
    class Slow:
        @cached_property
        def value(self):
            return self.compute()

    busy = Slow()

    def read(compute):
        busy.compute = compute
        return busy.value

    with held_up(read):
        assert finishes_in_a_child(lambda: sys.exit(read(lambda: 7) != 7))


def test_a_child_can_solve_what_a_thread_was_solving():
    solutions = Solutions()
    with held_up(lambda pause: solutions.get(int, "key", pause)):
        assert finishes_in_a_child(lambda: sys.exit(solutions.get(int, "key", lambda: 7) != 7))


def test_the_library_has_no_other_kind_of_lazy_import_or_property():
    found = []
    for path in Path(rbfra.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module == "functools":
                found += [(path.name, n.name) for n in node.names if n.name == "cached_property"]
            if isinstance(node, ast.FunctionDef):
                imports = [n for n in ast.walk(node) if isinstance(n, ast.Import | ast.ImportFrom)]
                found += [(path.name, ast.unparse(n)) for n in imports]
    assert not found


def test_a_child_can_show_progress_while_a_thread_was_drawing_its_bar():
    def draw(pause):
        with _progress_bar(1) as bar, bar.get_lock():
            pause()

    with held_up(draw):
        assert finishes_in_a_child(lambda: for_each(print, slices(2, 1), progress=True))


def test_a_fork_waits_for_a_compilation():
    inside = threading.Event()

    def proof():
        inside.set()
        time.sleep(0.2)
        return True

    thread = threading.Thread(target=Compiled(lambda: 1, proof)._prepare)
    thread.start()
    inside.wait(60)
    assert finishes_in_a_child(Compiled(lambda: 2, lambda: True)._prepare)
    thread.join()


def test_ctrl_c_ends_the_wait_for_a_compilation_and_not_the_compilation():
    interrupted, proofs = threading.Event(), []

    def proof():
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        proofs.append(interrupted.wait(10))
        return True

    function = Compiled(lambda: 1, proof)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            function._prepare()
        interrupted.set()
        assert function._prepare() is function._proven
    finally:
        signal.signal(signal.SIGINT, previous)
    assert proofs == [True]


def test_numba_survives_ctrl_c_in_the_middle_of_its_import():
    program = """
import signal, sys
from rbfra.compiled import can_compile

class PressCtrlC:
    def find_spec(self, name, path=None, target=None):
        if name == "numba.core.datamodel":
            sys.meta_path.remove(self)
            signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, PressCtrlC())
try:
    can_compile()
except KeyboardInterrupt:
    print(can_compile())
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "True\n", done.stderr


def test_code_is_compiled_for_a_caller_that_numba_is_compiling():
    threads = []
    with global_compiler_lock:
        Compiled(lambda: 1, lambda: not threads.append(threading.current_thread()))._prepare()
    assert threads == [threading.current_thread()]


def test_an_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run_whole(lambda: 1 / 0)
