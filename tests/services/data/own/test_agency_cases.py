"""Agencies' files that are easily misread. Each right value is that of the survey before it was spoilt."""

import shutil

import numpy as np
import pandas as pd
import pytest

import opilio
from tests.files import CASES, write

pytestmark = pytest.mark.filterwarnings("ignore::opilio.OpilioWarning")

HERRING = "126417"


def table(case, name):
    return pd.read_csv(CASES / case / name, dtype={"LngtCode": str})


HH = table("datras-standard-haul", "HH.csv")
HL = table("datras-standard-haul", "HL.csv")
SWEPT_KM2 = 2.8 * 0.025
T_KM2 = HL.CatCatchWgt.to_numpy() / 1e6 / SWEPT_KM2
OF_BB = (HL.Country == "BB").to_numpy()


def read(folder, variable=HERRING, **files):
    """The last year's densities, and all that is said beside that variable's results."""
    survey = opilio.load_survey(write(folder, **files) if files else folder)
    name = survey.stock.variable(variable).name
    said = [*survey.cautions, *survey.cautions_on(name, survey.tows)]
    return survey.tows[max(survey.tows)].densities[name], " ".join(said)


@pytest.mark.parametrize(
    ("case", "variable", "right", "tows", "said"),
    [
        ("datras-bycatch-not-recorded", HERRING, 2814, 42, "rather than taken as zeros: 28 of 70"),
        ("icesdatras-valid-aphia", "126436", 2814, 70, ""),
        ("datras-no-oxygen", HERRING, 8724, 60, ""),
        ("dfo-pacific-empty-twin-row", "225", 4966, 70, ""),
        ("datras-weight-units", HERRING, 11611, 60, "HL.csv for BB are 1/100 of"),
        ("datras-pseudocategory", HERRING, 11611, 60, "DataType P repeats one weight"),
        ("datras-new-headers", HERRING, 11611, 60, ""),
        ("datras-standard-haul", HERRING, 11611, 60, ""),
        ("fishglob-negative-counts", "299224", 12509, 70, ""),
    ],
)
def test_each_gives_its_right_total(case, variable, right, tows, said):
    found = opilio.estimate(CASES / case, variable=variable)
    notes = " ".join(found.attrs["notes"])
    # Some right values are the tows' plain mean times the area, from which kriging differs a little.
    assert (found.estimate[0], found.tows[0]) == (pytest.approx(right, rel=0.03), tows)
    assert said in notes
    assert "no value for" not in notes


def test_a_doubt_of_one_species_reaches_its_stratified_index_and_no_other_species():
    def notes(variable):
        return " ".join(
            opilio.stratified_index(CASES / "datras-bycatch-not-recorded", variable=variable).attrs["notes"]
        )

    assert "28 of 70" in notes(HERRING)
    assert "28 of 70" not in notes("126436")


def test_a_chance_record_does_not_make_zeros_of_hauls_that_did_not_look(tmp_path):
    hauls = HH.assign(BycSpecRecCode=np.where(OF_BB, 0, 1))
    density, said = read(tmp_path, HH_csv=hauls, HL_csv=HL[~OF_BB | (HL.index == 1)])
    assert density == pytest.approx(np.where(OF_BB, np.nan, T_KM2), nan_ok=True)
    assert "30 of 60" in said


def test_a_species_on_the_short_list_keeps_its_zeros(tmp_path):
    density, said = read(tmp_path, HH_csv=HH.assign(BycSpecRecCode=np.where(OF_BB, 0, 1)), HL_csv=HL[10:])
    assert density == pytest.approx(np.where(HL.index < 10, 0, T_KM2))
    assert "not certain" not in said


def test_a_country_whose_catches_are_absent_did_not_catch_nothing(tmp_path):
    rows = pd.concat([HL[~OF_BB].assign(SpecCode=code, ValidAphiaID=code) for code in (HERRING, 1, 2)])
    density, said = read(tmp_path, HH_csv=HH, HL_csv=rows)
    assert np.isnan(density).tolist() == OF_BB.tolist()
    assert "30 of 60" in said


def test_a_country_spelt_otherwise_among_the_catches_did_not_catch_nothing(tmp_path):
    density, said = read(tmp_path, HH_csv=HH, HL_csv=HL.replace({"Country": {"BB": "B.B"}}))
    assert np.isnan(density).tolist() == OF_BB.tolist()
    assert "30 of 60" in said


