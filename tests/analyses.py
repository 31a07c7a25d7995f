"""Short ways to name an analysis, and to alter a survey."""

from dataclasses import replace
from uuid import uuid4

from services.analysis import Analysis
from services.scenario import Scenario


def analysis_of(survey, **choices):
    return Analysis.of(survey, Scenario.of(**choices))


def altered(survey, **changes):
    """With a fingerprint of its own, so that nothing cached for the original can answer for it."""
    return replace(survey, fingerprint=uuid4().hex, **changes)


def scaled(tows, factor):
    return replace(tows, densities={name: factor * density for name, density in tows.densities.items()})
