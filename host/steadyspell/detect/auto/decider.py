"""When evidence becomes a selection."""

import math

import numpy as np

from steadyspell.detect.contract import Reading, Trial
from steadyspell.eeg import Floats

TYPING = 4.5  # the evidence needed straight after a selection
REST = 9.0  # and after a long pause: above the most that people at rest were seen to give
PAUSE_S = 4.0  # pauses are heavy-tailed, so the odds of a look fall as a power of their length
PAUSE_POWER = 1.5
CAUTION_SPAN = 6.0  # between the least and the most cautious
LEAD = 5.0  # over all other keys together: 150 to 1
USUAL_KEYS = 12  # more keys give noise more chances
BONUS = (-3.0, 2.0)  # bounds on the log prior, so that an unlikely key stays within reach
LEAST = 2.0  # of evidence, whatever the prior and the caution
LOSSY = 3.0  # the most that lost samples add: rest with gaps in it passes for a look more often
LOSSY_SHARES = (0.02, 0.2)  # at which that begins, and is reached
LONG_S = 1e6
DARK = -1e9


class Decider:
    def __init__(self, keys: int, caution: float) -> None:
        self._caution = caution
        self.quiet_s = LONG_S  # since the last selection
        self.lit = np.ones(keys, bool)
        self._careful = False
        self._bonus, self._bias = np.zeros(keys), np.zeros(keys)
        self._extra, self._spare, self._lead = 0.0, 0.0, LEAD

    def begin(self, trial: Trial) -> None:
        self.lit, self._careful = trial.prior > 0, trial.careful
        count = int(self.lit.sum())
        self._bonus = np.log(np.clip(trial.prior * count, *np.exp(BONUS)))
        self._bias = np.where(self.lit, self._bonus, DARK)
        caution = 1 if trial.careful else self._caution
        self._extra = CAUTION_SPAN * (caution - 0.5) + math.log(max(1, count / USUAL_KEYS))
        self._spare = CAUTION_SPAN * (1 - caution)  # no more is ever asked, so a call stays within reach
        self._lead = LEAD + CAUTION_SPAN / 2 * (caution - 0.5)

    def decide(self, evidence: Floats, look_s: Floats, lost_share: float) -> Reading:
        """`look_s` is how long ago each key's look would have begun."""
        scores = evidence + self._bias
        best = int(scores.argmax())
        needed = self._needed(LONG_S if self._careful else max(0.0, self.quiet_s - look_s[best]))
        least, most = LOSSY_SHARES
        if lost_share > least:
            needed = needed + min(LOSSY * (lost_share - least) / (most - least), LOSSY, self._spare)
        progress = np.minimum(np.maximum(evidence, 0) / needed, self.lit)
        sure = progress[best] == 1 and np.exp(scores - scores[best]).sum() < 1 + math.exp(-self._lead)
        return Reading(scores, progress, best if sure else None)

    def choose(self, evidence: Floats) -> Reading:
        scores = evidence + self._bias
        best = int(scores.argmax())
        return Reading(scores, (np.arange(len(scores)) == best).astype(float), best)

    def _needed(self, pause_s: float) -> Floats | float:
        """The prior says which key a typist wants, not whether anyone is typing, so it fades in a pause."""
        needed = TYPING + PAUSE_POWER * math.log1p(pause_s / PAUSE_S)
        if needed >= REST:
            return REST + self._extra
        eager = (REST - needed) / (REST - TYPING)
        return np.maximum(LEAST, needed + self._extra - eager * self._bonus)
