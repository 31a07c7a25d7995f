import csv
import socket
from dataclasses import replace

import pytest

from services.cache import forget_in_memory


@pytest.mark.parametrize(
    ("line", "columns"),
    [
        ("biomass", "year variable zone unit estimate se low high area_km2 tows nugget partial_sill range_km"),
        ("forecast", "year stage unit mean sd low median high"),
        ("risk --quota 25000", "fishing_year zone quota_t p_exploitation p_limit p_upper"),
    ],
)
def test_every_format_has_the_promised_columns_and_says_that_tows_are_simulated(opilio, line, columns):
    columns = columns.split()
    as_json, as_csv, as_table = (opilio(line, "--format", name) for name in ("json", "csv", "table"))
    from_csv = list(csv.DictReader(as_csv.out.splitlines()))
    assert list(as_json.rows[0])[: len(columns)] == list(from_csv[0])[: len(columns)] == columns
    assert as_table.out.split()[: len(columns)] == columns
    assert float(from_csv[0][columns[4]]) == as_json.rows[0][columns[4]]
    assert all(result.code == 0 and "simulated tows" in result.out for result in (as_json, as_csv, as_table))


def test_flags_reach_the_method(opilio, dfo_folder):
    rows = opilio("biomass --year 2012 --window 1 --keep-outliers --format json --data", dfo_folder).rows
    assert [row["zone"] for row in rows] == ["total", "12", "19", "E", "F"]
    assert (rows[0]["estimate"], rows[0]["se"]) == pytest.approx((75_817, 5991), rel=0.01)
    assert (rows[0]["tows"], rows[0]["range_km"]) == (321, None)


def test_all_years_leaves_out_the_missing_ones_and_says_so(opilio, dfo_folder):
    result = opilio("biomass --year all --format json --data", dfo_folder)
    assert sorted({row["year"] for row in result.rows}) == [*range(1997, 2019), 2022, 2023, 2024]
    assert "2020 is missing" in result.err


def test_counts_are_in_individuals(opilio):
    total = opilio("biomass --variable r2 --format json").rows[0]
    assert total["unit"] == "individuals"
    assert total["estimate"] > 1e7


def test_risk_from_the_published_series_gives_each_quota_and_zone(opilio):
    result = opilio("risk --inputs published --quota 25900 --quota 40000 --format json")
    totals = [row for row in result.rows if row["zone"] == "total"]
    assert len(result.rows) == 10
    assert [row["fishing_year"] for row in totals] == [2013, 2013]
    assert [row["p_limit"] for row in totals] == pytest.approx([0.04, 0.33], abs=0.04)
    assert "R-hat" in result.err


def test_with_too_few_years_risk_gives_the_exploitation_risk_alone(opilio):
    result = opilio("risk --year 1998 --quota 20000 --format json")
    assert 0 < result.rows[0]["p_exploitation"] < 1
    assert result.rows[0]["p_limit"] is None
    assert "Too few years to forecast" in result.err


def test_a_fit_that_did_not_converge_says_so_beside_its_results(opilio, monkeypatch, tmp_path):
    from services.engines.forecast import recruitment

    real = recruitment.diagnose
    monkeypatch.setenv("OPILIO_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(recruitment, "diagnose", lambda *given: replace(real(*given), divergences=12))
    forget_in_memory()
    result = opilio("forecast --inputs published --format json")
    forget_in_memory()
    assert not any(row["converged"] for row in result.rows)
    assert "did not converge (12 of" in result.err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("biomass --data no/such/folder", "There is no folder no/such/folder"),
        ("biomass --data README.md", "README.md is a file"),
        ("serve --data tests", "tests holds no survey"),
        ("biomass --year 1970", "no year 1970. Choose from: 1997 to 2012"),
        ("biomass --year last", "Wrong year 'last'"),
        ("biomass --variable lobster", "Unknown variable 'lobster'. Choose from: commercial"),
        ("biomass --window 0", "Wrong window '0'"),
        ("biomass --method idw", "'ked' or 'ok'"),
        ("biomass --exclude GP000", "There is no tow 'GP000' in 2012"),
        ("biomass --format xml", "xml"),
        ("biomass --colour red", "--colour"),
        ("forecast --year 1999", "Too few years"),
        ("risk --quota -5", "Wrong quota '-5'"),
        ("risk --year all", "Wrong year 'all'"),
        ("risk --zone-quota 20:100", "Unknown zone '20'"),
        ("risk --variable r2", "set against the variable 'commercial'"),
        ("quota", "quota"),
    ],
)
def test_a_mistake_gets_one_line_and_exit_code_2(opilio, line, message):
    result = opilio(line)
    said = [text for text in result.err.splitlines() if not text.endswith("...")]
    assert (result.code, result.out, len(said)) == (2, "", 1)
    assert message in said[0]


def test_a_port_in_use_is_named(opilio):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = opilio("serve --no-browser --port", taken.getsockname()[1])
    assert result.code == 2
    assert "already in use" in result.err
