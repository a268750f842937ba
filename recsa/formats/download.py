"""Fetches a prosite.dat."""

from dataclasses import asdict
from datetime import UTC, datetime
from http.client import HTTPException
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from recsa import __version__
from recsa.errors import RecsaError
from recsa.formats.atomic import write_files
from recsa.formats.prosite import parse_prosite
from recsa.formats.tables import format_json
from recsa.motifs.library import Provenance

_TIMEOUT_SECONDS = 60
_MAX_BYTES = 2**29


def download_prosite(url: str, library_path: Path, record_path: Path) -> Provenance:
    """Save the library and a record of its release and checksum, if it is whole and readable."""
    data = _fetch(url)
    provenance = parse_prosite(data, url).provenance
    fetched = datetime.now(UTC).isoformat(timespec="seconds")
    record = {"url": url, "fetched": fetched, "bytes": len(data), **asdict(provenance)}
    write_files({record_path: format_json(record), library_path: data})
    return provenance


def _fetch(url: str) -> bytes:
    try:
        if urlsplit(url).scheme not in ("https", "http", "ftp"):
            raise ValueError("the address must start with https://, http:// or ftp://")
        request = Request(url, headers={"User-Agent": f"recsa/{__version__}"})
        with urlopen(request, timeout=_TIMEOUT_SECONDS) as response:
            data: bytes = response.read(_MAX_BYTES + 1)
            announced = int(response.headers.get("Content-Length", len(data)))
        if len(data) > _MAX_BYTES:
            raise ValueError(f"the file is over {_MAX_BYTES >> 20} MiB")
        if len(data) != announced:
            raise ValueError(f"the connection closed after {len(data):,} of {announced:,} bytes")
    except (OSError, HTTPException, ValueError) as error:
        raise RecsaError(f"{url}: the download failed: {error}") from None
    return data
