"""One of a day's columns, with the unit that its header gives it."""

from dataclasses import dataclass

from scenarios.files.cells.column import Column
from scenarios.files.cells.numbers import Notation
from scenarios.files.cells.quantities import Quantity, Unit, Units, read_quantities
from scenarios.files.meaning.day.names import split_title
from scenarios.files.meaning.table import Table
from scenarios.files.telling import warn
from scenarios.wording.words import quoted

# Where an infinity is as good as a gap.
_LIMITS = ("shift_end", "due", "pickup_due", "capacity", "range")


@dataclass(frozen=True)
class Field:
    role: str
    table: str
    title: str
    column: Column
    notation: Notation

    @classmethod
    def of(cls, table: Table, role: str, index: int) -> "Field":
        return cls(role, table.name, table.title(index), table.column(index), table.notation)

    @property
    def unit_name(self) -> str:
        return split_title(self.title)[1]

    def unit(self, units: Units) -> Unit | None:
        return units(self.unit_name) if self.unit_name else None

    def quantities(self, units: Units, example: str) -> list[Quantity | None]:
        """A cell's own unit comes before the header's."""
        is_limit, unit = self.role in _LIMITS, self.unit(units)
        found = read_quantities(self.column, self.notation, units, example, is_limit=is_limit)
        return [one and Quantity(one.number, one.unit or unit) for one in found]

    def doubt_unknown_unit(self, units: Units) -> None:
        if self.unit_name and not self.unit(units):
            warn(
                f"{self.table}: the unit in {quoted(self.title)} is not known, "
                "so its numbers are taken as they stand"
            )

    def cell(self, row: int) -> str:
        return f"{self.column.place(row)}: {quoted(self.column.cells[row])}"
