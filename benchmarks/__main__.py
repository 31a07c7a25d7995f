"""python -m benchmarks [DATA]: the speed table, in Markdown, on a folder of DFO's files."""

import os
import sys
import tempfile
from itertools import chain

from app.__main__ import prepare_libraries


def main() -> None:
    prepare_libraries()
    from benchmarks.analyses import analysis_lines
    from benchmarks.dashboard import dashboard_lines
    from benchmarks.kriging import kriging_lines
    from benchmarks.scaling import scaling_lines
    from scripts.real_survey import real_survey_folder
    from services.engines.parallel import CORES
    from services.surveys import open_survey

    data = real_survey_folder(sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        os.environ["OPILIO_CACHE_DIR"] = folder
        survey = open_survey(data)
        print(f"{survey.name}, {CORES} cores.\n")
        print("| Work | Measured | Budget | Holds | Beside it |\n|---|---|---|---|---|")
        for line in chain(dashboard_lines(str(data)), kriging_lines(survey), analysis_lines(survey), scaling_lines()):
            verdict = {True: "yes", False: "NO", None: "unknown"}[line.holds]
            print(f"| {line.work} | {line.measured} | {line.budget} | {verdict} | {line.beside} |", flush=True)


if __name__ == "__main__":
    main()
