"""Panels' requests are read and answered a few at a time.

Reading a request and writing its JSON take Python's lock. If a hundred threads do so at once, a room's request, which
needs that lock again after each read of its store, ends only when they all have.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flask import Flask, current_app, g, request

AT_ONCE = 2
_LONGEST_WAIT_S = 5.0  # After that a request goes ahead regardless, so that two slow ones cannot stop the rest.


def register(server: Flask) -> None:
    server.extensions[__name__] = threading.BoundedSemaphore(AT_ONCE)

    @server.before_request
    def step_up() -> None:
        if request.path == "/_dash-update-component":
            _take_place()

    server.teardown_request(lambda _: _give_up_place())


@contextmanager
def standing_aside() -> Iterator[None]:
    """Let other requests be read and answered while this one only waits."""
    had_place = g.get("at_counter", False)
    _give_up_place()
    try:
        yield
    finally:
        if had_place:
            _take_place()


def _take_place() -> None:
    g.at_counter = current_app.extensions[__name__].acquire(timeout=_LONGEST_WAIT_S)


def _give_up_place() -> None:
    if g.pop("at_counter", False):
        current_app.extensions[__name__].release()
