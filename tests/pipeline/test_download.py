import hashlib
import json
from pathlib import Path

import pytest

from conftest import SERVED_LIBRARY
from recsa import RecsaError
from recsa.io.libraries import download as downloading


@pytest.fixture
def download(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(downloading, "_PAUSE_SECONDS", (0, 0))
    return lambda x: downloading.download_prosite(
        f"{server.url}/{x}", Path("p.dat"), Path("p.json")
    )


@pytest.mark.parametrize("path", ["whole", "unstated", "busy"])
def test_the_release_and_checksum_are_recorded(download, path):
    download(path)
    assert Path("p.dat").read_bytes() == SERVED_LIBRARY
    record = json.loads(Path("p.json").read_text())
    assert record["release"] == "2031_02 of 05-Mar-2031"
    assert record["sha256"] == hashlib.sha256(SERVED_LIBRARY).hexdigest()


@pytest.mark.parametrize(
    ("path", "cause", "tries"),
    [
        ("cut", "closed after", 3),
        ("unstated-cut", "inside an entry", 3),
        ("page", "not a prosite.dat", 1),
        ("gone", "404", 1),
    ],
)
def test_a_failed_download_leaves_no_file(download, server, path, cause, tries):
    with pytest.raises(RecsaError, match=cause):
        download(path)
    assert len(server.requests) == tries
    assert list(Path().iterdir()) == []
