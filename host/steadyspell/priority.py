"""Real-time priority, for the loops whose deadlines will not wait for Linux's fair share."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

READER = 20  # below the kernel's own threads for SPI and GPIO
FRAMES = 5  # below the reader, whose deadline is shorter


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
