"""`recsa run`."""

import json
import os
import re
import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

from recsa.cli.flags import values_in
from recsa.cli.snakemake_output import run_briefly
from recsa.core.errors import RecsaError
from recsa.engine.language.models import weights_in_folder
from recsa.runtime.bundle import BUNDLE
from recsa.runtime.caches import cache_folder, home_folder, spare_folder

_ANSWERS_ITSELF = re.compile(
    r"-[pqrkfFt]*[nhvlSD][pqrkfFtn]*|--(dry-?run|help|version|list.*|.*summary|.*dag|.*graph|lint.*"
    r"|report|unlock|touch|archive|clean.*|delete-.*|conda-c.*|containerize|generate-.*|debug.*"
    r"|print-compilation)(=.*)?"
)
"""Snakemake's options that ask for something other than a run."""


def run(args: Namespace) -> int:
    """Paths on the command line are relative to where it is typed, not to `--directory`."""
    values = values_in(args)
    config = [_config_item(name, value, args.directory) for name, value in values.items()]
    has_config = (args.directory / "config" / "config.yaml").is_file()
    if "families" not in values and not has_config and "--unlock" not in args.snakemake:
        raise RecsaError(f"give --families, or write a config with 'recsa init {args.directory}'")
    extra = list(args.snakemake)
    # Snakemake heeds only the last --config.
    at = next((k + 1 for k, word in enumerate(extra) if word in ("--config", "-C")), None)
    if at is not None:
        extra[at:at] = config
    elif config:
        extra += ["--config", *config]
    snakefile = BUNDLE / "workflow" / "Snakefile"
    places = "--snakefile", str(snakefile), "--directory", str(args.directory.absolute())
    command = [sys.executable, "-m", "snakemake", "--cores", str(args.cores), *places, *extra]
    _find_a_cache()
    if args.verbose or any(map(_ANSWERS_ITSELF.fullmatch, args.snakemake)):
        sys.stderr.flush()
        # Snakemake takes this process's place, so that signals reach it.
        os.execv(sys.executable, command)
    return run_briefly(command, args.directory)


def _find_a_cache() -> None:
    """Snakemake does not start unless it can write one."""
    if not home_folder("snakemake"):
        with suppress(OSError):
            os.environ["RECSA_CACHE_DIR"] = str(cache_folder())
            os.environ["XDG_CACHE_HOME"] = str(spare_folder())


def _config_item(name: str, value: Any, directory: Path) -> str:
    """As Snakemake's `--config` takes it. These options are switches, numbers, names or paths."""

    def for_snakemake(path: str) -> str:
        if name == "device" or (name == "prosite" and path in ("download", "none")):
            return path
        if name == "language_model" and not weights_in_folder(path):
            return path
        if not Path(path).exists():
            raise RecsaError(f"--{name}: {path} does not exist")
        return _seen_from(directory, Path(path))

    if not isinstance(value, int | float):
        value = for_snakemake(value) if isinstance(value, str) else list(map(for_snakemake, value))
    return f"{name}={json.dumps(value, ensure_ascii=False)}"


def _seen_from(directory: Path, path: Path) -> str:
    """A path inside the directory stays relative, so that the whole can move."""
    whole, top = path.absolute(), directory.absolute()
    if whole.is_relative_to(top) and ".." not in whole.relative_to(top).parts:
        return f"./{whole.relative_to(top)}"
    return str(whole)
