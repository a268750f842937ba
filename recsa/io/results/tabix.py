"""A bgzip BED file with its tabix index."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import pysam

from recsa.core.errors import OutputError


def compress_bed(rows: Iterable[Sequence[object]]) -> tuple[bytes, bytes]:
    """The file and its index, for rows that start with a name, a start and an end."""
    try:
        with TemporaryDirectory() as folder:
            plain = Path(folder, "rows.bed")
            with plain.open("w", encoding="utf-8") as stream:
                stream.writelines(
                    "\t".join(map(str, row)) + "\n" for row in sorted(map(tuple, rows))
                )
            packed = pysam.tabix_index(str(plain), preset="bed")
            return Path(packed).read_bytes(), Path(f"{packed}.tbi").read_bytes()
    except OSError as error:
        raise OutputError(f"a temporary file cannot be written: {error}") from None
