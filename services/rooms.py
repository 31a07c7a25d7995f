"""Meeting rooms: what a presenter shows now, kept in one SQLite file that every server process shares."""

import hashlib
import secrets
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from services.engines.errors import OpilioError
from services.engines.message import Message
from services.surveys import data_folder

FORMAT_VERSION = 1
_ID_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # None that is easily misread from a projector.
_KEPT_S = 30 * 24 * 3600
_MOST_ROOMS = 1000


def open_room(view: str) -> tuple[str, str]:
    """The room's name, which anyone may know, and the key that lets its holder present. Only the key's hash is kept."""
    name, key = "".join(secrets.choice(_ID_LETTERS) for _ in range(8)), secrets.token_urlsafe(24)
    with _store() as store:
        store.execute("DELETE FROM rooms WHERE changed < ?", (time.time() - _KEPT_S,))
        if store.execute("SELECT count(*) FROM rooms").fetchone()[0] >= _MOST_ROOMS:
            raise OpilioError(Message("Too many rooms are open."))
        store.execute("INSERT INTO rooms VALUES (?, ?, ?, ?)", (name, _hash(key), view, time.time()))
    return name, key


def showing(name: str) -> str | None:
    """The path and query of the presenter's page."""
    with _store() as store:
        row = store.execute("SELECT view FROM rooms WHERE name = ?", (name,)).fetchone()
    return str(row[0]) if row else None


def show(name: str, key: str, view: str) -> bool:
    """False, and nothing changes, unless the key is the room's."""
    change = "UPDATE rooms SET view = ?, changed = ? WHERE name = ? AND key_hash = ?"
    with _store() as store:
        return store.execute(change, (view, time.time(), name, _hash(key))).rowcount == 1


def close_room(name: str, key: str) -> bool:
    with _store() as store:
        return store.execute("DELETE FROM rooms WHERE name = ? AND key_hash = ?", (name, _hash(key))).rowcount == 1


def _hash(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()


@contextmanager
def _store() -> Iterator[sqlite3.Connection]:
    path = data_folder() / "rooms.sqlite"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path)) as store, store:
            version = store.execute("PRAGMA user_version").fetchone()[0]
            if version > FORMAT_VERSION:
                raise OpilioError(Message("The rooms on this server were saved by a later release of Opilio."))
            if version == 0:
                store.execute("CREATE TABLE IF NOT EXISTS rooms (name TEXT PRIMARY KEY, key_hash, view, changed)")
                store.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            yield store
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise OpilioError(Message("Rooms cannot be kept in the server's data folder: {cause}.", cause=cause)) from error
