"""Let a run that was killed outright start again without `--unlock`."""

import fcntl
import os
import shutil
import socket
from pathlib import Path


def clear_stale_locks(state: Path) -> None:
    """Remove the locks in Snakemake's `state` folder if no run that could own them is alive.

    Every run holds a shared lock of the operating system, which ends with its process.
    """
    state.mkdir(exist_ok=True)
    marker = state / "running"
    host = socket.gethostname()
    descriptor = os.open(marker, os.O_RDWR | os.O_CREAT, 0o666)  # left open until exit
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        pass
    except OSError:  # a file system without locks, where `--unlock` is still needed
        return
    else:
        # A shared file system may not show the locks that other machines hold.
        if marker.read_text() == host:
            shutil.rmtree(state / "locks", ignore_errors=True)
        if not any(state.glob("locks/*")):
            marker.write_text(host)
    fcntl.flock(descriptor, fcntl.LOCK_SH)
