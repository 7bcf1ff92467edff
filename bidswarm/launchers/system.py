"""What robots in processes need of the operating system. All else runs wherever Python does."""

import os
import socket
from importlib import import_module

from network.errors import InputError


def require_unix(advice: str) -> None:
    """Call it before importing a launcher."""
    if not (hasattr(os, "fork") and hasattr(socket, "AF_UNIX") and _has("resource")):
        raise InputError(f"robots in processes need Linux or macOS: {advice}")


def _has(module: str) -> bool:
    try:
        import_module(module)
    except ImportError:
        return False
    return True
