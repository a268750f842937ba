"""Where the files that come with the package are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
BUNDLE = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parent
"""The folder with workflow/, config/ and envs/: in an installed package, or the clone."""
