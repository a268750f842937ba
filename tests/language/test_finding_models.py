"""Names, folders and downloads. The hub here is a server on the loopback interface."""

import hashlib
import os
import shutil
import subprocess
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
import torch
from safetensors.numpy import save_file

from conftest import EXAMPLE
from recsa.engine.language.models import MODELS
from tiny_model import random_weights

REPOSITORY, REVISION, _ = MODELS["esm2-8m"]


def error_of(recsa, *options):
    status, out, err = recsa("align", EXAMPLE / "pax.fasta", "-o", "out.fasta", *options)
    assert (status, out, os.path.exists("out.fasta")) == (2, "", False)  # noqa: PTH110
    (error,) = (line for line in err.splitlines() if line.startswith("recsa: error:"))
    return error


def test_an_unknown_name_lists_the_known_ones(recsa):
    assert all(name in error_of(recsa, "--language-model", "esm2-3b") for name in MODELS)


def test_a_folder_that_is_not_the_model_is_refused(recsa, tiny_model, tmp_path):
    folder = shutil.copytree(tiny_model, tmp_path / "model")
    weights, options = folder / "model.safetensors", ("--language-model", "model")
    save_file(random_weights(2), weights)
    assert "another model than the one that its recsa-head.npz is for" in error_of(recsa, *options)
    (folder / "recsa-head.npz").write_text("?")
    assert "recsa-head.npz: not a head" in error_of(recsa, *options)
    (folder / "recsa-head.npz").unlink()
    assert "model: this folder holds another model than any of" in error_of(recsa, *options)
    weights.write_bytes(weights.read_bytes()[:-1000])
    assert "model.safetensors: cannot be read" in error_of(recsa, *options)
    weights.rename(folder / "pytorch_model.bin")
    assert "has no model.safetensors" in error_of(recsa, *options)


@pytest.mark.parametrize("device", ["cuda", "mps"])
def test_a_missing_device_is_refused_even_for_an_easy_family(
    recsa, tiny_model, monkeypatch, device
):
    for backend in (torch.cuda, torch.backends.mps):
        monkeypatch.setattr(backend, "is_available", lambda: False)
    options = "--language-model", tiny_model, "--device", device
    assert f"the device {device} is missing" in error_of(recsa, *options)


class Hub(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.server.requests.append(self.path)
        self.send_response(200)
        self.send_header("X-Repo-Commit", REVISION)
        self.send_header("ETag", hashlib.sha256(self.server.weights).hexdigest())
        self.send_header("Content-Length", str(len(self.server.weights)))
        self.end_headers()

    def do_GET(self):
        self.do_HEAD()
        self.wfile.write(self.server.weights[: 1000 if self.server.cuts else None])

    def log_message(self, *_):
        pass


# The hub's client reads its settings when it loads, and waits between its tries.
FETCH = """
import sys, time
from pathlib import Path
from recsa.io import language_models
from recsa.runtime.program import run_program
time.sleep, language_models.HEADS = lambda _: None, Path("heads")
sys.exit(run_program(lambda: print(language_models.find_model("ESM2-8M")[1]), owns_process=True))
"""


def test_a_download_happens_once_and_a_cut_or_damaged_one_is_never_used(tiny_model, tmp_path):
    (tmp_path / "heads").mkdir()
    shutil.copy(tiny_model / "recsa-head.npz", tmp_path / "heads/esm2-8m.npz")

    def fetch():
        hub.requests.clear()
        variables = {name: x for name, x in os.environ.items() if not name.startswith("HF_")}
        variables |= {"HF_HOME": str(tmp_path), "no_proxy": "127.0.0.1"}
        variables["HF_ENDPOINT"] = f"http://127.0.0.1:{hub.server_port}"
        command = [sys.executable, "-c", FETCH]
        return subprocess.run(
            command, cwd=tmp_path, env=variables, capture_output=True, text=True, check=False
        )

    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as hub:
        hub.weights = (tiny_model / "model.safetensors").read_bytes()
        hub.requests, hub.cuts = [], True
        Thread(target=hub.serve_forever, args=(0.02,), daemon=True).start()
        cut = fetch()
        assert (cut.returncode, cut.stderr.count("error:")) == (2, 1)
        assert len(cut.stderr.splitlines()) == 2, cut.stderr
        assert "the download of esm2-8m failed" in cut.stderr

        hub.cuts = False
        whole = fetch()
        assert "downloading the language model esm2-8m" in whole.stderr
        assert f"/{REPOSITORY}/resolve/{REVISION}/model.safetensors" in hub.requests
        kept = tmp_path / whole.stdout.strip()
        assert kept.read_bytes() == hub.weights
        assert (fetch().stdout, hub.requests) == (whole.stdout, [])

        kept.write_bytes(hub.weights[:-1000])
        assert "is damaged, and is downloaded again" in fetch().stderr
        assert kept.read_bytes() == hub.weights
        hub.shutdown()
