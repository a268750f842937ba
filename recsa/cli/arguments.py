"""The commands and their options."""

from argparse import ArgumentParser
from pathlib import Path

from recsa import __version__
from recsa.choices import ALIGNMENT_FORMATS, BAD_CODONS, FINAL_STOPS, MODES, PRODUCTS, STRATEGIES
from recsa.cli import options
from recsa.cli.options import LIBRARY, SEQUENCES, choice
from recsa.pipeline.jobs import STAGES

_PRODUCT_HELP = {
    "report": "an HTML page",
    "constraints": "where each constraint is bound",
    "candidates": "what became of each pattern and profile that was found",
    "confidence": "each column's confidence",
    "features": "the motifs, domains and functional residues, for Jalview",
    "functional": "the functional residues that the library names, and who deviates there",
    "tree": "the guide tree, in Newick",
    "distances": "the distances between all sequences",
    "pairs": "the pairwise alignments",
    "residues": "every member's residue and number at every site, and whether it differs",
    "pymol": "a PyMOL script that colours the reference by conservation and shows its sites",
}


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
    _stage(commands.add_parser("stage", description="A workflow rule's work; not for scripts."))
    return parser


def _scan(parser: ArgumentParser) -> None:
    parser.add_argument("sequences", metavar="SEQS", help=SEQUENCES)
    parser.add_argument("--prosite", metavar="FILE", help=LIBRARY)
    options.libraries(parser)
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
    options.profiles(parser)
    choice(parser, "--format", ("tsv", "gff3", "bed"), "what to print")
    options.leniency(parser)
    options.threads(parser)


def _pair(parser: ArgumentParser) -> None:
    parser.add_argument(
        "sequences", metavar="SEQS", nargs="+", help="one file with both, or one file each"
    )
    choice(parser, "--mode", MODES, "semiglobal leaves end gaps free")
    choice(parser, "--format", ("text", "fasta", "json"), "what to print")
    parser.add_argument(
        "--operations",
        action="store_true",
        help="also print the algorithm's count of max operations, with and without pruning",
    )
    options.leniency(parser)
    options.constraints(parser, in_family=False)
    options.scoring(parser)


def _align(parser: ArgumentParser) -> None:
    parser.add_argument(
        "families",
        metavar="FAMILY",
        nargs="+",
        help=f"{SEQUENCES}; with --outdir, also a folder or a file of several families",
    )
    choice(parser, "--strategy", STRATEGIES, "accurate is for hundreds, fast for thousands")
    parser.add_argument(
        "--sites",
        metavar="FILE",
        help="known residues: a table of sequence, position and label, or UniProt's features",
    )
    parser.add_argument(
        "--domain",
        metavar="DOMAIN",
        help="align only this: a library's ACCESSION, or the stretch NAME:START-END",
    )
    parser.add_argument(
        "--seed",
        dest="seeds",
        action="append",
        default=[],
        metavar="FILE",
        help="bind this trusted alignment of parts of some members; repeat it for several",
    )
    parser.add_argument(
        "--homologs",
        metavar="FILE",
        help="protein FASTA in which to look for relatives; NAME.homologs.tsv lists those used",
    )
    parser.add_argument("--add-to", metavar="FILE", help="add the sequences to this alignment")
    parser.add_argument(
        "--keep-length",
        action="store_true",
        help="with --add-to: add no columns, and list the residues left out in NAME.dropped.tsv",
    )
    parser.add_argument(
        "--codons", action="store_true", help="coding DNA in, a codon alignment out"
    )
    parser.add_argument(
        "--genetic-code",
        type=options.count,
        metavar="N",
        help="with --codons: NCBI's table (default: 1)",
    )
    parser.add_argument(
        "--final-stops",
        choices=FINAL_STOPS,
        help="with --codons: codeml and IQ-TREE need drop (default: keep)",
    )
    parser.add_argument(
        "--bad-codons",
        choices=BAD_CODONS,
        help="with --codons: for a gene with a frameshift or an inner stop (default: error)",
    )
    parser.add_argument(
        "--adjust-direction", action="store_true", help="turn DNA that is on the other strand"
    )
    parser.add_argument("--guide-tree", metavar="FILE", help="merge along this Newick tree")
    options.constraints(parser, in_family=True)
    _method_and_output(parser)


def _merge(parser: ArgumentParser) -> None:
    parser.add_argument("alignments", metavar="ALIGNMENT", nargs="+", help=SEQUENCES)
    _method_and_output(parser)


