import threading

import pytest

from services.jobs import JobQueue, Pending


def test_a_job_runs_once_and_reports_its_step_until_it_is_done():
    queue, started, release, runs = JobQueue(), threading.Event(), threading.Event(), []

    def work(report):
        runs.append(1)
        report("Halfway")
        started.set()
        release.wait(30)
        return 42

    queue.ask("key", work, wait_s=0)
    started.wait(30)
    assert queue.ask("key", work, wait_s=0) == Pending("Halfway")
    release.set()
    assert (queue.ask("key", work, wait_s=30), runs) == (42, [1])


def test_a_jobs_error_reaches_whoever_asks():
    with pytest.raises(ZeroDivisionError):
        JobQueue().ask("key", lambda _: 1 / 0, wait_s=30)
