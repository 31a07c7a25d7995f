import io
import mimetypes
import re

import pytest

from app.factory import create_dashboard
from app.security.access import Access
from services.engines.errors import OpilioError

OURS = {"X-Opilio": "1"}
GUARDED = [
    ("POST", "/surveys"),
    ("DELETE", "/surveys/0123456789ab"),
    ("POST", "/surveys/0123456789ab/name"),
    ("POST", "/tables/sizes"),
    ("DELETE", "/tables/sizes/0123456789ab"),
    ("POST", "/fetch"),
    ("GET", "/download/tows.csv"),
    ("POST", "/rooms"),
]


@pytest.fixture
def client_of(demonstration, tmp_path, monkeypatch):
    monkeypatch.setenv("OPILIO_DATA_DIR", str(tmp_path))
    return lambda **access: create_dashboard(demonstration, access=Access(**access)).app.server.test_client()


def test_only_an_address_that_others_can_reach_gets_a_password_unasked(monkeypatch):
    assert [Access.for_address(host).password for host in ("127.0.0.1", "localhost", "::1")] == [None] * 3
    assert len({Access.for_address("0.0.0.0").password for _ in range(2)} - {None}) == 2
    monkeypatch.setenv("OPILIO_HOSTS", "crab.example")
    assert Access.for_address("127.0.0.1").password
    monkeypatch.setenv("OPILIO_REDIS_URL", "redis://unused.invalid")
    with pytest.raises(OpilioError, match="Set OPILIO_PASSWORD"):
        Access.for_address("0.0.0.0")


def test_looking_is_open_and_all_else_takes_the_password(client_of):
    client = client_of(password="été")

    def statuses():
        return {client.open(path, method=method, headers=OURS).status_code for method, path in GUARDED}

    assert (client.get("/").status_code, statuses()) == (200, {401})
    assert (client.post("/sign-in", data={"password": "hiver"}).status_code, statuses()) == (403, {401})
    assert client.get("/download/tows.csv", auth=("", "été")).status_code == 200
    assert "HttpOnly" in client.post("/sign-in", data={"password": "été"}).headers["Set-Cookie"]
    assert 401 not in statuses()
    sent = {"files": (io.BytesIO(b"year,lon,lat,cod_kg_km2\n2020,3,56,1\n"), "tows.csv")}
    assert client.post("/surveys", data=sent, headers=OURS).status_code == 200

    elsewhere, changed = client_of(password="été"), client_of(password="new")
    for other in (elsewhere, changed):
        other.set_cookie("opilio", client.get_cookie("opilio").value)
    assert [other.get("/download/tows.csv").status_code for other in (elsewhere, changed)] == [200, 401]
    client.delete("/sign-in")
    assert statuses() == {401}


def test_closed_viewing_shows_nothing_without_its_password_which_is_not_the_operators(client_of):
    client = client_of(password="operator", view_password="guest")
    paths = ("/", "/_dash-layout", "/rooms/abcdefgh", "/assets/styles/../published/README.md")
    assert [client.get(path).status_code for path in (*paths, "/healthz")] == [401, 401, 401, 401, 200]
    assert client.post("/_dash-update-component", json={}).status_code == 401
    client.post("/sign-in", data={"password": "guest"})
    assert (client.get("/").status_code, client.get("/download/tows.csv").status_code) == (200, 401)


def test_the_password_is_asked_in_the_links_language_or_else_the_browsers(client_of):
    client = client_of(password="operator", view_password="guest")
    headers = {"Accept": "text/html", "Accept-Language": "fr-CA,en;q=0.8"}
    assert "Mot de passe" in client.get("/", headers=headers).text
    assert "Mot de passe" not in client.get("/?language=en", headers=headers).text


def test_guessing_is_cut_short(client_of):
    client = client_of(password="right")
    tries = [client.post("/sign-in", data={"password": word}).status_code for word in [*"0123456789", "right"]]
    assert tries == [403] * 10 + [429]


def test_another_name_or_another_sites_page_is_refused(client_of):
    client = client_of(names=frozenset({"crab.example"}))
    hosts = ("localhost:8050", "[::1]:8050", "CRAB.example", "other.example", "crab.example.other.example")
    assert [client.get("/healthz", headers={"Host": host}).status_code for host in hosts] == [200, 200, 200, 400, 400]
    origins = ("http://localhost", "https://crab.example", "http://other.example", "http://localhost:1", "null")
    opened = [client.post("/rooms", json={"view": "/"}, headers={"Origin": origin}).status_code for origin in origins]
    assert opened == [200, 200, 403, 403, 403]


def test_the_cookie_is_secure_behind_https_alone(client_of):
    client = client_of(password="right", names=frozenset({"crab.example"}))
    for scheme in ("http", "https"):
        given = client.post("/sign-in", data={"password": "right"}, headers={"Origin": f"{scheme}://crab.example"})
        assert ("; Secure" in given.headers["Set-Cookie"]) == (scheme == "https")


def test_scripts_and_styles_keep_their_types_where_the_registry_calls_them_plain_text(client_of, monkeypatch):
    types = {".js": "text/javascript", ".css": "text/css", ".woff2": "font/woff2"}
    mimetypes.init()
    for ending in types:
        monkeypatch.setitem(mimetypes.types_map, ending, "text/plain")
    client = client_of()
    linked = re.findall(r'(?:src|href)="(/[^"?]+(\.\w+))["?]', client.get("/").text)
    assert {ending for _, ending in linked} == set(types)
    for path, ending in linked:
        with client.get(path) as response:
            assert response.mimetype == types[ending], path


def test_a_fault_of_ours_shows_no_traceback_and_every_answer_has_its_headers(client_of, monkeypatch):
    monkeypatch.setattr("services.meetings.rooms.find", lambda _: 1 / 0)
    response = client_of().get("/rooms/abcdefgh")
    assert (response.status_code, response.text) == (
        500,
        "Opilio failed here (ZeroDivisionError). The server's log has the details.",
    )
    assert "frame-ancestors 'none'" in response.headers["Content-Security-Policy"]
    assert response.headers["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("grid_km=1&sectors=1&neighbours=128", "too much work"),
        ("lags=100000", "at most 60"),
        ("strata=99999", "at most 300"),
        ("survey=README.md", "Unknown survey"),
    ],
)
def test_a_link_cannot_ask_for_unbounded_work_or_name_a_path(client_of, query, message):
    response = client_of().get(f"/download/grid.tif?{query}")
    assert (response.status_code, message in response.text) == (400, True)
