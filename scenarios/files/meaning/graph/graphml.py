"""The elements of a GraphML file, one at a time.

Not networkx's reader, which expands entities and fails on attributes that are not needed.
"""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from network.errors import InputError
from scenarios.files.cells.limits import MAX_NESTING
from scenarios.files.cells.text import decode, unicode_encoding

_DECLARED_ENCODING = re.compile(rb"<\?xml[^>]*encoding=[\"']([\w-]+)")


def is_graphml(path: str, data: bytes) -> bool:
    start = data[:4096].decode(unicode_encoding(data) or "latin-1", "ignore").lstrip("\ufeff \r\n")
    return Path(path).suffix.lower() == ".graphml" or start.startswith(("<?xml", "<graphml", "<!"))


def elements(path: str, data: bytes, encoding: str | None) -> Iterator[tuple[str, Element]]:
    """Each as it ends, with its tag. A node or an edge is emptied once it has been seen."""
    text, depth = decode(path, data, encoding or _declared_encoding(data)), 0
    try:
        for event, element in iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MAX_NESTING:
                raise InputError(f"{path} is nested deeper than the limit of {MAX_NESTING}")
            if event == "end":
                yield (tag := element.tag.rpartition("}")[2]), element
                if tag in ("node", "edge"):
                    element.clear()
    except DefusedXmlException:
        raise InputError(
            f"{path} declares XML entities, which can expand without limit; remove its DOCTYPE"
        ) from None
    except ParseError as error:
        raise InputError(f"{path} is not valid GraphML: {error}") from None


def _declared_encoding(data: bytes) -> str | None:
    declared = _DECLARED_ENCODING.match(data[:200])
    try:
        return declared[1].decode() if declared and b" ".decode(declared[1].decode()) else None
    except (LookupError, ValueError):
        return None
