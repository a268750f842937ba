"""The one place where input files are opened and decoded."""

import codecs
import gzip
import logging
import sys
import zlib
from io import BytesIO
from os import PathLike
from pathlib import Path

from recsa.errors import RecsaError

Source = str | PathLike[str]

STDIN = "-"
MAX_BYTES = 2**31

_log = logging.getLogger("recsa")

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def source_name(path: Source) -> str:
    return "standard input" if path == STDIN else str(path)


def read_bytes(path: Source) -> bytes:
    try:
        return sys.stdin.buffer.read() if path == STDIN else Path(path).read_bytes()
    except OSError as error:
        raise RecsaError(f"{source_name(path)}: cannot be read: {error.strerror}") from None


def read_lines(path: Source) -> list[str]:
    """The lines of a text file, plain or gzipped, whatever its line ends."""
    return decode_lines(read_bytes(path), source_name(path))


def decode_lines(data: bytes, name: str) -> list[str]:
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(data, name)
    text = _decode(data, name)
    if "\0" in text:
        raise RecsaError(f"{name}: this is not a text file (or it is UTF-16 without a mark)")
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def _gunzip(data: bytes, name: str) -> bytes:
    unpacked = bytearray()
    try:
        with gzip.open(BytesIO(data)) as stream:
            while piece := stream.read(2**24):
                unpacked += piece
                if len(unpacked) > MAX_BYTES:
                    raise RecsaError(f"{name}: unpacks to more than {MAX_BYTES >> 30} GiB")
    except (OSError, EOFError, zlib.error) as error:
        raise RecsaError(f"{name}: the gzip archive is cut short or damaged ({error})") from None
    return bytes(unpacked)


def _decode(data: bytes, name: str) -> str:
    marked = next((c for mark, c in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise RecsaError(f"{name}: marked as {marked}, but {error.reason}") from None
        line = data.count(b"\n", 0, error.start) + 1
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise RecsaError(f"{name}, line {line}: this is not text in UTF-8") from None
    if "\0" not in text:
        _log.warning("%s, line %d: not UTF-8, so the file is read as Windows-1252", name, line)
    return text
