"""All that `steadyspell signal` shows: the last seconds of EEG, and the judgement of them."""

import numpy as np

from steadyspell.eeg import EegFormat, Floats, Samples
from steadyspell.quality.advice import spoken_name
from steadyspell.quality.attachment import ElectrodeWatch
from steadyspell.quality.contract import ChannelQuality, State
from steadyspell.quality.levels import bridged, detrended, measure, spectrum
from steadyspell.sources.contract import Block, Connected, SourceEvent

SHOWN_S = 4.0
TRACE_HZ = (1.5, 40.0)
WORDS: dict[State, str] = {
    "checking": "checking",
    "good": "good",
    "off": "no signal",
    "railed": "no contact",
    "mains": "mains hum",
    "muscle": "muscle",
}


class Survey:
    def __init__(self) -> None:
        self.eeg = EegFormat(1.0, ())
        self.trouble = "Waiting for EEG."
        self._watch = ElectrodeWatch()
        self._recent: Samples = np.empty((0, 0))
        self._rate_hz = 0.0

    @property
    def channels(self) -> tuple[ChannelQuality, ...]:
        return self._watch.quality.channels

    @property
    def advice(self) -> str:
        return self._watch.quality.advice

    @property
    def all_good(self) -> bool:
        return bool(self.channels) and all(channel.good for channel in self.channels) and not self.advice

    @property
    def headline(self) -> str:
        settled = "All electrodes are good." if self.all_good else "Checking the electrodes…"
        return self.trouble or self.advice or settled

    @property
    def has_samples(self) -> bool:
        return not self.trouble and len(self._recent) >= max(4, self.eeg.rate_hz / 2)

    @property
    def link(self) -> str:
        if not self.has_samples:
            return ""
        lost = np.isnan(self._recent).all(axis=1).mean()
        return (
            "Synthetic EEG, " * self.eeg.synthetic + f"{self._rate_hz:.1f} samples a second, {lost:.1%} lost"
        )

    def hear(self, event: SourceEvent) -> None:
        self._watch.hear(event)
        if isinstance(event, Connected):
            self.eeg, self.trouble = event.eeg, ""
            self._recent = np.empty((0, len(event.eeg.channels)))
        elif isinstance(event, Block):
            self._recent = np.concatenate([self._recent, event.uv])[-round(SHOWN_S * self.eeg.rate_hz) :]
            self._rate_hz = event.rate_hz
        else:
            self.trouble = event.reason

    def traces(self) -> Samples:
        """Without drift and hum. Mirroring keeps the two ends from ringing into each other."""
        uv = detrended(bridged(self._recent))
        mirrored = np.concatenate([uv, uv[::-1]])
        freqs_hz = np.fft.rfftfreq(len(mirrored), 1 / self.eeg.rate_hz)[:, None]
        gain = (1 - 1 / (1 + (freqs_hz / TRACE_HZ[0]) ** 4)) / (1 + (freqs_hz / TRACE_HZ[1]) ** 24)
        return np.fft.irfft(np.fft.rfft(mirrored, axis=0) * gain, axis=0)[: len(uv)]

    def spectra(self) -> tuple[Floats, Floats]:
        """Frequencies, and each channel's µV rms in a band of 1 Hz round them."""
        freqs_hz, power = spectrum(bridged(self._recent), self.eeg.rate_hz)
        band = np.ones(max(1, round(1 / freqs_hz[1])))
        return freqs_hz, np.sqrt(np.column_stack([np.convolve(column, band, "same") for column in power.T]))

    def as_text(self) -> str:
        if not self.has_samples:
            return self.headline
        levels = measure(self._recent, self.eeg.rate_hz, None)
        rows = [f"{'electrode':<17}{'state':<12}{'EEG µV':>8}{'muscle µV':>11}{'mains µV':>10}"]
        for index, channel in enumerate(self.channels):
            rows.append(
                f"{spoken_name(channel.name):<17}{WORDS[channel.state]:<12}{levels.brain_uv[index]:8.1f}"
                f"{levels.muscle_uv[index]:11.1f}{levels.mains_uv[index]:10.1f}"
            )
        return "\n".join([*rows, self.link, self.headline])
