"""Results kept in memory and on disk, under a hash of the data, the settings and the code that made them."""

import hashlib
import json
import logging
import os
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import metadata
from itertools import count
from pathlib import Path
from typing import TypeVar, cast
from weakref import WeakValueDictionary

from cachetools import LRUCache
from flask_caching.backends import FileSystemCache
from platformdirs import user_cache_path

from services.data.assets import ASSETS

Result = TypeVar("Result")

_MOST_BYTES_ON_DISK = 500_000_000
_WRITES_BETWEEN_TRIMS = 500
_MOST_BYTES_IN_MEMORY = 80_000_000
_LIBRARIES = ("numpy", "scipy", "shapely", "pyproj", "scikit-gstat", "pymc", "nutpie")

_memory: LRUCache[str, object] = LRUCache(_MOST_BYTES_IN_MEMORY, getsizeof=lambda result: len(pickle.dumps(result)))
_memory_lock = threading.Lock()
_writes = count()
_turns: "WeakValueDictionary[str, threading.Lock]" = WeakValueDictionary()


def cache_folder() -> Path:
    return Path(os.environ.get("OPILIO_CACHE_DIR") or user_cache_path("opilio"))


def cache_key(*parts: object) -> str:
    """The same in every process. Parts must be plain JSON values, so that no `repr` or `hash` can slip in."""
    return hashlib.sha256(json.dumps([_code_version(), *parts], sort_keys=True).encode()).hexdigest()


def remember(key: str, compute: Callable[[], Result], *, on_disk: bool = True) -> Result:
    """The result kept under `key`, or else a new one. Threads that ask for it at once compute it once."""
    with _memory_lock:
        turn = _turns.setdefault(key, threading.Lock())
    with turn:
        found = recall(key, on_disk=on_disk)
        if found is None:
            found = compute()
            _keep_in_memory(key, found)
            if on_disk and (disk := _disk(cache_folder())):
                disk.set(key, found)
                if next(_writes) % _WRITES_BETWEEN_TRIMS == 0:
                    trim(_MOST_BYTES_ON_DISK)
    return cast(Result, found)


def recall(key: str, *, on_disk: bool = True) -> object | None:
    with _memory_lock:
        found = _memory.get(key)
    if found is None and on_disk and (disk := _disk(cache_folder())):
        try:
            found = disk.get(key)
        except Exception:  # A damaged entry can fail in any way, and is simply made again.
            return None
        if found is not None:
            _keep_in_memory(key, found)
    return found


def trim(most_bytes: int) -> None:
    """Drop the results on disk that were used longest ago.

    The library's own limit, once reached, reads every file at each write and may drop the newest.
    """
    with suppress(OSError):  # Another process is trimming too.
        files = [(path.stat(), path) for path in (cache_folder() / "results").iterdir()]
        for status, path in sorted(files, key=lambda file: -max(file[0].st_atime, file[0].st_mtime)):
            most_bytes -= status.st_size
            if most_bytes < 0:
                path.unlink()


def forget_in_memory() -> None:
    with _memory_lock:
        _memory.clear()


def _keep_in_memory(key: str, result: object) -> None:
    with _memory_lock, suppress(ValueError):  # One result can be too large for the whole store.
        _memory[key] = result


@cache
def _disk(folder: Path) -> FileSystemCache | None:
    try:
        return FileSystemCache(str(folder / "results"), threshold=0, default_timeout=0)
    except OSError as error:
        logging.getLogger(__name__).warning(
            "Results will not be kept: %s cannot be written (%s).", folder, error.strerror
        )
        return None


@cache
def _code_version() -> str:
    digest = hashlib.sha256(" ".join(map(metadata.version, _LIBRARIES)).encode())
    for folder, pattern in (
        (Path(__file__).parent, "*.py"),
        (ASSETS / "published", "*.csv"),
        (ASSETS / "geography", "*"),
    ):
        for path in sorted(folder.rglob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()