@pytest.mark.parametrize("column", ["TotalNo", "SubFactor", "LngtClass"])
def test_a_word_among_the_numbers_at_length_leaves_the_weights(column, tmp_path):
    rows = HL.assign(**{column: ["some", *HL[column][1:]]})
    assert read(tmp_path, HH_csv=HH.assign(BycSpecRecCode="all"), HL_csv=rows)[0] == pytest.approx(T_KM2)
    assert np.isnan(read(tmp_path, f"{HERRING}_count")[0][0]) == (column == "SubFactor")


def test_a_table_of_sets_to_which_the_user_added_a_catch_keeps_that_catch(tmp_path):
    sets = table("maritimes-gsinf", "GSINF.csv").assign(cod_kg=20, swept_area_km2=0.04)
    assert read(tmp_path, "cod", tows_csv=sets)[0] == pytest.approx(0.5)


def test_mixed_species_codes_are_named_and_make_no_false_zeros(tmp_path):
    hauls, rows = (table("icesdatras-valid-aphia", name) for name in ("HH.csv", "HL.csv"))
    density, said = read(tmp_path, "126436", HH_csv=hauls, HL_csv=rows.drop(columns="Valid_Aphia"))
    assert "mixes systems of species codes (T, W)" in said
    assert ((density > 0).sum(), np.isnan(density).sum()) == (35, 35)


def test_a_species_still_answers_to_the_code_that_it_was_submitted_under(tmp_path):
    shutil.copytree(CASES / "icesdatras-valid-aphia", tmp_path, dirs_exist_ok=True)
    assert opilio.load_survey(write(tmp_path, stock_toml="fishable = '164712'")).stock.fishable == "126436"


def test_a_blank_valid_code_is_filled_from_the_submitted_one(tmp_path):
    rows = HL.assign(SpecCodeType="T", SpecCode=161722, ValidAphiaID=HL.ValidAphiaID.mask(OF_BB, -9))
    assert read(tmp_path, HH_csv=HH, HL_csv=rows)[0] == pytest.approx(T_KM2)


def test_the_present_download_may_be_stacked_with_its_ages_and_beside_older_headers(tmp_path):
    hauls, rows = (table("datras-new-headers", name) for name in ("HH.csv", "HL.csv"))
    ages = rows.iloc[:, :11].assign(RecordHeader="CA", AreaType=0, NumberAtLength=1, IndividualWeight=100)
    stacked = "".join(part.to_csv(index=False) for part in (hauls, rows, ages))
    assert read(tmp_path / "stacked", Exchange_csv=stacked)[0] == pytest.approx(T_KM2)
    assert read(tmp_path / "mixed", HH_csv=HH, HL_csv=rows, CA_csv=ages)[0] == pytest.approx(T_KM2)


def test_each_years_hauls_find_their_own_catches(tmp_path):
    earlier = {"HH_2019_csv": HH.assign(Year=2019), "HL_2019_csv": HL[:9].assign(Year=2019)}
    assert read(tmp_path, HH_2020_csv=HH, HL_2020_csv=HL, **earlier)[0] == pytest.approx(T_KM2)


def test_a_missing_subfactor_is_one_and_is_doubted_if_the_total_says_more(tmp_path):
    for total, doubted in ((-9, False), (HL.TotalNo * 3, True)):
        density, said = read(tmp_path, f"{HERRING}_count", HH_csv=HH, HL_csv=HL.assign(SubFactor=-9, TotalNo=total))
        assert density == pytest.approx(HL.HLNoAtLngt.to_numpy() / SWEPT_KM2)
        assert ("SubFactor is missing" in said) == doubted


def test_an_invalid_record_voids_its_catch_where_a_blank_one_does_not(tmp_path):
    blank = HL[:2].assign(SpecVal=[0, 5], CatIdentifier=2, TotalNo=-9, CatCatchWgt=-9, HLNoAtLngt=-9)
    density, _ = read(tmp_path, HH_csv=HH, HL_csv=pd.concat([blank, HL]))
    assert density == pytest.approx([np.nan, *T_KM2[1:]], nan_ok=True)


