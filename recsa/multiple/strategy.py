"""Chooses how much work a family gets, and refuses one that cannot fit in memory."""

from collections.abc import Sequence

from recsa.choices import STRATEGIES, check_choice
from recsa.errors import RecsaError
from recsa.memory import available_memory
from recsa.sizes import Shape, format_bytes, peak_memory, plan


def choose_strategy(lengths: Sequence[int], asked: str, threads: int, limit: int | None) -> str:
    """`accurate` or `fast`. Threads can get a family refused, but change no choice."""
    check_choice("strategy", asked, STRATEGIES)
    shape, most = Shape.of(lengths), limit or available_memory()
    strategy = plan(shape, asked, most)
    if (needed := peak_memory(shape, strategy, threads)) > most:
        lighter = peak_memory(shape, "fast", 1)
        hint = ""
        if lighter <= most:
            hint = f"; the fast strategy on one thread needs {format_bytes(lighter)}"
        raise RecsaError(
            f"{shape.sequences:,} sequences of up to {shape.longest:,} residues need about"
            f" {format_bytes(needed)} of memory, over the limit of {format_bytes(most)}{hint}"
        )
    return strategy
