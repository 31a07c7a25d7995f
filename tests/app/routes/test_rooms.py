import json
import sqlite3
from contextlib import closing
from urllib.request import Request, urlopen

import pytest
from flask import Flask

from app.routes.rooms import routes
from scripts.driving import serving
from tests.files import FIXTURES

REVISION = "X-Opilio-Revision"


@pytest.fixture
def client(tmp_path, monkeypatch):
    monkeypatch.setenv("OPILIO_DATA_DIR", str(tmp_path))
    server = Flask(__name__)
    server.register_blueprint(routes)
    return server.test_client()


def test_only_the_key_moves_or_closes_a_room(client):
    room, other = (client.post("/rooms", json={"view": "/present"}).json for _ in range(2))
    path, view = f"/rooms/{room['name']}", {"view": "/present?quota=1"}
    for wrong in ({}, {"Authorization": f"Bearer {other['key']}"}):
        assert client.put(path, json=view, headers=wrong).status_code == 403
        assert client.delete(path, headers=wrong).status_code == 403
    assert client.get(path).json == {"view": "/present"}

    right = {"Authorization": f"Bearer {room['key']}"}
    client.put(path, json=view, headers=right)
    assert client.get(path).json == view
    client.delete(path, headers=right)
    assert client.get(path).status_code == 404


def test_a_closed_room_is_told_from_a_mistyped_code_and_cannot_be_moved_again(client):
    room = client.post("/rooms", json={"view": "/present"}).json
    path, key = f"/rooms/{room['name']}", {"Authorization": f"Bearer {room['key']}"}
    client.delete(path, headers=key)
    closed, mistyped = client.get(path), client.get(f"{path}x")
    assert (closed.status_code, closed.text) == (404, "This room is closed.")
    assert (mistyped.status_code, mistyped.text) == (404, "No room has that code.")
    for headers in (key, {}):
        assert client.put(path, json={"view": "/"}, headers=headers).status_code == 404


def test_a_move_that_the_network_delayed_does_not_undo_a_later_one(client):
    room = client.post("/rooms", json={"view": "/present"}).json
    path = f"/rooms/{room['name']}"
    headers = {"Authorization": f"Bearer {room['key']}", REVISION: client.get(path).headers[REVISION]}
    later, delayed = (client.put(path, json={"view": view}, headers=headers) for view in ("/?quota=2", "/?quota=1"))
    assert later.json == delayed.json == client.get(path).json == {"view": "/?quota=2"}
    headers[REVISION] = delayed.headers[REVISION]
    assert client.put(path, json={"view": "/?quota=3"}, headers=headers).json == {"view": "/?quota=3"}


@pytest.mark.parametrize("view", ["//elsewhere.example", "javascript:1", "/present?" + "x" * 17_000, 5, None])
def test_a_room_shows_only_our_own_pages(client, view):
    assert client.post("/rooms", json={"view": view}).status_code == 400


def test_rooms_stored_in_format_1_still_open(client, tmp_path):
    with closing(sqlite3.connect(tmp_path / "rooms.sqlite")) as store:
        store.executescript((FIXTURES / "rooms-1.sql").read_text())
    assert client.get("/rooms/abcdefgh").json == {"view": "/present?quota=20000&slide=risk"}
    assert client.delete("/rooms/abcdefgh", headers={"Authorization": "Bearer the key"}).status_code == 204


def test_a_store_that_cannot_be_used_is_explained(client, tmp_path):
    (tmp_path / "rooms.sqlite").write_text("This is no database, though it is long enough to be taken for one.")
    response = client.post("/rooms", json={"view": "/"})
    assert (response.status_code, "Rooms cannot be kept" in response.text) == (503, True)


def test_a_room_is_shared_by_two_servers_and_outlives_the_one_that_opened_it():
    def ask(server, method, path, view=None, key=""):
        headers = {"Content-Type": "application/json", "Authorization": f"Bearer {key}"}
        body = view and json.dumps({"view": view}).encode()
        return json.loads(urlopen(Request(server.address + path, body, headers, method=method)).read() or "null")

    with serving("demo") as second, serving("demo") as first:
        room = ask(first, "POST", "/rooms", "/present")
        ask(second, "PUT", f"/rooms/{room['name']}", "/present?slide=map", room["key"])
        assert ask(first, "GET", f"/rooms/{room['name']}")["view"] == "/present?slide=map"
    with serving("demo") as restarted:
        assert ask(restarted, "GET", f"/rooms/{room['name']}")["view"] == "/present?slide=map"
