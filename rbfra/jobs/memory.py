"""Refusing a system that cannot fit in memory, before any of it is built."""

import os
from contextlib import suppress
from pathlib import Path

from rbfra.jobs.remedies import Remedies

# Assembly holds the squared distances, the kernel's values and the matrix, all in double.
_BYTES_PER_ENTRY = 24
_ALWAYS_FITS = 2**27
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class SystemTooLargeError(MemoryError, ValueError):
    """A ValueError too, like every other refusal of the input."""


def check_fits(equations: int, remedies: Remedies) -> None:
    needed = _BYTES_PER_ENTRY * equations**2
    if needed > _ALWAYS_FITS and needed > (limit := memory_limit()):
        raise SystemTooLargeError(
            f"One system of {equations} equations needs at least {needed / 1e9:,.1f} GB of memory, "
            f"and this process may use {limit / 1e9:,.1f} GB. {remedies.for_size()}"
        )


def memory_limit() -> float:
    """In bytes: the least of the machine's, a container's and the process's limits that exist."""
    limits = [float("inf")]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError):
            limits.append(int(Path(path).read_text()))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)
