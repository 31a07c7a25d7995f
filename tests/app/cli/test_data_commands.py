from scripts.made_up_survey import made_up_tows
from tests.files import write
from tests.mirror import mirror_of


def test_after_a_fetch_the_real_survey_is_the_default(opilio, dfo_folder, tmp_path, monkeypatch):
    monkeypatch.setenv("OPILIO_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with mirror_of(dfo_folder) as server:
        fetched = opilio("fetch --base-url", server.address)
    assert (fetched.code, fetched.out) == (0, "")
    assert "100%" in fetched.err
    assert "scs.bio.2020.csv is not on the server" in fetched.err
    assert {path.name for path in (tmp_path / "dfo").iterdir()} == {path.name for path in dfo_folder.iterdir()}
    assert opilio("biomass --format json").rows == opilio("biomass --format json --data", dfo_folder).rows


def test_check_lists_each_row_and_draws_the_tows(opilio, tmp_path):
    tows = made_up_tows((-3, 54, 1, 57))
    tows.loc[[1, 2, 3, 9], "latitude"] = None
    write(tmp_path, tows_csv=tows)
    rows = opilio("check --format json --data", tmp_path).rows
    assert [(row["action"], row["rows"]) for row in rows] == [("read", None), ("left out", "3-5, 11")]
    shown = opilio("check --data", tmp_path)
    drawn = "".join(line for line in shown.out.splitlines() if line.startswith("|"))
    assert 100 < drawn.count("o") <= 120
    assert "#" in drawn
    assert "Biomass by zone would take more" in shown.err
