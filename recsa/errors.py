"""The errors recsa raises on purpose."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager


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


@contextmanager
def located(where: object) -> Iterator[None]:
    """Put a file or record in front of the message of any `RecsaError` raised inside."""
    try:
        yield
    except RecsaError as error:
        raise type(error)(f"{where}: {error}") from None


def quote(text: str, limit: int = 200) -> str:
    """Quote user text for a one-line message."""
    return repr(text if len(text) <= limit else text[:limit] + "...")


def listing(names: Sequence[str], limit: int = 8, separator: str = ", ") -> str:
    """Join names for a message, counting those past `limit`."""
    shown = separator.join(names[:limit])
    return shown if len(names) <= limit else f"{shown} and {len(names) - limit} more"
