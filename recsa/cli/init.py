"""`recsa init`."""

from argparse import Namespace
from pathlib import Path

from recsa.core.errors import RecsaError
from recsa.core.messages import tell
from recsa.io.atomic import Content, write_files
from recsa.runtime.bundle import BUNDLE

_SNAKEFILES = ("Snakefile", "snakefile", "workflow/Snakefile", "workflow/snakefile")
"""Where Snakemake looks for one."""
_PROFILE = "profiles/default/config.yaml"
_SNAKEFILE = """\
# The workflow of the recsa that is installed beside Snakemake.
from recsa.pipeline.bundle import BUNDLE


include: str(BUNDLE / "workflow" / "Snakefile")


# An included file cannot set the default target.
rule default:
    input:
        rules.all.input,
"""


def run(args: Namespace) -> None:
    source, target = BUNDLE / "config", args.directory / "config"
    files: dict[Path, Content] = {
        target / path.relative_to(source): path.read_bytes()
        for path in sorted(source.rglob("*"))
        if path.is_file() and path.name != "README.md"
    }
    if taken := [path for path in files if path.exists()]:
        raise RecsaError(f"{taken[0]} exists already")
    if not any((args.directory / name).exists() for name in _SNAKEFILES):
        files[args.directory / _SNAKEFILES[0]] = _SNAKEFILE
        files[args.directory / _PROFILE] = (BUNDLE / "workflow" / _PROFILE).read_bytes()
    write_files({path: content for path, content in files.items() if not path.exists()})
    tell(f"wrote {target / 'config.yaml'}, which runs the example; edit it, then use 'recsa run'")
