"""pandas' frames and gaps, known by their shape, so that pandas is never imported."""

from typing import Any

from network.errors import InputError
from scenarios.files.cells.column import folded
from scenarios.files.meaning.roles import is_named_for, usual_role
from scenarios.wording.words import listed


def is_pandas_gap(value: object) -> bool:
    return type(value).__name__ in ("NAType", "NaTType")


def is_frame(value: object) -> bool:
    return all(hasattr(value, name) for name in ("columns", "index", "to_dict"))


def own_labels(index: Any) -> list[Any] | None:
    """A pandas index's labels; None if it only counts from 0, as it does when nobody set it."""
    labels = list(index)
    if index.name is None and labels == list(range(len(labels))):
        return None
    return [" ".join(map(str, label)) if isinstance(label, tuple) else label for label in labels]


def frame_records(frame: Any) -> list[dict[str, Any]]:
    """The index gives the ids, unless a column does or it is what is left of a count of rows."""
    if not frame.columns.is_unique:
        repeated = frame.columns[frame.columns.duplicated()]
        raise InputError(f"the frame has the column {listed(map(str, repeated))} twice")
    records: list[dict[str, Any]] = frame.to_dict("records") or [{} for _ in frame.index]
    labels, name = own_labels(frame.index), frame.index.name
    if labels is None or name in frame.columns:
        return records
    if _index_holds_ids(frame, records) and usual_role(str(name)) is None:
        name = "id"
    if name is None:
        return records
    return [{name: label, **record} for label, record in zip(labels, records, strict=True)]


def _index_holds_ids(frame: Any, records: list[dict[str, Any]]) -> bool:
    index, names = frame.index, [str(column) for column in frame.columns]
    if any(folded(name) in ("id", "name") for name in names):
        return False
    if index.name is None and index.dtype.kind in "iu":
        # Sorting or filtering leaves such an index, so a column of names comes first.
        cells = zip(names, records[0].values(), strict=True)
        return index.is_unique and not any(
            is_named_for("robots", name)
            or is_named_for("tasks", name)
            or (isinstance(value, str) and usual_role(name) is None)
            for name, value in cells
        )
    return bool(index.is_unique and index.dtype.kind != "M")
