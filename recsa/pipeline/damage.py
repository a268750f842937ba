"""Deletes the work files that are cut short, so that Snakemake makes them again."""

import contextlib
import json
import zipfile
from pathlib import Path

from recsa.core.errors import RecsaError
from recsa.core.messages import warn
from recsa.pipeline.jobs import STAGE_KEYS


def remove_damaged(work: Path) -> None:
    """recsa leaves none, but a full disk or a broken copy of the folder can."""
    of_stages = (
        path for stage in (*STAGE_KEYS, "index", "database") for path in work.glob(f"{stage}/[!.]*")
    )
    for path in (*work.glob("library-*.npz"), *of_stages):
        if path.suffix in (".json", ".npz") and not _is_whole(path):
            warn(f"{path} is damaged, and is made again when it is needed")
            with contextlib.suppress(OSError):
                path.unlink()


def _is_whole(path: Path) -> bool:
    """The batches' files can be large, so a usual end is enough."""
    try:
        if path.suffix == ".npz":
            with zipfile.ZipFile(path) as archive:
                return not path.name.startswith("library") or archive.testzip() is None
        if path.parent.name in ("index", "database"):
            sizes = json.loads(path.read_bytes()).get("bytes", {})
            return all(path.with_name(name).stat().st_size == x for name, x in sizes.items())
        with path.open("rb") as stream:
            stream.seek(max(path.stat().st_size - 3, 0))
            end = stream.read()
        return end in (b"\n]\n", b"}}}") or bool(json.loads(path.read_bytes()))
    except FileNotFoundError:
        return not path.exists()  # Another run has just removed it, or the index lacks a part.
    except (zipfile.BadZipFile, ValueError, EOFError):
        return False
    except OSError:
        return True  # Its job will say why it cannot be read.


def unreadable(path: Path, error: Exception) -> RecsaError:
    return RecsaError(f"{path} cannot be read ({error}); delete it, and it is made again")
