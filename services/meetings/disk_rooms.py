"""Meeting rooms in one SQLite file, which every server process of a machine shares."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from services.engines.errors import OpilioError
from services.engines.message import Message
from services.meetings.room import Room
from services.runtime.folders import data_folder

FORMAT_VERSION = 1


class DiskRooms:
    def __init__(self, kept_s: int) -> None:
        self._kept_s = kept_s

    def count(self) -> int:
        with _store() as store:
            store.execute("DELETE FROM rooms WHERE changed < ?", (time.time() - self._kept_s,))
            return int(store.execute("SELECT count(*) FROM rooms WHERE key_hash != ''").fetchone()[0])

    def get(self, name: str) -> Room | None:
        with _store() as store:
            row = store.execute("SELECT key_hash, view, changed FROM rooms WHERE name = ?", (name,)).fetchone()
        return Room(*row) if row else None

    def put(self, name: str, room: Room) -> None:
        with _store() as store:
            store.execute("INSERT OR REPLACE INTO rooms VALUES (?, ?, ?, ?)", (name, *room))

    def replace(self, name: str, old: Room, new: Room) -> bool:
        """False, and nothing changes, if the room has changed since it was `old`."""
        update = "UPDATE rooms SET key_hash = ?, view = ?, changed = ? WHERE name = ? AND changed = ?"
        with _store() as store:
            return store.execute(update, (*new, name, old.changed)).rowcount == 1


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
