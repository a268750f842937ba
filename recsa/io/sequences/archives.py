"""Zip archives of sequence files."""

import io
import lzma
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from recsa.core.errors import RecsaError, listing
from recsa.core.messages import warn
from recsa.core.textfiles import (
    MAX_WHOLE_FILE,
    is_packed,
    most_unpacked,
    read_bytes,
    stream_lines,
    too_large,
    unpacked_chunks,
    weight_of,
)
from recsa.io.sequences.fasta import has_sequence_extension
from recsa.io.sequences.recognition import head_of, holds_sequences

ZIP_MARK = b"PK\x03\x04"


class _Allowance:
    """All that comes out of one archive, at any depth, counts against its size."""

    def __init__(self, path: Path, packed: int) -> None:
        self._path, self._packed, self._size, self._weight = path, packed, 0, 0

    def unpack(self, content: bytes, name: str) -> bytes:
        """A member that is compressed again comes out plain."""
        self._spend(content)
        while is_packed(content):
            content = b"".join(map(self._spend, unpacked_chunks(content, f"{self._path}, {name}")))
        return content

    def _spend(self, chunk: bytes) -> bytes:
        self._size, self._weight = self._size + len(chunk), self._weight + weight_of(chunk)
        if self._size > MAX_WHOLE_FILE or self._weight > most_unpacked(self._packed):
            raise too_large(self._path, self._packed, f"over {self._size >> 20}")
        return chunk


def sequence_files_in(path: Path) -> dict[PurePosixPath, bytes]:
    """The archive's files of sequences, by their content. The others are named in a warning."""
    data = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "[Content_Types].xml" in archive.namelist():
                raise RecsaError(f"{path}: this is not a text file but a Word or Excel file")
            listed = [
                x for x in archive.infolist() if not x.is_dir() and not _is_hidden(x.filename)
            ]
            # No member gives more than the size that it declares.
            size = sum(member.file_size for member in listed)
            if size > min(MAX_WHOLE_FILE, most_unpacked(len(data))):
                raise too_large(path, len(data), f"{size >> 20}")
            allowance = _Allowance(path, len(data))
            files = {
                PurePosixPath(x.filename): allowance.unpack(_content(archive, x), x.filename)
                for x in listed
            }
    except (
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
        OSError,
        EOFError,
        RuntimeError,
    ) as error:
        cause = (
            f"not a text file, and as a zip archive it is cut short, damaged or locked ({error})"
        )
        raise RecsaError(f"{path}: this is {cause}") from None
    if len(files) < len(listed):
        raise RecsaError(f"{path}: two files in the archive have one name")
    kept = {name: x for name, x in sorted(files.items()) if _is_wanted(name, x)}
    if not kept:
        raise RecsaError(f"{path}: the archive has no file of sequences")
    if skipped := [str(name) for name in files if name not in kept]:
        warn(f"{path}: skipped, for holding no sequences: {listing(skipped, 20)}")
    return kept


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def _is_hidden(name: str) -> bool:
    return PurePosixPath(name).name.startswith(".") or name.startswith("__MACOSX/")


def _is_wanted(name: PurePosixPath, content: bytes) -> bool:
    if has_sequence_extension(Path(name)):
        return True
    try:
        return holds_sequences(head_of(stream_lines(io.BytesIO(content), str(name)), 20))
    except RecsaError:
        return False
