"""Zip archives of sequence files."""

import io
import logging
import lzma
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from recsa.errors import RecsaError, listing
from recsa.formats.fasta import has_sequence_extension
from recsa.formats.recognition import head_of, holds_sequences
from recsa.textfiles import MAX_WHOLE_FILE, most_unpacked, read_bytes, stream_lines

ZIP_MARK = b"PK\x03\x04"

_log = logging.getLogger("recsa")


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
                raise RecsaError(
                    f"{path}: {len(data):,} bytes unpack to {size >> 20} MiB, which is refused;"
                    " if the archive is sound, unpack it first"
                )
            files = {PurePosixPath(x.filename): _content(archive, x) for x in listed}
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
        _log.warning("%s: skipped, for holding no sequences: %s", path, listing(skipped, 20))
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
