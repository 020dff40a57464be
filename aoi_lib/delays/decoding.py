"""From a file to plain text with ``\\n`` line ends, and how to cite its lines."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Sequence
from typing import IO

MAX_BYTES = 250_000_000
MAX_LINES = 10_000_000

_NOT_TEXT = {
    b"PK\x03\x04": "an Excel workbook or a zip archive; save the sheet as CSV, or unzip it",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file; save it as CSV or plain text",
    b"\x1f\x8b": "compressed with gzip; unpack it, or pass gzip.open(path)",
    b"BZh9": "compressed with bzip2; unpack it, or pass bz2.open(path)",
    b"\xfd7zXZ": "compressed with xz; unpack it, or pass lzma.open(path)",
    b"%PDF-": "a PDF; save the delays as plain text",
    b"{\\rtf": "rich text (RTF); save it as plain text",
}
_BOMS = {  # UTF-32 first: its mark begins with that of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Digits are the same in every code page, so the choice affects only names and units.
# The first page that spells a word we know is taken.
_CODE_PAGES = ("cp1252", "cp850", "cp866", "cp1251", "gbk", "cp932", "cp950")
_KNOWN = re.compile(
    r"µs|verzög|délai|réponse|задержк|время|\bмк?с\b|延迟|时延|时间|毫秒|遅延|時間|延遲", re.I
)
# Byte-order marks of joined files, zero-width spaces, DOS end marks, terminal colours.
_INVISIBLE = re.compile(r"[\ufeff\u200b\u200e\u200f\x1a]|\x1b\[[\d;]*m")


def read_text(source: str | os.PathLike[str] | IO[bytes], encoding: str | None) -> str:
    """Return a file's text, or refuse a file that is too large or is not text."""
    data = _read_bytes(source)
    for magic, what in _NOT_TEXT.items():
        if data.startswith(magic):
            raise ValueError(f"the file is {what}")
    try:
        text = data.decode(encoding) if encoding else _decode(data)
    except (UnicodeError, LookupError) as error:
        raise ValueError(
            f"the file cannot be decoded ({error}); name its encoding, as in "
            "encoding='cp1252', or save it as UTF-8"
        ) from None
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii() or "\x1a" in text or "\x1b" in text:
        text = re.sub("[\x85\u2028\u2029]", "\n", _INVISIBLE.sub("", text))
        text = re.sub("[\uff01-\uff5e]", lambda wide: chr(ord(wide[0]) - 0xFEE0), text)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(
            f"line {line} holds binary data: the file is not text, is damaged, or mixes "
            "encodings; save the delays again as UTF-8 text"
        )
    if text.count("\n") > MAX_LINES:
        raise ValueError(f"the file is over the limit of {MAX_LINES:,} lines; read a part of it")
    return text


def cite(lines: Sequence[int]) -> str:
    """Name some lines in a message, as in ``lines 3, 8, 9 and 20 more``."""
    more = f" and {len(lines) - 3:,} more" if len(lines) > 3 else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:3]))}{more}"


def _read_bytes(source: str | os.PathLike[str] | IO[bytes]) -> bytes:
    too_large = f"the file is over the size limit of {MAX_BYTES / 1e6:g} MB; read a part of it"
    if isinstance(source, str | os.PathLike):
        path = os.path.expanduser(source)
        if os.path.getsize(path) > MAX_BYTES:
            raise ValueError(too_large)
        with open(path, "rb") as file:
            return _read_bytes(file)
    if not isinstance(source.read(0), bytes):
        raise TypeError("the file object gives text; open it with mode 'rb', or use io.BytesIO")
    chunks, size = [], 0
    while chunk := source.read(1 << 24):
        chunks.append(chunk)
        if (size := size + len(chunk)) > MAX_BYTES:
            raise ValueError(too_large)
    return b"".join(chunks)


def _decode(data: bytes) -> str:
    for mark, encoding in _BOMS.items():
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    head = data[:65536]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 5:  # UTF-16 without a mark: every other byte is 0.
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        near = data[data.rfind(b"\n", 0, error.start) + 1 : error.start + 4096]
    pages = (page for page in _CODE_PAGES if _KNOWN.search(near.decode(page, "replace")))
    return data.decode(next(pages, "cp1252"), "replace")
