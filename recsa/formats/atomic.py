"""The one place where output files are written."""

import contextlib
import os
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path

from recsa.errors import RecsaError

Content = str | bytes | Iterable[str]


def write_files(contents: Mapping[Path, Content]) -> None:
    """Write each file under a temporary name, and give them their names once all are whole."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            if path.exists() and not path.is_file():
                _write(path, content)  # A pipe or a device cannot be replaced.
                continue
            target = Path(os.path.realpath(path))
            target.parent.mkdir(parents=True, exist_ok=True)
            drafts[target] = target.with_name(f".{secrets.token_hex(8)}.partial")
            _write(drafts[target], content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise RecsaError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def _write(path: Path, content: Content) -> None:
    if isinstance(content, bytes):
        path.write_bytes(content)
        return
    with path.open("w", encoding="utf-8", newline="\n") as stream:
        stream.writelines([content] if isinstance(content, str) else content)
