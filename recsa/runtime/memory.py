"""How much memory this process may use."""

import contextlib
import math
import os
import resource
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from recsa.core.errors import MemoryLimitError

START_BYTES = 200 * 2**20
"""What a run holds before it has read anything."""
MAPPED_BYTES = 160 * 2**20
"""Of LLVM's and OpenBLAS's code and buffers: a run's address space less its resident memory."""
COMPILING_BYTES = 720 * 2**20
"""The address space in which all kernels compile."""
_THREAD_BYTES = 8 * 2**20
"""The usual stack."""
_M_ARENA_MAX = -8
_LARGEST_IN_THE_HEAP = 32 * 2**20


def available_memory(root: Path = Path("/")) -> float:
    """The least of the machine's, the limits of the job or container, and `ulimit -v`."""
    limits = [address_space(), os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for path in _limit_files(root):
        with contextlib.suppress(OSError, ValueError):  # An unlimited group says "max".
            limits.append(int(path.read_text()))
    return min(limits)


def address_space() -> float:
    """What `ulimit -v` allows."""
    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return math.inf if limit == resource.RLIM_INFINITY else limit


def usable_memory(threads: int) -> float:
    """`ulimit -v` also counts what is mapped and never used."""
    return min(available_memory(), address_space() - MAPPED_BYTES - threads * _THREAD_BYTES)


def require_address_space(needed: int, purpose: str, remedy: str = "raise the limit") -> None:
    """Native libraries abort where they get no memory, so this is checked before they try."""
    if needed > (limit := address_space()):
        raise MemoryLimitError(
            f"{purpose} needs about {needed >> 20} MB of memory, over the limit of"
            f" {int(limit) >> 20} MB that 'ulimit -v' sets; {remedy}"
        )


def share_one_heap() -> None:
    """Under `ulimit -v`: glibc would set 64 MB of addresses aside for each thread's own."""
    if address_space() < math.inf:
        _tell_glibc("mallopt", _M_ARENA_MAX, 1)


def make_room(needed: int) -> None:
    """Give freed memory back before so many bytes are taken. glibc keeps it for small arrays, and
    takes large ones from the system all the same.
    """
    if needed > _LARGEST_IN_THE_HEAP:
        _tell_glibc("malloc_trim", 0)


def _tell_glibc(function: str, *arguments: int) -> None:
    if sys.platform == "linux":
        import ctypes

        with contextlib.suppress(AttributeError):  # It is another C library.
            getattr(ctypes.CDLL(None), function)(*arguments)


def _limit_files(root: Path) -> Iterator[Path]:
    """Those of this process's control groups and of all above them, in versions 2 and 1."""
    groups = {"": "/", "memory": "/"}
    with contextlib.suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            groups |= {name: group for name in controllers.split(",") if name in groups}
    for controller, file_name in (("", "memory.max"), ("memory", "memory.limit_in_bytes")):
        own = PurePosixPath(groups[controller].lstrip("/"))
        for folder in (own, *own.parents):
            yield root / "sys/fs/cgroup" / controller / folder / file_name


def format_bytes(count: float) -> str:
    return f"{count / 2**30:,.1f} GB" if count >= 2**30 else f"{count / 2**20:.0f} MB"
