"""Where the dashboard listens, and opening that in the user's browser."""

import os
import socket
import sys
import threading

from network.errors import InputError

LOOPBACK = "127.0.0.1"


def listen(host: str = LOOPBACK, port: int = 0) -> socket.socket:
    """Port 0 is any that is free."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError, TypeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise InputError(f"cannot listen on {host}, port {port}: {cause}") from error


def url_of(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    if host in ("0.0.0.0", "::"):
        host = socket.gethostname()
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def is_attended() -> bool:
    """Whether a person, and no script, is reading this command's output."""
    return os.isatty(1) and os.isatty(2)


def open_in_browser(url: str) -> None:
    # With no desktop, `webbrowser` would let a text browser take over the terminal.
    always = sys.platform in ("darwin", "win32")
    if always or any(map(os.getenv, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))):
        import webbrowser

        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
