from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from threading import Thread

import pytest
import yaml

import generators
from enzymes import table
from generators import write_fasta
from oracle import parse_fasta
from recsa import RecsaError, read_prosite
from recsa.cli.main import main
from recsa.io.libraries.prosite import parse_prosite

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "config" / "example"
RELEASES = {
    path.stem.removeprefix("surface-"): yaml.safe_load(path.read_text())
    for path in sorted((ROOT / "tests").glob("surface-*.yaml"))
}
SERVED_LIBRARY = generators.prosite_dat(
    ["W-C-H-W", "M-M-Y-C"], "CC   Release 2031_02 of 05-Mar-2031.\n//\n"
).encode()


@pytest.fixture
def library_of():
    return lambda *patterns: parse_prosite(generators.prosite_dat(patterns).encode(), "test.dat")


@pytest.fixture(scope="session")
def example_patterns():
    return {entry.accession: entry.text for entry in read_prosite(EXAMPLE / "patterns.dat").entries}


@pytest.fixture
def recsa(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder; returns its status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def align(recsa):
    """Returns residues.tsv by site and sequence, once each row is checked against the alignment."""

    def run(family, *options, sites=None):
        if isinstance(family, dict):
            write_fasta("f.fa", family)
            family = "f.fa"
        if sites:
            Path("sites.txt").write_text(sites)
            options += "--sites", "sites.txt"
        status, _, err = recsa(
            "align", family, "-o", "o.fa", "--residues", "--constraints", *options
        )
        if status:
            raise RecsaError(err)
        rows, found = parse_fasta(Path("o.fa").read_text()), {}
        for x in table("o.residues.tsv"):
            head = rows[x["sequence"]][: int(x["column"])]
            number = "" if head[-1] == "-" else str(len(head.replace("-", "")))
            assert (x["residue"] or "-") == head[-1]
            assert x["position"] == number or {"--first-number", "--structure"} & set(options)
            found.setdefault(x["site"], {})[x["sequence"]] = (
                x["position"],
                x["residue"],
                x["status"],
            )
        return found

    return run


class _LibraryHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        body = b"<html>Sign in</html>" if self.path == "/page" else SERVED_LIBRARY
        is_busy = self.path == "/busy" and len(self.server.requests) == 1
        self.send_response(404 if self.path == "/gone" else 503 if is_busy else 200)
        if not self.path.startswith("/unstated"):
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if self.path == "/unstated-cut":
            body = body[: body.rindex(b"ID ") + 2]
        # The cut falls between two entries, where the text itself looks whole.
        self.wfile.write(body[: body.rindex(b"ID ")] if self.path == "/cut" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    """Serves a library on the loopback interface, whole or with the fault that the path names."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), _LibraryHandler) as running:
        running.url, running.requests = f"http://127.0.0.1:{running.server_port}", []
        Thread(target=running.serve_forever, args=(0.02,), daemon=True).start()
        yield running
        running.shutdown()


def pytest_make_parametrize_id(val, argname):
    """Archives hold a time stamp, and all workers have to give a test the same id."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def tiny_model(tmp_path_factory):
    from tiny_model import write_tiny_model  # The other test commands lack the extra `esm`.

    return write_tiny_model(tmp_path_factory.mktemp("models") / "tiny")


@pytest.fixture
def kept_vectors(tmp_path, monkeypatch):
    """An empty cache for vectors. That of the kernels stays."""
    monkeypatch.setattr("recsa.prepare.recipe.cache_folder", lambda: tmp_path / "cache")
    return tmp_path / "cache" / "vectors"
