"""Settings that our libraries need, in every process. Most read theirs once, as they are imported."""

import atexit
import ctypes
import gc
import logging
import os
import re
import shlex
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from services.runtime.folders import cache_folder, can_write

_M_ARENA_MAX = -8  # From malloc.h.


def prepare_libraries() -> None:
    """For a process of Opilio's own."""
    # Our matrices are small, and idle BLAS threads spin on the cores that kriging and sampling need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _share_heaps()
    prepare_compilers()


def _share_heaps() -> None:
    """The GNU C library gives each thread a heap that no other reuses, at a cost of 250 MB. One for all is slower."""
    if sys.platform == "linux" and "MALLOC_ARENA_MAX" not in os.environ:
        with suppress(OSError, AttributeError):  # Another C library has no such setting.
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)


@contextmanager
def lasting_imports() -> Iterator[None]:
    """What libraries make as they load lasts as long as the process, so Python need never search it for garbage."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def prepare_compilers() -> None:
    """The part that a user's notebook needs too. What the user has set stays set, if it can work."""
    _default_pytensor_flag("cxx", "")  # Models compile through numba, so no C++ compiler is needed.
    _move_unwritable_folders()
    warnings.filterwarnings("ignore", category=FutureWarning, module="arviz")  # News of its next version.


@contextmanager
def our_settings() -> Iterator[None]:
    """For one call from a notebook, whose numpy and PyTensor may have read the user's settings before we came."""
    from threadpoolctl import threadpool_limits

    with ExitStack() as settings:
        settings.enter_context(threadpool_limits(1, user_api="blas"))
        if pytensor := sys.modules.get("pytensor"):
            settings.enter_context(pytensor.config.change_flags(cxx=""))
        yield


def _default_pytensor_flag(name: str, value: str) -> None:
    flags = os.environ.get("PYTENSOR_FLAGS", "")
    if not re.search(rf"(^|,)\s*{name}=", flags):
        ours = f"{name}={shlex.quote(value) if value else ''}"
        os.environ["PYTENSOR_FLAGS"] = f"{flags},{ours}" if flags else ours


def _move_unwritable_folders() -> None:
    """PyTensor and ArviZ fail without a folder to write to, matplotlib complains, and numba compiles at every start."""
    home = _home()
    if not can_write(user_cache_path("arviz", "arviz")):
        os.environ["XDG_CACHE_HOME"] = str(_spare_folder())  # ArviZ has no setting of its own.
        if not can_write(Path(__file__).parent / "__pycache__"):
            os.environ.setdefault("NUMBA_CACHE_DIR", str(_spare_folder() / "numba"))
    if sys.platform == "win32":  # There the other two use the same local folder as ArviZ.
        return
    if not can_write(home / ".pytensor") and not _names_pytensor_folder(home):
        _default_pytensor_flag("base_compiledir", str(_spare_folder() / "pytensor"))
    settings = Path(os.environ.get("XDG_CONFIG_HOME") or home / ".config")
    if "MPLCONFIGDIR" not in os.environ and not can_write(settings / "matplotlib"):
        os.environ["MPLCONFIGDIR"] = str(_spare_folder() / "matplotlib")


def _home() -> Path:
    try:
        return Path.home()
    except RuntimeError:  # A container may run as a user who has none.
        return Path(os.devnull)


def _names_pytensor_folder(home: Path) -> bool:
    """Whether the user's flags or PyTensor's file of settings choose one."""
    settings = os.environ.get("PYTENSOR_FLAGS", "")
    for file in (os.environ.get("PYTENSORRC") or str(home / ".pytensorrc")).split(os.pathsep):
        with suppress(OSError, RuntimeError):
            settings += "\n" + Path(file).expanduser().read_text(encoding="utf-8", errors="replace")
    return bool(re.search(r"(?m)(^|,)\s*(base_)?compiledir\s*[=:]", settings))


@cache
def _spare_folder() -> Path:
    """A temporary one is this process's alone, since what is kept in it gets run."""
    if can_write(cache_folder()):
        return cache_folder() / "libraries"
    logging.getLogger(__name__).warning(
        "%s cannot be written, so every start is as slow as the first. Set OPILIO_CACHE_DIR to a folder that can.",
        cache_folder(),
    )
    folder = tempfile.mkdtemp(prefix="opilio-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
