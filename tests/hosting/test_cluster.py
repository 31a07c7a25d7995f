from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from services.engines.errors import NoEstimateError
from services.meetings import rooms
from services.runtime.cache import forget_in_memory, recall, remember, trim
from services.runtime.jobs import Pending, wait_for
from services.runtime.jobs.celery import MOST_TRIES, CeleryJobs, do_job
from services.runtime.redis_connection import RedisAwayError
from tests.files import FIXTURES
from tests.works import failing, held, runs_in, until

HOLDING = Pending("Holding")


def test_one_job_serves_all_who_ask_and_goes_on_while_any_of_them_does(start_worker, tmp_path):
    worker, webs, work = start_worker(), [CeleryJobs() for _ in range(4)], partial(held, tmp_path)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda web: until(lambda: web.ask("key", work) == HOLDING), webs))
    webs[0].cancel("key")
    assert webs[1].ask("key", work, wait_s=3) == HOLDING
    (tmp_path / "go").touch()
    assert [wait_for(partial(web.ask, "key", work)) for web in webs] == [42] * 4
    assert runs_in(tmp_path) == [worker.pid]
    with pytest.raises(NoEstimateError, match="ZeroDivisionError"):
        wait_for(partial(webs[0].ask, "wrong", failing))

    (other := tmp_path / "other").mkdir()
    until(lambda: webs[0].ask("other", partial(held, other)) == HOLDING)
    webs[0].cancel("other")
    assert until((other / "ended").exists, patience_s=10)  # Left alone, it would last 15 s.


def test_a_job_that_an_earlier_release_queued_is_passed_over_and_then_sent_again(redis, start_worker, tmp_path):
    redis.client.mset({"opilio:job:key:work": b"cservices.forecasts\nforecast\n.", "opilio:job:key:wanted": 1})
    do_job("key")
    assert redis.client.keys("opilio:job:key:*") == [b"opilio:job:key:wanted"]
    start_worker()
    (tmp_path / "go").touch()
    assert wait_for(partial(CeleryJobs().ask, "key", partial(held, tmp_path))) == 42


def test_the_job_of_a_killed_worker_is_done_by_the_next(redis, start_worker, tmp_path):
    jobs, work, first = CeleryJobs(), partial(held, tmp_path), start_worker()
    until(lambda: jobs.ask("key", work) == HOLDING)
    first.kill()
    second = start_worker()
    until(lambda: jobs.ask("key", work) and len(runs_in(tmp_path)) == 2)
    (tmp_path / "go").touch()
    assert (wait_for(partial(jobs.ask, "key", work)), runs_in(tmp_path)) == (42, [first.pid, second.pid])
    redis.client.set("opilio:job:deadly:tries", MOST_TRIES)
    with pytest.raises(NoEstimateError, match="ended its worker 3 times"):
        jobs.ask("deadly", work)


def test_while_redis_is_away_results_are_right_and_afterwards_rooms_and_workers_are_back(redis, start_worker, tmp_path):
    worker, jobs, work, (name, _) = start_worker(), CeleryJobs(), partial(held, tmp_path), rooms.open_room("/present")
    (tmp_path / "go").touch()
    assert wait_for(partial(jobs.ask, "before", work)) == 42
    redis.stop()
    assert (remember("away", lambda: 7), wait_for(partial(jobs.ask, "during", work))) == (7, 42)
    with pytest.raises(RedisAwayError, match="cannot be reached"):
        rooms.showing(name)
    redis.start()

    def room():
        try:
            return rooms.showing(name)
        except RedisAwayError:
            return None

    assert until(room) == "/present"
    assert wait_for(partial(jobs.ask, "after", work)) == 42
    assert [pid == worker.pid for pid in runs_in(tmp_path)] == [True, False, True]


def test_the_cache_in_redis_is_bounded_and_a_damaged_entry_is_made_again(redis):
    for key in ("old", "new"):
        remember(key, lambda: bytes(1000))
    trim(1500)
    forget_in_memory()
    assert (recall("old"), recall("new")) == (None, bytes(1000))
    redis.client.setrange("opilio:result:new", 500, "x")
    forget_in_memory()
    assert remember("new", lambda: "again") == "again"


def test_rooms_stored_in_format_1_still_open(redis):
    redis.client.set("opilio:room:1:abcdefgh", (FIXTURES / "redis-room-1.txt").read_text().strip())
    assert (rooms.showing("abcdefgh"), rooms.close_room("abcdefgh", "the key")) == ("/present?slide=risk", True)


def test_a_room_in_redis_passes_over_a_delayed_move_and_is_remembered_as_closed(redis):
    name, key = rooms.open_room("/present")
    first = rooms.find(name).revision
    assert all(rooms.show(name, key, view, after=first) for view in ("/?quota=2", "/?quota=1"))
    assert rooms.showing(name) == "/?quota=2"
    assert rooms.close_room(name, key)
    assert (rooms.find(name).is_open, rooms.show(name, key, "/"), rooms.find("mistyped")) == (False, False, None)
