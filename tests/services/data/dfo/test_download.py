import csv
import hashlib
import socket

import pytest

from services.data.dfo.download import Patience, download
from services.data.dfo.sources import Source, pinned_sources
from services.engines.errors import OpilioError
from tests.mirror import mirror

CONTENT = {"a.csv": b"first", "b.csv": bytes(range(256)) * 2048, "c.csv": b"hello\n"}
SOURCES = [
    *(
        Source(name, f"repo/a folder/{name}", len(CONTENT[name]), hashlib.sha256(CONTENT[name]).hexdigest())
        for name in ("a.csv", "b.csv")
    ),
    Source("c.csv", "repo/a folder/c.csv", None, "ce013625030ba8dba906f756967f9e9ca394464a"),  # From git hash-object.
]
BRIEF = Patience(first_answer=2, silence=0.5, pauses=(0, 0))


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with mirror({one.path: CONTENT[one.name].__bytes__ for one in SOURCES}) as running:
        yield running


def fetch(address, tmp_path, progress=lambda *_: None):
    return download(SOURCES, address, tmp_path / "dfo", progress, BRIEF)


def held(tmp_path):
    return {path.name: path.read_bytes() for path in (tmp_path / "dfo").glob("*")}


@pytest.mark.parametrize(
    "faults", [[], ["cut"], ["cut", "ignores the range"], ["wrong"], [429, 503], ["silence"]], ids=str
)
def test_a_passing_fault_is_outlasted(server, tmp_path, faults):
    server.faults["b.csv"], shares = list(faults), []
    assert fetch(server.address, tmp_path, lambda _, share: shares.append(share)) == []
    assert held(tmp_path) == CONTENT
    assert [name for name, _ in server.asked].count("b.csv") == 1 + len(faults) - ("ignores the range" in faults)
    assert shares[-1] == 1


@pytest.mark.parametrize(
    ("faults", "message"),
    [(["wrong"] * 3, "its checksum is wrong"), ([404], "the server answered 404"), ([429] * 3, r"busy \(429\)")],
)
def test_a_lasting_fault_is_named_and_leaves_no_survey(server, tmp_path, faults, message):
    server.faults["b.csv"] = faults
    with pytest.raises(OpilioError, match=f"b.csv could not be downloaded: .*{message}"):
        fetch(server.address, tmp_path)
    assert not (tmp_path / "dfo").exists()


def test_a_second_run_goes_on_from_the_byte_where_the_first_stopped(server, tmp_path):
    server.faults["b.csv"] = ["cut", 503, 503]
    with pytest.raises(OpilioError):
        fetch(server.address, tmp_path)
    server.asked.clear()
    fetch(server.address, tmp_path)
    assert (server.asked, held(tmp_path)) == ([("b.csv", "bytes=262144-"), ("c.csv", "")], CONTENT)


def test_a_file_that_we_never_saw_may_be_missing_and_a_users_own_is_kept(server, tmp_path):
    server.faults["c.csv"] = [404]
    assert fetch(server.address, tmp_path) == ["c.csv is not on the server, so its year is missing."]
    (tmp_path / "dfo" / "a.csv").write_bytes(b"mine")
    assert "a.csv differs" in fetch(server.address, tmp_path)[0]
    assert held(tmp_path) == CONTENT | {"a.csv": b"mine"}


@pytest.mark.parametrize("listens", [False, True], ids=["refused", "never answers"])
def test_no_network_is_said_and_a_proxy_is_used(server, tmp_path, monkeypatch, listens):
    with socket.socket() as dead:
        dead.bind(("127.0.0.1", 0))
        if listens:
            dead.listen()
        address = f"http://127.0.0.1:{dead.getsockname()[1]}"
        with pytest.raises(OpilioError, match="cannot be reached"):
            fetch(address, tmp_path)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("http_proxy", server.address)
        fetch(address, tmp_path)
    assert held(tmp_path) == CONTENT


def test_the_pins_are_those_of_the_real_files(shared):
    with (shared / "data" / "sources.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith("dfo/")]
    wanted = {
        (row["file"][4:], "{repository}/{commit}/{path}".format(**row), row["sha256"] or row["git_blob"])
        for row in rows
    }
    assert {(one.name, one.path, one.checksum) for one in pinned_sources()} == wanted
