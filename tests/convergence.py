"""Forecasts that did not converge, on demand."""

from dataclasses import replace

from services.advice import risk_analysis, trust
from services.forecast.recruits import forecast
from services.variograms import risk_sensitivity


def failing_when(monkeypatch, fails):
    """Give the forecast a divergence wherever `fails(analysis)`. What is made from such forecasts is not cached."""

    def doubtful_forecast(analysis, *arguments):
        found = forecast(analysis, *arguments)
        diagnostics = replace(found.fit.diagnostics, divergences=1)
        return replace(found, fit=replace(found.fit, diagnostics=diagnostics)) if fails(analysis) else found

    monkeypatch.setattr(risk_analysis, "forecast", doubtful_forecast)
    for module in (risk_sensitivity, trust):
        monkeypatch.setattr(module, "remember", lambda _key, compute: compute())
