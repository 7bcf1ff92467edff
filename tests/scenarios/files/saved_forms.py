"""The ways in which people, Windows and spreadsheets save the same rows."""

import csv
import gzip
import io
import re
import unicodedata
from pathlib import Path

import openpyxl
import pandas as pd
import xlwt

from scenarios.intake.from_files import load_mission
from scenarios.options import Inputs

SAMPLES = Path(__file__).parent / "samples"


def suggested(message):
    """The first run of options that a message offers, as arguments for `load`."""
    options = {}
    for flag, value in re.findall(r"--(\S+) (\S+)", re.search(r"(--\S+ \S+ ?)+", message)[0]):
        if flag == "column":
            options.setdefault("column", {}).update([value.split("=")])
        else:
            options[flag.replace("-", "_")] = value
    return options


def load(folder, needs_positions=True, **options):
    """Load a mission. An option that names a file is given that file's content instead."""
    for name in {"payoffs", "costs", "robots", "tasks", "forecast"} & options.keys():
        content = options[name]
        if content != "-":
            options[name] = str(folder / f"{name}.csv")
            data = content.encode() if isinstance(content, str) else content
            (folder / f"{name}.csv").write_bytes(data)
    return load_mission(Inputs(**options), 0, needs_positions=needs_positions)


def task_ids(groups):
    return [[task.id for task in group.tasks] for group in groups]


def text(rows, separator=",", end="\n", quoting=csv.QUOTE_MINIMAL):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, lineterminator=end, quoting=quoting).writerows(rows)
    return file.getvalue()


def workbook(rows, **other_sheets):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([_typed(cell) for cell in row])
    for title, other_rows in other_sheets.items():
        sheet = book.create_sheet(title)
        for row in other_rows:
            sheet.append(row)
    return saved(book)


def old_workbook(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for line, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(line, column, _typed(cell))
    return saved(book)


def open_document(rows):
    file, cells = io.BytesIO(), [list(map(_typed, row)) for row in rows]
    pd.DataFrame(cells, dtype=object).to_excel(file, engine="odf", header=False, index=False)
    return file.getvalue()


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _typed(cell):
    if isinstance(cell, str) and re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", cell):
        return float(cell)
    return cell or None


def _numbers(rows, respell):
    """Respell the cells that have a decimal point."""
    is_decimal = re.compile(r"-?\d+\.\d+").fullmatch
    return [[respell(cell) if is_decimal(cell) else cell for cell in row] for row in rows]


def _with_commas(rows):
    return _numbers(rows, lambda cell: cell.replace(".", ","))


def _grouped(rows, thousands, decimal):
    marks = str.maketrans(",.", thousands + decimal)
    return _numbers(rows, lambda cell: f"{float(cell):,}".translate(marks))


def _aligned(rows):
    return "".join("".join(f"{cell or chr(34) * 2:>12}" for cell in row) + "\n" for row in rows)


def _blank(rows):
    return [""] * len(rows[0])


FORMS = {
    "plain": text,
    "byte-order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "UTF-16": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "UTF-16, big end first": lambda rows: ("\ufeff" + text(rows)).encode("utf-16-be"),
    "UTF-16 with no mark": lambda rows: text(rows).encode("utf-16-le"),
    "UTF-32": lambda rows: text(rows).encode("utf-32"),
    "Windows-1252": lambda rows: text(rows, ";", "\r\n").encode("cp1252"),
    "accents apart": lambda rows: unicodedata.normalize("NFD", text(rows)),
    "CR": lambda rows: text(rows, end="\r"),
    "mixed line ends": lambda rows: text(rows[:1], end="\r\n") + text(rows[1:]),
    "no last line end": lambda rows: text(rows).rstrip("\n"),
    "semicolons": lambda rows: text(rows, ";"),
    "tabs": lambda rows: text(rows, "\t"),
    "bars": lambda rows: text(rows, "|"),
    "aligned by spaces": _aligned,
    "padded": lambda rows: text([[f" {cell} " for cell in row] for row in rows]),
    "Excel's hint": lambda rows: "sep=;\n" + text(rows, ";"),
    "decimal commas": lambda rows: text(_with_commas(rows), ";"),
    "decimal commas in quotes": lambda rows: text(_with_commas(rows)),
    "decimal commas and tabs": lambda rows: text(_with_commas(rows), "\t"),
    "decimal commas and spaces": lambda rows: _aligned(_with_commas(rows)),
    "thousands commas": lambda rows: text(_grouped(rows, ",", ".")),
    "thousands points": lambda rows: text(_grouped(rows, ".", ","), ";"),
    "thousands spaces": lambda rows: text(_grouped(rows, "\xa0", ","), ";"),
    "exponents": lambda rows: text(_numbers(rows, lambda cell: f"{float(cell):.18E}")),
    "minus signs": lambda rows: text(rows).replace("-", "−"),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "title": lambda rows: "Plan for March\n\n" + text(rows),
    "title with a comma": lambda rows: "Plan, March 2026\n" + text(rows),
    "title in a full row": lambda rows: text([["Plan", *_blank(rows)[1:]], _blank(rows), *rows]),
    "title over spaces": lambda rows: "The plan for the first week of March\n" + _aligned(rows),
    "comments": lambda rows: "# plan\n" + text(rows[:1]) + "# more, later\n" + text(rows[1:]),
    "empty rows": lambda rows: "\n" + text([rows[0], _blank(rows), *rows[1:]]) + "  \n,,\n",
    "trailing separators": lambda rows: text([[*row, "", ""] for row in rows]),
    "one trailing separator": lambda rows: text([*rows[:-1], [*rows[-1], ""]]),
    "workbook": workbook,
    "workbook with a title and a margin": lambda rows: workbook(
        [["", "Plan"], [], *(["", *row] for row in rows)], Notes=[["Checked"], ["twice"]]
    ),
    "gzip": lambda rows: gzip.compress(text(rows).encode(), mtime=0),
    "xls": old_workbook,
    "ods": open_document,
}
