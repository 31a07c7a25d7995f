import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import pytest
from flask import Flask, request

from app.panels import counter
from tests.works import until

PANEL = "/_dash-update-component"


@pytest.fixture
def server(monkeypatch):
    """Its panels note that they have begun, and end once `released` is set."""
    monkeypatch.setattr(counter, "_LONGEST_WAIT_S", 1e6)
    server = Flask(__name__)
    server.begun, server.released = [], threading.Event()
    counter.register(server)
    server.add_url_rule("/healthz", "healthz", lambda: "ok")

    @server.post(PANEL)
    def panel():
        server.begun.append(request.args)
        with counter.standing_aside() if "waits" in request.args else nullcontext():
            server.released.wait()
        return "", int(request.args.get("status", 200))

    with ThreadPoolExecutor(4 * counter.AT_ONCE) as pool:
        server.ask = lambda query="": pool.submit(server.test_client().post, f"{PANEL}?{query}")
        yield server
        server.released.set()


def test_only_a_few_panels_are_answered_at_once_and_other_routes_never_wait_for_them(server):
    asked = [server.ask("status=500") for _ in range(2 * counter.AT_ONCE)]
    until(lambda: len(server.begun) >= counter.AT_ONCE)
    assert server.test_client().get("/healthz").text == "ok"
    assert len(server.begun) == counter.AT_ONCE
    server.released.set()
    assert {one.result().status_code for one in asked} == {500}


def test_a_request_that_only_waits_holds_no_place(server):
    for _ in range(3 * counter.AT_ONCE):
        server.ask("waits")
    assert until(lambda: len(server.begun) == 3 * counter.AT_ONCE)


def test_requests_that_never_end_do_not_stop_the_rest(server, monkeypatch):
    monkeypatch.setattr(counter, "_LONGEST_WAIT_S", 0.01)
    for _ in range(2 * counter.AT_ONCE):
        server.ask()
    assert until(lambda: len(server.begun) == 2 * counter.AT_ONCE)
