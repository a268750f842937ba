"""Which file a run's library is, and whether it has to be fetched first."""

import contextlib
import json
from pathlib import Path

from recsa.core.messages import warn
from recsa.pipeline.checksums import current_checksum
from recsa.pipeline.config import DOWNLOAD, NO_LIBRARY
from recsa.pipeline.jobs import Job, Values


class LibrarySource:
    """`root` is the folder that has resources/ and work/."""

    def __init__(self, config: Values, root: Path) -> None:
        self._url, self._is_fetched = config["prosite_url"], config["prosite"] == DOWNLOAD
        self._fetched = root / "resources" / "prosite.dat"
        self._fetched_checksum = root / "work" / "download.sha256"
        self.file: str | None = None if config["prosite"] == NO_LIBRARY else config["prosite"]
        if self._is_fetched:
            self.file = str(self._fetched)

    def downloads(self) -> dict[str, str | list[str]]:
        """Snakemake deletes a job's outputs before it runs, so a library at hand is not one."""
        if self._fetched.exists():
            return {"prosite": [], "record": []}
        return {"prosite": "resources/prosite.dat", "record": "resources/prosite.json"}

    def download_job(self) -> Job:
        paths = {"library": str(self._fetched), "checksum": str(self._fetched_checksum)}
        return Job({"url": self._url, **paths})

    def checksum(self) -> str:
        """The same before a download and after it, and another once the file is replaced."""
        checksum = current_checksum(Path(self.file)) if self.file else ""
        with contextlib.suppress(OSError):
            if self._is_fetched and checksum == self._fetched_checksum.read_text():
                return ""
        return checksum

    def warn_if_from_elsewhere(self) -> None:
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            url = json.loads(self._fetched.with_suffix(".json").read_bytes())["url"]
            if self._is_fetched and self._fetched.exists() and url != self._url:
                warn(f"{self._fetched} came from {url} and is kept; delete it to fetch {self._url}")
