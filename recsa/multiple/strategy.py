"""Chooses how much work a family gets, and refuses one that cannot fit in memory."""

import math
import os
from collections.abc import Sequence
from pathlib import Path

from recsa.choices import STRATEGIES, check_choice
from recsa.errors import RecsaError
from recsa.sizes import Shape, format_bytes, peak_memory, plan

_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def choose_strategy(lengths: Sequence[int], asked: str, threads: int, limit: int | None) -> str:
    """`accurate` or `fast`. Threads can get a family refused, but change no choice."""
    check_choice("strategy", asked, STRATEGIES)
    shape, most = Shape.of(lengths), limit or machine_memory()
    strategy = plan(shape, asked, most)
    if (needed := peak_memory(shape, strategy, threads)) > most:
        lighter = peak_memory(shape, "fast", 1)
        hint = f"; the fast strategy on one thread needs {format_bytes(lighter)}" * (
            lighter <= most
        )
        raise RecsaError(
            f"{shape.sequences:,} sequences of up to {shape.longest:,} residues need about"
            f" {format_bytes(needed)} of memory, over the limit of {format_bytes(most)}{hint}"
        )
    return strategy


def machine_memory() -> float:
    """The memory of this machine, or of this container if that is less."""
    limits = [math.inf]
    if hasattr(os, "sysconf"):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in map(Path, _CGROUP_LIMITS):
        if os.access(path, os.R_OK) and (text := path.read_text().strip()).isdecimal():
            limits.append(int(text))
    return min(limits)
