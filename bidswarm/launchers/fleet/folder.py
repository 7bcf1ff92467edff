"""A fleet's folder: `fleet.json`, which is public, and beside it a secret key for each member."""

import os
import stat
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self
from urllib.parse import quote

import msgspec
from msgspec import Struct

from network.addresses import Address
from network.errors import InputError
from network.keys import KeyPair, is_key

FORMAT = 1
FILE_NAME = "fleet.json"
DEFAULT_FOLDER = "fleet"
DEFAULT_PORT = 7411
MOST_BYTES = 64 * 1024 * 1024


class Versioned(Struct):
    format: int


class FleetFile(Struct, frozen=True, forbid_unknown_fields=True):
    """The driver's address, and everyone's public key."""

    format: int
    driver: str
    driver_key: str
    robots: dict[str, str]


@dataclass(frozen=True)
class Fleet:
    path: Path
    driver: Address
    driver_key: str
    robots: dict[str, str]

    @classmethod
    def create(cls, folder: Path, driver: Address, robots: Sequence[str]) -> Self:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder} exists, and keys are never overwritten: give another --out")
        own, pairs = KeyPair.generate(), {robot: KeyPair.generate() for robot in robots}
        public_keys = {robot: pair.public for robot, pair in pairs.items()}
        driver = driver._replace(port=driver.port or DEFAULT_PORT)
        fleet = cls(folder / FILE_NAME, driver, own.public, public_keys)
        listing = FleetFile(FORMAT, str(driver), own.public, public_keys)
        files = [
            *(
                (fleet.key_file(who), pair.secret, 0o600)
                for who, pair in [(None, own), *pairs.items()]
            ),
            (fleet.path, msgspec.json.format(msgspec.json.encode(listing)).decode(), 0o644),
        ]
        _write_all(files)
        return fleet

    @classmethod
    def open(cls, location: str) -> Self:
        """From the folder, or from the fleet file itself."""
        path = Path(location)
        path = path / FILE_NAME if path.is_dir() else path
        try:
            with path.open("rb") as file:
                data = file.read(MOST_BYTES)
            if (found := msgspec.json.decode(data, type=Versioned).format) != FORMAT:
                raise InputError(f"{path} has format {found}: it needs another version of bidswarm")
            listing = msgspec.json.decode(data, type=FleetFile)
        except OSError as error:
            raise InputError(
                f"{path}: {error.strerror}; give --fleet the folder that `bidswarm fleet init` made"
            ) from error
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            raise InputError(f"{path} is not a fleet file: {error}") from error
        owners: dict[str, str] = {}
        keys = [(f"robot {robot}", key) for robot, key in listing.robots.items()]
        for owner, key in [("the driver", listing.driver_key), *keys]:
            if not is_key(key):
                raise InputError(f"{path}: the key of {owner} is not 40 characters of Z85")
            if owners.setdefault(key, owner) != owner:
                raise InputError(f"{path}: {owners[key]} and {owner} have the same key")
        driver = Address.read(listing.driver, f"{path}: driver")
        driver = driver._replace(port=driver.port or DEFAULT_PORT)
        return cls(path, driver, listing.driver_key, listing.robots)

    def key_file(self, robot: str | None) -> Path:
        """A robot's, or with None the driver's."""
        name = "driver" if robot is None else f"robot-{quote(robot, safe='')}"
        return self.path.with_name(f"{name}.key")

    def keys(self, robot: str | None) -> KeyPair:
        path = self.key_file(robot)
        try:
            with path.open(encoding="ascii", errors="replace") as file:
                mode, secret = stat.S_IMODE(os.fstat(file.fileno()).st_mode), file.read(100).strip()
        except OSError as error:
            raise InputError(
                f"{path}: {error.strerror}; copy it from the folder that `bidswarm fleet init` made"
            ) from error
        if mode & 0o077:
            raise InputError(f"{path} is open to other users (mode {mode:o}): chmod 600 it")
        pair = KeyPair.from_secret(secret) if is_key(secret) else None
        if not pair or pair.public != (self.driver_key if robot is None else self.robots[robot]):
            raise InputError(f"{path} is not the key that {self.path} lists: copy both afresh")
        return pair


def _write_all(files: Sequence[tuple[Path, str, int]]) -> None:
    """All or none. A file has its mode from the start, so that a secret is never open to others."""
    written = []
    try:
        for path, text, mode in files:
            path.parent.mkdir(parents=True, exist_ok=True)
            descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
            written.append(path)
            with os.fdopen(descriptor, "w", encoding="utf-8") as file:
                file.write(f"{text}\n")
    except OSError as error:
        for made in written:
            made.unlink()
        raise InputError(f"cannot write {path}: {error.strerror}") from error
