import codecs
import io
from contextlib import ExitStack

import pytest

from app.factory import create_dashboard
from app.security.workload import DOWNLOADS_AT_ONCE
from services.output.exports import table_csv
from services.output.tables.reading import tows_table


@pytest.fixture
def client(demonstration, tmp_path, monkeypatch):
    monkeypatch.setenv("OPILIO_DATA_DIR", str(tmp_path))
    return create_dashboard(demonstration).app.server.test_client()


@pytest.mark.parametrize("name", ["tows.csv", "check.csv", "cross-validation.csv"])
def test_a_downloaded_csv_has_the_mark_by_which_excel_knows_utf_8(client, name):
    assert client.get(f"/download/{name}").data.startswith(codecs.BOM_UTF8)


def test_the_csv_that_commands_print_has_no_mark(demonstration):
    assert table_csv(tows_table(demonstration))[0].isalpha()


def test_downloaded_tows_upload_again_with_their_accents(client):
    def upload_and_download(content):
        sent = {"files": (io.BytesIO(content), "tows.csv")}
        survey = client.post("/surveys", data=sent, headers={"X-Opilio": "1"}).json["survey"]
        return client.get(f"/download/tows.csv?survey={survey}").data

    rows = [f"2020,Île-{tow},{3 + tow % 5 / 10},{56 + tow // 5 / 10},{tow}" for tow in range(25)]
    first = upload_and_download("\n".join(["year,tow_id,lon,lat,cod_kg_km2", *rows]).encode())
    assert "Île-24" in first.decode("utf-8-sig")
    assert upload_and_download(first) == first.replace(b",Cod\n", b",Cod (2)\n")  # Each upload has a name of its own.


def test_a_pages_file_sets_aside_a_wrong_value_as_the_page_does_and_a_programs_is_refused(client):
    address = "/download/cross-validation.csv?year=2005&window=1"
    wrong = f"{address}&neighbours=-4"
    as_shown = client.get(wrong, headers={"Opilio-As-Shown": "true"})
    assert (as_shown.status_code, as_shown.data) == (200, client.get(address).data)
    assert as_shown.data != client.get("/download/cross-validation.csv?year=2005").data
    assert client.get(wrong).status_code == 400


def test_a_pages_file_is_never_for_another_year_than_was_asked_for(client):
    assert (
        client.get("/download/cross-validation.csv?year=1900", headers={"Opilio-As-Shown": "true"}).status_code == 400
    )


def test_one_download_too_many_is_a_503_that_says_when_to_ask_again(demonstration):
    dashboard = create_dashboard(demonstration)
    client = dashboard.app.server.test_client()
    with ExitStack() as others:
        for _ in range(DOWNLOADS_AT_ONCE):
            others.enter_context(dashboard.workload.downloading())
        busy = client.get("/download/tows.csv")
    assert (busy.status_code, busy.headers["Retry-After"], "busy" in busy.text) == (503, "2", True)
    assert client.get("/download/tows.csv").status_code == 200
