"""Where jobs are done: in this process, or on workers if there is a Redis."""

from collections.abc import Callable

from services.cache import keep
from services.cluster.connection import redis_url
from services.cluster.jobs import SharedJobs
from services.jobs import JobQueue, Jobs, Report, Result


def new_jobs() -> Jobs:
    return SharedJobs() if redis_url() else JobQueue()


def kept(key: str, work: Callable[[Report], Result], report: Report) -> Result:
    """Work whose result goes to the cache."""
    keep(key, result := work(report))
    return result
