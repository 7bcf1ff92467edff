"""Compressed files, and the binary formats that are known only to be refused by name."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from typing import IO

from network.errors import InputError
from scenarios.files.cells.limits import MIB

ZIP_SIGNATURE = b"PK\x03\x04"
_BZIP2 = re.compile(rb"BZh\d1AY&SY")
_UNREAD = {
    rb"PAR1\x15": "a Parquet file",
    rb"ARROW1\0": "a Feather file",
    rb"\x80[\x02-\x05]": "a pickle",
    rb"RD[XA]\d\n|X\n\0\0\0": "R's own format",
    rb"\x89HDF|MATLAB 7.3": "an HDF5 file",
    rb"SQLite format 3\0": "a GeoPackage or another SQLite file",
    rb"\0\0\x27\x0a": "a shapefile",
    rb"\x28\xb5\x2f\xfd": "packed with Zstandard",
}


def unpacked(path: str, data: bytes, max_bytes: int) -> bytes:
    """The content of a gzip, bzip2 or xz file, or of a zip with one file; else `data` itself."""
    try:
        packed = _opened(data)
        data = data if packed is None else packed.read(max_bytes + 1)
    except (
        OSError,
        EOFError,
        RuntimeError,
        lzma.LZMAError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise InputError(f"{path} cannot be unpacked: {error}") from None
    if len(data) > max_bytes:
        raise InputError(f"{path} unpacks to more than the limit of {max_bytes // MIB} MiB")
    for signature, name in _UNREAD.items():
        if re.match(signature, data):
            raise InputError(f"{path} is {name}, which is not read; save it as CSV")
    return data


def _opened(data: bytes) -> IO[bytes] | gzip.GzipFile | None:
    file = io.BytesIO(data)
    if data.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=file)
    if _BZIP2.match(data):
        return bz2.BZ2File(file)
    if data.startswith(b"\xfd7zXZ\0"):
        return lzma.LZMAFile(file)
    if data.startswith(ZIP_SIGNATURE) and zipfile.is_zipfile(file):
        archive = zipfile.ZipFile(file)
        names = [name for name in archive.namelist() if not re.search("/$|^__MACOSX/", name)]
        return archive.open(names[0]) if len(names) == 1 else None
    return None
