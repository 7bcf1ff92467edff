"""From a file's bytes to text with plain line ends, whatever saved it."""

import codecs
import os
import re
import unicodedata
from pathlib import Path

from network.errors import InputError
from scenarios.files.cells.code_pages import likeliest_page
from scenarios.files.cells.limits import MAX_FILE_BYTES, MIB
from scenarios.files.cells.packing import unpacked
from scenarios.files.telling import warn
from scenarios.wording.words import quoted, suggestion

# UTF-32 first: its little-endian mark begins like UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][\x40-\x7b\x7d\x7e\x80-\xff]*")
_SAMPLE_BYTES = 2000


def read_bytes(path: str, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    try:
        with Path(path).open("rb") as file:
            # A pipe or a device has no size, so the read is bounded as well.
            too_large = os.fstat(file.fileno()).st_size > max_bytes
            data = b"" if too_large else file.read(max_bytes + 1)
    except FileNotFoundError:
        beside = map(str, Path(path).parent.glob("*.*"))
        raise InputError(f"{path}: no such file{suggestion(path, beside)}") from None
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path or quoted(path)} cannot be read: {cause}") from None
    if too_large or len(data) > max_bytes:
        raise InputError(f"{path} is larger than the limit of {max_bytes // MIB} MiB")
    return unpacked(path, data, max_bytes)


def read_text(path: str, encoding: str | None = None, max_bytes: int = MAX_FILE_BYTES) -> str:
    return decode(path, read_bytes(path, max_bytes), encoding)


def decode(path: str, data: bytes, encoding: str | None = None) -> str:
    """Unicode is recognised by itself, so `encoding` only applies to the files that need it."""
    encoding = unicode_encoding(data) or _unmarked_encoding(path, data, encoding)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "replace")
        raise InputError(
            f"{path}, line {len((before + '.').splitlines())}: byte {data[error.start]:#x} is "
            f"not {encoding}; save the file as UTF-8, or name its encoding with --encoding"
        ) from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{path}, line {line}: a zero byte; this is not a text file")
    return unicodedata.normalize("NFC", text)


def unicode_encoding(start: bytes) -> str | None:
    """By the byte-order mark, or by the zero bytes that UTF-16 puts beside plain letters."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0:200:2].count(0), start[1:200:2].count(0)
    if max(even, odd) > len(start[:200]) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def check_encoding_name(encoding: str) -> None:
    try:
        b"  ".decode(encoding, "ignore")
    except (LookupError, ValueError):
        raise InputError(
            f"--encoding {quoted(encoding)} is unknown; use a name such as cp1252 or shift_jis"
        ) from None


def check_line_lengths(path: str, text: str, limit: int) -> None:
    start = 0
    while len(text) - start > limit:
        end = text.rfind("\n", start, start + limit + 1)
        if end < 0:
            line = text.count("\n", 0, start) + 1
            raise InputError(f"{path}, line {line}: longer than the limit of {limit:,} characters")
        start = end + 1


def _unmarked_encoding(path: str, data: bytes, chosen: str | None) -> str:
    if data.isascii():
        return "utf-8"
    as_utf8 = data.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd") - data.count("\ufffd".encode())
    if not broken:
        return "utf-8"
    if chosen:
        return chosen
    if b"\0" in data[:_SAMPLE_BYTES]:
        raise InputError(f"{path} is neither text nor a workbook; save it as CSV or .xlsx")
    if len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) > 2 * broken:
        return "utf-8"  # With a stray byte, which decoding will point out.
    return _code_page(path, data)


def _code_page(path: str, data: bytes) -> str:
    """Nothing in a file names its code page, so the likeliest is used, and the user is told."""
    words = dict.fromkeys(_FOREIGN_WORD.findall(data, 0, 4 * MIB) or _FOREIGN_WORD.findall(data))
    sample = b" ".join(list(words)[:200])
    page = likeliest_page(words)
    if page is None:
        raise InputError(
            f"{path} is not UTF-8, and its encoding is unclear; name it, as in --encoding cp1250"
        )
    warn(
        f"{path} is not UTF-8 and was read as {page}, which gives "
        f"{sample.decode(page, 'replace')[:30]!r}; if that is wrong, use --encoding"
    )
    return page
