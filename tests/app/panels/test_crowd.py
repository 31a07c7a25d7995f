import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import pytest
from dash import Dash, Input, Output, html

from app.panels.crowd import resend_shared_answers, shared
from app.panels.dashboard import Dashboard, Unfinished
from services.engines.errors import OpilioError
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link


def test_a_finished_answer_is_shared_by_those_with_the_same_survey_and_scenario_alone(demonstration):
    answers = iter([Unfinished(["waiting"]), ["first"], ["French"], ["new files"]])
    filler = shared(lambda *_: next(answers))

    def ask(survey=demonstration, **choices):
        return filler(Analysis.of(survey, scenario := Link(**choices)), scenario)

    assert [ask(), ask(), ask()] == [Unfinished(["waiting"]), ["first"], ["first"]]
    assert ask(language="fr") == ["French"]
    assert ask(replace(demonstration, fingerprint="changed")) == ["new files"]


def test_those_who_wait_together_share_an_unfinished_answer(demonstration):
    analysis = Analysis.of(demonstration, Link())
    filler = shared(lambda *_: Unfinished([time.sleep(0.5)]))
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: filler(analysis, Link()), range(6)))
    assert len(set(map(id, answers))) < 6


def test_a_failure_is_raised_and_not_kept(demonstration):
    analysis, failures = Analysis.of(demonstration, Link()), [OpilioError("Not now.")]

    @shared
    def filler(*_):
        if failures:
            raise failures.pop()
        return ["now"]

    with pytest.raises(OpilioError, match="Not now"):
        filler(analysis, Link())
    assert filler(analysis, Link()) == ["now"]


def test_the_same_request_is_answered_once_unless_it_was_unfinished_or_the_survey_has_changed(demonstration):
    surveys = [demonstration]
    dashboard = Dashboard(Dash(), SimpleNamespace(get=lambda _: surveys[-1]))
    dashboard.app.layout = html.Div()
    resend_shared_answers(dashboard)
    answers = iter([Unfinished(["waiting"]), ["first"], ["French"], ["new files"]])
    filler = shared(lambda *_: next(answers))
    written = []

    @dashboard.app.callback(Output("panel", "children"), Input("view", "data"))
    def show(query):
        scenario = Link.from_query(query)
        filled = filler(dashboard.analysis(scenario), scenario)
        written.extend(getattr(filled, "values", filled))
        return written[-1]

    def ask(query=""):
        body = {
            "output": "panel.children",
            "outputs": {"id": "panel", "property": "children"},
            "inputs": [{"id": "view", "property": "data", "value": query}],
        }
        response = dashboard.app.server.test_client().post("/_dash-update-component", json=body)
        return response.json["response"]["panel"]["children"]

    assert [ask(), ask(), ask(), ask("language=fr")] == ["waiting", "first", "first", "French"]
    surveys.append(replace(demonstration, fingerprint="changed"))
    assert ask() == "new files"
    assert written == ["waiting", "first", "French", "new files"]
