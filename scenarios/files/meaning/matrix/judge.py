"""Whether the first row and the first column are ids, where no option or name says."""

from network.errors import InputError
from scenarios.files.cells.column import is_missing
from scenarios.files.cells.grid import Grid
from scenarios.files.cells.numbers import is_number, is_value
from scenarios.files.meaning.matrix.evidence import (
    CONVINCING,
    IMPOSSIBLE,
    JUDGED,
    are_names,
    are_one_series,
    ascends,
    counts_from,
    is_corner,
    is_set_apart,
    may_be_ids,
    odds_of_ids,
)
from scenarios.files.meaning.roles import is_named_for
from scenarios.files.telling import warn
from scenarios.wording.words import quoted


class Judge:
    """Weighs the first row and the first column, and warns where either could be values."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.corner, *self.top = grid.rows[0]
        self.side = [row[0] for row in grid.rows[1:]]
        self.inner = [row[1:] for row in grid.rows[1 : JUDGED + 1]]

    def labels(self, has_header: bool | None, *, are_elsewhere: bool) -> tuple[bool, bool]:
        """Whether there is a header, and whether the first column holds ids."""
        if self.grid.has_corner:
            return True, True
        if has_header is None:
            has_header = self._header()
            if has_header and self.corner and not are_names(self.top):
                is_bare = is_value(self.corner) or (not self.top and self.side)
                if not is_bare:
                    return True, True
        return has_header, self._ids(has_header, are_elsewhere)

    def numeric_header(self) -> bool:
        first, others = self.grid.rows[0], self.grid.rows[1 : JUDGED + 1]
        if self.grid.quotes[0]:
            return True
        if is_set_apart(first, others):
            return self._header_doubt(True)
        return may_be_ids(first, others) and self._header_doubt(False)

    def _header(self) -> bool:
        corner, top, side = self.corner, self.top, self.side
        is_named = are_names(top) and (are_names(side) or not any(map(is_value, top[1:])))
        if self.grid.quotes[0] or is_corner(corner) or (is_named and not is_value(corner)):
            return True
        if not corner:
            return are_names(top) or are_names(side) or self._numeric_frame()
        if is_value(corner):
            if are_names(top) and (are_names(side) or not any(map(is_value, top))):
                return True
            if are_names(side) or self.grid.quotes[1]:
                return False
            # MATLAB's arrays hold only numbers, so NaN or 0 stands in for the empty corner.
            is_filler = corner == "0" or not is_number(corner)
            odds = odds_of_ids(top, self.inner) + self._odds_of_side()
            if is_filler and odds >= 2 * CONVINCING:
                self._frame_doubt(False)
            return self.numeric_header()
        if are_one_series([corner, *top]) or (not top and side):
            return True
        if are_one_series([corner, *side]) or self.grid.quotes[1]:
            return False
        odds = odds_of_ids(top, self.inner)
        if are_names(side):
            return odds > IMPOSSIBLE and self._header_doubt(odds >= CONVINCING)
        if side and odds + self._odds_of_side() >= CONVINCING:
            return True
        raise InputError(
            f"{self.grid.place(0, 0)}: {quoted(corner)} is not a number; "
            "if this line is a header of task ids, use --column id=1"
        )

    def _ids(self, has_header: bool, are_elsewhere: bool) -> bool:
        rows = self.grid.rows[has_header:]
        column = [row[0] for row in rows]
        others = list(zip(*(row[1 : JUDGED + 1] for row in rows), strict=True))
        is_quoted = self.grid.quotes[1] and not any(map(is_missing, column)) and column[-1] != "x"
        if is_quoted or (
            are_names(column) and not all(map(is_value, column)) and (others or are_elsewhere)
        ):
            return True
        if not has_header:
            if is_set_apart(column, others) and (counts_from(0, column) or counts_from(1, column)):
                return self._ids_doubt(True, has_header)
            return may_be_ids(column, others) and self._ids_doubt(False, has_header)
        if not self.corner or is_corner(self.corner):
            return True
        odds = odds_of_ids(column, others)
        is_task = are_one_series(self.grid.rows[0]) or self.grid.quotes[0] or is_value(self.corner)
        if is_task or are_elsewhere or not others or odds == IMPOSSIBLE:
            return False
        is_like_ids = odds >= CONVINCING or is_named_for("tasks", self.corner)
        return self._ids_doubt(is_like_ids, has_header)

    def _odds_of_side(self) -> float:
        return odds_of_ids(self.side, list(zip(*self.inner, strict=True)))

    def _numeric_frame(self) -> bool:
        """Numbers round an empty corner: ids, or the values of a matrix that forbids one pair."""
        top, side, place = self.top, self.side, self.grid.place(0, 0)
        odds = odds_of_ids(top, self.inner) + self._odds_of_side()
        if odds == IMPOSSIBLE:
            return False
        is_counted = any(counts_from(start, top) and counts_from(start, side) for start in (0, 1))
        if is_counted and min(len(top), len(side)) > 1 and len(top) + len(side) >= 6:
            return True
        # Distances between the same places often leave out the diagonal.
        is_hollow = all(not row[at] for at, row in enumerate(self.inner) if at < len(row))
        # A forbidden first pair is common, and by chance some matrices have odd first lines.
        needed = CONVINCING if ascends(top) and ascends(side) else 2 * CONVINCING
        are_ids = odds >= needed and (top == side or not is_hollow)
        are_ids |= is_counted and top[0] == "0"
        if is_counted and not are_ids and len(top) > 1 and len(side) > 1:
            raise InputError(
                f"{place}: this line may be task ids or values; "
                "use --column id=1 for ids, or --column id= for values"
            )
        return self._frame_doubt(are_ids)

    def _frame_doubt(self, are_ids: bool) -> bool:
        warn(
            f"{self.grid.name}: the first row and the first column are read as "
            + (
                "ids; if they are values, use --column id="
                if are_ids
                else "values; if they are ids, use --column id=1"
            )
        )
        return are_ids

    def _header_doubt(self, is_header: bool) -> bool:
        warn(
            f"{self.grid.place(0)} is read as "
            + (
                "task ids; if it holds values, use --header no"
                if is_header
                else "values; if it holds task ids, use --header yes"
            )
        )
        return is_header

    def _ids_doubt(self, are_ids: bool, has_header: bool) -> bool:
        option = "--column id=1" + " --header no" * (not has_header)
        warn(
            f"{self.grid.name}: the first column is read as "
            + (
                "robot ids; if it holds values, use --column id="
                if are_ids
                else f"values; if it holds robot ids, use {option}"
            )
        )
        return are_ids
