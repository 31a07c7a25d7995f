"""Writing a file so that a full disk or a crash leaves the old one whole."""

import errno
import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path

from services.engines.errors import OpilioError
from services.engines.message import Message

# The folder takes no new file, or the file is mounted on its own, as in a container.
_CANNOT_BE_REPLACED = (errno.EACCES, errno.EPERM, errno.EBUSY, errno.EROFS, errno.EXDEV)


def save_file(path: str | Path, content: bytes) -> None:
    """Write a report or an export where the user asked, or say why that cannot be done."""
    try:
        write_whole(Path(path), content)
    except OSError as error:
        message = Message("{path} cannot be written: {cause}.", path=str(path), cause=error.strerror)
        raise OpilioError(message) from error


def write_whole(path: Path, content: bytes) -> None:
    """Write `content` beside the file, and then put it in the file's place in one step.

    A link still leads to the file, which keeps its permissions. A pipe, a device or standard output is just written to.
    """
    try:
        old = path.stat()
    except FileNotFoundError:
        _replace(path.resolve(), content, None)
        return
    if not stat.S_ISREG(old.st_mode) or _is_standard_output(old):
        with path.open("ab") as stream:
            stream.write(content)
        return
    path.open("r+b").close()  # A file that is read-only is not to be replaced either.
    if old.st_nlink > 1:
        _overwrite(path, content)
        return
    try:
        _replace(path.resolve(), content, old)
    except OSError as error:
        if error.errno not in _CANNOT_BE_REPLACED:
            raise
        _overwrite(path, content)


def flush_folder(folder: Path) -> None:
    """Make the folder's new names outlast a power cut."""
    with suppress(OSError):  # Windows cannot open a folder, and needs no such step.
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _is_standard_output(found: os.stat_result) -> bool:
    with suppress(OSError):
        return os.path.samestat(found, os.fstat(1))
    return False


def _replace(path: Path, content: bytes, old: os.stat_result | None) -> None:
    draft = path.with_name(f".opilio-{secrets.token_hex(6)}")
    try:
        with draft.open("xb") as file:
            if old:
                _take_permissions(draft, old)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()
    flush_folder(path.parent)


def _take_permissions(draft: Path, old: os.stat_result) -> None:
    """Give the draft the old file's group, owner and mode, as far as this user and this file system may."""
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))


def _overwrite(path: Path, content: bytes) -> None:
    """Write into the file itself. It grows first, so that a full disk shows before any old byte is touched."""
    old_size = path.stat().st_size
    try:
        with path.open("ab") as file:
            file.write(content[old_size:])
            file.flush()
            os.fsync(file.fileno())
    except OSError:
        os.truncate(path, old_size)
        raise
    with path.open("r+b") as file:
        file.write(content[:old_size])
        file.truncate(len(content))
