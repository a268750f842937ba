"""The commands and their options."""

from argparse import ArgumentParser, ArgumentTypeError, _ActionsContainer
from collections.abc import Sequence
from pathlib import Path

from recsa import __version__
from recsa.cli.flags import add_flags
from recsa.core.choices import ALIGNMENT_FORMATS, MODES, PRODUCTS
from recsa.core.names import stated_range
from recsa.core.numbers import Stretch, parse_stretch
from recsa.options import FAMILY_OPTIONS, MERGE_OPTIONS

SEQUENCES = "FASTA or another sequence format, plain or compressed; - reads standard input"


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="recsa", description="Motif-constrained protein alignment.")
    parser.add_argument("--version", action="version", version=f"recsa {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> ArgumentParser:
        description = purpose[0].upper() + purpose[1:] + "."
        return commands.add_parser(name, help=purpose, description=description, allow_abbrev=False)

    _align(command("align", "align families so that their motifs share columns"))
    _merge(command("merge", "make one alignment of several, each of which keeps its columns"))
    _pair(command("pair", "align two sequences exactly under constraints"))
    _scan(command("scan", "list the hits of PROSITE patterns and profiles"))
    _check(command("check", "find the motifs that an alignment from any tool splits"))
    _figure(command("figure", "draw an alignment as SVG or PNG"))
    _rle(command("rle", "align run-length encoded sequences without expanding them"))
    _init(command("init", "write a starter config for the workflow"))
    _run(command("run", "run the Snakemake workflow"))
    return parser


def _scan(parser: ArgumentParser) -> None:
    parser.add_argument("sequences", metavar="SEQS", help=SEQUENCES)
    parser.add_argument(
        "--pattern",
        dest="patterns",
        action="append",
        default=[],
        metavar="P",
        help="a PROSITE pattern of your own; repeat it for several",
    )
    parser.add_argument(
        "--include-frequent", action="store_true", help="also scan for patterns with the skip flag"
    )
    _choice(parser, "--format", ("tsv", "gff3", "bed"), "what to print")
    add_flags(parser, ["reading", "libraries", "threads"])


def _pair(parser: ArgumentParser) -> None:
    parser.add_argument(
        "sequences", metavar="SEQS", nargs="+", help="one file with both, or one file each"
    )
    _choice(parser, "--mode", MODES, "semiglobal leaves end gaps free")
    _choice(parser, "--format", ("text", "fasta", "json"), "what to print")
    parser.add_argument(
        "--operations",
        action="store_true",
        help="also print the algorithm's count of max operations, with and without pruning",
    )
    add_flags(parser, ["reading", "scores", "constraints"], ("pattern", "regex", "nfa"))


def _align(parser: ArgumentParser) -> None:
    parser.add_argument(
        "families",
        metavar="FAMILY",
        nargs="+",
        help=f"{SEQUENCES}; with --outdir, also a folder or a file of several families",
    )
    _files(add_flags(parser, FAMILY_OPTIONS)["output"])


def _merge(parser: ArgumentParser) -> None:
    parser.add_argument("alignments", metavar="ALIGNMENT", nargs="+", help=SEQUENCES)
    _files(add_flags(parser, MERGE_OPTIONS)["output"])


def _files(group: _ActionsContainer) -> None:
    group.description = "Without FILE, a file is named after the family."
    place = group.add_mutually_exclusive_group()
    place.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="write the alignment here, not to stdout"
    )
    place.add_argument(
        "--outdir", type=Path, metavar="DIR", help="write NAME.fasta and its constraints here"
    )
    group.add_argument(
        "--format", choices=ALIGNMENT_FORMATS, help="(default: as -o ends, or fasta)"
    )
    for name, purpose in PRODUCTS.items():
        flag = f"--{Path(name).stem}"
        group.add_argument(
            flag, dest=name, nargs="?", const=True, type=Path, metavar="FILE", help=purpose
        )


def _check(parser: ArgumentParser) -> None:
    parser.add_argument("alignment", metavar="ALIGNMENT", help=SEQUENCES)
    add_flags(parser, ["reading", "libraries", "picking constraints"])


