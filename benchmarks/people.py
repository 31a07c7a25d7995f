"""People for the benchmarks of a crowd: threads that ask a server as a browser does."""

import http.client
import json
import secrets
import time

from app.panels.waiting import TICKET
from scripts.driving import Server

DASH = "/_dash-update-component"


class Person:
    """One connection to the server. Each request that fails is noted in `errors`."""

    def __init__(self, server: Server, errors: list[str]) -> None:
        self._connection = http.client.HTTPConnection(server.address.removeprefix("http://"), timeout=120)
        self._errors = errors

    def ask(self, method: str, path: str, body: str | None = None, key: str = "") -> bytes:
        return self._send(method, path, body, {"Authorization": f"Bearer {key}"})[1]

    def fill_panel(self, body: str, headers: dict[str, str] | None = None) -> None:
        """Ask for a panel until its turn has come, as assets/scripts/requests.js does."""
        ticket = {TICKET: f"{secrets.token_hex(8)}.1", **(headers or {})}
        while True:
            status, content = self._send("POST", DASH, body, ticket)
            if status != 202:
                return
            time.sleep(json.loads(content)["pause_s"])

    def _send(self, method: str, path: str, body: str | None, headers: dict[str, str]) -> tuple[int, bytes]:
        try:
            self._connection.request(
                method, path, body and body.encode(), {"Content-Type": "application/json", **headers}
            )
            response = self._connection.getresponse()
            content = response.read()
        except (OSError, http.client.HTTPException) as error:
            self._errors.append(repr(error))
            self._connection.close()
            return 0, b"{}"
        if response.status >= 400 or b'"data-failed":"true"' in content:
            self._errors.append(f"{response.status} for {path}")
        return response.status, content
