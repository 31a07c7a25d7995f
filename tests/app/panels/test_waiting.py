import threading
from uuid import uuid4

import pytest
from dash import Dash, Output, html

from app.panels import waiting
from app.panels.dashboard import Dashboard
from services.runtime import turns
from services.runtime.cache import remember
from tests.works import until


class Slow:
    """A server with one panel, whose result is computed only once `gate` is open."""

    def __init__(self):
        self.gate, self.computed = threading.Event(), []
        self.dashboard = Dashboard(Dash(), shelf=None)
        self.dashboard.app.layout = html.Div()
        own = uuid4().hex
        self.dashboard.on("view", Output("panel", "title"))(
            lambda query: remember(own + query, lambda: self.compute(query), on_disk=False)
        )

    def compute(self, query):
        self.computed.append(query)
        self.gate.wait()
        return f"for {query}"

    def ask(self, query, ticket=None):
        body = {
            "output": "panel.title",
            "outputs": {"id": "panel", "property": "title"},
            "inputs": [{"id": "view", "property": "data", "value": query}],
        }
        headers = {waiting.TICKET: ticket} if ticket else {}
        return self.dashboard.app.server.test_client().post("/_dash-update-component", json=body, headers=headers)

    def answer(self, query, ticket=None):
        response = until(lambda: (one := self.ask(query, ticket)).status_code != 202 and one)
        return response.json["response"]["panel"]["title"]

    def fill_the_lane(self):
        for visitor in range(turns.WIDTHS[turns.Lane.ORDINARY]):
            self.ask(f"visitor={visitor}", f"visitor-{visitor}.1")
            until(lambda visitor=visitor: f"visitor={visitor}" in self.computed)


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(waiting, "_HOLD_S", 0.05)
    monkeypatch.setattr(turns, "_OVERSTAY_S", 1e6)
    monkeypatch.setattr(turns, "ABANDONED_AFTER_S", 1e6)
    yield (slow := Slow())
    slow.gate.set()


def test_a_page_is_told_its_place_in_the_queue_and_its_work_is_done_once(server):
    server.fill_the_lane()
    until(lambda: server.ask("year=2012", "a-screen.1").json["ahead"] == len(server.computed))
    assert server.ask("year=2012", "a-screen.1").status_code == 202
    server.gate.set()
    assert server.answer("year=2012", "a-screen.1") == "for year=2012"
    assert server.computed.count("year=2012") == 1


def test_a_later_request_for_a_panel_takes_the_place_of_the_earlier(server):
    server.fill_the_lane()
    server.ask("year=2011", "a-screen.1")
    server.ask("year=2012", "a-screen.2")
    assert server.ask("year=2011", "a-screen.1").status_code == 204
    server.gate.set()
    assert server.answer("year=2012", "a-screen.2") == "for year=2012"
    assert "year=2011" not in server.computed


def test_a_request_without_a_ticket_is_held_until_it_has_its_answer(server):
    threading.Timer(0.3, server.gate.set).start()
    assert server.ask("year=2012").json["response"]["panel"]["title"] == "for year=2012"


@pytest.mark.parametrize("ticket", ["a-screen.1", None])
def test_busy_is_a_503_that_says_when_to_ask_again(server, monkeypatch, ticket):
    monkeypatch.setattr(turns, "MOST_WAITING", 0)
    response = server.ask("year=2012", ticket)
    assert (response.status_code, response.headers["Retry-After"]) == (503, "2")
    assert "busy" in response.text
