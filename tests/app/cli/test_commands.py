import csv
import socket
from dataclasses import replace

import pytest

from services.runtime.cache import forget_in_memory
from tests.analyses import altered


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
        ("biomass --data no/such/folder", "There is no folder or file no/such/folder"),
        ("biomass --data README.md", "README.md holds no survey"),
        ("serve --data tests", "tests holds no survey"),
        ("biomass --year 1970", "no year 1970. Choose from: 1997 to 2012"),
        ("biomass --year last", "Wrong year 'last'"),
        ("biomass --variable lobster", "Unknown variable 'lobster'. Choose from: commercial"),
        ("biomass --window 0", "Wrong window '0'"),
        ("biomass --method idw", "choose from 'ked', 'ok'"),
        ("biomass --exclude GP000", "There is no tow 'GP000' in 2012"),
        ("biomass --format xml", "xml"),
        ("biomass --colour red", "--colour"),
        ("forecast --year 1999", "Too few years"),
        ("risk --quota -5", "Wrong quota '-5'"),
        ("risk --year all", "Wrong year 'all'"),
        ("risk --zone-quota 20:100", "Unknown zone '20'"),
        ("risk --variable r2", "set against the variable 'commercial'"),
        ("risk --without-year 2012", "Only a survey before 2012"),
        ("risk --survey-bias-percent -100", "Wrong survey"),
        ("risk --added-years no.csv", "There is no file no.csv"),
        ("hindcast --of landings", "Choose from: recruits, residual, biomass"),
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


def test_cross_validate_agrees_with_gstat_on_its_tows_and_settings(opilio, dfo_survey, reference, monkeypatch):
    # gstat was given depths rounded to a millimetre and positions to 0.1 m, which alone moves a prediction by 1e-4.
    given, gstat = reference("tows-2012"), reference("gstat-leave-one-out-2012")
    rounded = replace(
        dfo_survey.tows[2012],
        positions_km=given[["x_km", "y_km"]].to_numpy(),
        depth_m=given.depth_m.to_numpy(),
        densities={"commercial": given.density_t_km2.to_numpy()},
    )
    monkeypatch.setattr("app.cli.flags.open_survey", lambda _: altered(dfo_survey, tows={2012: rounded}))
    settings = "--nugget 1.92 --partial-sill 0.91 --range-km 44 --sectors 1 --neighbours 32"
    rows = opilio(f"cross-validate --year 2012 {settings} --format json").rows
    assert list(rows[0])[:5] == ["year", "tow_id", "observed", "predicted", "variance"]
    assert [row["tow_id"] for row in rows] == gstat.tow_id.tolist()
    assert [row["predicted"] for row in rows] == pytest.approx(gstat.ked_nearest32.tolist(), abs=1e-6)
    assert [row["variance"] for row in rows] == pytest.approx(gstat.ked_nearest32_var.tolist(), abs=1e-6)


def test_the_independent_check_is_one_flag_that_others_override(opilio, dfo_folder):
    line = "biomass --year 2012 --independent-check --window 1 --method ok --format json --data"
    total = opilio(line, dfo_folder).rows[0]
    # Wade et al. 2014, Appendix 2.
    assert (total["estimate"], total["block_estimate"]) == pytest.approx((77_785, 77_926), rel=0.025)
    assert total["slope_per_km"] > 0


def test_sensitivity_gives_a_row_a_combination_and_the_driver(opilio):
    result = opilio("sensitivity --year 2005 --quota 42000 --format json")
    assert len(result.rows) == 216
    assert all(row["estimate"] > row["se"] > 0 and 0 < row["p_exploitation"] <= 1 for row in result.rows)
    assert all(len({row[name] for row in result.rows}) > 10 for name in ("p_limit", "p_upper"))
    assert sum(row["refitted"] for row in result.rows) == 18
    assert "of its variance" in result.err


def test_export_writes_the_file_that_its_ending_names(opilio, tmp_path):
    assert opilio("export --out", tmp_path / "zones.geojson").code == 0
    assert "FeatureCollection" in (tmp_path / "zones.geojson").read_text()
    assert "Choose from: .geojson" in opilio("export --out", tmp_path / "zones.shp").err
    assert "cannot be written" in opilio("export --out", tmp_path / "absent" / "grid.tif").err


def test_hindcast_gives_each_forecast_and_its_score(opilio):
    result = opilio("hindcast --inputs published --from 2011 --format json")
    (row,) = result.rows
    assert list(row)[:7] == ["origin", "horizon", "observed", "mean", "low", "high", "naive"]
    assert (row["origin"], row["horizon"]) == (2011, 1)
    assert f"MASE {abs(row['mean'] - row['observed']) / abs(row['naive'] - row['observed']):.2f}" in result.err


def test_risk_needs_no_survey_files_with_the_official_series(opilio):
    (row,) = opilio("risk --inputs official --quota 16000 --format json").rows
    assert row["fishing_year"] == 2026
    assert row["p_limit_least"] < 0.1 < row["p_limit"] <= row["p_limit_most"]
    assert 0 < row["p_upper_least"] <= row["p_upper"] <= row["p_upper_most"] < 0.4
    assert "official series" in row["source"]


def test_a_file_of_added_years_gives_the_next_advice_and_is_named_as_the_source(opilio, tmp_path):
    (file := tmp_path / "2026.csv").write_text(
        "year,commercial_t,commercial_low,commercial_high\n2026,50100,43500,57400"
    )
    result = opilio("risk --inputs official --quota 17000 --format json --added-years", file)
    assert (result.rows[0]["fishing_year"], result.rows[0]["biomass_t"]) == (2027, 50_100)
    assert "A user added figures for 2026" in result.err


def test_the_residuals_hindcast_adds_the_pit_and_scores_each_horizon(opilio):
    result = opilio("hindcast --inputs official --of residual --survival learnt --from 2022 --format json")
    assert [(row["origin"], row["horizon"]) for row in result.rows] == [(2022, 1), (2022, 2), (2023, 1)]
    assert all(0 < row["pit"] < 1 and row["low"] <= row["low_80"] < row["low_50"] < row["mean"] for row in result.rows)
    assert "Horizon 2: MASE" in result.err


def test_influence_gives_the_risks_of_leaving_each_year_out(opilio):
    flags = "--inputs published --year 2004 --survival recent --quota 50000 --format json"
    rows = {row["without_year"]: row["p_limit"] for row in opilio(f"influence {flags}").rows}
    assert list(rows) == [None, *range(1997, 2004)]
    assert rows[1997] == rows[None]  # It lies before the five years.
    assert rows[None] == opilio(f"risk {flags}").rows[0]["p_limit"]
    assert rows[2000] == opilio(f"risk {flags} --without-year 2000").rows[0]["p_limit"] != rows[None]


def test_a_mistake_is_told_in_the_language_asked_for(opilio):
    assert "Ce relevé n'a pas d'année 1970" in opilio("biomass --year 1970 --language fr").err
