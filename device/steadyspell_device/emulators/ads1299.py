"""An ADS1299 behind spidev's transfer and gpiod's edge events, with the real chip's traps."""

import errno
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from steadyspell_device.ads1299 import frames
from steadyspell_device.ads1299 import registers as reg
from steadyspell_device.ads1299.registers import Command
from steadyspell_device.ads1299.wires import QUEUED_EDGES, Wires
from steadyspell_device.emulators.board_faults import Faults
from steadyspell_device.emulators.converter import Converter, damaged
from steadyspell_device.emulators.scalp import Scalp
from steadyspell_device.timebase import Clock

POWER_UP_S = 0.128
RESET_S = 9e-6
SETTLING_PERIODS = 4
FASTEST_COMMANDS_HZ = 4_000_000
BATCH = 16  # conversions are worked out together, which takes little longer than one


@dataclass(frozen=True)
class _Edge:
    timestamp_ns: int
    line_seqno: int


class Ads1299Emulator:
    """It has no thread: each call first catches up with the clock, so a late reader loses samples."""

    def __init__(
        self, clock: Clock, scalp: Scalp, faults: Faults, channels: int = 8, reference: str = "srb1"
    ) -> None:
        self.faults = faults
        self.converter = Converter(scalp, faults, channels, reference=reference)
        self.wires = Wires(self, self, scalp.synthetic)
        self.converting = False
        self._clock = clock
        self._random = np.random.default_rng(0)
        self._edges: deque[_Edge] = deque(maxlen=QUEUED_EDGES)
        self._edge_count = 0
        self._number, self._ready_s, self._next_s = -1, 0.0, 0.0
        self._overslept = False
        self._batch: dict[int, bytes] = {}
        self.power_cycle()

    def power_cycle(self) -> None:
        self._reset()
        self._busy_until_s = self._clock.now_s() + POWER_UP_S

    def xfer2(self, values: list[int], speed_hz: int, delay_us: int, /) -> list[int]:
        """Like spidev's, it returns only when the last bit has been clocked."""
        ends_s = self._clock.now_s() + 8 * len(values) / speed_hz + delay_us * 1e-6
        answer = self._answer(values, speed_hz)
        self._clock.sleep(ends_s - self._clock.now_s())
        return list(answer.ljust(len(values), b"\0")[: len(values)])

    def wait_edge_events(self, timeout: float, /) -> bool:
        give_up_s = self._clock.now_s() + timeout
        self._catch_up()
        while not self._edges or self._overslept:
            if self._clock.now_s() >= give_up_s:
                return False
            if self.converting:  # now, since a real chip's work takes none of the reader's time
                self._convert(self._number + 1, self._next_s)
            wake_s = min(self._next_s, give_up_s) if self.converting else give_up_s
            self._clock.sleep(max(wake_s - self._clock.now_s(), 1e-6))
            self._catch_up()
        return True

    def read_edge_events(self, max_events: int, /) -> list[_Edge]:
        self._catch_up()
        return [self._edges.popleft() for _ in range(min(max_events, len(self._edges)))]

    def release(self) -> None:
        self._edges.clear()

    def close(self) -> None:
        """The chip does not notice."""

    def _reset(self) -> None:
        self.converter.reset()
        self.converting = False
        self._continuous = True  # the trap: it wakes in the mode in which registers cannot be reached
        self._standby = False
        self._busy_until_s = self._clock.now_s() + RESET_S

    def _catch_up(self) -> None:
        faults = self.faults
        if faults.unplugged:
            raise OSError(errno.ENODEV, "No such device")
        if faults.absent:
            self.power_cycle()
        now_s = self._clock.now_s()
        while self.converting and self._next_s <= now_s:
            self._number, self._ready_s = self._number + 1, self._next_s
            self._next_s += self.converter.period_s
            if not (faults.stalled or self._standby):
                self._edge_count += 1
                self._edges.append(_Edge(round(self._ready_s * 1e9), self._edge_count))
                # A sample is dropped as it really is: the host sleeps through its edge.
                self._overslept = faults.drop > 0 and self._random.random() < faults.drop

    def _answer(self, values: list[int], speed_hz: int) -> bytes:
        self._catch_up()
        if self.faults.absent or self._clock.now_s() < self._busy_until_s:
            return b""
        if self._continuous:
            frame = self._frame()
            self._obey_while_reading(values)
            return frame
        # Above 4 MHz the second byte of a command arrives before the first is understood.
        return self._obey(iter(values if speed_hz <= FASTEST_COMMANDS_HZ else values[:1]))

    def _convert(self, number: int, ready_s: float) -> None:
        if number not in self._batch:
            ahead = np.arange(BATCH)
            counts = self.converter.counts(number + ahead, ready_s + ahead * self.converter.period_s)
            status = self.converter.status()
            self._batch = {at: status + row for at, row in enumerate(frames.pack_counts(counts), number)}

    def _frame(self) -> bytes:
        if self._number < 0:
            return b""
        self._convert(self._number, self._ready_s)
        frame = self._batch[self._number]
        if self.faults.corrupt > 0 and self._random.random() < self.faults.corrupt:
            return damaged(frame, self._random)
        return frame

    def _obey_while_reading(self, values: list[int]) -> None:
        """What is sent during a read is decoded too, but writes to registers are dropped."""
        if values[0] < Command.RREG:
            for value in filter(None, values):
                self._obey_opcode(value)

    def _obey(self, values: Iterator[int]) -> bytes:
        answer = b""
        for value in values:
            answer += b"\0"
            if value & 0xE0 in (Command.RREG, Command.WREG):
                answer += b"\0" + self._reach_registers(value, next(values, -1) + 1, values)
            elif value == Command.RDATA:
                return answer + self._frame()
            else:
                self._obey_opcode(value)
        return answer

    def _reach_registers(self, opcode: int, count: int, values: Iterator[int]) -> bytes:
        first = opcode & 0x1F
        given = list(zip(range(first, first + count), values, strict=False))
        if opcode & 0xE0 == Command.RREG:
            return bytes(self.converter.registers[first : first + len(given)])
        for address, value in given:
            self.converter.write(address, value)
            if address == reg.CONFIG1 and self.converting:
                self._start()
        self._batch = {}
        return bytes(len(given))

    def _obey_opcode(self, opcode: int) -> None:
        match opcode:
            case Command.WAKEUP | Command.STANDBY:
                self._standby = opcode == Command.STANDBY
            case Command.RDATAC | Command.SDATAC:
                self._continuous = opcode == Command.RDATAC
            case Command.RESET:
                self._reset()
            case Command.START if not self.converting:
                self._start()
            case Command.STOP:
                self.converting = False

    def _start(self) -> None:
        self.converting, self._number, self._batch = True, -1, {}
        self._next_s = self._clock.now_s() + SETTLING_PERIODS * self.converter.period_s
