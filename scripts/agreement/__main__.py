"""python -m scripts.agreement [DATA]: rewrite the pages of docs/evidence that are computed from DFO's files.

OPILIO_AGREEMENT may name some of the pages, with commas between.
"""

import os
import sys
from collections.abc import Callable
from pathlib import Path

from services.runtime.libraries import prepare_libraries

INTRODUCTION = """# Agreement with published figures

`make agreement` writes this page from DFO's survey files; do not edit it. "Ours" is computed by the standard
[method](../methods/kriging.md), and no parameter is tuned to these figures. "Published" is DFO's: its official series,
the 2012 assessment (Wade, Moriyasu and Hébert 2014), or the paper that a heading names. A difference is ours over
theirs, less one, and brackets hold 95% intervals."""


def main() -> None:
    prepare_libraries()
    from scripts.agreement.added_years import added_years_page
    from scripts.agreement.calibration import calibration_page
    from scripts.agreement.forecast import forecast_sections
    from scripts.agreement.indicators import indicator_interval_sections, stage_sections
    from scripts.agreement.intervals import interval_sections
    from scripts.agreement.kriging import kriging_sections
    from scripts.agreement.models import model_sections
    from scripts.agreement.pooling import pooling_sections
    from scripts.agreement.poor_zones import poor_zone_sections
    from scripts.agreement.population import population_page
    from scripts.agreement.record import advice_sections, record_sections
    from scripts.agreement.sampler_calibration import sampler_calibration_sections
    from scripts.agreement.samplers import sampler_sections, sensitivity_sections
    from scripts.agreement.spatiotemporal import spatiotemporal_page
    from scripts.real_survey import real_survey_folder, shared_folder
    from services.catalogue.surveys import open_survey
    from services.scenario.analysis import Analysis
    from services.scenario.scenario import Scenario

    standard = Analysis.of(open_survey(real_survey_folder(sys.argv[1:])), Scenario(year=2012))
    docs = Path(__file__).parents[2] / "docs" / "evidence"
    pages: dict[str, Callable[[], list[str]]] = {
        "agreement": lambda: [
            INTRODUCTION,
            *kriging_sections(standard.by_method(errors="uniform")),
            *forecast_sections(standard),
            *advice_sections(standard),
            *sampler_sections(standard),
            *sensitivity_sections(standard.in_year(max(standard.survey.tows))),
            *stage_sections(standard.in_year(max(standard.survey.tows)), shared_folder() / "reference"),
            *model_sections(standard.survey, shared_folder() / "data"),
        ],
        "calibration": lambda: [
            *calibration_page(standard),
            *interval_sections(),
            *pooling_sections(),
            *poor_zone_sections(),
            *indicator_interval_sections(),
            *record_sections(standard),
            *sampler_calibration_sections(),
        ],
        "added-years": lambda: list(added_years_page()),
        "population": lambda: list(population_page(standard.survey)),
        "spatiotemporal": lambda: list(spatiotemporal_page(standard.survey, shared_folder())),
    }
    for name in os.environ.get("OPILIO_AGREEMENT", ",".join(pages)).split(","):
        (docs / f"{name}.md").write_text("\n\n".join(pages[name]()) + "\n", encoding="utf-8")
        print(f"Wrote docs/evidence/{name}.md.")


if __name__ == "__main__":
    main()
