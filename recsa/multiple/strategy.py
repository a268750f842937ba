"""Chooses how much work a family gets, and refuses one that cannot fit in memory."""

import logging
from collections.abc import Sequence

from recsa.choices import STRATEGIES, check_choice
from recsa.errors import RecsaError
from recsa.memory import available_memory
from recsa.sizes import Shape, format_bytes, peak_memory, plan

_log = logging.getLogger("recsa")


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
    if strategy != plan(shape, asked):
        _log.warning(
            "the fast strategy is used, since the accurate one needs about %s of memory and the"
            " limit is %s; with more memory the alignment would differ",
            *map(format_bytes, (peak_memory(shape, "accurate", 1), most)),
        )
    return strategy
