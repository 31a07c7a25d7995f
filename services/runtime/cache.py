"""Results kept in memory and in a store, under a hash of the data, the settings and the code that made them."""

import hashlib
import json
import os
import pickle
import threading
import zlib
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import cache
from importlib import metadata
from typing import TypeVar, cast
from weakref import WeakValueDictionary

from cachetools import LRUCache

from services.data.assets import ASSETS
from services.engines.errors import OpilioError
from services.runtime.disk_results import DiskResults
from services.runtime.folders import cache_folder
from services.runtime.redis_connection import redis_url
from services.runtime.redis_results import RedisResults
from services.runtime.turns import has_turn, require_turn

Result = TypeVar("Result")

_MOST_BYTES_IN_MEMORY = 50_000_000
_TRIMS_PER_FILL = 20
_LIBRARIES = ("numpy", "numba", "scipy", "shapely", "pyproj", "scikit-gstat", "pymc", "nutpie")

_memory: LRUCache[str, tuple[object, int]] = LRUCache(_MOST_BYTES_IN_MEMORY, getsizeof=lambda entry: entry[1])
_memory_lock = threading.Lock()
_turns: "WeakValueDictionary[str, threading.Lock]" = WeakValueDictionary()
_bytes_until_trim = [0]


def cache_key(*parts: object) -> str:
    """The same in every process. Parts must be plain JSON values, so that no `repr` or `hash` can slip in."""
    return hashlib.sha256(json.dumps([_code_version(), *parts], sort_keys=True).encode()).hexdigest()


def remember(key: str, compute: Callable[[], Result], *, on_disk: bool = True) -> Result:
    """The result kept under `key`, or else a new one. Those who ask for it at once compute it once."""
    if not has_turn():
        if (found := recall(key, on_disk=on_disk)) is not None:
            return cast(Result, found)
        require_turn()
    with _memory_lock:
        turn = _turns.setdefault(key, threading.Lock())
    with turn:
        if (found := recall(key, on_disk=False)) is None:
            with _store().turn(key) if on_disk else nullcontext():
                if (found := recall(key, on_disk=on_disk)) is None:
                    keep(key, found := compute(), on_disk=on_disk)
    return cast(Result, found)


def recall(key: str, *, on_disk: bool = True) -> object | None:
    with _memory_lock:
        found, _ = _memory.get(key, (None, 0))
    if found is None and on_disk:
        with suppress(Exception):  # A damaged entry can fail in any way, and is simply made again.
            sealed = _store().get(key) or b""
            if sealed and sealed[:4] == _seal(sealed[4:]):
                _keep_in_memory(key, found := pickle.loads(sealed[4:]), len(sealed))
    return found


def keep(key: str, result: object, *, on_disk: bool = True) -> None:
    content = pickle.dumps(result)
    _keep_in_memory(key, result, len(content))
    if on_disk:
        _store().set(key, _seal(content) + content)
        _bytes_until_trim[0] -= len(content)
        if _bytes_until_trim[0] < 0:
            _bytes_until_trim[0] = _most_bytes() // _TRIMS_PER_FILL
            trim(_most_bytes() - _bytes_until_trim[0])


def trim(most_bytes: int) -> None:
    """Drop the stored results that were used longest ago."""
    _store().trim(most_bytes)


def forget_in_memory() -> None:
    with _memory_lock:
        _memory.clear()


def _seal(content: bytes) -> bytes:
    """Without it, a changed byte inside an array would pass for a result."""
    return zlib.crc32(content).to_bytes(4)


def _most_bytes() -> int:
    if not (megabytes := os.environ.get("OPILIO_CACHE_MB") or "500").isdecimal():
        raise OpilioError("OPILIO_CACHE_MB must be a whole number of megabytes.")
    return int(megabytes) * 1_000_000


def _keep_in_memory(key: str, result: object, size: int) -> None:
    with _memory_lock, suppress(ValueError):  # One result can be too large for the whole store.
        _memory[key] = result, size


def _store() -> DiskResults | RedisResults:
    return RedisResults() if redis_url() else _disk(cache_folder())


_disk = cache(DiskResults)


@cache
def _code_version() -> str:
    digest = hashlib.sha256(" ".join(map(metadata.version, _LIBRARIES)).encode())
    for folder, pattern in (
        (ASSETS.parent / "services", "*.py"),
        (ASSETS / "published", "*.csv"),
        (ASSETS / "geography", "*"),
    ):
        for path in sorted(folder.rglob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()
