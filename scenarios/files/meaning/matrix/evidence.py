"""Whether a line of a matrix holds ids or values, judged by how it differs from the other lines."""

import math
import re
from collections.abc import Sequence
from itertools import chain, pairwise

from scenarios.files.cells.column import as_whole
from scenarios.files.cells.numbers import is_number, is_value, whole_numbers
from scenarios.files.meaning.roles import NOUNS, is_index

Lines = Sequence[Sequence[str]]

# Odds, in bits, from which numbers are taken for ids.
CONVINCING = 7
IMPOSSIBLE = -math.inf
JUDGED = 60
_CORNER = re.compile(
    rf"(?:{NOUNS['robots']})s?(?:\W*(?:id|name|no|tasks?|jobs?))?|(?:\w+[ _])?(?:ids?|names?)|#"
    r"|(?:input|origin)id",
    re.IGNORECASE,
)
_AS_TOOLS_WRITE = re.compile(r"[.,](?:0|\d{6,}.*)$")


def is_corner(cell: str) -> bool:
    """Whether this announces a column of robot ids."""
    return 0 < len(cell) < 50 and (bool(_CORNER.fullmatch(cell)) or is_index(cell))


def are_names(cells: Sequence[str]) -> bool:
    """By majority, so that one slip among numbers is refused as a slip."""
    names = sum(not is_value(cell) or bool(re.fullmatch(r"0\d+", cell)) for cell in cells)
    return names > 0 and names >= sum(map(is_number, cells))


def are_one_series(cells: Sequence[str]) -> bool:
    """As t0, t1 and t2 are."""
    stems = {re.sub(r"\d+,?\]?$", "", cell[:300]) for cell in cells}
    return len(cells) > 1 and len(stems) == 1 and stems.isdisjoint(cells) and stems != {""}


def counts_from(start: int, line: Sequence[str]) -> bool:
    return whole_numbers(line) == list(range(start, start + len(line)))


def odds_of_ids(line: Sequence[str], others: Lines) -> float:
    """How unlikely these numbers would be as values, in bits. `others` run alongside the line."""
    numbers = whole_numbers(line)
    if not numbers or len(set(numbers)) < len(numbers):
        return IMPOSSIBLE
    values = _numbers_in(others)
    low, high = min(numbers) / 2, max(numbers) * 2 + 1
    wholes = (as_whole(cell) for cell in values if cell.isdecimal() == line[0].isdecimal())
    alike = sum(cell.isdecimal() and low <= float(cell) <= high for cell in wholes)
    bits = -len(line) * math.log2((alike + 1) / (len(values) + 2))
    # In a table of products or distances every line is in order, and that says nothing.
    if ascends(line) and not all(map(ascends, others[:JUDGED])):
        bits += math.log2(math.factorial(min(len(line), JUDGED)))
        bits += (len(line) - 1) * (numbers[-1] - numbers[0] == len(line) - 1)
        bits += 2 * (counts_from(0, line) or counts_from(1, line))
    return bits


def is_set_apart(line: Sequence[str], others: Lines) -> bool:
    """Whether these are whole numbers beside floats: all that can mark ids in a bare matrix."""
    values = _numbers_in(others)
    if len(line) < 2 or not values or not all(map(str.isdecimal, line)):
        return False
    floats = [cell for cell in values if not cell.lstrip("-").isdecimal()]
    is_by_tool = any(map(_AS_TOOLS_WRITE.search, floats))
    if counts_from(0, line):
        return len(floats) == len(values) or (is_by_tool and 2 * len(floats) >= len(values))
    is_plain = len(line) > 2 and len(others) > 1 and ascends(line)
    return is_plain and is_by_tool and len(floats) == len(values)


def may_be_ids(line: Sequence[str], others: Lines) -> bool:
    """Whether a line of a bare matrix is enough like ids to be worth a warning."""
    if len(line) < 2 or not others:
        return False
    odds = odds_of_ids(line, others)
    if odds == IMPOSSIBLE:
        return False
    is_run = _is_numbering(line) and not all(map(ascends, others[:JUDGED]))
    is_ordered = len(line) > 2 and (is_run or (ascends(line) and odds >= 1.5 * len(line) + 3))
    forms, other_forms = (set(map(_form, cells)) for cells in (line, _numbers_in(others)))
    is_unlike = len(forms) == 1 and forms.isdisjoint(other_forms) and odds >= 2 * len(line)
    return counts_from(0, line) or is_ordered or is_unlike or odds >= 3 * len(line) + 3


def _is_numbering(line: Sequence[str]) -> bool:
    """As 101, 102, 103 and 10, 20, 30 do."""
    steps = {after - before for before, after in pairwise(whole_numbers(line) or ())}
    return steps in ({1}, {10}, {100}, {1000})


def _form(number: str) -> int:
    """A whole number's length, and 0 for any other."""
    return len(number) if number.isdecimal() else 0


def _numbers_in(lines: Lines) -> list[str]:
    return list(filter(is_number, chain.from_iterable(line[:JUDGED] for line in lines[:JUDGED])))


def ascends(line: Sequence[str]) -> bool:
    numbers = whole_numbers(line[:1000])
    return numbers is not None and all(a < b for a, b in pairwise(numbers))
