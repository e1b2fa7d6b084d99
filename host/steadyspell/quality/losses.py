"""Judges whether samples keep going missing. Typing goes on, but slower, and somebody must be told why."""

from collections import deque

import numpy as np

from steadyspell.eeg import Samples
from steadyspell.quality.contract import Losses

MEMORY_S = 15
EXCUSED_S = 3  # the worst seconds, as many as one break can touch before it counts as a disconnection
FIRST_JUDGED_S = 6
SOME_SHARE, MOST_SHARE = 0.1, 0.5
RECOVERED = 0.7  # of a limit, so that a share near it does not flap


class LossMeter:
    def __init__(self, rate_hz: float) -> None:
        self.losses: Losses = "few"
        self._per_second = max(1, round(rate_hz))
        self._shares: deque[float] = deque(maxlen=MEMORY_S)
        self._lost = np.empty(0, bool)

    def feed(self, uv: Samples) -> None:
        self._lost = np.concatenate([self._lost, np.isnan(uv).all(axis=1)])
        while len(self._lost) >= self._per_second:
            second, self._lost = np.split(self._lost, [self._per_second])
            self._shares.append(float(second.mean()))
            if len(self._shares) >= FIRST_JUDGED_S:
                self._judge(float(np.mean(sorted(self._shares)[:-EXCUSED_S])))

    def _judge(self, share: float) -> None:
        if share >= MOST_SHARE * (RECOVERED if self.losses == "most" else 1):
            self.losses = "most"
        else:
            self.losses = (
                "some" if share >= SOME_SHARE * (1 if self.losses == "few" else RECOVERED) else "few"
            )
