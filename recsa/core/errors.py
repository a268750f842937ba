"""The errors recsa raises on purpose."""

import traceback
from collections.abc import Sequence
from pathlib import Path


class RecsaError(ValueError):
    """Input that recsa cannot use. The message is complete enough to show to a user."""


class PatternError(RecsaError):
    """A PROSITE pattern or regular expression that cannot be used."""

    @classmethod
    def at(cls, kind: str, text: str, index: int, cause: str) -> "PatternError":
        """Blame the character at the 0-based `index` of `text`."""
        return cls(f"{kind} {quote(text)}, position {index + 1}: {cause}")


class UnsatisfiableError(RecsaError):
    """No alignment can satisfy the constraints."""


class OutputError(RecsaError):
    """A result cannot be written. Unlike other errors, this says nothing about the input."""


class MemoryLimitError(MemoryError):
    """A limit leaves too little memory even to start. The message is complete."""


class located:  # noqa: N801 - It reads as a function. A class is quicker to enter.
    """Put a file or record in front of the message of any `RecsaError` raised inside."""

    def __init__(self, where: object) -> None:
        self._where = where

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, RecsaError):
            raise type(error)(f"{self._where}: {error}") from None


def describe_fault(error: Exception) -> str:
    """For an exception that recsa did not mean to raise."""
    where = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"this is a fault in recsa, not in your input; please report it with the input: {error}"
        f" ({type(error).__name__} in {Path(where.filename).name}, line {where.lineno})"
    )


def quote(text: str, limit: int = 200) -> str:
    """Quote user text for a one-line message."""
    return repr(text if len(text) <= limit else text[:limit] + "...")


def listing(names: Sequence[str], limit: int = 8, separator: str = ", ") -> str:
    """Join names for a message, counting those past `limit`."""
    shown = separator.join(names[:limit])
    return shown if len(names) <= limit else f"{shown} and {len(names) - limit} more"
