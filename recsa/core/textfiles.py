"""The one place where input files are opened and decoded."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO, TypeGuard

from recsa.core.errors import RecsaError
from recsa.core.messages import warn

Source = str | PathLike[str]

STDIN = "-"
MAX_LINE = 2**24
MAX_WHOLE_FILE = 2**29
"""The most bytes in a file that is held in memory as text."""
MAX_EXPANSION = 300
"""An archive is refused once it has given this many times its size, and `_FREE_BYTES` more."""

_FREE_BYTES = 2**26
_LEAST_LINE_BYTES = 16
"""A shorter line counts as so many, since holding it takes more."""
_CHUNK = 2**20
_NULL_BEFORE_A_PART = re.compile(r"^\0{1,8}(?=[>#\n])", re.MULTILINE)
"""More of them are where a crash has wiped a part of the file."""
_ARCHIVES: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_FOREIGN = {
    b"PK\x03\x04": "a zip archive, or a Word or Excel file",
    b"\xd0\xcf\x11\xe0": "a Word or Excel file",
    b"\x28\xb5\x2f\xfd": "a zstd archive",
    b"%PDF-": "a PDF",
    b"{\\rtf": "rich text",
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def is_path(source: object) -> TypeGuard[Source]:
    return isinstance(source, str | PathLike)


def source_name(path: Source) -> str:
    return "standard input" if path == STDIN else str(path)


def read_bytes(path: Source) -> bytes:
    """A whole file as it is stored."""
    try:
        with ExitStack() as stack:
            # One read of the greatest size would set that much memory aside.
            chunks = iter(partial(_open(path, stack).read, _CHUNK), b"")
            data = b"".join(islice(chunks, MAX_WHOLE_FILE // _CHUNK + 1))
    except OSError as error:
        raise _unreadable(path, error) from None
    if len(data) > MAX_WHOLE_FILE:
        raise RecsaError(f"{source_name(path)}: the file is over {MAX_WHOLE_FILE >> 20} MiB")
    return data


def iter_lines(path: Source) -> Iterator[str]:
    """The lines of a text file, plain or compressed, in flat memory."""
    try:
        with ExitStack() as stack:
            yield from stream_lines(_open(path, stack), source_name(path))
    except OSError as error:
        raise _unreadable(path, error) from None


def open_unpacked(path: Source) -> Any:
    """A plain or compressed file as a binary stream, for a library that reads it in flat memory."""
    with Path(path).open("rb") as stream:
        head = stream.read(8)
    unpack = next((f for magic, f in _ARCHIVES.items() if head.startswith(magic)), None)
    return unpack(path) if unpack else Path(path).open("rb")


def read_lines(path: Source) -> list[str]:
    return decode_lines(read_bytes(path), source_name(path))


def decode_lines(data: bytes, name: str) -> list[str]:
    return list(stream_lines(io.BytesIO(data), name, MAX_WHOLE_FILE))


def most_unpacked(packed: int) -> int:
    return _FREE_BYTES + MAX_EXPANSION * packed


def too_large(name: object, packed: int, mebibytes: str) -> RecsaError:
    return RecsaError(
        f"{name}: {packed:,} bytes unpack to {mebibytes} MiB, which is refused; if the"
        " archive is sound, unpack it first"
    )


def weight_of(unpacked: bytes) -> int:
    """What counts against `most_unpacked`."""
    return max(len(unpacked), _LEAST_LINE_BYTES * max(unpacked.count(b"\n"), unpacked.count(b"\r")))


def is_packed(data: bytes) -> bool:
    return data.startswith(tuple(_ARCHIVES))


def unpacked_chunks(data: bytes, name: str) -> Iterator[bytes]:
    return _chunks(io.BytesIO(data), name, MAX_WHOLE_FILE)


def _open(path: Source, stack: ExitStack) -> BinaryIO:
    return sys.stdin.buffer if path == STDIN else stack.enter_context(Path(path).open("rb"))


def _unreadable(path: Source, error: OSError) -> RecsaError:
    return RecsaError(f"{source_name(path)}: cannot be read: {error.strerror}")


class _Counted(io.RawIOBase):
    """A stream whose first bytes have been looked at. It counts what is read."""

    def __init__(self, stream: BinaryIO) -> None:
        self.head, self._stream, self.count = stream.read(8), stream, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.head[self.count : self.count + len(buffer)] or self._stream.read(len(buffer))
        buffer[: len(data)] = data
        self.count += len(data)
        return len(data)


def _chunks(stream: BinaryIO, name: str, most: float) -> Iterator[bytes]:
    counted = _Counted(stream)
    unpack = next((f for magic, f in _ARCHIVES.items() if counted.head.startswith(magic)), None)
    source, size, weight = io.BufferedReader(counted), 0, 0
    try:
        content = unpack(source) if unpack else source
        while chunk := content.read(_CHUNK):
            size, weight = size + len(chunk), weight + (weight_of(chunk) if unpack else 0)
            if size > most or weight > most_unpacked(counted.count):
                raise too_large(name, counted.count, f"over {size >> 20}")
            yield chunk
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        if not unpack:
            raise
        raise RecsaError(f"{name}: the archive is cut short or damaged ({error})") from None


def _encoding(head: bytes, name: str) -> str:
    for magic, kind in _FOREIGN.items():
        if head.startswith(magic):
            raise RecsaError(f"{name}: this is not a text file but {kind}")
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    zeros = "".join("x" if byte else "0" for byte in head[:4])
    unmarked = {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}
    return unmarked.get(zeros, "utf-8")


def stream_lines(stream: BinaryIO, name: str, most: float = float("inf")) -> Iterator[str]:
    chunks = _chunks(stream, name, most)
    first = next(chunks, b"")
    encoding = _encoding(first, name)
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
    rest, count, warned = "", 0, False
    for chunk in chain([first], chunks, [b""]):
        try:
            text = rest + decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            raise RecsaError(f"{name}: marked as {encoding}, but {error.reason}") from None
        # MMseqs2 and ColabFold end a file, and each of its parts, with a null.
        if "\0" in text:
            text = _NULL_BEFORE_A_PART.sub("", text)
        if not chunk and "\0" in text:
            text = text.rstrip("\0\n")
        if "\0" in text.rstrip("\0\n"):
            raise RecsaError(f"{name}: this is not a text file")
        text, null, tail = text.partition("\0")
        lines = text.split("\n")
        rest = lines.pop() + null + tail if chunk else ""
        if len(rest) > MAX_LINE:
            raise RecsaError(f"{name}, line {count + len(lines) + 1}: over {MAX_LINE:,} characters")
        for k, line in enumerate(() if text.isascii() else lines):
            lines[k] = _repaired(line)
            if lines[k] != line and not warned:
                warned = True
                where = f"{name}, line {count + k + 1}"
                warn(f"{where}: not UTF-8, so such lines are read as Windows-1252")
        count += len(lines)
        yield from lines


def _repaired(line: str) -> str:
    """Read a line that is not UTF-8 as Windows-1252, or as Latin-1 where that has holes."""
    try:
        line.encode()
    except UnicodeEncodeError:
        return _from_windows(line.encode(errors="surrogateescape"))
    return line


def _from_windows(stored: bytes) -> str:
    return "".join(bytes([x]).decode("cp1252", "ignore") or chr(x) for x in stored)


def text_of(item: object, attribute: str) -> str:
    """For a name or a description that another library has read, and takes for UTF-8."""
    try:
        return getattr(item, attribute) or ""
    except UnicodeDecodeError as error:
        return _from_windows(error.object)
