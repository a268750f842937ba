"""`recsa scan`."""

from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from tempfile import SpooledTemporaryFile

from recsa.cli.common import print_result
from recsa.cli.flags import settings_in
from recsa.core.errors import OutputError, RecsaError
from recsa.core.messages import about
from recsa.core.sequences import Record
from recsa.core.textfiles import source_name
from recsa.engine.motifs.library import with_patterns
from recsa.engine.motifs.scan import scan
from recsa.io.libraries.reading import load_library
from recsa.io.results.hits import FORMATS
from recsa.io.sequences.reading import Leniency, iter_sequences
from recsa.prepare.letters import warn_about_type

_EXAMPLE_SIZE = 100


def run(args: Namespace) -> None:
    """No work starts until every record is found sound, and nothing is printed until all is
    done.
    """
    settings = settings_in(args)
    if settings.prosite is None and not (settings.library or args.patterns):
        raise RecsaError("give --prosite, --library or --pattern: there is nothing to scan for")
    library = with_patterns(load_library(settings), args.patterns)
    checked = iter_sequences(args.sequences, Leniency.of(settings))
    with _held(f"{record.name}\t{record.residues}\n" for record in checked) as lines:
        records = (Record(name, residues) for name, residues in map(str.split, lines))
        head = list(islice(records, _EXAMPLE_SIZE))
        with about(source_name(args.sequences)):
            warn_about_type(head, library)
        hits = scan(
            chain(head, records),
            library,
            include_frequent=args.include_frequent,
            threads=settings.threads,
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
