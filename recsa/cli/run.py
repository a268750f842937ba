"""`recsa run`."""

import json
import os
import sys
from argparse import Namespace
from pathlib import Path

from recsa.errors import RecsaError


def bundle() -> Path:
    """The folder with workflow/, config/ and envs/: in an installed package, or the checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "bundle" if (package / "bundle").is_dir() else package.parent


def run(args: Namespace) -> int:
    """Paths on the command line are relative to where it is typed, not to `--directory`."""
    config = []
    for key in ("families", "sequences", "prosite"):
        value = getattr(args, key)
        if value is not None and (key != "prosite" or value not in ("download", "none")):
            if not Path(value).exists():
                raise RecsaError(f"--{key}: {value} does not exist")
            value = str(Path(value).absolute())
        if value is not None:
            config.append(f"{key}={json.dumps(value, ensure_ascii=False)}")
    if args.families is None and not (args.directory / "config" / "config.yaml").is_file():
        raise RecsaError(f"give --families, or write a config with 'recsa init {args.directory}'")
    extra = list(args.snakemake)
    # Snakemake heeds only the last --config.
    at = next((k + 1 for k, word in enumerate(extra) if word in ("--config", "-C")), None)
    if at is not None:
        extra[at:at] = config
    elif config:
        extra += ["--config", *config]
    snakefile = bundle() / "workflow" / "Snakefile"
    places = "--snakefile", str(snakefile), "--directory", str(args.directory.absolute())
    command = [sys.executable, "-m", "snakemake", "--cores", str(args.cores), *places, *extra]
    sys.stderr.flush()
    # Snakemake takes this process's place, so that signals reach it.
    os.execv(sys.executable, command)
