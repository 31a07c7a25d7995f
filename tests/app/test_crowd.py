from dataclasses import replace

from app.crowd import shared
from app.dashboard import Unfinished
from services.analysis import Analysis
from services.scenario import Scenario


def test_a_finished_answer_is_shared_by_those_with_the_same_survey_and_scenario_alone(demonstration):
    answers = iter([Unfinished(["waiting"]), ["first"], ["French"], ["new files"]])
    filler = shared(lambda *_: next(answers))

    def ask(survey=demonstration, **choices):
        return filler(Analysis.of(survey, scenario := Scenario(**choices)), scenario)

    assert [ask(), ask(), ask()] == [Unfinished(["waiting"]), ["first"], ["first"]]
    assert ask(language="fr") == ["French"]
    assert ask(replace(demonstration, fingerprint="changed")) == ["new files"]