def _method_and_output(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--max-memory",
        metavar="SIZE",
        help="refuse a family that needs more, such as 4G (default: all)",
    )
    options.leniency(parser)
    options.threads(parser)
    group = parser.add_argument_group("output", "Without FILE, a file is named after the family.")
    place = group.add_mutually_exclusive_group()
    place.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="write the alignment here, not to stdout"
    )
    place.add_argument(
        "--outdir",
        type=Path,
        metavar="DIR",
        help="write NAME.fasta and its constraints tables here",
    )
    group.add_argument(
        "--format", choices=ALIGNMENT_FORMATS, help="(default: as -o ends, or fasta)"
    )
    group.add_argument(
        "--reference",
        metavar="NAME",
        help="give positions in this member's numbering too; in A2M and A3M, it is the query",
    )
    group.add_argument("--query", metavar="NAME", help="the older name of --reference")
    group.add_argument(
        "--trim-gaps",
        type=options.share,
        metavar="SHARE",
        help="leave out columns in which more than this share of the rows have a gap",
    )
    group.add_argument(
        "--trim",
        type=options.share,
        metavar="C",
        help="leave out columns of a confidence under C; NAME.columns.tsv lists the others",
    )
    for name in PRODUCTS:
        group.add_argument(
            f"--{name}",
            dest=f"write_{name}",
            nargs="?",
            const=True,
            type=Path,
            metavar="FILE",
            help=_PRODUCT_HELP[name],
        )
    options.scoring(parser).add_argument(
        "--no-learned-scores",
        dest="learned_scores",
        action="store_false",
        help="score by the matrix alone, as when one is named",
    )


def _check(parser: ArgumentParser) -> None:
    parser.add_argument("alignment", metavar="ALIGNMENT", help=SEQUENCES)
    options.leniency(parser)
    options.constraints(parser, in_family=True)


def _figure(parser: ArgumentParser) -> None:
    parser.add_argument("alignment", metavar="ALIGNMENT", help=SEQUENCES)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help=".svg or .png"
    )
    parser.add_argument(
        "--constraints", metavar="FILE", help="mark the motifs of this constraints table"
    )
    parser.add_argument("--residues", metavar="FILE", help="mark the sites of this residues table")
    parser.add_argument(
        "--sites", metavar="FILE", help="mark these known residues, as align takes them"
    )
    parser.add_argument("--reference", metavar="NAME", help="the ruler has this member's numbers")
    stretch = parser.add_mutually_exclusive_group()
    stretch.add_argument("--columns", type=options.span, metavar="A-B", help="(default: all)")
    stretch.add_argument(
        "--positions", type=options.span, metavar="A-B", help="a stretch in the reference's numbers"
    )
    parser.add_argument("--sequences", nargs="+", metavar="NAME", help="(default: all)")
    parser.add_argument(
        "--wrap", type=options.count, default=80, metavar="N", help="columns a line (default: 80)"
    )


def _rle(parser: ArgumentParser) -> None:
    parser.add_argument("problem", choices=("score", "align", "distance", "search"))
    parser.add_argument(
        "sequences",
        metavar="SEQS",
        nargs="+",
        help="text like A12C3, or FASTA files; for search, the text first",
    )
    choice(parser, "--mode", ("global", "local"), "for score and align")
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
        type=options.letter_cost,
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
    parser.add_argument(
        "--families",
        metavar="PATH",
        help="a sheet, a folder, a file of sequences, or a table of ids",
    )
    parser.add_argument(
        "--sequences",
        metavar="FILE",
        help="the FASTA file, or folder of them, that a table of ids refers to",
    )
    parser.add_argument("--prosite", metavar="FILE", help=f"{LIBRARY}; or download, or none")
    options.libraries(parser)
    parser.add_argument(
        "--homologs", metavar="FILE", help="protein FASTA in which to look for relatives"
    )
    options.profiles(parser)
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


def _stage(parser: ArgumentParser) -> None:
    parser.add_argument("stage", choices=STAGES)
    parser.add_argument("--job", type=Path, help="the file with its settings")
    for earlier in ("library", "index", "scan", "pick", "database", "homologs", "merge", "summary"):
        parser.add_argument(f"--{earlier}", type=Path, nargs="?", help="that stage's output")
    parser.add_argument("--pairs", type=Path, nargs="+", help="that stage's outputs")
    parser.add_argument("--output", type=Path)
    parser.add_argument("--pages", type=Path, help="a folder for links to the families' pages")
    parser.add_argument("--part", type=int, help="which part of the pairs")
    parser.add_argument("--threads", type=options.count)
