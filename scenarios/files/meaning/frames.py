"""pandas' frames and gaps, known by their shape, so that pandas is never imported."""

from typing import Any

from network.errors import InputError
from scenarios.files.cells.column import folded
from scenarios.files.meaning.roles import usual_role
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
    has_ids = any(folded(str(column)) in ("id", "name") for column in frame.columns)
    is_count = name is None and frame.index.dtype.kind in "iu"
    has_text = any(
        isinstance(value, str) for record in records[:1] for value in list(record.values())[:1]
    )
    key = name
    if not has_ids and frame.index.is_unique and frame.index.dtype.kind != "M":
        key = None if is_count and has_text else "id" if usual_role(str(name)) is None else name
    if key is None:
        return records
    return [{key: label, **record} for label, record in zip(labels, records, strict=True)]
