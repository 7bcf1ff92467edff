"""The page as one piece of HTML that asks the network for nothing but a server's documents."""

import base64
import gzip
import json
from collections.abc import Iterator, Mapping
from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path
from string import Template

from plotly.offline import get_plotlyjs

from bidswarm.dashboard.documents import Documents
from network.errors import InputError

MOST_EMBEDDED_BYTES = 50_000_000


def page(embedded: Mapping[str, str] | None = None) -> bytes:
    """Without `embedded` documents, the page fetches them from where it came."""
    folder = resources.files("bidswarm.dashboard") / "page"
    files = dict(_files_in(folder))
    modules = {
        name: "data:text/javascript;base64," + base64.b64encode(data).decode()
        for name, data in files.items()
        if name.endswith(".js")
    }
    # All that is filled in is base64 or our own, so no id can close a tag.
    html = Template(files["index.html"].decode()).substitute(
        style="".join(data.decode() for name, data in files.items() if name.endswith(".css")),
        field=files["field/view.html"].decode(),
        rounds=files["rounds/view.html"].decode(),
        modules=json.dumps({"imports": modules}),
        plotly=_packed(get_plotlyjs().encode()),
        documents=json.dumps(embedded),
    )
    return html.encode()


def write_replay(documents: Documents, path: Path) -> str | None:
    """Returns a warning if the file could not hold the whole run."""
    embedded, size_bytes, warning = {}, 0, None
    for name in documents.names():
        if size_bytes > MOST_EMBEDDED_BYTES and name not in ("progress/0", "field"):
            kind, group, *_ = name.split("/")
            lacking = f"the {'messages' if kind == 'messages' else 'rounds'} from group {group} on"
            if kind in ("tales", "bids"):
                lacking = "the rounds, and some stories or bids"
            warning = f"warning: {path} is full, and lacks {lacking}"
            break
        embedded[name] = _packed(documents.get(name) or b"null")
        size_bytes += len(embedded[name])
    try:
        path.write_bytes(page(embedded))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
    return warning


def _files_in(folder: Traversable, prefix: str = "") -> Iterator[tuple[str, bytes]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.is_dir():
            yield from _files_in(entry, f"{prefix}{entry.name}/")
        else:
            yield prefix + entry.name, entry.read_bytes()


def _packed(data: bytes) -> str:
    return base64.b64encode(gzip.compress(data, compresslevel=6, mtime=0)).decode()
