"""Turns the stream into short blocks that are filtered, levelled and weighted."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from steadyspell.core import design
from steadyspell.core.level import Leveller
from steadyspell.core.noise import FAST_S
from steadyspell.core.sos import SosFilter
from steadyspell.eeg import EegFormat, Floats, Samples

STEP_S = 0.1
LOW_HZ = 4.0  # drift and blinks lie below
HIGH_HZ = 45.0
EMPHASIS_HZ = 2.0  # above this the gain rises with frequency, to flatten EEG's 1/f spectrum
TOLERANCE = 1.5  # of the median power; ordinary blocks seldom pass it
PROBATION_BLOCKS = 50  # to learn the noise of a channel that has come back
LOSS_MEMORY_S = 10.0


class Block(NamedTuple):
    x: Samples  # no NaN; already multiplied by the square root of the weight
    weight: float  # under 1 where an artefact made the block louder than its neighbours
    seconds: float  # of the samples that arrived


class Front:
    """Blocks end a whole step apart, or at a `flush`, however the samples were delivered."""

    def __init__(self, eeg: EegFormat, lines_hz: Floats) -> None:
        channels, self._rate_hz = len(eeg.channels), eeg.rate_hz
        self._filter = SosFilter(_sections(lines_hz, eeg.rate_hz), channels, round(STEP_S * eeg.rate_hz))
        self.leveller = Leveller(channels, FAST_S * eeg.rate_hz, TOLERANCE, PROBATION_BLOCKS)
        self._step = max(1, round(STEP_S * eeg.rate_hz))
        self._pending = np.zeros((0, channels))
        self.lost_share = 0.0  # of the recent samples

    def feed(self, uv: Samples) -> Iterator[Block]:
        """One at a time, so that the leveller's state is always that of the block in hand."""
        x = self._filter.process(uv)
        self._pending = np.vstack([self._pending, x]) if len(self._pending) else x
        while len(self._pending) >= 1.5 * self._step:  # so that a flush never leaves a sliver
            yield self._cut(self._step)

    def flush(self) -> Iterator[Block]:
        if len(self._pending):
            yield self._cut(len(self._pending))

    def skip(self, uv: Samples) -> None:
        """Keep the filters running, and nothing else."""
        self._filter.process(uv)

    def restart(self) -> None:
        self._filter.reset()
        self._pending = self._pending[:0]

    def _cut(self, samples: int) -> Block:
        x, self._pending = self._pending[:samples], self._pending[samples:]
        weight, arrived = self.leveller.level(x)
        self.lost_share += (samples - arrived - samples * self.lost_share) / (LOSS_MEMORY_S * self._rate_hz)
        return Block(x, weight, arrived / self._rate_hz)


def _sections(lines_hz: Floats, rate_hz: float) -> Floats:
    low_hz = min(LOW_HZ, 0.8 * lines_hz.min())
    high_hz = min(max(HIGH_HZ, lines_hz.max()), 0.45 * rate_hz)
    emphasis = [1, -math.exp(-2 * math.pi * EMPHASIS_HZ / rate_hz), 0, 1, 0, 0]
    return np.vstack([design.bandpass(2, low_hz, high_hz, rate_hz), design.mains_notches(rate_hz), emphasis])
