"""`recsa run`."""

import json
import os
import re
import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from recsa.caches import cache_folder, home_folder, spare_folder
from recsa.cli.snakemake_output import run_briefly
from recsa.errors import RecsaError
from recsa.pipeline.bundle import BUNDLE

_ANSWERS_ITSELF = re.compile(
    r"-[pqrkfFt]*[nhvlSD][pqrkfFtn]*|--(dry-?run|help|version|list.*|.*summary|.*dag|.*graph|lint.*"
    r"|report|unlock|touch|archive|clean.*|delete-.*|conda-c.*|containerize|generate-.*|debug.*"
    r"|print-compilation)(=.*)?"
)
"""Snakemake's options that ask for something other than a run."""


def run(args: Namespace) -> int:
    """Paths on the command line are relative to where it is typed, not to `--directory`."""
    config = _config(args)
    has_config = (args.directory / "config" / "config.yaml").is_file()
    if args.families is None and not has_config and "--unlock" not in args.snakemake:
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


def _config(args: Namespace) -> list[str]:
    config = [] if args.profiles else ["profiles=false"]
    if missing := [path for path in args.libraries if not Path(path).exists()]:
        raise RecsaError(f"--library: {missing[0]} does not exist")
    if libraries := [_seen_from(args.directory, Path(path)) for path in args.libraries]:
        config.append(f"library={json.dumps(libraries, ensure_ascii=False)}")
    for key in ("families", "sequences", "prosite", "homologs"):
        value = getattr(args, key)
        if value is not None and (key != "prosite" or value not in ("download", "none")):
            if not Path(value).exists():
                raise RecsaError(f"--{key}: {value} does not exist")
            value = _seen_from(args.directory, Path(value))
        if value is not None:
            config.append(f"{key}={json.dumps(value, ensure_ascii=False)}")
    return config


def _seen_from(directory: Path, path: Path) -> str:
    """A path inside the directory stays relative, so that the whole can move."""
    whole, top = path.absolute(), directory.absolute()
    if whole.is_relative_to(top) and ".." not in whole.relative_to(top).parts:
        return f"./{whole.relative_to(top)}"
    return str(whole)
