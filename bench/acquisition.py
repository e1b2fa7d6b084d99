"""Acquisition under the running communicator: lost samples, timing error and memory.

python -m bench.acquisition [--seconds 600] [--only loss|timing]

On a virtual machine, run it under scripts/steady-machine.sh, or it measures the pauses that the host makes.
"""

import argparse
import multiprocessing
import os
import sys
import tempfile
import threading
import time
from contextlib import ExitStack, closing
from functools import partial
from multiprocessing.sharedctypes import Synchronized
from pathlib import Path

import numpy as np

from steadyspell import priority
from steadyspell.acquisition.process import AmplifierSource
from steadyspell.communicator.contract import Attachment
from steadyspell.communicator.loop import Communicator
from steadyspell.detect.catalog import make_decoder
from steadyspell.detect.contract import DecoderSetup
from steadyspell.engine.session import Pace, Session
from steadyspell.layouts.catalog import open_layout
from steadyspell.quality.attachment import ElectrodeWatch
from steadyspell.screen.client import Screen
from steadyspell.screen.options import WindowOptions
from steadyspell.screen.scene import Frames
from steadyspell.sources.contract import Block, Disconnected, Source
from steadyspell.sources.hardware import open_hardware
from steadyspell_device.ads1299.settings import SpiSettings
from steadyspell_device.emulators.board_faults import Faults
from steadyspell_device.emulators.boards import emulated_board
from steadyspell_device.emulators.cyton import CytonEmulator
from steadyspell_device.emulators.cyton_terminal import CytonTerminal
from steadyspell_device.emulators.scalp import Scalp, synthetic_scalp
from steadyspell_device.timebase import RealClock

SPI_RATE_HZ = 500
CLOCK_ERROR = 0.003
LONGEST_TIMING_S = 120.0
SETTLING_S = 5.0
ERROR_LIMIT_MS = 2.0
HELD_UP_S, HELD_UP_EVERY_S = 2.0, 60.0
DIAL_UV, DIAL_TURN_S = 100_000.0, 2.0


class Tally(Attachment):
    def __init__(self) -> None:
        self.samples = self.lost = self.breaks = self.frames = 0
        self.real_time = False
        self.memory_mb: list[tuple[float, float]] = []
        self._weighed_s = 0.0

    def hear(self, event: object) -> None:
        if isinstance(event, Block):
            self.samples += len(event.uv)
            self.lost += int(np.isnan(event.uv[:, 0]).sum())
        elif isinstance(event, Disconnected):
            self.breaks += 1
        elif isinstance(event, Frames):
            self.frames = max(self.frames, event.shown)

    def tick(self, now_s: float) -> None:
        readers = [child.pid for child in multiprocessing.active_children() if child.name == "acquisition"]
        if self.samples and readers and now_s - self._weighed_s >= 1:
            self._weighed_s = now_s
            self.real_time = os.sched_getscheduler(readers[0] or 0) != os.SCHED_OTHER
            self.memory_mb.append((resident_mb(os.getpid()), resident_mb(readers[0])))


class HoldUp(Attachment):
    """Stops the communicator now and then, as a slow SD card would, and says how far the run is."""

    def __init__(self, tally: Tally) -> None:
        self.times = 0
        self._tally = tally

    def tick(self, now_s: float) -> None:
        tally = self._tally
        if tally.samples / SPI_RATE_HZ >= (self.times + 0.5) * HELD_UP_EVERY_S:
            self.times += 1
            print(f"  so far, lost {tally.lost} of {tally.samples}", file=sys.stderr, flush=True)
            time.sleep(HELD_UP_S)


class DialReader(Attachment):
    """Two channels carry a dial that turns with the host's clock, so each sample tells its true time."""

    def __init__(self) -> None:
        self.rows: list[tuple[float, float, float]] = []

    def hear(self, event: object) -> None:
        if isinstance(event, Block) and np.isfinite(event.uv[-1]).all():
            self.rows.append((event.time_s + (len(event.uv) - 1) / event.rate_hz, *event.uv[-1, -2:]))

    def errors_ms(self) -> tuple[np.ndarray, np.ndarray]:
        """Seconds since the first block, and the time that the session was told less the true time."""
        told_s, x, y = np.array(self.rows).T
        x0, y0, _ = np.linalg.lstsq(np.column_stack([2 * x, 2 * y, np.ones_like(x)]), x**2 + y**2)[0]
        turns = told_s / DIAL_TURN_S - np.arctan2(y - y0, x - x0) / (
            2 * np.pi
        )  # round the electrodes' offsets
        return told_s - told_s[0], ((turns + 0.5) % 1 - 0.5) * DIAL_TURN_S * 1000


