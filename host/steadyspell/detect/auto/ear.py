"""Listens to a trial: keeps its sums at every line, and the noise that they stand against."""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np

from steadyspell.core.lines import Complexes, LineSums, Scale, Shape
from steadyspell.core.noise import Noise
from steadyspell.detect.auto.background import Background
from steadyspell.detect.auto.front import PROBATION_BLOCKS, Block, Front
from steadyspell.detect.auto.spectrum import Spectrum, turned
from steadyspell.detect.contract import Trial
from steadyspell.eeg import EegFormat, Floats, Samples

CALM_HZ = 16.0  # above alpha, and below its second harmonic


class Ear:
    def __init__(self, eeg: EegFormat, spectrum: Spectrum, shape: Shape, scale: Scale, longest: int) -> None:
        self._rate_hz, self._spectrum, self._scale = eeg.rate_hz, spectrum, scale
        self._front = Front(eeg, spectrum.lines_hz)
        self.noise = Noise(np.append(spectrum.lines_hz, CALM_HZ), shape.channels, eeg.rate_hz)
        self._background = Background(self.noise)
        self.sums = LineSums(shape, longest)
        self.whiteners: Floats = np.zeros((shape.keys, shape.kinds, shape.channels, shape.channels))
        self.centres_s: deque[float] = deque(maxlen=longest)  # of the newest blocks, since the onset
        self._trial: Trial | None = None
        self._ever_begun = self._deaf = False
        self._fed = self._taken = 0  # samples: since the restart, and into the trial's sums
        self._channel_changes = self._valid_from = 0
        self._first_s = self.drift = 0.0
        self._step_rad = np.zeros(spectrum.lines_hz.shape)

    @property
    def oldest(self) -> int:
        """The first block that a window may hold."""
        if self._deaf:
            return self.sums.blocks
        return max(self._valid_from, self.sums.blocks - self.sums.longest)

    @property
    def lost_share(self) -> float:
        return self._front.lost_share

    def feed(self, uv: Samples) -> None:
        self._fed += len(uv)
        if self._trial is None and self._ever_begun:
            self._front.skip(uv)
        else:
            self._take(self._front.feed(uv))

    def flush(self) -> None:
        self._take(self._front.flush())

    def begin(self, trial: Trial, drift: float) -> None:
        self.flush()
        self.end()
        self.refresh()
        self._trial, self._ever_begun = trial, True
        self._taken = self._valid_from = 0
        self.drift = drift
        self._first_s = (self._fed - trial.onset_sample) / trial.rate_hz
        self._step_rad = 2 * np.pi * self._spectrum.lines_hz * (1 + drift) / trial.rate_hz
        self.sums.begin(self._spectrum.angles_rad(self._first_s), self._step_rad)
        self.centres_s.clear()

    def end(self) -> None:
        self._background.release()
        self._trial = None

    def restart(self) -> None:
        self._front.restart()
        self.end()
        self._fed = 0

    def refresh(self) -> None:
        """Bring the whiteners up to date."""
        self._background.catch_up()
        leveller = self._front.leveller
        if leveller.changes != self._channel_changes:
            self._channel_changes = leveller.changes
            self._valid_from = max(0, self.sums.blocks - PROBATION_BLOCKS)
        trusted = leveller.trusted
        self._deaf = not trusted.any()
        whiteners = self.noise.whiteners(trusted)
        self.whiteners = whiteners[:-1].reshape(self.whiteners.shape)
        self._scale.set_whiteners(self.whiteners, whiteners[-1], int(trusted.sum()))

    def suspect(self, start: int, still: bool = True) -> None:
        """There may be a look from that block on, which has not been explained."""
        self._background.suspect(self.sums.blocks - start, still)

    def explain(self, key: int, start: int, whitened: Complexes) -> None:
        """A response with these amplitudes (kind, channel) ran from that block on: it is not noise."""
        whiteners: Floats = self.whiteners[key]
        left_out = np.diag(~whiteners.any(axis=(0, 1)))
        amplitudes = np.linalg.solve(whiteners + left_out, whitened[..., None])[..., 0]
        samples = np.arange(
            self._taken - self._background.samples_held(self.sums.blocks - start), self._taken
        )
        angles = self._spectrum.angles_rad(self._first_s)[key] + np.outer(samples, self._step_rad[key])
        self._background.take_out(2 * (turned(angles / (2 * np.pi)) @ amplitudes).real)

    def _take(self, blocks: Iterator[Block]) -> None:
        for block in blocks:
            if self._trial:
                self.sums.add(block.x, math.sqrt(block.weight) / self._rate_hz, block.weight * block.seconds)
                self.centres_s.append(self._first_s + (self._taken + len(block.x) / 2) / self._trial.rate_hz)
                self._taken += len(block.x)
            if not (self._trial and self.sums.blocks == 1):  # filters still ring from before the onset
                self._background.add(block)
            if self._background.due or self._front.leveller.changes != self._channel_changes:
                self.refresh()
