"""`python -m recsa`."""

import sys

from recsa.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
