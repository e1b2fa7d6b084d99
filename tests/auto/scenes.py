"""Ways to put EEG before `auto`, for the tests and for bench/detector_accuracy.py."""

import functools
from typing import NamedTuple

import numpy as np
from scipy import signal

from steadyspell.detect.auto import make_auto
from steadyspell.detect.contract import DecoderSetup, Trial
from steadyspell.eeg import EegFormat
from steadyspell.engine.engine import Engine
from steadyspell.engine.playback import GAZE_SHIFT_S, Playback
from steadyspell.engine.session import RELIGHT_S
from steadyspell.engine.tape import FileTape
from steadyspell.evaluate.metrics import bits_per_minute
from steadyspell.recordings.catalog import open_recording
from steadyspell.recordings.contract import Recording
from steadyspell.recordings.labels import looks, rests
from steadyspell.sources.head import SyntheticHead
from steadyspell.stimulus.flicker import Stimulus

KEYPAD = Stimulus(
    (9.25, 11.25, 13.25, 9.75, 11.75, 13.75, 10.25, 12.25, 14.25, 10.75, 12.75, 14.75),
    (0, 0, 0, 90, 90, 90, 180, 180, 180, 270, 270, 270),
)
FOUR_LEDS = Stimulus((9, 10, 12, 15))


def recording_of(uv, rate_hz, annotations=(), channels=None):
    eeg = EegFormat(rate_hz, channels or tuple(f"E{number}" for number in range(uv.shape[1])))
    return Recording(eeg, len(uv), lambda start, stop: uv[start:stop], annotations)


def samples(recording):
    return recording.read(0, recording.samples).copy()


@functools.cache
def people(shared, folder):
    files = [open_recording(path) for path in sorted((shared / "eeg" / folder).glob("*.bdf"))]
    return [recording_of(samples(f), f.eeg.rate_hz, f.annotations, f.eeg.channels) for f in files]


def decoder_for(recording, stimulus=KEYPAD, **settings):
    return make_auto(DecoderSetup(recording.eeg, stimulus, **settings))


class Typing(NamedTuple):
    right: int
    made: int
    looks: int
    bits_per_minute: float


def paced(recording, decoder=None, stimulus=KEYPAD, spans=None):
    """Each labelled look in turn, at the decoder's pace. A missed look costs its whole length."""
    playback = Playback(recording, decoder or decoder_for(recording, stimulus), stimulus)
    spans = spans or looks(recording)
    right = made = spent_s = 0
    for look in spans:
        selection = playback.watch(look)
        end_s = selection.sample / recording.eeg.rate_hz if selection else look.end_s
        spent_s += end_s - look.onset_s + GAZE_SHIFT_S
        made += selection is not None
        right += selection is not None and selection.target == look.target
    return Typing(right, made, len(spans), bits_per_minute(right, made, len(stimulus), spent_s))


class Live:
    """Trials as the communicator runs them: from the onset until a selection, lit anew every so often."""

    def __init__(self, recording, decoder=None, stimulus=KEYPAD):
        self.decoder = decoder or decoder_for(recording, stimulus)
        self.prior = np.full(len(stimulus), 1 / len(stimulus))
        self.careful = False
        self._locked = stimulus.phases_deg is not None
        self._rate_hz = recording.eeg.rate_hz
        self._engine = Engine(self.decoder, FileTape(recording))

    @property
    def now_s(self):
        return self._engine.position / self._rate_hz

    def wait(self, seconds):
        self._engine.skip(self._engine.position + round(seconds * self._rate_hz))

    def trial(self, seconds):
        """The target selected within so long, if any."""
        engine = self._engine
        engine.begin(Trial(engine.position, self._rate_hz, self._locked, self.prior, self.careful))
        end = engine.position + round(seconds * self._rate_hz)
        if selection := engine.watch(end):
            return selection.target
        engine.skip(end)
        engine.abandon()
        return None

    def selections(self, until_s=np.inf):
        """(time, target) of each."""
        found, until_s = [], min(until_s, self._engine.tape.length / self._rate_hz)
        while until_s - self.now_s > 0.05:
            if (target := self.trial(min(RELIGHT_S, until_s - self.now_s))) is not None:
                found.append((self.now_s, target))
                self.wait(GAZE_SHIFT_S)
        return found


# ---- What can go wrong with a recording. Each takes (uv, rate_hz, rng) and gives the same back. ----


def _one_channel(uv, rate_hz, rng):
    return uv[:, 6:7], rate_hz


def _three_channels(uv, rate_hz, rng):
    return uv[:, 5:], rate_hz


