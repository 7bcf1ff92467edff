"""The page as one piece of HTML that asks the network for nothing but a server's documents."""

import base64
import gzip
import json
from collections.abc import Mapping
from importlib import resources
from pathlib import Path
from string import Template

from plotly.offline import get_plotlyjs

from bidswarm.dashboard.documents import Documents
from network.errors import InputError

MOST_EMBEDDED_BYTES = 50_000_000


def page(embedded: Mapping[str, str] | None = None) -> bytes:
    """Without `embedded` documents, the page fetches them from where it came."""
    files = resources.files("bidswarm.dashboard") / "page"
    parts = sorted(files.iterdir(), key=lambda file: file.name)
    modules = {
        file.name: "data:text/javascript;base64," + base64.b64encode(file.read_bytes()).decode()
        for file in parts
        if file.name.endswith(".js")
    }
    # All that is filled in is base64 or our own, so no id can close a tag.
    html = Template((files / "index.html").read_text("utf-8")).substitute(
        style="".join(file.read_text("utf-8") for file in parts if file.name.endswith(".css")),
        modules=json.dumps({"imports": modules}),
        plotly=_packed(get_plotlyjs().encode()),
        documents=json.dumps(embedded),
    )
    return html.encode()


def write_replay(documents: Documents, path: Path) -> str | None:
    """Returns a warning if the file could not hold the whole run."""
    embedded, size_bytes, warning = {}, 0, None
    for name in documents.names():
        if size_bytes > MOST_EMBEDDED_BYTES and name != "progress/0":
            kind, group, *_ = name.split("/")
            lacking = "messages" if kind == "messages" else "rounds"
            warning = f"warning: {path} is full, and lacks the {lacking} from group {group} on"
            break
        embedded[name] = _packed(documents.get(name) or b"null")
        size_bytes += len(embedded[name])
    try:
        path.write_bytes(page(embedded))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
    return warning


def _packed(data: bytes) -> str:
    return base64.b64encode(gzip.compress(data, compresslevel=6, mtime=0)).decode()
