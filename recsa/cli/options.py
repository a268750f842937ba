"""Groups of options that several commands share."""

import re
from argparse import ArgumentParser, ArgumentTypeError, _ActionsContainer
from collections.abc import Sequence
from functools import partial

from recsa.choices import ALGORITHMS, DUPLICATE_NAMES, EMPTY_RECORDS
from recsa.constraints.criteria import DEFAULT_CRITERIA

SEQUENCES = "FASTA or another sequence format, plain or compressed; - reads standard input"
LIBRARY = "a prosite.dat, or a table of names and patterns"


def choice(parser: _ActionsContainer, flag: str, values: Sequence[str], purpose: str) -> None:
    parser.add_argument(
        flag, choices=values, default=values[0], help=f"{purpose} (default: %(default)s)"
    )


def constraints(parser: ArgumentParser, *, in_family: bool) -> None:
    group = parser.add_argument_group("constraints", "Repeat and mix your own, in sequence order.")
    kinds = [
        ("pattern", "P", "a PROSITE pattern that binds every sequence"),
        ("regex", "R", "the same as a regular expression"),
        ("nfa", "FILE", "the same as an automaton"),
        ("pin", "PLACES", "stretches that must share columns, such as 'a:10-12 b:14-16'"),
        ("bind", "FILE", "the sites of this table, such as an edited constraints.tsv"),
    ]
    for kind, metavar, purpose in kinds if in_family else kinds[:-2]:
        tagged = partial(_tagged, kind)
        group.add_argument(
            f"--{kind}",
            dest="constraints",
            action="append",
            default=[],
            type=tagged,
            metavar=metavar,
            help=purpose,
        )
    if not in_family:
        return
    group.add_argument("--prosite", metavar="FILE", help=f"pick constraints from {LIBRARY}")
    libraries(group)
    profiles(group)
    for flag, purpose in (
        ("--force", "bind this pattern or profile as your own"),
        ("--exclude", "never bind it"),
    ):
        group.add_argument(flag, action="append", default=[], metavar="ACCESSION", help=purpose)
    for name, number, purpose in (
        ("quorum", float, "the share of the family that each of your own must bind"),
        ("mismatches", int, "bind a sequence that misses a pattern by this many residues"),
        ("max_chance", float, "a library pattern must have fewer random matches a sequence"),
        ("min_carriers", int, "a library site needs this many sequences"),
        ("min_share", float, "and this share of the family"),
    ):
        flag, default = f"--{name.replace('_', '-')}", getattr(DEFAULT_CRITERIA, name)
        group.add_argument(
            flag, type=number, default=default, metavar="N", help=f"{purpose} (default: {default})"
        )


def libraries(parser: _ActionsContainer) -> None:
    parser.add_argument(
        "--library",
        dest="libraries",
        action="append",
        default=[],
        metavar="FILE",
        help="a library in PROSITE's or HMMER's format, such as Pfam; repeat it for several",
    )


def profiles(parser: _ActionsContainer) -> None:
    parser.add_argument(
        "--no-profiles",
        dest="profiles",
        action="store_false",
        help="use only the library's patterns",
    )


def scoring(parser: ArgumentParser) -> _ActionsContainer:
    group = parser.add_argument_group("scoring")
    group.add_argument(
        "--matrix",
        metavar="NAME",
        help="a Biopython matrix, or a file in NCBI's format (default: BLOSUM62; for DNA, NUC.4.4)",
    )
    for flag, which in (("--match", "equal"), ("--mismatch", "different")):
        purpose = f"in place of a matrix: the score of {which} letters"
        group.add_argument(flag, type=float, metavar="SCORE", help=purpose)
    for flag, default, which in (("--gap-open", 11, "first"), ("--gap-extend", 1, "each further")):
        purpose = f"cost of a gap: {which} residue (default: {default})"
        group.add_argument(flag, type=float, default=default, metavar="COST", help=purpose)
    choice(group, "--algorithm", ALGORITHMS, "for pairs; all give the same alignment")
    return group


def leniency(parser: ArgumentParser) -> None:
    choice(parser, "--empty-records", EMPTY_RECORDS, "for a record without residues")
    choice(parser, "--duplicate-names", DUPLICATE_NAMES, "for a record whose name is taken")


def threads(parser: ArgumentParser) -> None:
    parser.add_argument("--threads", type=count, default=1, metavar="N", help="(default: 1)")


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def share(text: str) -> float:
    if not 0 <= float(text) <= 1:
        raise ArgumentTypeError(f"{text!r} is not a number from 0 to 1")
    return float(text)


def span(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d+)[-:\u2013](\d+)", text)
    if not found:
        raise ArgumentTypeError(f"{text!r} is not a range such as 10-80")
    return int(found[1]) - 1, int(found[2])


def letter_cost(text: str) -> tuple[str, float]:
    letter, _, cost = text.partition("=")
    try:
        return letter, float(cost)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a letter and a cost, such as A=0.5") from None


def _tagged(kind: str, text: str) -> tuple[str, str]:
    return kind, text
