"""PROSITE pattern syntax, such as ``<M-[AG]-x(2,4)-{P}-[G>].``"""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache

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
    letter_class,
)

_DASHES = "-\u2010\u2011\u2012\u2013\u2014\u2212"
_AMBIGUOUS = {"B": "DN", "Z": "EQ"}
_COUNT = re.compile(r"\(([0-9]{1,9})(?:,([0-9]{1,9}))?\)")
_USUAL_ELEMENT = r"(?:[A-Zx]|\[[A-Z]+\]|\{[A-Z]+\})(?:\([0-9,]+\))?"
_USUAL = re.compile(f"{_USUAL_ELEMENT}(?:-{_USUAL_ELEMENT})*")
_END = "\0"


@dataclass(frozen=True)
class Element:
    """From `least` to `most` residues out of `letters`."""

    letters: str
    least: int = 1
    most: int = 1
    instead: Anchor | None = None
    """The end of the sequence that may stand in for the residue, as in ``[G>]``."""

    @property
    def is_fixed(self) -> bool:
        return self.least == self.most and not self.instead


@dataclass(frozen=True)
class Pattern:
    elements: tuple[Element, ...]
    at_begin: bool
    at_end: bool

    @cached_property
    def longest(self) -> int:
        return sum(element.most for element in self.elements)

    def expression(self) -> Expression:
        parts: list[Expression] = [Anchor.BEGIN] if self.at_begin else []
        for element in self.elements:
            run = Repeat(Letters(element.letters), element.least, element.most)
            parts.append(Alternation((run, element.instead)) if element.instead else run)
        return Concatenation((*parts, Anchor.END) if self.at_end else tuple(parts))


def parse_pattern(text: str) -> Pattern:
    """Parse a pattern. White space, the dashes and the final period are optional."""
    if _USUAL.fullmatch(text):
        with suppress(PatternError):  # It is raised again below, with its place in the whole.
            pattern = Pattern(tuple(map(_usual_element, text.split("-"))), False, False)
            if pattern.longest <= MAX_STATES:
                return pattern
    return _Parser(text).pattern()


@lru_cache(maxsize=8192)
def _usual_element(text: str) -> Element:
    """A library's patterns have most of their elements in common."""
    return _Parser(text).pattern().elements[0]


@lru_cache(maxsize=4096)
def _admitted(listed: str, negated: bool) -> str:
    """Apply PROSITE's rules for unsure residues.

    B and Z in a pattern stand for what they may be. In a sequence they match wherever one of
    their two readings is listed, while X matches only `x` and exclusions.
    """
    if "X" in listed:
        return ALPHABET
    for unsure, readings in _AMBIGUOUS.items():
        if unsure in listed:
            listed += readings
        elif not negated and any(letter in listed for letter in readings):
            listed += unsure
    return letter_class(listed, negated=negated)


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.places = [k for k, char in enumerate(text) if not char.isspace()]
        self.chars = "".join(text[k] for k in self.places)
        self.at = 0

    def pattern(self) -> Pattern:
        at_begin = self._accept("<")
        elements = [self._element(first=True)]
        size = elements[0].most
        while self._peek() not in ">." + _END and size <= MAX_STATES:
            if elements[-1].instead is Anchor.END:
                raise self._error("nothing may follow an element that contains '>'")
            if self._accept(_DASHES) and self._peek() == ">":
                break
            elements.append(self._element(first=False))
            size += elements[-1].most
        if size > MAX_STATES:
            raise self._error(f"the pattern spans over {MAX_STATES:,} residues", self.at - 1)
        at_end = self._accept(">")
        self._accept(".")
        if self.at < len(self.chars):
            raise self._error(f"unexpected {self._peek()!r} after the end of the pattern")
        return Pattern(tuple(elements), at_begin, at_end)

    def _element(self, first: bool) -> Element:
        opener, start = self._peek(), self.at
        if opener in "[{":
            listed = self._bracket("]" if opener == "[" else "}", first)
        elif opener.isascii() and opener.isalpha():
            listed = opener.upper()
            self.at += 1
        else:
            raise self._error(f"expected a residue, x, [...] or {{...}}, found {self._found()}")
        if opener == "{" and "X" in listed:
            raise self._error("an exclusion cannot contain x", start)
        letters = _admitted(listed, negated=opener == "{")
        instead = Anchor.END if ">" in listed else Anchor.BEGIN if "<" in listed else None
        if instead and self._peek() == "(":
            raise self._error("an element that contains '<' or '>' cannot be repeated")
        return Element(letters, *self._count(), instead)

    def _bracket(self, closer: str, first: bool) -> str:
        start, listed = self.at, ""
        self.at += 1
        while not self._accept(closer):
            char = self._peek()
            anchor = closer == "]" and (char == ">" or (char == "<" and first))
            if not (char.isascii() and char.isalpha()) and not anchor:
                raise self._error(
                    f"expected a residue or {closer!r} to close the bracket at position"
                    f" {self.places[start] + 1}, found {self._found()}"
                )
            listed += char.upper()
            self.at += 1
        if not listed.strip("<>"):
            raise self._error("no residue between the brackets", start)
        if "<" in listed and ">" in listed:
            raise self._error("an element cannot contain both '<' and '>'", start)
        return listed

    def _count(self) -> tuple[int, int]:
        if self._peek() != "(":
            return 1, 1
        found = _COUNT.match(self.chars, self.at)
        if not found:
            raise self._error("expected a count such as (3) or a range such as (2,4)")
        least, most = int(found[1]), int(found[2] or found[1])
        if least > most:
            raise self._error(f"the range {found[0]} runs backwards")
        if most == 0:
            raise self._error(f"the count {found[0]} allows no residue")
        self.at = found.end()
        return least, most

    def _peek(self) -> str:
        return self.chars[self.at : self.at + 1] or _END

    def _found(self) -> str:
        return repr(self._peek()) if self.at < len(self.chars) else "the end"

    def _accept(self, choices: str) -> bool:
        accepted = self._peek() in choices
        self.at += accepted
        return accepted

    def _error(self, cause: str, at: int | None = None) -> PatternError:
        at = self.at if at is None else at
        index = self.places[at] if at < len(self.places) else len(self.text)
        return PatternError.at("pattern", self.text, index, cause)
