"""Keeps Linux and Python from holding up the loops that have deadlines."""

import ctypes
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

READER = 20  # below the kernel's own threads for SPI and GPIO
FRAMES = 5  # below the reader, whose deadline is shorter

_PR_SET_THP_DISABLE = 41


def keep_memory_still() -> None:
    """For this whole process, once it has started up."""
    gc.freeze()  # or a full collection would walk all of numpy between two deadlines
    if sys.platform == "linux":
        # Linux stops a process for a millisecond or two while it merges its pages into huge ones.
        ctypes.CDLL(None).prctl(_PR_SET_THP_DISABLE, *map(ctypes.c_ulong, (1, 0, 0, 0)))


@contextmanager
def real_time(priority: int) -> Iterator[bool]:
    """For this thread. Gives False if it is refused, as it is without an rtprio limit this high."""
    if sys.platform != "linux":
        yield False
        return
    before = os.sched_getscheduler(0), os.sched_getparam(0)
    try:
        os.sched_setscheduler(0, os.SCHED_RR, os.sched_param(priority))
    except OSError:
        granted = False
    else:
        granted = True
    try:
        yield granted
    finally:
        if granted:
            os.sched_setscheduler(0, *before)