@pytest.mark.parametrize("factor", [0.001, 0.01, 1000])
def test_weights_in_another_unit_give_way_to_numbers_and_lengths(factor, tmp_path):
    rows = HL.assign(CatCatchWgt=HL.CatCatchWgt * np.where(OF_BB, factor, 1))
    density, said = read(tmp_path, HH_csv=HH, HL_csv=rows)
    assert density == pytest.approx(T_KM2)
    assert "for BB" in said


@pytest.mark.parametrize(
    ("column", "factor"), [("LngtClass", 10), ("HLNoAtLngt", 100), ("CatCatchWgt", 0.1), ("CatCatchWgt", 10)]
)
def test_weights_stand_with_a_caution_where_they_may_not_be_at_fault(column, factor, tmp_path):
    rows = HL.assign(**{column: HL[column] * np.where(OF_BB, factor, 1)})
    density, said = read(tmp_path, HH_csv=HH, HL_csv=rows)
    assert density == pytest.approx(rows.CatCatchWgt.to_numpy() / 1e6 / SWEPT_KM2)
    assert "for BB are as far off" in said


def test_a_whole_file_in_kilograms_is_doubted_and_one_of_crab_is_not(tmp_path):
    assert "as far off" in read(tmp_path, HH_csv=HH, HL_csv=HL.assign(CatCatchWgt=HL.CatCatchWgt / 1000))[1]
    assert "imply" not in read(tmp_path, HH_csv=HH, HL_csv=HL.assign(LngtCode=".", LngtClass=60))[1]


@pytest.mark.parametrize("long", [False, True])
def test_a_year_in_grams_is_named_from_its_numbers_and_a_year_of_recruits_is_not(long, tmp_path):
    def said(kg, n):
        tows = pd.DataFrame({"tow_id": HH.HaulNo, "lon": HH.ShootLong, "lat": HH.ShootLat, "swept_area_km2": 0.07})
        years = pd.concat(
            tows.assign(year=year, cod_kg=HL.TotalNo * weight, cod_n=HL.TotalNo * count)
            for year, weight, count in ((2018, 1, 1), (2019, kg, n), (2020, 1, 1))
        )
        if long:
            years = pd.concat([years.assign(species="cod"), years.assign(species="hake", cod_kg=1, cod_n=1)])
            years = years.rename(columns={"cod_kg": "weight_kg", "cod_n": "count"})
        return read(tmp_path, "cod", tows_csv=years)[1]

    assert said(1000, 1).count("weight over number") == 1
    assert "In 2019, weight over number in tows.csv makes an animal of this species 1,000 times" in said(1000, 1)
    assert "weight over number" not in said(1, 50)


@pytest.mark.parametrize(("cell", "cause"), [("-3", "is negative"), ("lots", "is not a number"), ("Inf", "is not a")])
def test_a_bad_row_costs_only_its_species_that_haul(cell, cause, tmp_path):
    others = HL.assign(SpecCode=7, ValidAphiaID=7, CatCatchWgt=[cell, *HL.CatCatchWgt[1:]])
    density, said = read(tmp_path, HH_csv=HH, HL_csv=pd.concat([HL, others]))
    assert density == pytest.approx(T_KM2)
    assert "left out" not in said
    density, said = read(tmp_path, "7")
    assert density == pytest.approx([np.nan, *T_KM2[1:]], nan_ok=True)
    assert f"HL.csv, row 62: CatCatchWgt {cause}" in said


def test_crab_specimens_need_their_hauls(tmp_path):
    specimens = table("crab-no-empty-stations", "specimen.csv")
    assert "lists only what was caught" in read(CASES / "crab-no-empty-stations", "snow")[1]
    hauls = pd.DataFrame({"HAULJOIN": -HH.HaulNo, "MID_LATITUDE": HH.ShootLat, "MID_LONGITUDE": HH.ShootLong})
    shutil.copytree(CASES / "crab-no-empty-stations", tmp_path, dirs_exist_ok=True)
    write(
        tmp_path,
        haul_csv=hauls.assign(YEAR=2020, HAUL_TYPE=3, AREA_SWEPT=0.013),
        specimen_csv=specimens.assign(CALCULATED_WEIGHT_1MM=1),
    )
    found = opilio.estimate(tmp_path)
    assert (found.estimate[0], found.tows[0]) == (pytest.approx(2406, rel=0.03), 60)
    assert "lists only" not in " ".join(found.attrs["notes"])


