"""Files that a command or a notebook gives a page's model, in place of the stored tables that a link names."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from services.catalogue.model_tables import Kind

_given: ContextVar[Mapping[str, Path]] = ContextVar("given files")


@contextmanager
def files_given(**by_kind: str | Path | None) -> Iterator[None]:
    token = _given.set({kind: Path(file) for kind, file in by_kind.items() if file})
    try:
        yield
    finally:
        _given.reset(token)


def given_file(kind: Kind) -> Path | None:
    """Always None in a server, where nobody may name a path."""
    return _given.get({}).get(kind)
