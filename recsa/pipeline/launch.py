"""Loads the recsa that this file belongs to, installed or not, and runs a rule's stage.

The package is loaded by its path. Putting its parent on `sys.path` instead could hide a conda
environment's libraries behind those of the environment that recsa is installed in.
"""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

spec = spec_from_file_location("recsa", Path(__file__).resolve().parents[1] / "__init__.py")
if "recsa" not in sys.modules and spec and spec.loader:
    sys.modules["recsa"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["recsa"])

if __name__ == "__main__":
    from recsa.pipeline.stages.main import main

    sys.exit(main())
