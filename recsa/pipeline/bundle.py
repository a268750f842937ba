"""The Snakefiles that `recsa init` writes import `BUNDLE` from here."""

from recsa.runtime.bundle import BUNDLE

__all__ = ["BUNDLE"]
