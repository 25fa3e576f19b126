"""Each call here would run for minutes or more. None of the tests depends on a speed."""

import json
import multiprocessing
import os
import signal
import threading

import pytest

import cosidon
from cosidon import Seed

SEED = Seed.paper(2)
posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals or fork")


def slow_certificate():
    """A false claim, which only a long count would refute."""
    fields = json.loads(cosidon.improve(SEED, "paper").to_json())
    fields |= {"n": 100_000, "low_max": 250_000, "high_min": 350_000}
    fields["windows"] = [None, [299_000, 301_000]]
    return cosidon.Certificate.parse(json.dumps(fields))


LONG_CALLS = {
    "count": lambda progress: cosidon.count(
        SEED, 1, 10**6, 1000, backend="reference", progress=progress
    ),
    "improve": lambda progress: cosidon.improve(
        SEED, "per-word", effort=1000, progress=progress
    ),
    "search": lambda progress: cosidon.search(5, 8, seconds=1e6, progress=progress),
    "check": lambda progress: slow_certificate().check(progress=progress),
}


@posix
@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_stops_a_long_call(name):
    """The signal comes from another thread, which can run only if the GIL is released."""
    under_way = threading.Event()

    def interrupt():
        under_way.wait()
        os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            LONG_CALLS[name](lambda _: under_way.set())
    finally:
        signal.signal(signal.SIGINT, previous)
    assert cosidon.power([1, 1], 2) == [1, 2, 1]


def test_an_interrupted_search_keeps_its_best():
    reported = []

    def interrupt_after_a_find(progress):
        if progress.best:
            reported.append(progress.best)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as raised:
        cosidon.search(3, 4, seconds=1e6, progress=interrupt_after_a_find)
    assert raised.value.best.verify().uniquely_decodable
    assert float(raised.value.best.rate) >= float(reported[0])


def test_progress_is_told_on_the_calling_thread():
    heard = []

    def listen(progress):
        heard.append((threading.get_ident(), progress))

    cosidon.count(SEED, 1, range(1, 2000), 40, progress=listen)
    assert {thread for thread, _ in heard} == {threading.get_ident()}
    fractions = [progress.done for _, progress in heard]
    assert fractions == sorted(fractions)
    assert heard[-1][1] == ("counting", pytest.approx(1), None)


def test_a_short_call_does_not_wait_for_long_ones():
    class Enough(Exception):
        pass

    under_way = threading.Semaphore(0)
    enough = threading.Event()

    def long_search():
        def watch(_):
            under_way.release()
            enough.wait()
            raise Enough

        with pytest.raises(Enough):
            cosidon.search(3, 4, seconds=1e6, progress=watch)

    threads = [threading.Thread(target=long_search) for _ in range(3)]
    for thread in threads:
        thread.start()
        under_way.acquire()
    try:
        assert cosidon.power([1, 1], 3) == [1, 3, 3, 1]
    finally:
        enough.set()
    for thread in threads:
        thread.join()


def work(users):
    seed = cosidon.search(users, 6, steps=20_000, rng_seed=1, threads=1)
    return seed, cosidon.improve(Seed.paper(users)), cosidon.count(SEED, 1, 3000, 50)


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_work():
    """Sage's @parallel forks, after the parent has started its threads."""
    expected = [work(users) for users in (4, 7)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(work, (4, 7)).get(timeout=600) == expected
