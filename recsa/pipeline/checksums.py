"""Checksums of users' files. Dates alone miss a file that is replaced by an older one."""

import contextlib
from functools import cache
from pathlib import Path

from recsa.core.errors import OutputError
from recsa.io.atomic import write_files
from recsa.io.checksums import sha256_of
from recsa.pipeline.jobs import short_digest

_LARGE_BYTES = 2**26
_REMEMBERED = Path(".snakemake", "recsa-checksums")


@cache
def current_checksum(path: Path) -> str:
    """Empty for a file that cannot be read. A large file's is kept until the file is touched."""
    try:
        status = path.stat()
        if status.st_size < _LARGE_BYTES:
            return sha256_of(path)
        # No tool can set a file's ctime back.
        identity = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
        remembered = _REMEMBERED / short_digest(repr(identity))
        if remembered.is_file():
            return remembered.read_text()
        checksum = sha256_of(path)
    except OSError:
        return ""
    with contextlib.suppress(OutputError):
        write_files({remembered: checksum})
    return checksum
