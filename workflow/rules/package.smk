import runpy
import sys
from importlib.util import find_spec
from pathlib import Path

from snakemake.exceptions import WorkflowError

VERSION = "0.11.0"


def find_launcher():
    """The recsa beside this workflow, in a clone or around a bundle; or else an installed one."""
    root = Path(str(workflow.current_basedir)).parent.parent
    folders = [root / "recsa", root.parent] if root.is_absolute() else []
    installed = find_spec("recsa")
    if installed and installed.origin:
        folders.append(Path(installed.origin).parent)
    for folder in folders:
        if (launcher := folder / "pipeline" / "launch.py").is_file():
            return str(launcher.resolve())
    return None


def load_package():
    launcher, found = find_launcher(), "is not installed"
    if launcher:
        runpy.run_path(launcher)
        if sys.modules["recsa"].__version__ == VERSION:
            return launcher
    if launcher or find_spec("recsa"):
        found = f"is at version {getattr(__import__('recsa'), '__version__', 'unknown')}"
    raise WorkflowError(
        f"This workflow needs the package recsa-align {VERSION} beside Snakemake, and it {found}."
        " Install it from the workflow's own repository and tag: pip install git+URL@TAG"
    )


LAUNCHER = load_package()
