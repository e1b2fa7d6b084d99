"""Judges each channel four times a second, and changes its mind slowly.

The limits lie well above anything in real EEG that can be typed from. Noise that every channel shares
drops none of them: a poor signal is slow to type with, but no signal takes the user's voice away.
"""

from dataclasses import dataclass

import numpy as np

from steadyspell.eeg import EegFormat, Floats, Samples
from steadyspell.quality.advice import advice_for, first_advice
from steadyspell.quality.contract import ChannelQuality, SignalQuality, State
from steadyspell.quality.levels import Levels, measure
from steadyspell.quality.losses import LossMeter

WINDOW_S = 1.0
STEP_S = 0.25
FLOATING_UV = 300.0
MAINS_UV = 250.0
MUSCLE_UV = 35.0
FAR_WORSE = 5.0  # than the best channel
RECOVERED = 0.7  # of a limit, so that a level near it does not flap
# A swallow or a turn of the head stays in the window for a second or two, and is no fault.
NOISY_AFTER_S = 2.5
DEAD_AFTER_S = 0.5
GOOD_AFTER_S = 1.5


@dataclass(frozen=True)
class _Verdict:
    state: State
    usable: bool = True
    patience_s: float = NOISY_AFTER_S  # how long it must last to be believed


class _Opinion:
    def __init__(self) -> None:
        self.held = _Verdict("checking")
        self._doubted_s = 0.0
        self._doubt_is_good = False

    def hear(self, verdict: _Verdict) -> None:
        good = verdict.state == "good"
        if verdict == self.held or good != self._doubt_is_good:
            self._doubted_s, self._doubt_is_good = 0.0, good
        self._doubted_s += STEP_S
        if self._doubted_s >= verdict.patience_s or (good and self.held.state == "checking"):
            self.held, self._doubted_s = verdict, 0.0


class QualityMonitor:
    def __init__(self, eeg: EegFormat, full_scale_uv: tuple[float, ...] | None = None) -> None:
        self._eeg = eeg
        self._full_scale_uv = None if full_scale_uv is None else np.array(full_scale_uv)
        self._window = np.full((max(4, round(WINDOW_S * eeg.rate_hz)), len(eeg.channels)), np.nan)
        self._due = len(self._window)
        self._opinions = [_Opinion() for _ in eeg.channels]
        self._meter = LossMeter(eeg.rate_hz)
        self.quality = self._report()

    def feed(self, uv: Samples, lead_off: tuple[int, ...] = ()) -> None:
        self._meter.feed(uv)
        while len(uv):
            part, uv = uv[: self._due], uv[self._due :]
            self._window = np.concatenate([self._window[len(part) :], part])
            self._due -= len(part)
            if not self._due:
                self._due = max(1, round(STEP_S * self._eeg.rate_hz))
                self._judge(lead_off)
                self.quality = self._report()

    def _judge(self, lead_off: tuple[int, ...]) -> None:
        if np.isfinite(self._window).any(axis=1).mean() < 0.5:
            return  # lost samples say nothing about electrodes
        levels = measure(self._window, self._eeg.rate_hz, self._full_scale_uv)
        dead = levels.flat | levels.copied | levels.railed
        dead[list(lead_off)] = True
        for channel, opinion in enumerate(self._opinions):
            if dead[channel]:
                opinion.hear(_Verdict("railed" if levels.railed[channel] else "off", False, DEAD_AFTER_S))
            else:
                opinion.hear(_by_noise(levels, channel, np.flatnonzero(~dead).tolist(), opinion.held))

    def _report(self) -> SignalQuality:
        verdicts = (opinion.held for opinion in self._opinions)
        channels = tuple(
            ChannelQuality(name, verdict.state, advice_for(name, verdict.state), verdict.usable)
            for name, verdict in zip(self._eeg.channels, verdicts, strict=True)
        )
        return SignalQuality(channels, first_advice(channels, self._meter.losses), self._meter.losses)


def _by_noise(levels: Levels, channel: int, alive: list[int], held: _Verdict) -> _Verdict:
    checks: list[tuple[State, Floats, float]] = [
        ("mains", levels.mains_uv, MAINS_UV),  # first, since strong hum leaks into every band
        ("off", levels.brain_uv, FLOATING_UV),
        ("muscle", levels.muscle_uv, MUSCLE_UV),
    ]
    for state, uv, limit_uv in checks:
        if uv[channel] > limit_uv * (RECOVERED if held.state == state else 1):
            far_worse = FAR_WORSE * (1 if held.usable else RECOVERED)
            return _Verdict(state, usable=bool(uv[channel] <= far_worse * uv[alive].min()))
    return _Verdict("good", patience_s=GOOD_AFTER_S)
