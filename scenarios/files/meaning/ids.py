"""Which column holds a table's ids, when none is called `id` and no option says."""

import re
from collections.abc import Sequence

from scenarios.files.cells.column import folded, is_missing
from scenarios.files.cells.numbers import is_number, whole_numbers
from scenarios.files.meaning.roles import Side, is_index, is_named_for
from scenarios.files.meaning.table import Table
from scenarios.files.telling import column_option
from scenarios.wording.words import quoted

_ID_WORD = re.compile(
    r"(?:^|[\W_])(?:id|name|no|nr|num|number|ref|code|key|label|serial|uuid)$|(?-i:[a-z]I[Dd]$)",
    re.IGNORECASE,
)
_MEASURE = re.compile(
    r"(?:^|[\W_])(?:kg|weight|mass|volume|size|speed|battery|charge|capacity|load|demand|cost"
    r"|price|value|reward|priority|duration|time|hours?|minutes|distance|height|altitude|elevation"
    r"|range|amount|quantity|qty|score|temp|temperature)(?:$|[\W_])|\(.+\)|\[.+\]",
    re.IGNORECASE,
)


def likeliest_ids(table: Table, side: Side, free: Sequence[int]) -> int:
    """Of the columns with no role, the first, unless another is plainly meant."""
    first, *others = free
    name = table.header[first]
    is_weak = is_index(name) and (not name or whole_numbers(table.cells[first]) is not None)
    if folded(name) == "name" or (not is_weak and is_named_for(side, name)):
        return first
    is_unfit = not _could_be_ids(table, first) or _is_measured(table, first)
    for column in others:
        if is_named_for(side, table.header[column]) and _could_be_ids(table, column):
            has_suffix = folded(table.header[column]).endswith("id")
            if is_weak or is_unfit or (has_suffix and not _ID_WORD.search(name)):
                return column
    if is_unfit or is_weak:
        fit = [c for c in others if _could_be_ids(table, c) and not _is_measured(table, c)]
        named = [c for c in fit if _ID_WORD.search(table.header[c])]
        if is_weak and whole_numbers(table.cells[first]) is None and not is_unfit:
            return first  # A frame's index of names.
        # What stood first before a tool put its row numbers in front.
        front = (c for c in fit if all(map(is_index, table.header[first:c])))
        texts = [c for c in front if not is_number(table.cells[c][0])]
        if not is_weak:
            # A file's first column would be refused for its gaps or repeats.
            is_refused = (
                not table.values and any(table.cells[first]) and not _could_be_ids(table, first)
            )
            texts = [c for c in fit if is_refused and not is_number(table.cells[c][0])]
        return (named or texts or [first])[0]
    return first


def doubt_of_ids(table: Table, side: Side, chosen: int, free: Sequence[int]) -> str | None:
    name, key = table.header[chosen], f"{side}.id"
    if is_named_for(side, name) or _ID_WORD.search(name):
        return None
    rivals = [
        column
        for column in free
        if column != chosen
        and (is_named_for(side, table.header[column]) or _ID_WORD.search(table.header[column]))
        and _could_be_ids(table, column)
    ]
    start = f"{table.name}: the ids are taken from the column {quoted(table.label(chosen))}"
    if _is_measured(table, chosen):
        return f"{start}, which looks like measurements; to number the rows, use --column {key}="
    if rivals:
        option = column_option(key, table.header, rivals[0])
        return f"{start}; if they are in {quoted(table.header[rivals[0]])}, use {option}"
    return None


def _could_be_ids(table: Table, column: int) -> bool:
    cells = table.cells[column]
    if table.values and not all(type(value) in (str, int) for value in table.values[column]):
        return False
    return bool(cells) and len(set(cells)) == len(cells) and not any(map(is_missing, cells))


def _is_measured(table: Table, column: int) -> bool:
    cells, name = table.cells[column][:200], table.header[column]
    if _ID_WORD.search(name) or not all(map(is_number, cells)):
        return False
    return whole_numbers(cells) is None or bool(_MEASURE.search(name))
