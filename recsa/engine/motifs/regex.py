"""Regular expression syntax: the part of Python's that describes a regular language."""

import re

from recsa.core.errors import PatternError
from recsa.core.sequences import ALPHABET
from recsa.engine.motifs.expressions import (
    MAX_STATES,
    Alternation,
    Anchor,
    Concatenation,
    Expression,
    Letters,
    Repeat,
    expanded_size,
    letter_class,
)

MAX_DEPTH = 50

_QUANTIFIERS: dict[str, tuple[int, int | None]] = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_BOUNDS = re.compile(r"\{(?:([0-9]{1,9})|([0-9]{0,9}),([0-9]{0,9}))\}")
_UNSUPPORTED = [
    (re.compile(start), name)
    for start, name in [
        (r"\(\?[=!]", "lookahead"),
        (r"\(\?<[=!]", "lookbehind"),
        (r"\(\?P=|\\[1-9]", "a backreference"),
        (r"\(\?P?<", "a named group"),
        (r"\(\?>", "an atomic group"),
        (r"\(\?\(", "a conditional group"),
        (r"\(\?[^:]", "an inline flag or comment"),
        (r"\\[^*]", "an escape other than \\*"),
    ]
]


def parse_regex(text: str) -> Expression:
    """Parse a regular expression over residues. Case does not matter."""
    return _Parser(text).whole()


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0

    def whole(self) -> Expression:
        expression = self._alternation(0)
        if self.at < len(self.text):
            raise self._error("')' closes no group")
        return expression

    def _alternation(self, depth: int) -> Expression:
        start = self.at
        parts = [self._concatenation(depth)]
        while self._accept("|"):
            parts.append(self._concatenation(depth))
        expression = Alternation(tuple(parts))
        if expanded_size(expression) > MAX_STATES:
            raise self._error(f"written out, this has over {MAX_STATES:,} residues", start)
        return expression

    def _concatenation(self, depth: int) -> Expression:
        parts = []
        while self._peek() not in ("", "|", ")"):
            parts.append(self._repeated(self._atom(depth)))
        return Concatenation(tuple(parts))

    def _atom(self, depth: int) -> Expression:
        self._refuse_unsupported()
        start = self.at
        if self._accept("(?:") or self._accept("("):
            if depth == MAX_DEPTH:
                raise self._error(f"groups are nested over {MAX_DEPTH} deep", start)
            inner = self._alternation(depth + 1)
            if not self._accept(")"):
                raise self._error("'(' is never closed", start)
            return inner
        if self._accept("["):
            return self._class(start)
        if self._accept("."):
            return Letters(ALPHABET)
        if self._accept("^") or self._accept("$"):
            return Anchor(self.text[start])
        if self._peek() in "*+?{":
            raise self._error(f"{self._peek()!r} has nothing to repeat")
        return Letters(self._letter())

    def _class(self, start: int) -> Expression:
        negated, listed = self._accept("^"), ""
        while not self._accept("]"):
            if not self._peek():
                raise self._error("'[' is never closed", start)
            self._refuse_unsupported()
            range_start = self.at
            low = high = self._letter()
            if self._accept("-"):
                high = self._letter()
            if low > high:
                raise self._error(f"the range {low}-{high} runs backwards", range_start)
            listed += "".join(map(chr, range(ord(low), ord(high) + 1)))
        if not listed:
            raise self._error("no residue between the brackets", start)
        return Letters(letter_class(listed, negated=negated))

    def _letter(self) -> str:
        if self._accept("\\*"):
            return "*"
        char = self._peek()
        if not char or not char.isascii() or char.upper() not in ALPHABET:
            raise self._error(f"expected a residue, found {repr(char) if char else 'the end'}")
        self.at += 1
        return char.upper()

    def _repeated(self, body: Expression) -> Expression:
        if self._peek() in _QUANTIFIERS:
            least, most = _QUANTIFIERS[self._peek()]
            self.at += 1
        elif self._peek() == "{":
            least, most = self._bounds()
        else:
            return body
        if self._peek() == "+":
            raise self._error("a possessive quantifier is not supported")
        self._accept("?")  # A lazy quantifier describes the same language.
        return Repeat(body, least, most)

    def _bounds(self) -> tuple[int, int | None]:
        found = _BOUNDS.match(self.text, self.at)
        if not found:
            raise self._error("expected a count such as {3}, {2,4} or {2,}")
        exact, low, high = found.groups()
        least, most = int(exact or low or 0), int(exact or high) if exact or high else None
        if most is not None and least > most:
            raise self._error(f"the range {found[0]} runs backwards")
        self.at = found.end()
        return least, most

    def _refuse_unsupported(self) -> None:
        if self._peek() in "(\\":
            for start, name in _UNSUPPORTED:
                if start.match(self.text, self.at):
                    raise self._error(f"{name} is not supported")

    def _peek(self) -> str:
        return self.text[self.at : self.at + 1]

    def _accept(self, token: str) -> bool:
        accepted = self.text.startswith(token, self.at)
        self.at += len(token) * accepted
        return accepted

    def _error(self, cause: str, at: int | None = None) -> PatternError:
        return PatternError.at("regex", self.text, self.at if at is None else at, cause)
