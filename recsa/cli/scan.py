"""`recsa scan`."""

from argparse import Namespace
from itertools import chain, islice
from tempfile import SpooledTemporaryFile

from recsa.cli.common import leniency_of, load_library, print_result
from recsa.errors import OutputError
from recsa.formats.hits import FORMATS
from recsa.formats.sequences import iter_sequences
from recsa.motifs.scan import scan
from recsa.pipeline.notes import warn_about
from recsa.textfiles import source_name

_EXAMPLE_SIZE = 100


def run(args: Namespace) -> None:
    library = load_library(args)
    records = iter_sequences(args.sequences, leniency_of(args))
    head = list(islice(records, _EXAMPLE_SIZE))
    warn_about(head, library, source_name(args.sequences))
    hits = scan(
        chain(head, records), library, include_frequent=args.include_frequent, threads=args.threads
    )
    # Nothing is printed until the last record has been read and found sound.
    with SpooledTemporaryFile(2**22, "w+", encoding="utf-8", newline="\n") as held:
        try:
            for line in FORMATS[args.format](hits):
                held.write(line)
            held.seek(0)
        except OSError as error:
            raise OutputError(f"a temporary file cannot be written: {error.strerror}") from None
        print_result(held)
