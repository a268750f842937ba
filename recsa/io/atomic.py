"""The one place where output files are written."""

import contextlib
import os
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path

from recsa.core.errors import OutputError
from recsa.runtime.interrupts import unfinished

Content = str | bytes | Iterable[str]


def write_files(contents: Mapping[Path, Content]) -> None:
    """Write each file under a temporary name, and give them their names once all are whole.

    The temporary name is always the same, so a rerun clears away what a killed run left.
    """
    partials: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            if path.exists() and not path.is_file():
                _write(path, content)  # A pipe or a device cannot be replaced.
                continue
            target = Path(os.path.realpath(path))
            target.parent.mkdir(parents=True, exist_ok=True)
            partials[target] = target.with_name(
                f".{target.name[:60]}.{zlib.crc32(os.fsencode(target.name)):x}.partial"
            )
            partials[target].unlink(missing_ok=True)
            unfinished.add(partials[target])
            _write(partials[target], content)
        for path, partial in partials.items():
            partial.replace(path)
    except OSError as error:
        raise OutputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        for partial in partials.values():
            with contextlib.suppress(OSError):
                partial.unlink()
            unfinished.discard(partial)


def _write(path: Path, content: Content) -> None:
    if isinstance(content, bytes):
        path.write_bytes(content)
        return
    with path.open("w", encoding="utf-8", newline="\n") as stream:
        stream.writelines([content] if isinstance(content, str) else content)
