import multiprocessing

import numpy as np
import pytest

from steadyspell.acquisition import backlog
from steadyspell.acquisition.backlog import Backlog, arrivals
from steadyspell.sources.contract import Disconnected
from steadyspell_device.board import Chunk, StreamInfo

INFO = StreamInfo("board", 500.0, ("O1",))


@pytest.fixture
def ends():
    ours, theirs = multiprocessing.Pipe()
    with ours, theirs:
        yield Backlog(theirs), ours


def chunk(number):
    return Chunk(np.array([number]), np.zeros((10, 8)), 0.0)


def pile_up(waiting, numbers):
    """Nobody reads meanwhile, so a send that waited would hang here."""
    for number in numbers:
        waiting.pass_on([chunk(number)])


def named(messages):
    return [int(m.numbers[0]) if isinstance(m, Chunk) else m for m in messages]


def rest_of(waiting, pipe):
    got = list(arrivals(pipe))
    while more := waiting.pass_on([]) or list(arrivals(pipe)):
        got += more
    return named(got)


def test_catching_up_is_spread_between_samples_and_keeps_the_order(ends):
    waiting, pipe = ends
    pile_up(waiting, range(1000))
    got, sizes = list(arrivals(pipe)), []
    for number in range(1000, 1100):
        waiting.pass_on([chunk(number)])
        sizes.append(len(parcel := list(arrivals(pipe))))
        got += parcel
    assert named(got) == list(range(1100))
    assert 10 < max(sizes) <= backlog.PARCEL_BYTES / chunk(0).uv.nbytes
    assert sizes[-1] == 1


def test_once_the_samples_stop_as_much_is_sent_as_fits(ends):
    waiting, pipe = ends
    pile_up(waiting, range(10_000))
    list(arrivals(pipe))
    waiting.pass_on([Disconnected("gone")])
    assert len(list(arrivals(pipe))) > backlog.PARCEL_BYTES / chunk(0).uv.nbytes


def test_past_the_limit_the_oldest_samples_go_and_no_news_does(ends, monkeypatch):
    monkeypatch.setattr(backlog, "MOST_CHUNKS", 50)
    waiting, pipe = ends
    pile_up(waiting, range(1000))
    waiting.pass_on([Disconnected("gone")])
    waiting.pass_on([INFO, chunk(1000)])
    pile_up(waiting, range(1001, 1200))
    got = rest_of(waiting, pipe)
    sent_at_once = got.index(Disconnected("gone"))
    assert got == [*range(sent_at_once), Disconnected("gone"), INFO, *range(1150, 1200)]
