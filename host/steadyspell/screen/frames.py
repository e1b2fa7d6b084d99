"""The frame loop. It has a process to itself, so that nothing else can hold a frame back."""

import contextlib
import signal
import time
from collections.abc import Callable
from multiprocessing.connection import Connection

import pygame

from steadyspell import priority
from steadyspell.communicator.contract import Quit
from steadyspell.engine.lights import Flicker, LightsLost, LightsReady, Onset
from steadyspell.screen.messages import Gaze, Saved, Screenshot, Stop
from steadyspell.screen.options import WindowOptions, has_display
from steadyspell.screen.painter import Painter
from steadyspell.screen.scene import Frames, Pressed, Scene
from steadyspell.screen.timing import FALLBACK_HZ, FrameClock, Refresh, is_imitated, measure_refresh
from steadyspell.screen.window import open_window

REPORT_S = 0.25
POINTER_HIDES_S = 5.0
LOOK_FOR_MONITOR_FRAMES = 300


class Display:
    """The real display and clock. Tests put a simulated one in its place."""

    flip: Callable[[], None] = staticmethod(pygame.display.flip)
    clock: Callable[[], float] = staticmethod(time.monotonic)
    sleep: Callable[[float], None] = staticmethod(time.sleep)


class FrameLoop:
    def __init__(self, options: WindowOptions, display: Display) -> None:
        self._options, self._display = options, display
        self.surface = open_window(options.size)
        self.painter = Painter(self.surface.get_size())
        self.painter.draw(self.surface, display.clock(), None, 0)
        refresh = measure_refresh(display.flip, display.clock, display.sleep)
        if is_imitated(refresh, pygame.display.get_current_refresh_rate()):
            refresh = Refresh(FALLBACK_HZ, vsync=False)
            self.surface = open_window(options.size, vsync=False)
            self.painter.resize(self.surface.get_size())
        self.clock = FrameClock(refresh, display.clock())
        self._flicker: Flicker | None = None
        self._onset_s: float | None = None
        self._highest_hz = 0.0
        self._escaped = False
        self._reported_s = self._pointer_moved_s = -POINTER_HIDES_S
        self._news: list[object] = [LightsReady()]

    def obey(self, order: object) -> None:
        now_s = self._display.clock()
        if isinstance(order, Scene):
            self._escaped &= order.card is None  # the communicator has heard, and holds the flicker itself
            self.painter.show(order, now_s)
        elif isinstance(order, Flicker):
            self._flicker, self._onset_s = order, None
            lit = [target for target in order.targets if target is not None]
            self._highest_hz = max(order.stimulus.freqs_hz[target] for target in lit)
        elif isinstance(order, Stop):
            self._flicker = None
            if order.chosen_key is not None:
                self.painter.mark_chosen(order.chosen_key, now_s)
        elif isinstance(order, Screenshot):
            self._save(order)

    def frame(self) -> list[object]:
        """Draw and show one frame, and return what there is to report."""
        display = self._display
        for event in pygame.event.get():
            self._handle(event)
        flicker = None if self._escaped else self._flicker
        due_s = self.clock.next_frame_s(display.clock())
        self.painter.draw(self.surface, due_s, flicker, due_s if self._onset_s is None else self._onset_s)
        if not self.clock.vsync:
            display.sleep(max(0.0, due_s - display.clock()))
        display.flip()
        shown_s = self.clock.flipped(display.clock(), flicker is not None)

        if flicker is not None and self._onset_s is None:
            # Later frames take their phase from this time, so a late first frame shifts nothing.
            self._onset_s = shown_s if self.clock.vsync else due_s
            self._news.append(Onset(flicker.number, self._onset_s))
        if self._options.report_gaze:
            pointer = pygame.mouse.get_pos() if pygame.mouse.get_focused() else None
            self._news.append(Gaze(shown_s, self.painter.light_at_gaze(self.surface, pointer)))
        if shown_s - self._reported_s >= REPORT_S:
            self._report(shown_s)
        news, self._news = self._news, []
        return news

    def _report(self, now_s: float) -> None:
        clock, self._reported_s = self.clock, now_s
        driver = pygame.display.get_driver()
        problem = clock.problem(driver, self._highest_hz)
        self._news.append(Frames(1 / clock.period_s, clock.shown, clock.late, problem, driver, clock.vsync))
        pygame.mouse.set_visible(self._options.report_gaze or now_s - self._pointer_moved_s < POINTER_HIDES_S)

    def _handle(self, event: pygame.Event) -> None:
        card = self.painter.scene.card
        if event.type == pygame.QUIT:
            self._news.append(Quit())
        elif event.type == pygame.KEYDOWN:
            if event.key == pygame.K_ESCAPE:
                self._escaped = True  # here, so that the light stops even if the communicator has hung
            if event.key in (pygame.K_RETURN, pygame.K_KP_ENTER) and card and card.buttons:
                self._news.append(Pressed(card.buttons[0].name))
            else:
                self._news.append(Pressed(f"key:{pygame.key.name(event.key)}"))
        elif event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
            if (hit := self.painter.hit(event.pos)) is not None:
                self._news.append(hit)
        elif event.type == pygame.MOUSEMOTION:
            self._pointer_moved_s = self._display.clock()
        elif event.type == pygame.WINDOWSIZECHANGED and (surface := pygame.display.get_surface()):
            self.surface = surface
            self.painter.resize(surface.get_size())

    def _save(self, order: Screenshot) -> None:
        try:
            with order.path.open("wb") as file:
                pygame.image.save(self.surface, file, "png")
        except (OSError, pygame.error) as error:
            self._news.append(Saved(f"cannot write the screenshot {order.path}: {error}"))
        else:
            self._news.append(Saved())


def serve(pipe: Connection, options: WindowOptions) -> None:
    """Runs until the communicator closes the pipe or dies, which also puts the light out."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with contextlib.suppress(EOFError, ConnectionError):
        try:
            loop = FrameLoop(options, Display())
        except pygame.error as error:
            pipe.send([LightsLost(f"The screen cannot be opened: {error}")])
            return
        priority.keep_memory_still()
        with priority.real_time(priority.FRAMES):
            _show_frames(loop, pipe)


def _show_frames(loop: FrameLoop, pipe: Connection) -> None:
    had_display = has_display()
    while True:
        while pipe.poll():
            orders = pipe.recv()
            if orders is None:
                return
            for order in orders:
                loop.obey(order)
        if news := loop.frame():
            pipe.send(news)
        if not had_display and loop.clock.shown % LOOK_FOR_MONITOR_FRAMES == 0 and has_display():
            return  # the communicator starts the screen again, this time on the monitor
