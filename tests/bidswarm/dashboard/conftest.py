import shutil
from urllib.parse import urldefrag

import pytest

from tests.watching import address_in

# The browser itself must contact nothing.
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
PATIENCE_MS = 60_000


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not on PATH")
    playwright = pytest.importorskip("playwright.sync_api")
    playwright.expect.set_options(timeout=PATIENCE_MS)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture
def visit(browser):
    """Open a page. The test fails on any error in it, or any request beyond its own address."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(PATIENCE_MS)
    faults = []

    def open_page(url):
        page, own = context.new_page(), (urldefrag(url).url, "data:")
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("request", lambda one: one.url.startswith(own) or faults.append(one.url))
        page.goto(url)
        page.wait_for_selector("#totals dd")
        return page

    yield open_page
    context.close()
    assert faults == []


@pytest.fixture
def serve(background):
    """Start `bidswarm view`, and return its address."""

    def start(*words):
        server = background("view", "run", *words)
        url = address_in(server.process.stdout.readline())
        assert url, server.errors
        return url

    return start
