"""A workbook's sheet as rows of cells.

openpyxl reads .xlsx, as it shows formulas, errors and formats. calamine reads .xls, .xlsb and .ods.
"""

import io
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterator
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
from scenarios.files.cells.packing import ZIP_SIGNATURE
from scenarios.files.cells.workbook.shown import shown_in_ods, shown_in_xls, with_zeros
from scenarios.files.telling import warn
from scenarios.wording.words import listed, quoted

_LAST_ROW = 2**20  # Excel's.
_ROWS_JUDGED = 100


def read_sheet(
    path: str, data: bytes, purpose: str, chosen: str | None
) -> tuple[str, list[NumberedRow]]:
    """The sheet's title and rows. `purpose` is the option that named the file, as in `robots`."""
    try:
        parts = _unpacked_names(path, data) if data.startswith(ZIP_SIGNATURE) else ["xls"]
        if not {"xls", "content.xml", "xl/workbook.bin"}.isdisjoint(parts):
            return _by_calamine(path, data, parts, purpose, chosen)
        with warnings.catch_warnings(action="ignore"):  # About styles and extensions.
            book = _open(data, results=False)
            shown = {sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}
            sheet = book[_choose(path, shown, lambda title: _width(book[title]), purpose, chosen)]
            return sheet.title, _rows(f"{path}, sheet {sheet.title}", sheet, data)
    except InputError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in zipfile, XML or a reader.
        raise InputError(
            f"{path} cannot be read as a workbook ({quoted(str(error))}); "
            "save it again as .xlsx or CSV"
        ) from None


def _unpacked_names(path: str, data: bytes) -> list[str]:
    # zipfile never unpacks more than an entry declares.
    entries = zipfile.ZipFile(io.BytesIO(data)).infolist()
    unpacked = sum(entry.file_size for entry in entries)
    limit = min(MAX_UNPACKED_BYTES, max(MAX_UNPACKED_RATIO * len(data), 4 * MIB))
    if unpacked > limit:
        raise InputError(
            f"{path} unpacks to {unpacked // MIB:,} MiB, and the limit for a workbook of its size "
            f"is {limit // MIB} MiB; save the sheet as CSV"
        )
    return [entry.filename for entry in entries]


def _by_calamine(
    path: str, data: bytes, parts: list[str], purpose: str, chosen: str | None
) -> tuple[str, list[NumberedRow]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    shown = {one.name: one.visible == SheetVisibleEnum.Visible for one in book.sheets_metadata}
    title = _choose(path, shown, lambda name: book.get_sheet_by_name(name).width, purpose, chosen)
    sheet = book.get_sheet_by_name(title)
    if (sheet.total_height + 1) * (sheet.total_width + 1) > MAX_WORKBOOK_CELLS:
        raise InputError(f"{path} is past a sheet's limit of {MAX_WORKBOOK_CELLS:,} cells")
    rows = [list(map(_as_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    if "xl/workbook.bin" in parts:
        warn(f"{path}: in .xlsb a cell with an error is read as empty; .xlsx has no such doubt")
    elif rows:
        size = len(rows), len(rows[0])
        shown_cells = (
            shown_in_xls(data, title) if "xls" in parts else shown_in_ods(data, title, *size)
        )
        for row, column, text in shown_cells:
            rows[row][column] = text
    return title, list(enumerate(rows, 1))


def _open(data: bytes, *, results: bool) -> Any:
    book: Any = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=results, keep_links=False
    )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Programs declare wrong ones, both too small and vast.
    return book


def _choose(
    path: str, shown: dict[str, bool], width: Callable[[str], int], purpose: str, chosen: str | None
) -> str:
    """`shown` says of each sheet's title whether the sheet is visible."""
    for spelt in (str, folded):
        for title in shown:
            if spelt(title) == spelt(chosen or purpose):
                return title
    if chosen:
        raise InputError(f"{path} has no sheet {quoted(chosen)}; it has {listed(shown)}")
    widths = {title: width(title) for title in shown if shown[title] and len(shown) > 1}
    # A sheet of notes has one column, and gives way to a sheet with a table.
    filled = (
        [t for t in widths if widths[t] > 1] or [t for t in widths if widths[t]] or [*shown][:1]
    )
    if len(filled) > 1:
        likeliest = min(filled, key=lambda title: folded(title) in ("robots", "tasks"))
        raise InputError(
            f"{path} has several sheets ({listed(filled)}); "
            f"choose one, as in --sheet {quoted(f'{purpose}={likeliest}')}"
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
    return with_zeros(_as_text(cell.value), cell.number_format)


def _as_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return unicodedata.normalize("NFC", str(value)).strip()
    return Stored(repr(value).removesuffix(".0"))