def _figure(parser: ArgumentParser) -> None:
    parser.add_argument("alignment", metavar="ALIGNMENT", help=SEQUENCES)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help=".svg or .png"
    )
    parser.add_argument("--constraints", metavar="FILE", help="mark the motifs of this table")
    parser.add_argument("--residues", metavar="FILE", help="mark the sites of this residues table")
    parser.add_argument("--sites", metavar="FILE", help="mark these residues that you know")
    parser.add_argument("--reference", metavar="NAME", help="the ruler has this member's numbers")
    stretch = parser.add_mutually_exclusive_group()
    stretch.add_argument("--columns", type=_span, metavar="A-B", help="(default: all)")
    stretch.add_argument(
        "--positions", type=_stretch, metavar="A-B", help="a stretch in the reference's numbers"
    )
    parser.add_argument("--sequences", nargs="+", metavar="NAME", help="(default: all)")
    parser.add_argument(
        "--wrap", type=_count, default=80, metavar="N", help="columns a line (default: 80)"
    )
    parser.add_argument(
        "--fold-insertions",
        action="store_true",
        help="show only the reference's columns, and each insertion as a count",
    )
    parser.add_argument(
        "--differences",
        action="store_true",
        help="a dot for each residue that equals the reference's",
    )
    add_flags(parser, ["first_number", "structure"])


def _rle(parser: ArgumentParser) -> None:
    parser.add_argument("problem", choices=("score", "align", "distance", "search"))
    parser.add_argument(
        "sequences",
        metavar="SEQS",
        nargs="+",
        help="text like A12C3, or FASTA files; for search, the text first",
    )
    _choice(parser, "--mode", ("global", "local"), "for score and align")
    parser.add_argument(
        "--within", type=float, metavar="K", help="for search: the greatest distance"
    )
    group = parser.add_argument_group("scoring", "A distance is minus a score.")
    group.add_argument(
        "--matrix", metavar="NAME", help="a Biopython matrix, or a file in NCBI's format"
    )
    group.add_argument(
        "--match", type=float, metavar="SCORE", help="(default: 1, and 0 for distances)"
    )
    group.add_argument("--mismatch", type=float, metavar="SCORE", help="(default: -1)")
    group.add_argument(
        "--gap",
        "--gap-open",
        dest="gap_open",
        type=float,
        default=1,
        metavar="COST",
        help="of each letter (default: 1)",
    )
    group.add_argument("--gap-extend", type=float, metavar="COST", help="must equal --gap")
    group.add_argument(
        "--letter-gap",
        dest="letter_gaps",
        type=_letter_cost,
        action="append",
        default=[],
        metavar="A=COST",
        help="one letter's own gap cost",
    )


def _init(parser: ArgumentParser) -> None:
    parser.add_argument(
        "directory", type=Path, nargs="?", default=Path(), metavar="DIR", help="(default: here)"
    )


def _run(parser: ArgumentParser) -> None:
    relatives = "homologs", "gather", "min_identity", "max_identity", "min_coverage"
    add_flags(
        parser, ["families", "sequences", "libraries", *relatives, "language_model", "device"]
    )
    parser.add_argument(
        "--directory",
        type=Path,
        default=Path(),
        metavar="DIR",
        help="where config/ and results/ are (default: here)",
    )
    parser.add_argument("--cores", default="1", metavar="N", help="(default: 1)")
    parser.add_argument("--verbose", action="store_true", help="show Snakemake's own output")
    parser.add_argument(
        "snakemake", nargs="*", metavar="-- ARG", help="further arguments for Snakemake"
    )


def _choice(parser: ArgumentParser, flag: str, values: Sequence[str], purpose: str) -> None:
    parser.add_argument(
        flag, choices=values, default=values[0], help=f"{purpose} (default: %(default)s)"
    )


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def _span(text: str) -> tuple[int, int]:
    if not (found := stated_range(text.replace(":", "-"))):
        raise ArgumentTypeError(f"{text!r} is not a range such as 10-80")
    return found[0] - 1, found[1]


def _stretch(text: str) -> Stretch:
    if not (found := parse_stretch(text.replace(":", "-"))):
        raise ArgumentTypeError(f"{text!r} is not a range such as 10-80")
    return found


def _letter_cost(text: str) -> tuple[str, float]:
    letter, _, cost = text.partition("=")
    try:
        return letter, float(cost)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a letter and a cost, such as A=0.5") from None
