"""`recsa scan`."""

from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from tempfile import SpooledTemporaryFile

from recsa.cli.common import leniency_of, load_library, print_result
from recsa.errors import OutputError, RecsaError
from recsa.formats.hits import FORMATS
from recsa.formats.sequences import iter_sequences
from recsa.motifs.library import with_patterns
from recsa.motifs.scan import scan
from recsa.pipeline.notes import warn_about
from recsa.sequences import Record
from recsa.textfiles import source_name

_EXAMPLE_SIZE = 100


def run(args: Namespace) -> None:
    """No work starts until every record is found sound, and nothing is printed until all is
    done.
    """
    if args.prosite is None and not (args.libraries or args.patterns):
        raise RecsaError("give --prosite, --library or --pattern: there is nothing to scan for")
    library = with_patterns(load_library(args), args.patterns)
    checked = iter_sequences(args.sequences, leniency_of(args))
    with _held(f"{record.name}\t{record.residues}\n" for record in checked) as lines:
        records = (Record(name, residues) for name, residues in map(str.split, lines))
        head = list(islice(records, _EXAMPLE_SIZE))
        warn_about(head, library, source_name(args.sequences))
        hits = scan(
            chain(head, records),
            library,
            include_frequent=args.include_frequent,
            threads=args.threads,
        )
        with _held(FORMATS[args.format](hits)) as result:
            print_result(result)


@contextmanager
def _held(lines: Iterable[str]) -> Iterator[Iterable[str]]:
    """The same lines, once the last has been made. Beyond a few megabytes they wait on disk."""
    with SpooledTemporaryFile(2**22, "w+", encoding="utf-8", newline="\n") as held:
        try:
            for line in lines:
                held.write(line)
            held.seek(0)
        except OSError as error:
            raise OutputError(f"a temporary file cannot be written: {error.strerror}") from None
        yield held
