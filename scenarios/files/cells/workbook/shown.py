"""What a cell shows and calamine does not give: an error, or the zeros in front of a number.

Read as empty, `#DIV/0!` would forbid a pair or lift a deadline.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import product

import xlrd
from defusedxml.ElementTree import iterparse

from scenarios.files.cells.numbers import Stored

# A row and a column, both from 0, and the text there.
Shown = tuple[int, int, str]

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value"
_KIND = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"


def with_zeros(text: str, number_format: str | None) -> str:
    """An id such as 007 is often the number 7 in the format 000."""
    if type(text) is Stored and text.isdigit() and re.fullmatch("0{2,30}", number_format or ""):
        return Stored(text.zfill(len(number_format or "")))
    return text


def shown_in_xls(data: bytes, title: str) -> Iterator[Shown]:
    with xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO()
    ) as book:
        sheet = book.sheet_by_name(title)
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield row, column, xlrd.error_text_from_code[int(cell.value)]
                elif cell.ctype == xlrd.XL_CELL_NUMBER:
                    plain = Stored(str(cell.value).removesuffix(".0"))
                    style = book.format_map.get(book.xf_list[cell.xf_index or 0].format_key)
                    if (padded := with_zeros(plain, style.format_str if style else None)) != plain:
                        yield row, column, padded


def shown_in_ods(data: bytes, title: str, height: int, width: int) -> Iterator[Shown]:
    """Within that size: a file repeats its last row and column to the edge of the sheet."""
    row, name = 0, None
    content = io.BytesIO(zipfile.ZipFile(io.BytesIO(data)).read("content.xml"))
    for event, element in iterparse(content, ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            name = element.get(f"{_TABLE}name")
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            if name == title:
                next_row, column = row + int(element.get(f"{_TABLE}number-rows-repeated", 1)), 0
                for cell in element:
                    next_column = column + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                    text = cell.findtext(_PARAGRAPH, "")
                    is_padded = _VALUE in cell.attrib and re.fullmatch(r"0\d{1,29}", text)
                    if cell.get(_KIND) == "error" or (
                        is_padded and float(text) == float(cell.attrib[_VALUE])
                    ):
                        rows = range(row, min(next_row, height))
                        for at in product(rows, range(column, min(next_column, width))):
                            yield *at, Stored(text) if is_padded else text
                    column = next_column
                row = next_row
            element.clear()
