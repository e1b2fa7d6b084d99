"""Relays and switches on GPIO, and the same switches on a computer keyboard."""

import math
from collections.abc import Callable

from steadyspell.bedside.context import Bedside, with_notice
from steadyspell.communicator.contract import Alarm, AlarmsChanged, Attachment
from steadyspell.layouts.contract import Call, Speak
from steadyspell.screen.scene import Pressed, Scene
from steadyspell.storage.settings import PINS
from steadyspell_device.errors import DeviceError
from steadyspell_device.gpio import Gpio, Relay, Switch, is_a_pi

RETRY_S = 5.0


class Keys(Attachment):
    def __init__(self, bedside: Bedside) -> None:
        self._bedside = bedside

    def hear(self, event: object) -> None:
        bedside = self._bedside
        match event:
            case Pressed("key:a"):
                bedside.post(Pressed("acknowledge"))
            case Pressed("key:c"):
                bedside.post(Call())
            case Pressed("key:backspace") if not bedside.communicator.scene.card:
                bedside.session.undo()
            case Pressed("key:r") if bedside.layout.library.recent:
                bedside.post(Speak(bedside.layout.library.recent[0]))


class Pins(Attachment):
    """A pin that fails is named on the screen and tried again; the others work on."""

    def __init__(self, bedside: Bedside, open_gpio: Callable[[], Gpio]) -> None:
        self._bedside = bedside
        self._sounding: tuple[Alarm, ...] | None = None  # no relay moves until this is known
        self._relays: dict[int, Relay] = {}
        self._switches: dict[str, Switch] = {}
        self._troubles: dict[int, str] = {}
        self._tried_s = -math.inf
        self._gpio: Gpio | None = None
        try:
            self._gpio = open_gpio()
        except DeviceError as error:
            if is_a_pi() and any(getattr(bedside.settings, name) for name in PINS):
                bedside.tell(f"No call relay or buttons: {error}.", "warn", math.inf)
            else:  # a laptop has no pins to miss
                bedside.tell(f"No call relay or buttons: {error}.", for_s=10)

    def hear(self, event: object) -> None:
        if isinstance(event, AlarmsChanged):
            self._sounding = event.sounding
            self._set_relays()

    def tick(self, now_s: float) -> None:
        if self._gpio is None:
            return
        retry = now_s - self._tried_s >= RETRY_S
        if retry:
            self._tried_s = now_s
            self._set_relays()
        settings = self._bedside.settings
        pins = {"acknowledge": settings.acknowledge_pin, "call": settings.call_pin, "undo": settings.undo_pin}
        for name, pin in pins.items():
            if pin and (retry or name in self._switches) and self._pressed(name, pin, now_s):
                self._act(name)

    def decorate(self, scene: Scene) -> Scene:
        for trouble in self._troubles.values():
            scene = with_notice(scene, trouble, "alarm" if self._sounding else "warn")
        return scene

    def close(self) -> None:
        """A closed relay is left so: stopping the program acknowledges nothing."""
        for switch in self._switches.values():
            switch.release()

    def _set_relays(self) -> None:
        if self._gpio is None or self._sounding is None:
            return
        settings = self._bedside.settings
        pins = {"call": settings.relay_pin, "technical": settings.alert_pin}
        for pin in set(pins.values()) - {0}:
            closed = any(pins[alarm.kind] == pin for alarm in self._sounding)
            try:
                if pin not in self._relays:
                    self._relays[pin] = Relay(self._gpio, pin, settings.relay_active_low, closed)
                self._relays[pin].set(closed)
                self._troubles.pop(pin, None)
            except DeviceError as error:
                self._relays.pop(pin, None)
                self._troubles[pin] = f"The relay does not work: {error}"

    def _pressed(self, name: str, pin: int, now_s: float) -> bool:
        if pin in self._relays:
            return False  # a slip in the settings, which has its own notice; the relay matters more
        try:
            if name not in self._switches:
                self._switches[name] = Switch(self._gpio, pin)
                self._troubles.pop(pin, None)
            return self._switches[name].pressed(now_s)
        except DeviceError as error:
            self._switches.pop(name, None)
            self._troubles[pin] = f"The {name} switch does not work: {error}"
            return False

    def _act(self, name: str) -> None:
        bedside, card = self._bedside, self._bedside.communicator.scene.card
        if name == "call":
            bedside.post(Call())
        elif name == "undo":
            bedside.post(Pressed("key:backspace"))
        elif self._sounding:
            bedside.post(Pressed("acknowledge"))
        elif card and card.buttons and card.buttons[0].name.startswith("guide:"):
            bedside.post(Pressed(card.buttons[0].name))
        elif bedside.place.asleep:
            bedside.post(Pressed("wake"))
