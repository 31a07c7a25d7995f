import pytest

from components.data.meanings import meanings_for
from services.data.own.agencies import AGENCIES
from services.data.own.columns import CATCH, meaning_of
from services.language import speaking


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("srvy", "Relevé"),
        ("end_lat", "Latitude, fin du trait"),
        ("lon_min", "Longitude, minutes"),
        ("door_spread_m", "Écartement des panneaux, m"),
    ],
)
def test_a_meaning_that_is_not_offered_is_still_named_in_french(header, words):
    spelling = meaning_of(header).spelling
    with speaking("fr"):
        assert meanings_for(spelling)[spelling] == words


def test_no_column_of_an_agency_is_shown_by_its_raw_name():
    for meaning in filter(None, (meaning_of(ours) for agency in AGENCIES for ours in agency.columns.values())):
        spelling = meaning.spelling.removeprefix(meaning.variable) if meaning.role == CATCH else meaning.spelling
        assert meanings_for(spelling)[spelling] != spelling
