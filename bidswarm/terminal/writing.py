"""Lines that quote ids, written so that no terminal obeys them and no encoding refuses them."""

from collections.abc import Iterable
from typing import TextIO

from scenarios.storage.safe_cells import printable


def write_lines(lines: Iterable[str], output: TextIO | None) -> None:
    if output is None:  # The command was started with it closed.
        return
    encoding = output.encoding or "utf-8"
    for line in lines:
        output.write(printable(line).encode(encoding, "backslashreplace").decode(encoding) + "\n")
    output.flush()
