"""Meeting rooms in Redis. Each is its key's hash and its view, with a line break between.

The time of an open room's last change is its score in the set of open rooms.
"""

import time
from typing import Any

from services.meetings.room import Room
from services.runtime.redis_connection import connected

FORMAT_VERSION = 1
_ROOM = f"opilio:room:{FORMAT_VERSION}:"
_OPEN = f"opilio:rooms:{FORMAT_VERSION}"


class RedisRooms:
    def __init__(self, kept_s: int) -> None:
        self._kept_s = kept_s

    def count(self) -> int:
        with connected() as redis:
            redis.zremrangebyscore(_OPEN, 0, time.time() - self._kept_s)
            return int(redis.zcard(_OPEN))

    def get(self, name: str) -> Room | None:
        with connected() as redis:
            stored, changed = redis.pipeline().get(_ROOM + name).zscore(_OPEN, name).execute()
        if stored is None:
            return None
        key_hash, _, view = stored.decode().partition("\n")
        return Room(key_hash, view, changed or 0.0)

    def put(self, name: str, room: Room) -> None:
        with connected() as redis:
            self._write(redis.pipeline(), name, room)

    def replace(self, name: str, old: Room, new: Room) -> bool:
        """False, and nothing changes, if the room has changed since it was `old`."""
        from redis import WatchError

        with connected() as redis, redis.pipeline() as transaction:
            transaction.watch(_ROOM + name)
            if self.get(name) != old:
                return False
            transaction.multi()
            try:
                self._write(transaction, name, new)
            except WatchError:
                return False
            return True

    def _write(self, transaction: Any, name: str, room: Room) -> None:
        transaction.set(_ROOM + name, f"{room.key_hash}\n{room.view}", ex=self._kept_s)
        if room.is_open:
            transaction.zadd(_OPEN, {name: room.changed})
        else:
            transaction.zrem(_OPEN, name)
        transaction.execute()
