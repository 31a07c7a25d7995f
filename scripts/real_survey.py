"""Where the developers' commands find DFO's survey."""

import os
from pathlib import Path


def shared_folder() -> Path:
    """It holds data/dfo, and the results of independent programs in reference."""
    return Path(os.environ.get("OPILIO_TEST_DATA") or Path(__file__).resolve().parents[2] / "shared").resolve()


def real_survey_folder(arguments: list[str]) -> Path:
    folder = Path(arguments[0]).resolve() if arguments else shared_folder() / "data" / "dfo"
    if not folder.is_dir():
        raise SystemExit(f"This needs DFO's survey, and there is no folder {folder}. Name one with DATA=path.")
    return folder
