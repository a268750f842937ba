"""Runs `recsa stage` from this checkout, whether or not recsa is installed."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

    from recsa.cli.main import main

    sys.exit(main(["stage", *sys.argv[1:]]))
