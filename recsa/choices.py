"""The values that options can take, apart from the code so that `--help` starts fast."""

from collections.abc import Sequence

from recsa.errors import RecsaError

MODES = ("global", "semiglobal", "local")
ALGORITHMS = ("auto", "slp", "steiner", "chung", "chung-sorted", "arslan")
STRATEGIES = ("auto", "accurate", "fast")


def check_choice(option: str, value: str, known: Sequence[str]) -> None:
    if value not in known:
        raise RecsaError(f"unknown {option} {value!r}; choose from {', '.join(known)}")
