"""Meeting rooms: what a presenter shows now."""

import hashlib
import secrets
import time

from services.engines.errors import OpilioError
from services.engines.message import Message
from services.meetings import disk_rooms
from services.meetings.redis_rooms import RedisRooms
from services.meetings.room import Room
from services.runtime.redis_connection import redis_url

FORMAT_VERSION = disk_rooms.FORMAT_VERSION
_ID_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # None that is easily misread from a projector.
_KEPT_S = 30 * 24 * 3600
_MOST_ROOMS = 1000
_TICK_S = 1e-3  # A change always has a later time than the last, whatever the clocks of several servers say.


def open_room(view: str) -> tuple[str, str]:
    """The room's name, which anyone may know, and the key that lets its holder present. Only the key's hash is kept."""
    name = "".join(secrets.choice(_ID_LETTERS) for _ in range(8))
    key = secrets.token_urlsafe(24)
    if _rooms().count() >= _MOST_ROOMS:
        raise OpilioError(Message("Too many rooms are open."))
    _rooms().put(name, Room(_hash(key), view, time.time()))
    return name, key


def find(name: str) -> Room | None:
    """The room of that name, open or closed."""
    return _rooms().get(name)


def showing(name: str) -> str | None:
    """The path and query of the presenter's page, if the room is open."""
    return room.view if (room := find(name)) and room.is_open else None


def show(name: str, key: str, view: str, *, after: str | None = None) -> bool:
    """Move the room to a view. False, and nothing changes, unless the key is the room's.

    A view that was sent `after` some revision is passed over if the room has changed since, as it has come too late.
    """
    return _change(name, key, _hash(key), view, after)


def close_room(name: str, key: str) -> bool:
    """False, and nothing changes, unless the key is the room's."""
    return _change(name, key, "", "", None)


def _change(name: str, key: str, key_hash: str, view: str, after: str | None) -> bool:
    while (room := find(name)) and room.key_hash == _hash(key):
        too_late = after not in (None, room.revision)
        if too_late or _rooms().replace(name, room, Room(key_hash, view, max(time.time(), room.changed + _TICK_S))):
            return True
    return False


def _hash(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()


def _rooms() -> RedisRooms | disk_rooms.DiskRooms:
    return (RedisRooms if redis_url() else disk_rooms.DiskRooms)(_KEPT_S)
