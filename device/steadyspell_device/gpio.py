"""The call relay and the switches, through the RPi.GPIO API. Pins have their BCM numbers."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from steadyspell_device.errors import DeviceError

DEBOUNCE_S = 0.04
MODEL_FILE = Path("/proc/device-tree/model")

Gpio = Any  # the RPi.GPIO module, or the emulator's stand-in for it


def is_a_pi() -> bool:
    return MODEL_FILE.exists() and b"Raspberry Pi" in MODEL_FILE.read_bytes()


def open_gpio() -> Gpio:
    """The module from rpi-lgpio or from the original package; either will do."""
    try:
        return importlib.import_module("RPi.GPIO")
    except ImportError:
        raise DeviceError("no GPIO library; on a Raspberry Pi, install steadyspell[pi]") from None
    except Exception as error:
        raise DeviceError(f"GPIO cannot be used on this computer: {error}") from None


class Relay:
    def __init__(self, gpio: Gpio, pin: int, active_low: bool = False, closed: bool = False) -> None:
        """It takes its first state in one step, so a restart neither drops a call nor clicks one."""
        self._gpio, self._pin, self._active_low = gpio, pin, active_low
        with _using(pin):
            gpio.setmode(gpio.BCM)
            gpio.setwarnings(False)  # a killed run leaves the pin "in use"
            gpio.setup(pin, gpio.OUT, initial=self._level(closed))

    def set(self, closed: bool) -> None:
        with _using(self._pin):
            self._gpio.output(self._pin, self._level(closed))
        if self.closed != closed:
            raise DeviceError(f"GPIO {self._pin} does not follow its output; check the relay's wiring")

    @property
    def closed(self) -> bool:
        """As read back from the pin. The contacts themselves cannot be seen from here."""
        with _using(self._pin):
            return bool(self._gpio.input(self._pin)) != self._active_low

    def release(self) -> None:
        with _using(self._pin):
            self._gpio.cleanup(self._pin)

    def _level(self, closed: bool) -> int:
        return int(closed != self._active_low)


class Switch:
    """A contact between a pin and ground. It is polled, since edge detection fails on newer kernels."""

    def __init__(self, gpio: Gpio, pin: int) -> None:
        self._gpio, self._pin = gpio, pin
        with _using(pin):
            gpio.setmode(gpio.BCM)
            gpio.setup(pin, gpio.IN, pull_up_down=gpio.PUD_UP)
        self._settled = self._last = self.down  # one that is stuck down at the start is no press
        self._changed_s = 0.0

    @property
    def down(self) -> bool:
        with _using(self._pin):
            return not self._gpio.input(self._pin)

    def pressed(self, now_s: float) -> bool:
        """True once for each press, when the contact has stopped bouncing."""
        down = self.down
        if down != self._last:
            self._last, self._changed_s = down, now_s
        if down == self._settled or now_s - self._changed_s < DEBOUNCE_S:
            return False
        self._settled = down
        return down

    def release(self) -> None:
        with _using(self._pin):
            self._gpio.cleanup(self._pin)


@contextmanager
def _using(pin: int) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # lgpio's own error class derives from nothing narrower
        advice = "a Pi 5 needs rpi-lgpio" if "peripheral base" in str(error) else "is it free and permitted?"
        raise DeviceError(f"GPIO {pin} cannot be used ({error}); {advice}") from None
