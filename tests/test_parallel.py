import _thread
import subprocess
import sys
import time

import pytest

from rbfra.parallel import available_workers, for_each, slices, worker_limit


def test_every_piece_is_done_once_and_workers_do_not_nest():
    seen = []
    with worker_limit(3):
        for_each(lambda piece: seen.append((piece.start, available_workers())), slices(100, 7))
    assert sorted(seen) == [(start, 1) for start in range(0, 100, 7)]


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_abandons_the_remaining_pieces(workers):
    started = []

    def work(piece):
        started.append(piece.start)
        if piece.start == 3:
            _thread.interrupt_main()
        time.sleep(0.005)

    with worker_limit(workers), pytest.raises(KeyboardInterrupt):
        for_each(work, slices(1000, 1))
    assert len(started) < 50


def test_a_well_conditioned_interpolant_needs_no_heavy_import():
    program = (
        "import sys, rbfra\n"
        "rbfra.RBFInterpolator([[0], [1], [2]], [1, 2, 0], epsilon=1)([[0.5]])\n"
        "print({'numba', 'pandas', 'matplotlib', 'workflow'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.strip() == "set()", done.stderr
