"""The real source, in its own process, on a pseudo-terminal."""

import multiprocessing
import os
import signal
import time
from contextlib import closing
from functools import partial
from pathlib import Path

from steadyspell import priority
from steadyspell.acquisition import process
from steadyspell.sources.contract import Connected, Disconnected
from steadyspell.sources.hardware import open_hardware
from steadyspell_device.ads1299.settings import SpiSettings
from steadyspell_device.emulators.board_faults import Faults
from steadyspell_device.emulators.boards import emulated_board
from steadyspell_device.timebase import RealClock
from tests.boards.rig import has_samples, read_until, wait_for


def has(kind):
    return lambda events: any(isinstance(event, kind) for event in events)


def says(words):
    """A machine that stalls can add breaks of other kinds."""
    return lambda events: any(isinstance(event, Disconnected) and words in event.reason for event in events)


def reader(other_than=None):
    children = multiprocessing.active_children()
    return next(child for child in children if child.name == "acquisition" and child is not other_than)


def test_it_outlives_an_unplugged_dongle_and_stops_the_board_when_closed(dongle):
    with closing(open_hardware("cyton", f" {dongle.link}, Gain = 8, names=O1/Oz/O2")) as source:
        events = read_until(source, has_samples(20))
        assert next(e for e in events if isinstance(e, Connected)).eeg.channels == ("O1", "Oz", "O2")
        dongle.faults.unplugged = True
        read_until(source, says("dongle"))
        dongle.faults.unplugged = False
        read_until(source, has(Connected))
        read_until(source, has_samples(20))
    wait_for(lambda: not dongle.firmware.streaming)


def test_the_reader_is_spared_the_merging_of_huge_pages(dongle):
    with closing(open_hardware("cyton", str(dongle.link))) as source:
        read_until(source, has_samples(1))
        assert "THP_enabled:\t0" in Path(f"/proc/{reader().pid}/status").read_text()


def test_the_reader_of_an_ads1299_takes_real_time_priority_if_it_may():
    with priority.real_time(priority.READER) as allowed:
        wanted = priority.READER if allowed else 0
    board = partial(emulated_board, SpiSettings(), RealClock(), Faults())
    with closing(process.AmplifierSource(board, urgent=True)) as source:
        read_until(source, has_samples(1))
        assert os.sched_getparam(reader().pid).sched_priority == wanted


def test_a_reader_that_freezes_or_dies_is_started_again(dongle):
    with closing(open_hardware("cyton", str(dongle.link))) as source:
        read_until(source, has_samples(1))
        first = reader()
        os.kill(first.pid, signal.SIGSTOP)
        leaps = iter(range(100, 10**6, 100))
        wait_for(lambda: says(process.FROZEN)(source.read(time.monotonic() + next(leaps))))
        source.read(time.monotonic() + next(leaps))
        reader(other_than=first).kill()
        read_until(source, says(process.STOPPED))
        read_until(source, has_samples(1))
