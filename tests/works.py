"""Jobs that a test can watch and hold back through files, in whichever process they run."""

import os
import time


def held(folder, report):
    """Notes its process in `runs`, and goes on until there is a file `go`. Any end leaves a file `ended`."""
    with (folder / "runs").open("a") as runs:
        print(os.getpid(), file=runs)
    try:
        while not (folder / "go").exists():
            report("Holding")
            time.sleep(0.02)
    finally:
        (folder / "ended").touch()
    return 42


def failing(_):
    return 1 / 0


def runs_in(folder):
    return list(map(int, (folder / "runs").read_text().split())) if (folder / "runs").exists() else []


def until(condition, patience_s=90):
    deadline = time.monotonic() + patience_s
    while not (found := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return found