@pytest.mark.parametrize("good", [0, "good_station"])
def test_the_west_coasts_dropped_stations_are_left_out(good, tmp_path):
    rows = pd.DataFrame({"Trawl_id": HH.HaulNo, "Longitude_dd": HH.ShootLong, "Latitude_dd": HH.ShootLat})
    rows = rows.assign(Year=2020, Area_swept_ha=7, Common_name="sablefish", total_catch_wt_kg=HL.CatCatchWgt / 1000)
    rows["Station_invalid"] = [1 if dropped else good for dropped in OF_BB]
    assert read(tmp_path, "sablefish", catch_csv=rows)[0] == pytest.approx(T_KM2[~OF_BB])


def test_medits_gives_its_mean_density_in_either_hemisphere_from_valid_hauls(tmp_path):
    assert read(CASES / "medits-ta-tb", "ARISFOL")[0].mean() == pytest.approx(0.00921, abs=5e-6)
    hauls, rows = (table("medits-ta-tb", name) for name in ("TA.csv", "TB.csv"))
    hauls = hauls.assign(SHOOTING_QUADRANT=7, VALIDITY=["V"] * 67 + ["I", "N", ""])
    lengths = rows.iloc[:, :8].assign(LENGTH_CLASS=30, WEIGHT_OF_THE_FRACTION=100)
    tows = opilio.load_survey(write(tmp_path, TA_csv=hauls, TB_csv=rows, TC_csv=lengths)).tows[2019]
    assert len(tows.ids) == 67
    assert tows.degrees[0] == pytest.approx([-(12 + 9.28 / 60), 39 + 3.35 / 60])


def test_medits_hauls_that_recorded_no_species_are_no_zeros(tmp_path):
    hauls, rows = (table("medits-ta-tb", name) for name in ("TA.csv", "TB.csv"))
    hauls["RECORDED_SPECIES"] = np.where(hauls.HAUL_NUMBER.isin([2, 4]), 0, 2)
    assert np.flatnonzero(np.isnan(read(tmp_path, "ARISFOL", TA_csv=hauls, TB_csv=rows)[0])).tolist() == [1, 3]


def test_maritimes_has_its_gears_width_unless_one_is_given(tmp_path):
    sets, rows = (table("maritimes-gsinf", name) for name in ("GSINF.csv", "GSCAT.csv"))
    mean_t = rows.TOTWGT.sum() / 1000 / len(sets)
    density, said = read(CASES / "maritimes-gsinf", "10")
    assert density.mean() == pytest.approx(mean_t / (1.75 * 1.852 * 0.0125))
    assert "nominal wing spread for its gear, mostly 12.5 m" in said
    density, said = read(tmp_path, "10", GSINF_csv=sets.assign(wing_spread_m=20), GSCAT_csv=rows)
    assert density.mean() == pytest.approx(mean_t / (1.75 * 1.852 * 0.02))
    assert "nominal" not in said


def test_maritimes_reads_its_older_positions_its_names_and_its_strata(tmp_path):
    sets, rows = (table("maritimes-gsinf", name) for name in ("GSINF.csv", "GSCAT.csv"))
    write(
        tmp_path,
        GSINF_csv=sets.filter(regex="^(?!.*_DD)").assign(TYPE=[1] * 68 + [3, 9]),
        GSCAT_csv=rows,
        GSSPECIES_csv="CODE,SPEC,COMM\n10,GADUS MORHUA,COD(ATLANTIC)\n",
        GSSTRATUM_csv="STRAT,DMIN,DMAX,AREA,NAME\n450,51,100,100,Bank\n",
    )
    survey = opilio.load_survey(tmp_path)
    assert len(survey.tows[2019].ids) == 68
    assert survey.tows[2019].degrees[0] == pytest.approx([-61.1497, 43.0509], abs=1e-4)
    assert survey.stock.variable("Gadus morhua").name == "10"
    assert survey.stratum_areas_km2 == pytest.approx({"450": 100 * 1.852**2})


def test_scotlands_weights_in_the_north_sea_are_mended_and_the_bering_sea_has_no_doubt(source_file):
    survey = opilio.load_survey(source_file("data/north-sea"))
    (said,) = survey.cautions_on("164744", [2009])
    assert "for SCO are 1/1,900 of" in said
    assert not survey.cautions_on("164744_count", [2009])
    assert not opilio.load_survey(source_file("data/bering-sea")).catch_cautions
