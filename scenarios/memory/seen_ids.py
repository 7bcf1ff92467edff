"""The ids that a stream has used. None may come again, so all are kept, but not in memory."""

import sqlite3
from collections.abc import Iterable, Iterator, Set

CACHE_KIB = 512


class SeenIds(Set[str]):
    """SQLite moves a nameless database to a temporary file once it outgrows its cache."""

    def __init__(self, ids: Iterable[str] = ()) -> None:
        self._store = sqlite3.connect("", isolation_level=None, check_same_thread=False)
        self._store.executescript(
            f"PRAGMA journal_mode = OFF; PRAGMA cache_size = -{CACHE_KIB};"
            "CREATE TABLE seen (id BLOB PRIMARY KEY) WITHOUT ROWID"
        )
        self._count = 0
        self.update(ids)

    def update(self, ids: Iterable[str]) -> None:
        rows = ((one.encode(),) for one in ids)
        self._count += self._store.executemany(
            "INSERT OR IGNORE INTO seen VALUES (?)", rows
        ).rowcount

    def close(self) -> None:
        self._store.close()

    def __contains__(self, one: object) -> bool:
        query = "SELECT 1 FROM seen WHERE id = ?"
        return bool(self._store.execute(query, (str(one).encode(),)).fetchone())

    def __iter__(self) -> Iterator[str]:
        return (one.decode() for (one,) in self._store.execute("SELECT id FROM seen"))

    def __len__(self) -> int:
        return self._count
