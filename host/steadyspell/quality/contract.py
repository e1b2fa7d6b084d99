"""The event that tells the screen, the web page and the electrode check how each electrode is doing."""

from dataclasses import dataclass
from typing import Literal

State = Literal["checking", "good", "off", "railed", "mains", "muscle"]
Losses = Literal["few", "some", "most"]  # of the samples, on their way from the amplifier


@dataclass(frozen=True)
class ChannelQuality:
    name: str
    state: State
    advice: str = ""  # for the carer, when something is wrong
    usable: bool = True  # a noisy channel stays in use unless the others are far better

    @property
    def good(self) -> bool:
        return self.state == "good"

    @property
    def faulty(self) -> bool:
        return self.state not in ("good", "checking")


@dataclass(frozen=True)
class SignalQuality:
    """Posted on every change. It has no channels while there is no EEG."""

    channels: tuple[ChannelQuality, ...] = ()
    advice: str = ""  # the one thing to do first; empty when all is well
    losses: Losses = "few"