def _sixteen_channels(uv, rate_hz, rng):
    """A denser cap: eight more, each between two of the real ones and with noise of its own."""
    between = (uv + np.roll(uv, 1, axis=1)) / 2 + 0.3 * uv.std() * rng.normal(size=uv.shape)
    return np.hstack([uv, between]), rate_hz


def resampled(uv, rate_hz, rng, to_hz):
    return signal.resample_poly(uv, to_hz, round(rate_hz), axis=0), to_hz


def _best_channel_dies(uv, rate_hz, rng):
    uv[len(uv) // 2 + 77 :, 6] = 187_500
    return uv, rate_hz


def _blinks_and_clenches(uv, rate_hz, rng):
    """A blink of 15 times the EEG's size every 4 s, and a second of muscle of 8 times every 12 s."""
    size, blink, clench = uv.std(), np.hanning(round(0.3 * rate_hz)), np.hanning(round(rate_hz))
    for start in rng.integers(0, len(uv) - len(clench), round(len(uv) / rate_hz / 4)):
        uv[start : start + len(blink)] += 15 * size * np.outer(blink, rng.uniform(0.8, 1.2, uv.shape[1]))
    for start in rng.integers(0, len(uv) - len(clench), round(len(uv) / rate_hz / 12)):
        uv[start : start + len(clench)] += (
            8 * size * clench[:, None] * rng.normal(size=uv[: len(clench)].shape)
        )
    return uv, rate_hz


def lost_samples(uv, rate_hz, rng, share=0.05, in_a_row=1):
    uv[np.repeat(rng.random(len(uv)) < share, in_a_row)[: len(uv)]] = np.nan
    return uv, rate_hz


def _raw_with_lost_samples(uv, rate_hz, rng):
    """An offset of 10 mV, drift, and up to 300 µV of mains."""
    time_s, channels = np.arange(len(uv))[:, None] / rate_hz, uv.shape[1]
    uv += 10_000 + time_s * np.linspace(-30, 30, channels)
    uv += np.sin(2 * np.pi * 50 * time_s) * np.linspace(50, 300, channels)
    return lost_samples(uv, rate_hz, rng)


def delayed(uv, rate_hz, rng, delay_s):
    return np.roll(uv, round(delay_s * rate_hz), axis=0), rate_hz


TROUBLES = {
    "1 channel": _one_channel,
    "3 channels": _three_channels,
    "16 channels": _sixteen_channels,
    "125 samples a second": functools.partial(resampled, to_hz=125),
    "1000 samples a second": functools.partial(resampled, to_hz=1000),
    "Oz dies midway": _best_channel_dies,
    "blinks and clenches": _blinks_and_clenches,
    "5% of samples lost": lost_samples,
    "the same with drift and mains": _raw_with_lost_samples,
    "display 10 ms late": functools.partial(delayed, delay_s=0.01),
    "display 60 ms late": functools.partial(delayed, delay_s=0.06),
}


def troubled(recording, trouble, seed=0):
    uv, rate_hz = trouble(samples(recording), recording.eeg.rate_hz, np.random.default_rng(seed))
    return recording_of(uv, rate_hz, recording.annotations)


# ---- Rest, and looks added to it ----


def rest_after_typing(typist, rester, typed=20):
    """Real typing, then another person's rest at the same rate and size. Gives it, and the looks typed."""
    spans, rate_hz = looks(typist)[:typed], typist.eeg.rate_hz
    typing = samples(typist)[: round(spans[-1].end_s * rate_hz)]
    rest = samples(rester)
    rest = signal.sosfilt(
        signal.butter(2, 5, "high", fs=rester.eeg.rate_hz, output="sos"), rest - rest[0], axis=0
    )
    rest, _ = resampled(rest, rester.eeg.rate_hz, None, round(rate_hz))
    shared = [name for name in typist.eeg.channels if name in rester.eeg.channels]
    typing = typing[:, [typist.eeg.channels.index(name) for name in shared]]
    rest = rest[:, [rester.eeg.channels.index(name) for name in shared]]
    rest *= np.median(abs(typing)) / np.median(abs(rest))
    return recording_of(np.vstack([typing, rest]), rate_hz), spans


def false_after_typing(typist, rester, **settings):
    """The false selections in the whole rest that follows typing at once."""
    recording, spans = rest_after_typing(typist, rester)
    live = Live(recording, decoder_for(recording, **settings))
    for look in spans:
        live.trial(look.duration_s)
        live.wait(look.end_s - live.now_s)
    return live.selections()


def false_under(trouble, resters):
    return sum(len(Live(troubled(rester, trouble, seed)).selections()) for seed, rester in enumerate(resters))


def with_pure_looks(rester, seed, size=0.4, look_s=7):
    """Real rest with open eyes, plus looks at FOUR_LEDS from the first second on that have no harmonics.

    A look is a sine whose amplitude is `size` times the EEG's from 4 to 45 Hz. Gives it and (onset, target).
    """
    rng, rate_hz = np.random.default_rng(seed), rester.eeg.rate_hz
    uv = samples(rester)[: round(rests(rester)[0].end_s * rate_hz)]
    band = signal.sosfilt(signal.butter(2, (4, 45), "band", fs=rate_hz, output="sos"), uv - uv[0], axis=0)
    pattern = size * 1.48 * np.median(abs(band), axis=0) * rng.uniform(0.6, 1.2, uv.shape[1])
    time_s, lags = np.arange(round(look_s * rate_hz))[:, None] / rate_hz, rng.normal(0, 0.2, uv.shape[1])
    onsets_s = np.arange(1, len(uv) / rate_hz - look_s, look_s + 3)
    added = [(onset_s, (seed + index) % len(FOUR_LEDS)) for index, onset_s in enumerate(onsets_s)]
    for onset_s, target in added:
        wave = pattern * np.sin(2 * np.pi * FOUR_LEDS.freqs_hz[target] * time_s + lags)
        uv[round(onset_s * rate_hz) :][: len(wave)] += wave
    return recording_of(uv, rate_hz), added


def found_unannounced(recording, stimulus, added, within_s):
    """With the lights always on: how many of the (onset, target) were found, and how many else selected."""
    rate_hz = recording.eeg.rate_hz
    always_on = recording_of(samples(recording), rate_hz)
    playback = Playback(always_on, decoder_for(always_on, stimulus), stimulus)
    made = [(selection.sample / rate_hz, selection.target) for selection in playback.selections()]
    hits = np.array(
        [[key == target and 0 < at_s - onset_s < within_s for at_s, key in made] for onset_s, target in added]
    )
    return int(hits.any(axis=1).sum()), len(made) - int(hits.any(axis=0).sum())


def found_free_running(recording, stimulus):
    """The recording's own looks, told neither onsets nor phases. A response outlasts its look a little."""
    spans = looks(recording)
    added = [(look.onset_s, look.target) for look in spans]
    return found_unannounced(recording, Stimulus(stimulus.freqs_hz), added, spans[0].duration_s + 1.5)


def found_pure_looks(resters, look_s=7):
    """(found, wrong or false, looks)."""
    counts = []
    for seed, rester in enumerate(resters):
        recording, added = with_pure_looks(rester, seed, look_s=look_s)
        counts.append((*found_unannounced(recording, FOUR_LEDS, added, look_s + 3), len(added)))
    return np.sum(counts, axis=0)


class Sitter:
    """The synthetic head before live lights, one step at a time. It proves the logic, not the accuracy."""

    def __init__(self, stimulus=KEYPAD, seed=0, response_uv=5.0, order=slice(None), **settings):
        self._head, self._stimulus, self._order = SyntheticHead(250.0, response_uv, seed), stimulus, order
        self.decoder = make_auto(DecoderSetup(self._head.eeg, stimulus, **settings))
        self.prior = np.full(len(stimulus), 1 / len(stimulus))
        self.careful = False
        self._fed = 0

    def begin(self):
        locked = self._stimulus.phases_deg is not None
        self._onset = self._fed
        self.decoder.begin(Trial(self._fed, 250.0, locked, self.prior / self.prior.sum(), self.careful))

    def see(self, target, seconds):
        """With no target, the eyes are on something steady."""
        since = np.arange(round(250 * seconds)) + (self._fed - self._onset if target is not None else 0)
        light = [0.5 if target is None else self._stimulus.light(target, n / 250) for n in since]
        self.decoder.feed(self._head.respond(np.array(light))[:, self._order])
        self._fed += len(light)

    def trial(self, *gaze):
        """Follows (target, seconds) in turn. Gives what was selected and when, or (None, the whole time)."""
        self.see(None, 1)
        self.begin()
        steps = [target for target, seconds in gaze for _ in range(round(10 * seconds))]
        for step, target in enumerate(steps, 1):
            self.see(target, 0.1)
            if (selected := self.decoder.poll().selected) is not None:
                self.decoder.finish(selected)
                return selected, step / 10
        self.decoder.finish(None)
        return None, len(steps) / 10

    def teach(self, targets, seconds=1.5):
        for target in targets:
            self.see(None, 0.5)
            self.begin()
            self.see(target, seconds)
            self.decoder.teach(target)
        return self
