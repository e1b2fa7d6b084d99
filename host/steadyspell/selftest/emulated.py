"""A rig of emulators under the real drivers, on a clock that moves only when it is waited on."""

import os
import tempfile
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

import numpy as np

from steadyspell.communicator.loop import Display
from steadyspell.eeg import Floats
from steadyspell.engine.lights import Lights
from steadyspell.leds.lights import LedLights
from steadyspell.selftest.rig import NotTested, Rig
from steadyspell.stimulus.flicker import Stimulus
from steadyspell.storage.settings import Settings
from steadyspell_device.ads1299.settings import SpiSettings
from steadyspell_device.board import Board
from steadyspell_device.cyton.driver import CytonSettings
from steadyspell_device.emulators import board_faults, power
from steadyspell_device.emulators.boards import emulated_board
from steadyspell_device.emulators.gpio import EmulatedGpio
from steadyspell_device.emulators.led_cable import Cable
from steadyspell_device.emulators.led_keyboard import KeyboardEmulator, emulated_keyboard
from steadyspell_device.emulators.scalp import Scalp, synthetic_scalp
from steadyspell_device.gpio import Gpio
from steadyspell_device.leds.keyboard import LedKeyboard
from steadyspell_device.power import Power, read_power
from steadyspell_device.timebase import VirtualClock

FAULTS = (*board_faults.NAMED, "led-clock", "no-vsync", "undervoltage")

_RESONATOR_PPM = 5000.0  # an untrimmed ceramic resonator at its limit
_SENSOR_UV = 2000.0
_APERTURE_S = (-0.0015, -0.0005, 0.0005, 0.0015)  # a converter averages over its period


class EmulatedRig(Rig):
    """A fault is built into an emulator. No check is told of it."""

    emulated = True

    def __init__(self, settings: Settings, light_sensor: int | None = None, fault: str | None = None) -> None:
        super().__init__(settings, light_sensor)
        self.clock = VirtualClock()
        self.faults = (
            board_faults.named_fault(fault) if fault in board_faults.NAMED else board_faults.Faults()
        )
        self.gpio = EmulatedGpio()
        self.throttled_bits = power.UNDERVOLTAGE if fault == "undervoltage" else power.HEALTHY
        self._led_error_ppm = _RESONATOR_PPM if fault == "led-clock" else 0.0
        self._vsync = fault != "no-vsync"
        self._light_at: Callable[[float], float] = lambda _: 0.0

    def open_board(self, every_input: bool = False) -> Board:
        used = None if every_input or not self.names else tuple(n for n, on in enumerate(self.names) if on)
        settings = CytonSettings(used=used) if self.kind == "cyton" else SpiSettings(used=used)
        return emulated_board(settings, self.clock, self.faults, self._scalp(sensing=every_input))

    def reading_first(self) -> AbstractContextManager[bool]:
        return nullcontext(True)  # this clock waits for the reader

    def open_screen(self) -> Display:
        os.environ["SDL_VIDEODRIVER"] = "dummy"
        from steadyspell.selftest.emulated_screen import EmulatedScreen

        screen = EmulatedScreen(self.clock.now_s(), self._vsync)
        self._light_at = screen.light_at
        return screen

    def open_keyboard(self) -> LedKeyboard:
        return emulated_keyboard(self.clock, self._led_error_ppm)[0]

    def open_leds(self, stimulus: Stimulus) -> Lights:
        # The emulated board converts a little ahead of its time, so the keyboard must run ahead with it.
        clock = VirtualClock(self.clock.now_s())
        cable = Cable(KeyboardEmulator(self._led_error_ppm), clock)

        def light_at(time_s: float) -> float:
            clock.sleep(time_s - clock.now_s())
            return float(0 in cable.lit())

        self._light_at = light_at
        return LedLights(cable.open, clock)

    def open_gpio(self) -> Gpio:
        return self.gpio

    def read_power(self) -> Power | None:
        with tempfile.TemporaryDirectory() as folder:
            return read_power(power.emulated_vcgencmd(Path(folder), self.throttled_bits))

    def device_files(self) -> list[Path]:
        return []

    def speaking(self, text: str) -> AbstractContextManager[str]:
        raise NotTested("No loudspeaker is emulated.")

    def _scalp(self, sensing: bool) -> Scalp:
        head = synthetic_scalp()

        def uv_at(times_s: Floats) -> Floats:
            uv = head.uv_at(times_s)
            # A photodiode may be wired either way round; this one falls as the light rises.
            light = [np.mean([self._light_at(t + dt) for dt in _APERTURE_S]) for t in times_s.tolist()]
            uv[:, self.light_sensor] = -_SENSOR_UV * np.array(light)
            return uv

        return Scalp(uv_at, True) if sensing else head
