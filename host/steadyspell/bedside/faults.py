"""Watches for what would leave the user unable to call, and reports it once it has lasted."""

import math
from dataclasses import dataclass

import numpy as np

from steadyspell.bedside.context import Bedside, Fault, Mended, with_notice
from steadyspell.bedside.probe import Probe
from steadyspell.communicator.contract import Attachment
from steadyspell.engine.events import ChannelsChanged
from steadyspell.quality.advice import MOST_LOST
from steadyspell.quality.contract import SignalQuality
from steadyspell.screen.scene import Frames, Pressed, Scene
from steadyspell.sources.contract import Block

SILENT_S = 2.0  # with no samples or frames for this long, they have stopped
MENDED_AFTER_S = 10.0
LONGEST_TICK_S = 1.0  # a host that was suspended has not been watching
CARD_LEFT_S = 330.0  # after the guide's cards have gone by themselves
CARD_LEFT = "The keyboard has been stopped for over five minutes, so the user cannot call."
LOW_VOLTAGE = "The supply voltage is low. Charge or change the battery."


def carries_eeg(event: object) -> bool:
    return isinstance(event, Block) and bool(np.isfinite(event.uv).any())


@dataclass
class _Watch:
    """Short spells add up unless all is well for a while between them, as with a loose contact."""

    faulty_s: float = 0.0
    well_s: float = 0.0
    reported: Fault | Mended | None = None

    def report(self, name: str, trouble: str, step_s: float, patience_s: float) -> Fault | Mended | None:
        self.well_s = 0.0 if trouble else self.well_s + step_s
        self.faulty_s = 0.0 if self.well_s >= MENDED_AFTER_S else self.faulty_s + step_s * bool(trouble)
        if trouble and self.faulty_s >= patience_s and not isinstance(self.reported, Fault):
            self.reported = Fault(name, trouble)
        elif self.well_s >= MENDED_AFTER_S and not isinstance(self.reported, Mended):
            self.reported = Mended(name)
        else:
            return None
        return self.reported


class Faults(Attachment):
    def __init__(self, bedside: Bedside, probe: Probe) -> None:
        self._bedside, self._probe = bedside, probe
        self._watches = {name: _Watch() for name in ("signal", "display", "keyboard", "power", "card")}
        self._ticked_s: float | None = None
        self._samples_s = self._frames_s = -math.inf
        self._no_channel = self._most_lost = False
        self._attended_s = 0.0

    def hear(self, event: object) -> None:
        now_s = self._bedside.communicator.now_s
        if carries_eeg(event):
            self._samples_s = now_s
        elif isinstance(event, ChannelsChanged):
            self._no_channel = event.usable == 0
        elif isinstance(event, SignalQuality):
            self._most_lost = event.losses == "most"
        elif isinstance(event, Frames):
            self._frames_s = now_s
        elif isinstance(event, Pressed):
            self._attended_s = now_s

    def tick(self, now_s: float) -> None:
        step_s = 0.0 if self._ticked_s is None else min(now_s - self._ticked_s, LONGEST_TICK_S)
        if self._ticked_s is None or not self._bedside.communicator.scene.card:
            self._attended_s = now_s
        self._ticked_s = now_s
        for name, trouble in self._troubles(now_s).items():
            if name in ("signal", "keyboard") and self._bedside.communicator.scene.card:
                continue  # a carer is there, putting the electrodes on or running the self-test
            if news := self._watches[name].report(
                name, trouble, step_s, self._bedside.settings.alert_after_s
            ):
                self._bedside.post(news)

    def decorate(self, scene: Scene) -> Scene:
        early = self._probe.low_voltage and not isinstance(self._watches["power"].reported, Fault)
        return with_notice(scene, LOW_VOLTAGE if early else self._probe.problem, "warn")

    def close(self) -> None:
        self._probe.close()

    def _troubles(self, now_s: float) -> dict[str, str]:
        session = self._bedside.session
        on_screen = session.lights is self._bedside.communicator.screen
        signal = session.source_trouble or ""
        if not signal and now_s - self._samples_s > SILENT_S:
            signal = "No EEG is arriving. Check the amplifier, its battery and its cable."
        if not signal and self._most_lost:
            signal = MOST_LOST
        if not signal and self._no_channel:
            signal = "No electrode has a signal. Check the headband and the ear clips."
        display = (session.lights_trouble or "") if on_screen else ""
        if on_screen and self._probe.monitor_unplugged:
            display = "No monitor is connected. Check its cable and its power."
        if not display and now_s - self._frames_s > SILENT_S:
            display = "The screen has stopped. Check its cable and its power."
        return {
            "signal": signal,
            "display": display,
            "keyboard": "" if on_screen else session.lights_trouble or "",
            "power": LOW_VOLTAGE if self._probe.low_voltage else "",
            "card": CARD_LEFT if now_s - self._attended_s > CARD_LEFT_S else "",
        }
