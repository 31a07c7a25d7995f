"""Where each of DFO's files is published, pinned to a commit, and how to know that a copy is true."""

import hashlib
import tomllib
from dataclasses import dataclass
from functools import cache
from urllib.parse import quote

from services.data.assets import ASSETS
from services.data.reading.folders import File


@dataclass(frozen=True)
class Source:
    """`checksum` is a SHA-256. A file that we have never seen has no `size`, and git's id for its content instead."""

    name: str
    path: str
    size: int | None
    checksum: str

    def address(self, base: str) -> str:
        return f"{base.rstrip('/')}/{quote(self.path)}"

    def matches(self, content: bytes) -> bool:
        if self.size is None:
            return hashlib.sha1(b"blob %d\0%b" % (len(content), content)).hexdigest() == self.checksum
        return hashlib.sha256(content).hexdigest() == self.checksum


@cache
def pinned_sources() -> tuple[Source, ...]:
    pins = tomllib.loads((ASSETS / "downloads.toml").read_text(encoding="utf-8"))["commit"]
    return tuple(
        Source(
            pin.get("save_as", path.rpartition("/")[2]),
            f"{commit['repository']}/{commit['id']}/{path}",
            pin.get("size"),
            pin.get("sha256") or pin["blob"],
        )
        for commit in pins
        for path, pin in commit["files"].items()
    )


def is_unchecked(file: File) -> bool:
    """Whether it is, byte for byte, one of the published files that we have never read."""
    return any(
        one.size is None and one.name == file.name and one.matches(file.read_bytes()) for one in pinned_sources()
    )
