"""`recsa scan`."""

from argparse import Namespace

from recsa.cli.common import load_library, print_result, warn_if_example
from recsa.formats.fasta import read_fasta
from recsa.formats.hits import format_hits
from recsa.motifs.scan import scan


def run(args: Namespace) -> None:
    records = read_fasta(args.sequences)
    library = load_library(args.prosite)
    warn_if_example(library, records, args.sequences)
    hits = scan(records, library, include_frequent=args.include_frequent, threads=args.threads)
    print_result(format_hits(hits))
