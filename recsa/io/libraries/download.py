"""Fetches a prosite.dat."""

import time
from dataclasses import asdict
from datetime import UTC, datetime
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from recsa import __version__
from recsa.core.errors import RecsaError
from recsa.core.messages import tell
from recsa.engine.motifs.library import Library
from recsa.io.atomic import write_files
from recsa.io.libraries.prosite import parse_prosite
from recsa.io.tables import format_json

_TIMEOUT_SECONDS = 60
_MAX_BYTES = 2**29
_PAUSE_SECONDS = (1, 4)
"""Before each further try."""
_TRY_AGAIN = (408, 429)
"""With those from 500 up, the HTTP statuses that can pass."""


def download_prosite(url: str, library_path: Path, record_path: Path) -> Library:
    """Save the library and a record of its release and checksum, if it is whole and readable."""
    data = _fetch(url)
    library = parse_prosite(data, url, profiles=False)
    fetched = datetime.now(UTC).isoformat(timespec="seconds")
    record = {"url": url, "fetched": fetched, "bytes": len(data), **asdict(library.provenance)}
    write_files({record_path: format_json(record), library_path: data})
    return library


def _fetch(url: str) -> bytes:
    if urlsplit(url).scheme not in ("https", "http", "ftp"):
        raise RecsaError(f"{url}: the address must start with https://, http:// or ftp://")
    pauses = list(_PAUSE_SECONDS)
    while True:
        try:
            return _fetch_once(url)
        except (OSError, HTTPException, ValueError) as error:
            if not pauses or not _can_pass(error):
                raise RecsaError(f"{url}: the download failed: {error}") from None
            tell(f"{url}: {error}; trying again")
            time.sleep(pauses.pop(0))


def _can_pass(error: Exception) -> bool:
    if isinstance(error, HTTPError):
        return error.code >= 500 or error.code in _TRY_AGAIN
    return not isinstance(error, ValueError)


def _fetch_once(url: str) -> bytes:
    request = Request(url, headers={"User-Agent": f"recsa/{__version__}"})
    with urlopen(request, timeout=_TIMEOUT_SECONDS) as response:
        data: bytes = response.read(_MAX_BYTES + 1)
        announced = response.headers.get("Content-Length")
    if len(data) > _MAX_BYTES:
        raise ValueError(f"the file is over {_MAX_BYTES >> 20} MiB")
    if announced and len(data) != int(announced):
        raise OSError(f"the connection closed after {len(data):,} of {int(announced):,} bytes")
    # Without a stated length, only a cut that falls exactly between two entries cannot be told.
    is_plain = data.startswith((b"CC   ", b"ID   "))
    if not announced and (not data or (is_plain and not data.rstrip().endswith(b"\n//"))):
        raise OSError(f"the connection closed after {len(data):,} bytes, inside an entry")
    return data
