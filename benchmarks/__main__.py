"""python -m benchmarks [DATA]: the speed table and the indices' recovery, in Markdown, on a folder of DFO's files.

OPILIO_BENCH may name some of the parts, with commas between.
"""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial

from services.runtime.libraries import prepare_libraries


def main() -> None:
    prepare_libraries()
    from benchmarks.agency import agency_lines
    from benchmarks.analyses import analysis_lines
    from benchmarks.commands import command_lines
    from benchmarks.dashboard import dashboard_lines
    from benchmarks.kriging import kriging_lines
    from benchmarks.measure import Line
    from benchmarks.meeting import meeting_lines
    from benchmarks.models import model_lines
    from benchmarks.recovery import recovery_table
    from benchmarks.scaling import scaling_lines
    from benchmarks.spatiotemporal import spatiotemporal_lines
    from benchmarks.visitors import visitor_lines
    from scripts.real_survey import real_survey_folder
    from services.catalogue.surveys import open_survey
    from services.engines.numerics.parallel import CORES

    data = real_survey_folder(sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        os.environ["OPILIO_CACHE_DIR"] = folder
        survey = open_survey(data)
        parts: dict[str, Callable[[], Iterator[Line]]] = {
            "dashboard": partial(dashboard_lines, str(data)),
            "commands": partial(command_lines, str(data)),
            "meeting": partial(meeting_lines, str(data)),
            "visitors": partial(visitor_lines, str(data), survey),
            "kriging": partial(kriging_lines, survey),
            "analyses": partial(analysis_lines, survey),
            "models": partial(model_lines, survey),
            "spatiotemporal": partial(spatiotemporal_lines, str(data)),
            "agency": agency_lines,
            "scaling": scaling_lines,
        }
        wanted = os.environ.get("OPILIO_BENCH", ",".join([*parts, "recovery"])).split(",")
        print(f"{survey.name}, {CORES} cores.\n")
        print("| Work | Measured | Budget | Holds | Beside it |\n|---|---|---|---|---|")
        for line in (line for name, lines in parts.items() if name in wanted for line in lines()):
            verdict = {True: "yes", False: "NO", None: "unknown"}[line.holds]
            print(f"| {line.work} | {line.measured} | {line.budget} | {verdict} | {line.beside} |", flush=True)
        if "recovery" in wanted:
            print("", *recovery_table(), sep="\n")


if __name__ == "__main__":
    main()
