"""An .xlsx workbook's sheet as rows of cells."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, time, timedelta
from itertools import islice
from typing import Any

import openpyxl

from network.errors import InputError
from scenarios.files.cells.column import folded
from scenarios.files.cells.delimited import NumberedRow
from scenarios.files.cells.limits import (
    MAX_FILE_BYTES,
    MAX_UNPACKED_BYTES,
    MAX_UNPACKED_RATIO,
    MAX_WORKBOOK_CELLS,
    MIB,
)
from scenarios.files.cells.numbers import Stored
from scenarios.wording.words import listed, quoted

_LAST_ROW = 2**20  # Excel's.
_ROWS_JUDGED = 100


def read_sheet(
    path: str, data: bytes, purpose: str, chosen: str | None
) -> tuple[str, list[NumberedRow]]:
    """The sheet's title and rows. `purpose` is the option that named the file, as in `robots`."""
    try:
        _check_unpacked_size(path, data)
        with warnings.catch_warnings(action="ignore"):  # About styles and extensions.
            sheet = _choose(path, _open(data, results=False), purpose, chosen)
            return sheet.title, _rows(f"{path}, sheet {sheet.title}", sheet, data)
    except InputError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in zipfile, XML or openpyxl.
        raise InputError(
            f"{path} cannot be read as an .xlsx workbook ({quoted(str(error))}); "
            "save it again as .xlsx or CSV"
        ) from None


def _check_unpacked_size(path: str, data: bytes) -> None:
    # zipfile never unpacks more than an entry declares.
    unpacked = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
    limit = min(MAX_UNPACKED_BYTES, max(MAX_UNPACKED_RATIO * len(data), 4 * MIB))
    if unpacked > limit:
        raise InputError(
            f"{path} unpacks to {unpacked // MIB:,} MiB, and the limit for a workbook of its size "
            f"is {limit // MIB} MiB; save the sheet as CSV"
        )


def _open(data: bytes, *, results: bool) -> Any:
    book: Any = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=results, keep_links=False
    )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Programs declare wrong ones, both too small and vast.
    return book


def _choose(path: str, book: Any, purpose: str, chosen: str | None) -> Any:
    sheets = book.worksheets
    for matches in (str.__eq__, lambda title, name: folded(title) == folded(name)):
        for sheet in sheets:
            if matches(sheet.title, chosen or purpose):
                return sheet
    if chosen:
        raise InputError(
            f"{path} has no sheet {quoted(chosen)}; it has {listed(s.title for s in sheets)}"
        )
    widths = {sheet: _width(sheet) for sheet in sheets if sheet.sheet_state == "visible"}
    # A sheet of notes has one column, and gives way to a sheet with a table.
    filled = [s for s in widths if widths[s] > 1] or [s for s in widths if widths[s]] or sheets[:1]
    if len(filled) > 1:
        likeliest = min(filled, key=lambda sheet: folded(sheet.title) in ("robots", "tasks"))
        raise InputError(
            f"{path} has several sheets ({listed(sheet.title for sheet in filled)}); "
            f"choose one, as in --sheet {quoted(f'{purpose}={likeliest.title}')}"
        )
    return filled[0]


def _width(sheet: Any) -> int:
    rows = islice(sheet.iter_rows(values_only=True), _ROWS_JUDGED)
    return max((len(row) - row.count(None) for row in rows), default=0)


def _rows(name: str, sheet: Any, data: bytes) -> list[NumberedRow]:
    rows: dict[int, list[str]] = {}
    formulas: list[tuple[int, int]] = []
    for line, cells in _bounded(name, sheet):
        rows[line] = [_text(cell) for cell in cells]
        formulas += [(line, at) for at, cell in enumerate(cells) if cell.data_type == "f"]
    if formulas:
        results = dict(_bounded(name, _open(data, results=True)[sheet.title]))
        for line, at in formulas:
            cell = results[line][at]
            if cell.value is None and cell.data_type != "str":
                raise InputError(
                    f"{name}, row {line}, column {at + 1}: the formula has no saved result; "
                    "open the workbook in a spreadsheet program and save it"
                )
            rows[line][at] = _text(cell)
    return list(rows.items())


def _bounded(name: str, sheet: Any) -> Iterator[tuple[int, Any]]:
    cell_count = characters = 0
    for line, cells in enumerate(sheet.iter_rows(), 1):
        cell_count += len(cells)
        # One long text can be shared by a million cells.
        characters += sum(len(cell.value) for cell in cells if isinstance(cell.value, str))
        if line > _LAST_ROW or cell_count > MAX_WORKBOOK_CELLS or characters > MAX_FILE_BYTES:
            raise InputError(
                f"{name} is past a sheet's limit of {_LAST_ROW:,} rows, {MAX_WORKBOOK_CELLS:,} "
                f"cells and {MAX_FILE_BYTES // MIB} MiB of text; save it as CSV"
            )
        if cells:
            yield line, cells


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return unicodedata.normalize("NFC", str(value)).strip()
    text = repr(value).removesuffix(".0")
    # An id such as 007 is often the number 7 in the format 000.
    is_padded = text.isdigit() and re.fullmatch("0{2,30}", cell.number_format or "")
    return Stored(text.zfill(len(cell.number_format)) if is_padded else text)
