"""The detector and its decider together, as the engine sees them."""

from collections import deque

import numpy as np

from steadyspell.core.lines import NEVER, Verdict
from steadyspell.detect.auto.decider import LONG_S, Decider
from steadyspell.detect.auto.detector import Detector
from steadyspell.detect.auto.front import STEP_S
from steadyspell.detect.auto.memory import MOST_LOOKS, Look
from steadyspell.detect.contract import Arrays, DecoderSetup, Reading, Trial
from steadyspell.eeg import Samples

MISSED = 4.0  # a short trial that ends undecided at this evidence was as likely a look as not


class AutoDecoder:
    step_s = STEP_S

    def __init__(self, setup: DecoderSetup) -> None:
        self._rate_hz = setup.eeg.rate_hz
        self._detector = Detector(setup)
        self._decider = Decider(len(setup.stimulus), setup.caution)
        self._ear, self._learner = self._detector.ear, self._detector.learner
        self._verdict: Verdict | None = None
        self._forced = False
        self._standing: deque[Look | None] = deque(maxlen=MOST_LOOKS)  # for each selection not undone

    @property
    def started_afresh(self) -> bool:
        """What was restored did not fit (the electrodes have moved, perhaps) and has been dropped."""
        return self._learner.started_afresh

    def feed(self, uv: Samples) -> None:
        self._ear.feed(uv)
        self._decider.quiet_s += len(uv) / self._rate_hz

    def begin(self, trial: Trial) -> None:
        self._detector.begin(trial)
        self._decider.begin(trial)
        self._verdict = None

    def poll(self) -> Reading:
        self._verdict, self._forced = self._detector.watch(), False
        look_s = (self._ear.sums.blocks - self._verdict.start) * STEP_S
        return self._decider.decide(self._verdict.evidence, look_s, self._ear.lost_share)

    def choose(self) -> Reading:
        self._verdict, self._forced = self._detector.weigh_whole(), True
        return self._decider.choose(self._verdict.evidence)

    def finish(self, selected: int | None) -> None:
        self._ear.flush()
        if verdict := self._verdict:
            verdict = verdict._replace(evidence=np.where(self._decider.lit, verdict.evidence, NEVER))
            if selected is not None:
                self._decider.quiet_s = 0.0
                self._standing.append(self._learn(selected, verdict, NEVER if self._forced else None))
            elif self._ear.oldest == 0:  # short, so if there was a look, it is all in view
                self._learn(int(verdict.evidence.argmax()), verdict, MISSED)
        self._end()

    def teach(self, target: int | None) -> None:
        verdict = self._detector.weigh_whole()
        if target is not None:
            self._learn(target, verdict, None)
        self._end()

    def unlearn(self) -> None:
        undone = [self._standing.pop() for _ in range(min(2, len(self._standing)))]
        self._learner.drop([look for look in undone[1:] if look])

    def restart(self) -> None:
        self._ear.restart()
        self._verdict, self._decider.quiet_s = None, LONG_S

    def export(self) -> Arrays:
        return self._learner.export()

    def restore(self, arrays: Arrays) -> None:
        self._learner.restore(arrays)

    def _learn(self, key: int, verdict: Verdict, rest: float | None) -> Look | None:
        return self._learner.learn(key, verdict, self._detector.locked, rest)

    def _end(self) -> None:
        self._ear.end()
        self._verdict = None
