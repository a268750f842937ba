"""The one place where output files are written."""

import contextlib
import os
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path

from recsa.drafts import unfinished
from recsa.errors import OutputError

Content = str | bytes | Iterable[str]


def write_files(contents: Mapping[Path, Content]) -> None:
    """Write each file under a temporary name, and give them their names once all are whole.

    The temporary name is always the same, so a rerun clears away what a killed run left.
    """
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            if path.exists() and not path.is_file():
                _write(path, content)  # A pipe or a device cannot be replaced.
                continue
            target = Path(os.path.realpath(path))
            target.parent.mkdir(parents=True, exist_ok=True)
            drafts[target] = target.with_name(
                f".{target.name[:60]}.{zlib.crc32(os.fsencode(target.name)):x}.partial"
            )
            drafts[target].unlink(missing_ok=True)
            unfinished.add(drafts[target])
            _write(drafts[target], content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise OutputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()
            unfinished.discard(draft)


def _write(path: Path, content: Content) -> None:
    if isinstance(content, bytes):
        path.write_bytes(content)
        return
    with path.open("w", encoding="utf-8", newline="\n") as stream:
        stream.writelines([content] if isinstance(content, str) else content)
