"""The source for real amplifiers. The pump runs in a process of its own.

An ADS1299 holds a sample for 4 ms at most, and Python may keep a thread waiting for 5.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from contextlib import nullcontext
from multiprocessing.connection import Connection

from steadyspell import priority
from steadyspell.acquisition.assembler import Assembler, Names
from steadyspell.acquisition.backlog import Backlog, arrivals
from steadyspell.acquisition.pump import RETRY_S, Message, Opener, Pump
from steadyspell.sources.contract import Disconnected, SourceEvent
from steadyspell_device.board import Chunk
from steadyspell_device.timebase import RealClock

CONNECTING_S = 45.0  # a Bluetooth amplifier may search for half a minute
STREAMING_S = 5.0  # the pump reports silence sooner than this, unless it is stuck itself
CLOSING_S = 5.0

STOPPED = "The EEG reader has stopped. It is being started again."
FROZEN = "The EEG reader has frozen. It is being started again."


class AmplifierSource:
    """`opener` is pickled for the other process. `urgent` is for a board that keeps only one sample."""

    def __init__(self, opener: Opener, names: Names | None = None, urgent: bool = False) -> None:
        self._opener, self._urgent = opener, urgent
        self._assembler = Assembler(names)
        self._launch()

    def read(self, now_s: float) -> list[SourceEvent]:
        if self._restart_at_s is None:
            return self._assembler.take(self._receive(now_s))
        if now_s >= self._restart_at_s:
            self._launch()
        return []

    def close(self) -> None:
        self._process.terminate()  # it puts the board back as it was found
        self._process.join(CLOSING_S)
        self._end()

    def _launch(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        arguments = (theirs, self._opener, self._urgent)
        self._process = context.Process(target=_serve, args=arguments, name="acquisition", daemon=True)
        self._process.start()
        theirs.close()
        self._restart_at_s: float | None = None
        self._frozen_at_s: float | None = None

    def _receive(self, now_s: float) -> list[Message]:
        messages: list[Message] = []
        try:
            messages.extend(arrivals(self._pipe))
        except (EOFError, OSError):
            return [*messages, self._give_up(STOPPED, now_s)]
        if messages or self._frozen_at_s is None:
            streaming = bool(messages) and isinstance(messages[-1], Chunk)
            self._frozen_at_s = now_s + (STREAMING_S if streaming else CONNECTING_S)
        return messages if now_s < self._frozen_at_s else [self._give_up(FROZEN, now_s)]

    def _give_up(self, reason: str, now_s: float) -> Disconnected:
        self._end()
        self._restart_at_s = now_s + RETRY_S
        return Disconnected(reason)

    def _end(self) -> None:
        self._process.kill()
        self._process.join(0.1)
        self._pipe.close()


def _serve(pipe: Connection, opener: Opener, urgent: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the parent decides
    signal.signal(signal.SIGTERM, _leave)
    threading.Thread(target=_follow_parent, daemon=True).start()
    priority.keep_memory_still()
    pump, backlog = Pump(opener, RealClock()), Backlog(pipe)
    try:
        with priority.real_time(priority.READER) if urgent else nullcontext():
            while True:
                backlog.pass_on(pump.step())
    except ConnectionError:
        pass
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        pump.close()


def _leave(*_: object) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    sys.exit()


def _follow_parent() -> None:
    """A parent that was killed can ask for nothing, and the board must not be left streaming."""
    parent, main = multiprocessing.parent_process(), threading.main_thread().ident
    if parent and main:
        parent.join()
        signal.pthread_kill(main, signal.SIGTERM)
        time.sleep(CLOSING_S)
        os._exit(1)
