"""Opening a survey by the name or path that a user gave."""

import os
from pathlib import Path

from platformdirs import user_data_path

from services.cache import cache_key, remember
from services.data.demonstration.simulation import simulate
from services.data.dfo.files import fingerprint
from services.data.survey import Survey
from services.engines.errors import require_choice
from services.engines.message import Message

DEMONSTRATION = "demo"


def data_folder() -> Path:
    return Path(os.environ.get("OPILIO_DATA_DIR") or user_data_path("opilio"))


def open_survey(data: str | Path | None = None) -> Survey:
    """`data` is a folder of DFO's files or "demo". Without it: the downloaded survey, or else the demonstration."""
    if data is None:
        downloaded = data_folder() / "dfo"
        data = downloaded if downloaded.is_dir() else DEMONSTRATION
    if data == DEMONSTRATION:
        return remember(cache_key("demonstration"), lambda: simulate().survey)
    folder = Path(data)
    return remember(cache_key("survey", fingerprint(folder)), lambda: _read(folder))


def _read(folder: Path) -> Survey:
    from services.data.dfo.folder import read_dfo_folder  # It brings pandas, which a cached survey never needs.

    return read_dfo_folder(folder)


class SurveyShelf:
    """The surveys that a dashboard offers, its own first. A link picks one by name, and never by path."""

    def __init__(self, first: Survey) -> None:
        self._first = first
        self.labels: dict[str, str] = {} if first.simulated else {"dfo": first.name}
        self.labels[DEMONSTRATION] = Message("Demonstration")
        self.default = next(iter(self.labels))

    def get(self, name: str | None) -> Survey:
        require_choice(Message("survey"), name or self.default, self.labels)
        return self._first if name in (None, self.default) else open_survey(DEMONSTRATION)
