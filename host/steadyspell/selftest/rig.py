"""The hardware under test, as the settings describe it. Checks reach it only through here."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from functools import cached_property
from pathlib import Path

from steadyspell import priority
from steadyspell.bedside.loudspeaker import Loudspeaker
from steadyspell.bedside.tuning import wrap_layout
from steadyspell.bedside.voice import synthesise
from steadyspell.communicator.loop import Display
from steadyspell.eeg import EegFormat
from steadyspell.engine.lights import Lights
from steadyspell.language.english import English
from steadyspell.language.predictor import Predictor
from steadyspell.layouts.catalog import open_layout
from steadyspell.leds.assemble import open_lights
from steadyspell.screen.client import Screen
from steadyspell.screen.options import DEFAULT_SIZE, WindowOptions, has_desktop, has_display
from steadyspell.screen.scene import Frames
from steadyspell.sources import hardware
from steadyspell.sources.catalog import split_source
from steadyspell.sources.options import Options
from steadyspell.stimulus.flicker import Stimulus
from steadyspell.storage.settings import Settings
from steadyspell_device.board import Board
from steadyspell_device.errors import DeviceError
from steadyspell_device.gpio import Gpio, is_a_pi, open_gpio
from steadyspell_device.leds.keyboard import LedKeyboard, open_keyboard
from steadyspell_device.power import Power, read_power
from steadyspell_device.timebase import Clock, RealClock

_SOUND_OPENS_S = 2.0


class NotTested(Exception):
    """A part is not there, or may not be used. The message says how to have it tested."""


class Rig:
    emulated = False
    frames_so_far: Frames | None = None  # from a screen that is already running

    def __init__(self, settings: Settings, light_sensor: int | None = None) -> None:
        self.settings = settings
        self.light_sensor = light_sensor  # its channel, from 0
        self.clock: Clock = RealClock()
        self.eeg: EegFormat | None = None  # what the board gives, once it has answered
        self.kind, self._argument = split_source(settings.source)
        self.names = Options(self.kind, self._argument).names() if self.kind in hardware.BOARDS else None

    @cached_property
    def stimulus(self) -> Stimulus:
        predictor = Predictor(English().without_context)  # the full model can take long to unpack
        return wrap_layout(open_layout(self.settings.layout, predictor), self.settings).stimulus

    def switched_on(self, channels: int) -> list[int]:
        return [n for n, name in enumerate(self.names or [True] * channels) if name]

    def channel_name(self, channel: int) -> str:
        name = self.names[channel] if self.names else None
        return f"{channel + 1} ({name})" if name else f"{channel + 1}"

    def open_board(self, every_input: bool = False) -> Board:
        if self.kind not in hardware.BOARDS:
            raise NotTested(f"The source is {self.kind}. To test a board, give --source spi or cyton.")
        unnamed = re.sub(r"(?i)(?:^|,)\s*names\s*=.*?(?=,\s*[\w-]+\s*=|$)", "", self._argument)
        return hardware.open_board(self.kind, unnamed if every_input else self._argument)

    def reading_first(self) -> AbstractContextManager[bool]:
        """The priority that the communicator reads this board with. Gives False if it is refused."""
        return priority.real_time(priority.READER) if self.kind == "spi" else nullcontext(True)

    def open_screen(self) -> Display:
        if not has_display():
            raise NotTested("No display is connected. Run the self-test on the bedside screen.")
        windowed = has_desktop() and not self.settings.full_screen
        return Screen(WindowOptions(DEFAULT_SIZE if windowed else None))

    def open_keyboard(self) -> LedKeyboard:
        if not self.settings.led_port:
            raise NotTested("No LED keyboard is set up. To test one, give --leds PORT.")
        return open_keyboard(self.settings.led_port)

    def open_leds(self, stimulus: Stimulus) -> Lights:
        return open_lights(self.settings.led_port, stimulus)

    def open_gpio(self) -> Gpio:
        try:
            return open_gpio()
        except DeviceError:
            if is_a_pi():
                raise
            raise NotTested("This computer has no GPIO pins.") from None

    def read_power(self) -> Power | None:
        return read_power()

    def device_files(self) -> list[Path]:
        """Those that are there and that this rig needs."""
        patterns = ["spidev*"] * (self.kind == "spi") + ["gpiochip*"] * is_a_pi()
        ports = [self.settings.led_port]
        if self.kind == "cyton":
            ports.append(Options(self.kind, self._argument).target)
            patterns += [] if ports[-1] else ["ttyUSB*"]
        found = [path for pattern in patterns for path in sorted(Path("/dev").glob(pattern))]
        return found + [Path(port) for port in ports if port and Path(port).exists()]

    def speaking(self, text: str) -> AbstractContextManager[str]:
        """Says the text, and gives any notice about the voice."""
        return self._speaking(text)

    @contextmanager
    def _speaking(self, text: str) -> Iterator[str]:
        sound, notice = synthesise(text, self.settings)
        if sound is None and notice:
            raise DeviceError(notice)
        with closing(Loudspeaker()) as speaker:
            self.clock.sleep(_SOUND_OPENS_S)
            if speaker.problem:
                raise NotTested(f"No sound output opens ({speaker.problem}). Connect a loudspeaker.")
            if sound is not None:
                speaker.play(sound, self.settings.volume)
                self.clock.sleep(sound.duration_s)
            yield notice