def resident_mb(pid: int | None) -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def communicate(source: Source, seconds: float, detector: str, *attachments: Attachment) -> None:
    layout = open_layout("keys12")
    with ExitStack() as stack:
        stack.enter_context(closing(source))
        screen = stack.enter_context(closing(Screen(WindowOptions())))
        session = Session(
            layout,
            source,
            screen,
            lambda eeg: make_decoder(detector, DecoderSetup(eeg, layout.stimulus)),
            Pace(),
        )
        communicator = stack.enter_context(closing(Communicator(session, screen)))
        for attachment in (ElectrodeWatch(communicator.post), *attachments):
            communicator.attach(attachment)
        communicator.run(seconds)


def count_oversleeps(seconds: float, count: Synchronized) -> None:
    """What a reader that did no work would lose on this machine. It outranks ours, which cannot delay it."""
    priority.keep_memory_still()
    with priority.real_time(priority.READER), priority.real_time(priority.READER + 1):
        due_s = time.monotonic()
        end_s = due_s + seconds
        while (due_s := due_s + 1 / SPI_RATE_HZ) < end_s:
            time.sleep(max(0.0, due_s - time.monotonic()))
            count.value += time.monotonic() - due_s >= 1 / SPI_RATE_HZ


def serve_dial(link: Path) -> None:
    resting = synthetic_scalp()

    def uv_at(times_s: np.ndarray) -> np.ndarray:
        uv, angles = resting.uv_at(times_s), 2 * np.pi * times_s / DIAL_TURN_S
        uv[:, 6], uv[:, 7] = DIAL_UV * np.cos(angles), DIAL_UV * np.sin(angles)
        return uv

    faults = Faults(clock_error=CLOCK_ERROR, burst_s=0.016)
    CytonTerminal(CytonEmulator(RealClock(), Scalp(uv_at, True), faults), link).serve(threading.Event())


def measure_loss(seconds: float, detector: str) -> None:
    context, tally = multiprocessing.get_context("spawn"), Tally()
    overslept = context.Value("q", 0)
    sleeper = context.Process(target=count_oversleeps, args=(seconds, overslept), daemon=True)
    sleeper.start()
    board = partial(
        emulated_board, SpiSettings(rate_hz=SPI_RATE_HZ), RealClock(), Faults(clock_error=CLOCK_ERROR)
    )
    hold_up = HoldUp(tally)
    communicate(AmplifierSource(board, urgent=True), seconds, detector, tally, hold_up)
    sleeper.join()
    print(f"ADS1299 on SPI at {SPI_RATE_HZ} samples a second, {seconds:g} s, {tally.frames} frames shown")
    print(f"  the communicator was held up {hold_up.times} times for {HELD_UP_S:g} s")
    print(f"  the reader {'had' if tally.real_time else 'was refused'} real-time priority")
    print(f"  lost {tally.lost} of {tally.samples} samples, with {tally.breaks} breaks")
    print(f"  a process that did nothing but wait woke too late for {overslept.value}")
    early, late = tally.memory_mb[len(tally.memory_mb) // 5], tally.memory_mb[-1]
    for name, before_mb, after_mb in zip(("communicator", "reader"), early, late, strict=True):
        print(f"  {name}: {before_mb:.1f} MB a fifth of the way in, {after_mb:.1f} MB at the end")


def measure_timing(seconds: float, detector: str) -> None:
    tally, dial = Tally(), DialReader()
    with tempfile.TemporaryDirectory() as folder:
        link = Path(folder) / "cyton"
        emulator = multiprocessing.get_context("spawn").Process(target=serve_dial, args=(link,), daemon=True)
        emulator.start()
        try:
            communicate(open_hardware("cyton", str(link)), seconds, detector, tally, dial)
        finally:
            emulator.kill()
    since_s, errors_ms = dial.errors_ms()
    settled = since_s >= SETTLING_S
    delay_ms = np.median(errors_ms[settled])
    beyond_ms = np.abs(errors_ms - delay_ms)
    print(f"Cyton on a pseudo-terminal, 16 ms bursts, clock {CLOCK_ERROR:+.1%}, {seconds:g} s")
    print(f"  lost {tally.lost} of {tally.samples} samples")
    print(
        f"  onset-to-sample error: at most {beyond_ms[settled].max():.2f} ms beyond a fixed {delay_ms:.2f} ms"
    )
    print(f"  in the first {SETTLING_S:g} s after connecting, at most {beyond_ms[~settled].max():.2f} ms")
    over_s = since_s[beyond_ms >= ERROR_LIMIT_MS].max(initial=0)
    print(f"  under {ERROR_LIMIT_MS:g} ms from {over_s:.1f} s after connecting")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600, help="of the loss run; at least 15")
    parser.add_argument("--detector", default="auto")
    parser.add_argument("--only", choices=("loss", "timing"))
    args = parser.parse_args()
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
    seconds = max(args.seconds, 15)
    if args.only != "timing":
        measure_loss(seconds, args.detector)
    if args.only != "loss":
        measure_timing(min(seconds, LONGEST_TIMING_S), args.detector)


if __name__ == "__main__":
    main()
