"""Residue colours, by the groups of Clustal X."""

from typing import NamedTuple


class Shade(NamedTuple):
    meaning: str
    letters: str
    background: str
    ink: str


SHADES = (
    Shade("hydrophobic", "AILMFWV", "#c5d8f7", "#2f62b8"),
    Shade("positive", "KR", "#f7b9b2", "#c8372a"),
    Shade("negative", "DE", "#e4bfe8", "#97379f"),
    Shade("polar", "NQST", "#bfe8c0", "#2c8a36"),
    Shade("aromatic", "HY", "#b0e3e3", "#0f8585"),
    Shade("cysteine", "C", "#fbd5e0", "#cf4f7c"),
    Shade("glycine", "G", "#fad3ab", "#cf7413"),
    Shade("proline", "P", "#efed9e", "#8f8a00"),
)
BACKGROUNDS = {letter: shade.background for shade in SHADES for letter in shade.letters}
INKS = {letter: shade.ink for shade in SHADES for letter in shade.letters}
ELEMENTS = {"H": ("#c0392b", 9), "E": ("#2166ac", 5)}
"""The colour and the height of a helix and of a strand. The heights tell them apart in grey too."""
GRADE_COLOURS = (
    *("#1b8a8f", "#55aeb0", "#8fcdcd", "#bcdedd", "#cfcfd4"),
    *("#e6bcd2", "#d98ab4", "#bd5190", "#8e1b63"),
)
"""From the grade 1 to 9: turquoise to maroon, as readers of ConSurf's pictures expect."""
