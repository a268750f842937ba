"""What a Stockholm file says of its alignment and of that one's columns."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

_COMPUTED = ("SQ", "PP", "PP_cons", "motif")
"""These are about the rows that there are, so they are written anew."""
_NO_MATCH = ".-_~"
_BRACKETS = dict(zip(")>]}", "(<[{", strict=True))


class Line(NamedTuple):
    kind: str
    """GF for the file, GC for the columns, or GR for a row's residues."""
    row: str
    feature: str
    text: str


def parse_markup(lines: Iterable[str]) -> list[Line]:
    """The parts of a line that is wrapped over several blocks are joined."""
    about_file, by_column = [], dict[tuple[str, str, str], str]()
    for line in (x for x in lines if x.startswith("#=G")):
        match line.split():
            case ["#=GF", feature, *words] if words[:1] != ["Motif"]:
                about_file.append(Line("GF", "", feature, " ".join(words)))
            case ["#=GC", feature, text]:
                by_column["GC", "", feature] = by_column.get(("GC", "", feature), "") + text
            case ["#=GR", row, feature, text]:
                by_column["GR", row, feature] = by_column.get(("GR", row, feature), "") + text
    found = [*about_file, *(Line(*key, text) for key, text in by_column.items())]
    return [line for line in found if line.feature not in _COMPUTED]


def match_columns(markup: Iterable[Line]) -> list[bool] | None:
    """Those of the model, if there is an RF line."""
    marks = next((x.text for x in markup if (x.kind, x.feature) == ("GC", "RF")), None)
    return None if marks is None else [mark not in _NO_MATCH for mark in marks]


def moved_markup(markup: Iterable[Line], origins: Sequence[int | None]) -> list[Line]:
    """For an alignment whose columns were these before. A new one has none."""

    def moved(line: Line) -> Line:
        marks = list(line.text)
        if line.feature.startswith("SS"):
            _unpair(marks, set(origins))
        return line._replace(text="".join("." if at is None else marks[at] for at in origins))

    return [line if line.kind == "GF" else moved(line) for line in markup]


def _unpair(marks: list[str], kept: set[int | None]) -> None:
    """A base whose partner is left out has no bracket any more."""
    opened: dict[str, list[int]] = {bracket: [] for bracket in _BRACKETS.values()}
    for at, mark in enumerate(marks):
        if mark in opened:
            opened[mark].append(at)
        elif waiting := opened.get(_BRACKETS.get(mark, "")):
            partner = waiting.pop()
            if not {at, partner} <= kept:
                marks[at] = marks[partner] = "."
