"""The URL of `--vda5050`: where the broker is, and how a robot proves who it is."""

import os
import re
from pathlib import Path
from typing import NamedTuple, Self
from urllib.parse import unquote, urlsplit

from network.errors import InputError

PASSWORD_VARIABLE = "BIDSWARM_MQTT_PASSWORD"
PASSWORD_IN_URL = re.compile(r"^[^@/?]*:(?!\d+[/?].*file=).*@|password=", re.I | re.S)
PORTS = {"mqtt": 1883, "mqtts": 8883}
SCHEME_ALIASES = {"tcp": "mqtt", "ssl": "mqtts", "tls": "mqtts"}
TLS_FILES = ("cafile", "certfile", "keyfile")
FILES = (*TLS_FILES, "password_file")
FORM = "mqtt://HOST[:PORT] or mqtts://[USER@]HOST[:PORT][/INTERFACE/v2][?cafile=FILE]"


class Broker(NamedTuple):
    host: str
    port: int
    has_tls: bool
    user: str | None
    # The levels of a topic before the manufacturer.
    prefix: str
    # By the names in FILES. They are read on the robot's own machine.
    files: dict[str, str]

    @classmethod
    def read(cls, url: str) -> Self:
        """No error repeats the URL, as a password may have been typed into it."""
        url = url.strip() if "://" in url else f"mqtt://{url.strip()}"
        if PASSWORD_IN_URL.search(url.partition("://")[2]):
            raise InputError(
                "--vda5050 must not hold a password, which others could read there: "
                f"set {PASSWORD_VARIABLE}, or add ?password_file=FILE"
            )
        try:
            parts = urlsplit(url)
            scheme = SCHEME_ALIASES.get(parts.scheme, parts.scheme)
            host, port = parts.hostname, PORTS[scheme] if parts.port is None else parts.port
        except (ValueError, KeyError):
            raise InputError(f"--vda5050 must be {FORM}") from None
        pairs = (pair.partition("=") for pair in parts.query.split("&") if pair)
        files = {name: unquote(path) for name, _, path in pairs}
        prefix = unquote(parts.path).strip("/") or "uagv"
        if not host or not port or scheme not in PORTS or "+" in prefix or "#" in prefix + url:
            raise InputError(f"--vda5050 must be {FORM}")
        if not files.keys() <= set(FILES) or not all(files.values()):
            raise InputError(f"--vda5050 takes after its ? only {'=FILE, '.join(FILES)}=FILE")
        if scheme == "mqtt" and files.keys() & set(TLS_FILES):
            raise InputError("--vda5050 names a file for TLS, so it must start with mqtts://")
        if "keyfile" in files and "certfile" not in files:
            raise InputError("--vda5050 has a keyfile, so it needs a certfile too")
        if "password_file" in files and not parts.username:
            raise InputError("--vda5050 has a password_file, so it needs a user: USER@HOST")
        user = unquote(parts.username) if parts.username else None
        prefix = prefix if "/" in prefix else f"{prefix}/v2"
        return cls(host, port, scheme == "mqtts", user, prefix, files)

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"the MQTT broker at {host}:{self.port}"

    def password(self) -> str | None:
        if "password_file" in self.files:
            return Path(self.files["password_file"]).read_text("utf-8-sig").rstrip("\r\n")
        return os.environ.get(PASSWORD_VARIABLE)
