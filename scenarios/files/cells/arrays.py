"""Arrays as numpy, SciPy and MATLAB save them, as rows of cells."""

import io
import math
import re
import zipfile
from typing import Any

import numpy as np

from network.errors import InputError
from scenarios.files.cells.limits import MAX_CELLS, MAX_FILE_BYTES
from scenarios.files.cells.numbers import Stored
from scenarios.files.cells.packing import ZIP_SIGNATURE
from scenarios.files.telling import warn
from scenarios.wording.words import listed, quoted

_NPY, _MAT, _MARKET = b"\x93NUMPY", b"MATLAB 5.0 MAT", b"%%MatrixMarket"


def is_array(data: bytes) -> bool:
    is_npz = data.startswith(ZIP_SIGNATURE) and b".npy" in data[30:300]
    return is_npz or data.startswith((_NPY, _MAT, _MARKET))


def read_array(path: str, data: bytes, chosen: str | None) -> tuple[str, list[list[str]]]:
    """The array's name in messages, and its rows. `chosen` is one of several in the file."""
    try:
        name, array = _load(path, data, chosen)
    except InputError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in numpy, SciPy or zipfile.
        raise InputError(f"{path} cannot be read as an array: {str(error)[:100]}") from None
    if hasattr(array, "toarray"):
        array = dense(name, array, "save one pair a row")
    if array.ndim != 2 or not array.size or array.dtype.kind not in "biuf":
        raise InputError(
            f"{name} holds {array.dtype} in the shape {array.shape}; "
            "rows and columns of real numbers are needed"
        )
    rows = (array + 0 if array.dtype.kind == "b" else array).tolist()
    return name, [[Stored(str(number).removesuffix(".0")) for number in row] for row in rows]


def check_octaves_text(path: str, text: str) -> None:
    """What Octave saves by default is rows under comments only if it is one full matrix."""
    if text.startswith("# Created by Octave"):
        forms = re.findall(r"^# (?:type|ndims): ([\w ]*)", text, re.MULTILINE)
        if forms not in (["matrix"], ["scalar"]):
            raise InputError(
                f"{path} is in Octave's own format, and holds other than one full matrix of "
                "doubles; save it with -v7"
            )


def dense(name: str, sparse: Any, to_forbid: str) -> Any:
    """A SciPy sparse matrix of any format. What it leaves out is 0, as it is to SciPy."""
    if sparse.ndim != 2 or math.prod(sparse.shape) > MAX_CELLS:
        raise InputError(f"{name} must be a matrix of at most {MAX_CELLS:,} entries")
    array = sparse.toarray()
    if not array.all():
        warn(
            f"{name} is sparse, and what it leaves out is read as 0, which allows the pair; "
            f"to forbid those pairs, {to_forbid}"
        )
    return array


def _load(path: str, data: bytes, chosen: str | None) -> tuple[str, Any]:
    """Sizes are checked before anything is unpacked, and no pickle is ever loaded."""
    file: Any = io.BytesIO(data)  # SciPy takes files too, whatever its type stubs say.
    if data.startswith(_NPY):
        return path, _from_npy(path, file)

    import scipy.io
    import scipy.sparse

    if data.startswith(_MARKET):
        _check_shape(path, scipy.io.mminfo(io.BytesIO(data))[:2])
        return path, scipy.io.mmread(file)
    if data.startswith(_MAT):
        shapes = {name: shape for name, shape, _ in scipy.io.whosmat(file)}
        name = _choose(path, list(shapes), chosen)
        _check_shape(path, shapes[name])
        return f"{path}, array {name}", scipy.io.loadmat(file, variable_names=[name])[name]
    archive = zipfile.ZipFile(file)
    if sum(entry.file_size for entry in archive.infolist()) > MAX_FILE_BYTES:
        raise InputError(f"{path} unpacks to more than the limit of {MAX_FILE_BYTES:,} bytes")
    names = [name.removesuffix(".npy") for name in archive.namelist()]
    if {"format", "shape", "data"} <= set(names):
        return path, scipy.sparse.load_npz(io.BytesIO(data))
    name = _choose(path, names, chosen)
    return f"{path}, array {name}", _from_npy(path, io.BytesIO(archive.read(f"{name}.npy")))


def _from_npy(path: str, file: io.BytesIO) -> Any:
    formats = np.lib.format
    is_old = formats.read_magic(file) == (1, 0)
    _check_shape(
        path, (formats.read_array_header_1_0 if is_old else formats.read_array_header_2_0)(file)[0]
    )
    file.seek(0)
    return np.load(file, allow_pickle=False)


def _check_shape(path: str, shape: tuple[int, ...]) -> None:
    if math.prod(shape) > MAX_CELLS:
        raise InputError(f"{path} has more cells than the limit of {MAX_CELLS:,}")


def _choose(path: str, names: list[str], chosen: str | None) -> str:
    if chosen in names or (len(names) == 1 and not chosen):
        return chosen or names[0]
    lack = f"has no array {quoted(chosen)}" if chosen else "has several arrays"
    raise InputError(f"{path} {lack}; choose one of {listed(names)}, as in --sheet {names[0]}")
