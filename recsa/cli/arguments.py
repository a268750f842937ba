"""The commands and their options."""

from argparse import ArgumentParser, ArgumentTypeError
from functools import partial
from pathlib import Path

from recsa import __version__
from recsa.choices import ALGORITHMS, MODES, STRATEGIES

STAGES = ("download", "library", "scan", "pick", "pairs", "merge", "report", "summary")

_SEQUENCES = "FASTA, plain or gzipped; - reads standard input"


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="recsa", description="Motif-constrained protein alignment.")
    parser.add_argument("--version", action="version", version=f"recsa {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> ArgumentParser:
        description = purpose[0].upper() + purpose[1:] + "."
        return commands.add_parser(name, help=purpose, description=description, allow_abbrev=False)

    _scan(command("scan", "list the hits of PROSITE patterns"))
    _pair(command("pair", "align two sequences exactly under constraints"))
    _align(command("align", "align families so that their motifs share columns"))
    _stage(commands.add_parser("stage", description="A workflow rule's work; not for scripts."))
    return parser


def _scan(parser: ArgumentParser) -> None:
    parser.add_argument("sequences", metavar="SEQS", help=_SEQUENCES)
    parser.add_argument("--prosite", required=True, metavar="FILE", help="a prosite.dat")
    parser.add_argument(
        "--include-frequent", action="store_true", help="also scan for patterns with the skip flag"
    )
    _threads(parser)


def _pair(parser: ArgumentParser) -> None:
    parser.add_argument(
        "sequences", metavar="SEQS", nargs="+", help="one FASTA file with both, or one file each"
    )
    _constraints(parser)
    _choice(parser, "--mode", MODES, "semiglobal leaves end gaps free")
    _algorithm(parser)
    parser.add_argument(
        "--operations",
        action="store_true",
        help="also print the algorithm's count of max operations, with and without pruning",
    )
    _choice(parser, "--format", ("text", "fasta", "json"), "what to print")
    _scoring(parser)


def _align(parser: ArgumentParser) -> None:
    parser.add_argument("families", metavar="FAMILY", nargs="+", help=_SEQUENCES)
    destination = parser.add_mutually_exclusive_group()
    destination.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="write the alignment here, not to stdout"
    )
    destination.add_argument(
        "--outdir", type=Path, metavar="DIR", help="write NAME.fasta and NAME.constraints.tsv here"
    )
    parser.add_argument("--prosite", metavar="FILE", help="pick constraints from this prosite.dat")
    _family_options(parser)


def _stage(parser: ArgumentParser) -> None:
    parser.add_argument("stage", choices=STAGES)
    parser.add_argument("--family")
    parser.add_argument("--url")
    parser.add_argument("--records", type=Path, nargs="+")
    files = "prosite library fasta hits selection pairs alignment sites tree page record table"
    for name in files.split():
        parser.add_argument(f"--{name}", type=Path)
    _family_options(parser)


def _family_options(parser: ArgumentParser) -> None:
    _constraints(parser)
    _choice(parser, "--strategy", STRATEGIES, "accurate aligns all pairs first, fast a sample")
    _algorithm(parser)
    _scoring(parser)
    _threads(parser)


def _algorithm(parser: ArgumentParser) -> None:
    _choice(parser, "--algorithm", ALGORITHMS, "for pairs; all give the same alignment")


def _choice(parser: ArgumentParser, flag: str, values: tuple[str, ...], purpose: str) -> None:
    parser.add_argument(
        flag, choices=values, default=values[0], help=f"{purpose} (default: %(default)s)"
    )


def _constraints(parser: ArgumentParser) -> None:
    for kind, metavar, purpose in (
        ("pattern", "P", "a PROSITE pattern that binds every sequence"),
        ("regex", "R", "the same as a regular expression"),
        ("nfa", "FILE", "the same as an automaton; repeat and mix all three, in sequence order"),
    ):
        parser.add_argument(
            f"--{kind}",
            dest="constraints",
            action="append",
            default=[],
            type=partial(_tagged, kind),
            metavar=metavar,
            help=purpose,
        )


def _tagged(kind: str, text: str) -> tuple[str, str]:
    return kind, text


def _scoring(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--matrix",
        metavar="NAME",
        help="a Biopython matrix, or a file in NCBI's format (default: BLOSUM62)",
    )
    for flag, which in (("--match", "equal"), ("--mismatch", "different")):
        purpose = f"in place of a matrix: the score of {which} letters"
        parser.add_argument(flag, type=float, metavar="SCORE", help=purpose)
    for flag, default, which in (("--gap-open", 11, "first"), ("--gap-extend", 1, "each further")):
        purpose = f"cost of a gap: {which} residue (default: {default})"
        parser.add_argument(flag, type=float, default=default, metavar="COST", help=purpose)


def _threads(parser: ArgumentParser) -> None:
    parser.add_argument("--threads", type=_count, default=1, metavar="N", help="(default: 1)")


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)
