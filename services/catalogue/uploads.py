"""Surveys that users uploaded, each kept as the files that they gave.

A survey is a folder with `survey.json`, which names it and points to one folder of files. A change writes a new
folder of files and then replaces `survey.json` in one step, so a crash leaves the old survey or the new.
"""

import json
import os
import re
import secrets
import shutil
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from itertools import chain, count
from pathlib import Path, PureWindowsPath
from typing import IO

from services.catalogue.questions import OvertakenError, Point
from services.data.limits import MOST_FILE_BYTES, MOST_FILES, MOST_SURVEY_BYTES, require_count, require_size
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.runtime.whole_files import flush_folder, write_whole

FORMAT = 1
LONGEST_NAME = 80

Sent = Iterable[tuple[str, IO[bytes]]]

_RECORD = "survey.json"
_ID = re.compile("[0-9a-f]{12}")
_ABANDONED_AFTER_S = 86_400


@dataclass(frozen=True)
class Upload:
    """`keep_hull` marks one that was stored when a study area was always a hull. It keeps that, and so its totals."""

    id: str
    name: str
    added: str
    revision: str
    keep_hull: bool = False


class Uploads:
    def __init__(self, root: Path) -> None:
        self._root = root

    def listed(self) -> list[Upload]:
        """The latest first."""
        found = []
        for record in self._root.glob(f"*/{_RECORD}"):
            with suppress(OpilioError):
                found.append(self.get(record.parent.name))
        return sorted(found, key=lambda upload: upload.added, reverse=True)

    def get(self, upload_id: str) -> Upload:
        with suppress(OSError, ValueError, KeyError, TypeError):
            if _ID.fullmatch(upload_id):
                record = json.loads((self._root / upload_id / _RECORD).read_bytes())
                if record["format"] == FORMAT and _ID.fullmatch(record["revision"]):
                    keep_hull = bool(record.get("keep_hull", True))
                    return Upload(upload_id, str(record["name"]), str(record["added"]), record["revision"], keep_hull)
        raise OpilioError(Message("There is no such uploaded survey. It may have been deleted."))

    def folder_of(self, upload: Upload) -> Path:
        return self._root / upload.id / upload.revision

    def add(self, name: str, files: Sent, check: Callable[[Path], object]) -> Upload:
        """Store a new upload, under a name that no other has.

        `check` sees the files before they count, and may refuse them. If it returns text, that is the name.
        """
        upload = Upload(_new_id(), _tidy(name), datetime.now(UTC).isoformat(), _new_id())
        with self._writing():
            self._sweep()
            try:
                better = self._write(upload, files, check)
                upload = replace(upload, name=self._unused(_tidy(better) if isinstance(better, str) else upload.name))
                self._record(upload)
            except Exception:
                shutil.rmtree(self._root / upload.id, ignore_errors=True)
                raise
        return upload

    def amend(self, upload: Upload, files: Sent, check: Callable[[Path], object]) -> None:
        """Make these all the upload's files, unless someone has changed it since it was got."""
        with self._writing():
            stored = self.get(upload.id)
            if stored.revision != upload.revision:
                said = Message("Someone changed this survey at the same moment, so nothing was saved. Try again.")
                raise OvertakenError([Point(said)])
            new = replace(stored, revision=_new_id())
            try:
                self._write(new, files, check)
                self._record(new)
            finally:
                current = self.folder_of(self.get(upload.id))
                for folder in current.parent.glob("*/"):
                    if folder != current:
                        shutil.rmtree(folder, ignore_errors=True)

    def rename(self, upload_id: str, name: str) -> None:
        with self._writing():
            self._record(replace(self.get(upload_id), name=_tidy(name)))

    def delete(self, upload_id: str) -> None:
        with self._writing():
            home = self.folder_of(self.get(upload_id)).parent
            (home / _RECORD).unlink()
            shutil.rmtree(home, ignore_errors=True)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        from filelock import FileLock

        try:
            self._root.mkdir(parents=True, exist_ok=True)
            with FileLock(self._root / ".lock"):
                yield
        except OSError as error:
            message = Message(
                "The change cannot be stored: {cause}. What was stored is unharmed.", cause=error.strerror
            )
            raise OpilioError(message) from error

    def _write(self, upload: Upload, files: Sent, check: Callable[[Path], object]) -> object:
        folder = self.folder_of(upload)
        names = set()
        folder.mkdir(parents=True)
        for sent_as, content in files:
            if (name := file_name(sent_as)).lower() in names:
                raise OpilioError(
                    Message("{folder} holds two files named {name}. Keep one.", folder=upload.name, name=name)
                )
            names.add(name.lower())
            require_count(upload.name, len(names), MOST_FILES, Message("files"))
            require_size(name, _save(content, folder / name), MOST_FILE_BYTES)
        require_size(upload.name, sum(path.stat().st_size for path in folder.iterdir()), MOST_SURVEY_BYTES)
        flush_folder(folder)
        return check(folder)

    def _unused(self, name: str) -> str:
        taken = {upload.name for upload in self.listed()}
        numbered = (f"{name[: LONGEST_NAME - 6]} ({number})" for number in count(2))
        return next(one for one in chain([name], numbered) if one not in taken)

    def _record(self, upload: Upload) -> None:
        fields = {name: value for name, value in asdict(upload).items() if name != "id"}
        write_whole(self._root / upload.id / _RECORD, json.dumps({"format": FORMAT, **fields}, indent=1).encode())

    def _sweep(self) -> None:
        """Remove what crashed uploads left: old folders of ours that never got their record."""
        for home in self._root.glob("*/"):
            old = time.time() - home.stat().st_mtime > _ABANDONED_AFTER_S
            if old and _ID.fullmatch(home.name) and not (home / _RECORD).exists():
                shutil.rmtree(home, ignore_errors=True)


def _new_id() -> str:
    return secrets.token_hex(6)


def _tidy(name: str) -> str:
    if not (tidy := " ".join("".join(letter if letter.isprintable() else " " for letter in name).split())):
        raise OpilioError(Message("A survey needs a name."))
    return tidy[:LONGEST_NAME].strip()


def file_name(sent_as: str) -> str:
    """The last part alone, and nothing that a file system would take for more than a name."""
    name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", PureWindowsPath(sent_as).name).strip(" .")
    if not name or len(name.encode(errors="replace")) > 200 or PureWindowsPath(name).is_reserved():
        raise OpilioError(Message("{name!r} cannot be a file's name.", name=sent_as[:80]))
    return name


def _save(content: IO[bytes], path: Path) -> int:
    with path.open("wb") as file:
        shutil.copyfileobj(content, file)
        file.flush()
        os.fsync(file.fileno())
        return file.tell()
