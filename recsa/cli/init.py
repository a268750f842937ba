"""`recsa init`."""

from argparse import Namespace
from pathlib import Path

from recsa.cli.messages import log
from recsa.errors import RecsaError
from recsa.formats.atomic import Content, write_files
from recsa.pipeline.bundle import BUNDLE


def run(args: Namespace) -> None:
    source, target = BUNDLE / "config", args.directory / "config"
    files: dict[Path, Content] = {
        target / path.relative_to(source): path.read_bytes()
        for path in sorted(source.rglob("*"))
        if path.is_file() and path.name != "README.md"
    }
    if taken := [path for path in files if path.exists()]:
        raise RecsaError(f"{taken[0]} exists already")
    write_files(files)
    log.info(
        "wrote %s, which runs the example; edit it, then use 'recsa run'", target / "config.yaml"
    )
