import hashlib
import json
from pathlib import Path

import pytest

from conftest import SERVED_LIBRARY
from recsa.pipeline.orders import encode


def download(recsa, url):
    return recsa("stage", "download", encode({"url": url}), "--outputs", "p.dat", "p.json")


def test_the_release_and_checksum_are_recorded(recsa, server):
    assert download(recsa, f"{server.url}/whole")[0] == 0
    assert Path("p.dat").read_bytes() == SERVED_LIBRARY
    record = json.loads(Path("p.json").read_text())
    assert record["release"] == "2031_02 of 05-Mar-2031"
    assert record["sha256"] == hashlib.sha256(SERVED_LIBRARY).hexdigest()


@pytest.mark.parametrize(
    ("path", "cause"), [("cut", "closed after"), ("page", "not a prosite.dat"), ("gone", "404")]
)
def test_a_failed_download_leaves_no_file(recsa, server, path, cause):
    status, _, err = download(recsa, f"{server.url}/{path}")
    assert status == 2
    assert cause in err
    assert list(Path().iterdir()) == []
