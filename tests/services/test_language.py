import pickle
from string import Formatter

from scripts.translations import words_in_source
from services.engines.message import Message, joined
from services.language import catalogue, number, say, speaking, tr


def fields(template):
    return sorted((name, form, str(conversion)) for _, name, form, conversion in Formatter().parse(template) if name)


def test_every_phrase_in_the_source_has_its_french_and_no_other_has():
    phrases = {entry.id for entry in words_in_source() if entry.id}
    assert {"Calculating…", "For the record", "DFO published {total}."} <= phrases  # A script, a template, an f-string.
    assert phrases ^ set(catalogue("fr")) == set(), "Run python -m scripts.translations, and fill in the blanks."


def test_each_translation_has_the_values_of_its_english():
    assert [english for english, french in catalogue("fr").items() if fields(english) != fields(french)] == []


def test_french_numbers_take_a_decimal_comma_and_narrow_spaces():
    with speaking("fr"):
        assert (number(25_900.5, ",.1f"), number(0.346, ".1%")) == ("25\u202f900,5", "34,6\u202f%")
    assert number(25_900.5, ",.1f") == "25,900.5"


def test_a_cached_message_is_translated_with_the_messages_inside_it():
    inner = joined([Message("{first} to {last}", first=2019, last=2021), 2023])
    cached = pickle.loads(
        pickle.dumps(Message("Of the last five years, survival rests on {years} alone.", years=inner))
    )
    with speaking("fr"):
        assert say(cached) == "Des cinq dernières années, la survie ne repose que sur 2019 à 2021, 2023."


def test_a_users_text_is_never_translated_or_read_as_a_template():
    with speaking("fr"):
        assert (say("No fishing"), tr("Remove {name}", name="{0} 1.5%")) == ("No fishing", "Retirer {0} 1.5%")
