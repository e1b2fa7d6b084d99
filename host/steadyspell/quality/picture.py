"""Draws a survey: what to do, a head with its electrodes, the traces and the spectrum."""

import math
from itertools import combinations

import numpy as np
import pygame
from pygame import Rect, Surface

from steadyspell.eeg import Floats
from steadyspell.quality.advice import spoken_name
from steadyspell.quality.contract import ChannelQuality
from steadyspell.quality.positions import head_map
from steadyspell.quality.survey import SHOWN_S, WORDS, Survey
from steadyspell.screen import theme
from steadyspell.screen.text import draw_text
from steadyspell.screen.theme import Colour

TRACE_UV = 50.0  # from the middle of a row to its edge
SMALLEST_DOT, LARGEST_DOT = 0.06, 0.15  # of the head's radius
SPECTRUM_HZ = 65
SPECTRUM_DECADES = (-1, 3)  # 0.1 to 1000 µV


def draw_survey(surface: Surface, survey: Survey) -> None:
    surface.fill(theme.BACKGROUND)
    unit = max(1, min(surface.get_height(), surface.get_width() * 5 // 8) // 48)
    page = surface.get_rect().inflate(-2 * unit, -2 * unit)
    banner = Rect(page.x, page.y, page.w, 7 * unit)
    head = Rect(page.x, banner.bottom + unit, page.w * 2 // 5, page.bottom - banner.bottom - unit)
    traces = Rect(head.right + unit, head.y, page.right - head.right - unit, head.h * 5 // 8)
    spectrum = Rect(traces.x, traces.bottom + unit, traces.w, page.bottom - traces.bottom - unit)
    for panel in (banner, head, traces, spectrum):
        pygame.draw.rect(surface, theme.PANEL, panel, border_radius=unit)
    worrying = survey.trouble or survey.advice
    ink = theme.WARN if worrying else theme.GOOD if survey.all_good else theme.INK
    draw_text(surface, survey.headline, banner.inflate(-3 * unit, -unit), 9 * unit // 4, ink, "midleft")
    _draw_head(surface, survey, _titled(surface, head, unit, _head_title(survey)), unit)
    if survey.has_samples:
        title = f"Last {SHOWN_S:g} s, ±{TRACE_UV:g} µV a row.  {survey.link}"
        _draw_traces(surface, survey, _titled(surface, traces, unit, title), unit)
        _draw_spectrum(surface, survey, _titled(surface, spectrum, unit, "Spectrum, µV"), unit)


def _titled(surface: Surface, panel: Rect, unit: int, title: str) -> Rect:
    """Writes the title, and returns the room under it."""
    inside = panel.inflate(-2 * unit, -unit)
    _label(surface, title, Rect(inside.x, inside.y, inside.w, 2 * unit), unit)
    return Rect(inside.x, inside.y + 2 * unit, inside.w, inside.h - 2 * unit)


def _label(surface: Surface, text: str, area: Rect, unit: int, ink: Colour = theme.FAINT_INK) -> None:
    draw_text(surface, text, area, round(1.25 * unit), ink, "midleft")


def _ink(channel: ChannelQuality) -> Colour:
    return theme.GOOD if channel.good else theme.WARN if channel.faulty else theme.FAINT_INK


def _head_title(survey: Survey) -> str:
    layout = head_map([channel.name for channel in survey.channels])
    title = "The head from behind" if layout.from_behind else "The head from above"
    return title + ", with suggested places" * (layout.suggested and bool(survey.channels))


def _draw_head(surface: Surface, survey: Survey, area: Rect, unit: int) -> None:
    layout = head_map([channel.name for channel in survey.channels])
    radius = round(0.42 * min(area.w, area.h))
    x, y = area.center
    if layout.from_behind:
        neck = Rect(0, y, 0.9 * radius, 1.17 * radius).move_to(centerx=x)
        pygame.draw.rect(surface, theme.TRACK, neck, border_radius=unit)
    else:
        nose = [
            (x - radius // 6, y - 0.95 * radius),
            (x, y - 1.16 * radius),
            (x + radius // 6, y - 0.95 * radius),
        ]
        pygame.draw.polygon(surface, theme.TRACK, nose)
    for side, word in ((-1, "left"), (1, "right")):
        ear = Rect(0, 0, radius // 4, radius // 2).move_to(center=(x + side * radius, y))
        pygame.draw.ellipse(surface, theme.TRACK, ear)
        corner = Rect(0, 0, 5 * unit, 2 * unit).move_to(center=(x + side * 0.9 * radius, y + radius))
        draw_text(surface, word, corner, round(1.25 * unit), theme.FAINT_INK)
    pygame.draw.aacircle(surface, theme.KEY_AT_REST["letters"], area.center, radius)
    apart = [math.dist(*pair) for pair in combinations(set(filter(None, layout.places)), 2)]
    dot = round(radius * max(min([LARGEST_DOT, *(0.48 * gap for gap in apart)]), SMALLEST_DOT))
    for channel, place in zip(survey.channels, layout.places, strict=True):
        if place:
            _draw_electrode(
                surface, channel, (round(x + radius * place[0]), round(y + radius * place[1])), dot
            )


def _draw_electrode(surface: Surface, channel: ChannelQuality, centre: tuple[int, int], radius: int) -> None:
    """A bad one is a ring, so that colour is not the only sign."""
    pygame.draw.aacircle(surface, _ink(channel), centre, radius)
    if not channel.good:
        pygame.draw.aacircle(surface, theme.BACKGROUND, centre, round(0.82 * radius))
    room = Rect(0, 0, 2 * radius, 2 * radius).move_to(center=centre)
    draw_text(
        surface, spoken_name(channel.name), room, radius * 2 // 3, theme.HALO if channel.good else theme.INK
    )


def _draw_traces(surface: Surface, survey: Survey, area: Rect, unit: int) -> None:
    traces = survey.traces()
    plot = Rect(area.x + 12 * unit, area.y, area.w - 12 * unit, area.h)
    row_px = area.h / len(survey.channels)
    xs = plot.right - plot.w * np.arange(len(traces))[::-1] / (SHOWN_S * survey.eeg.rate_hz)
    for index, channel in enumerate(survey.channels):
        top = area.y + index * row_px
        _label(surface, spoken_name(channel.name), Rect(area.x, top, 4 * unit, row_px), unit, theme.INK)
        _label(
            surface, WORDS[channel.state], Rect(area.x + 4 * unit, top, 8 * unit, row_px), unit, _ink(channel)
        )
        ys = top + row_px / 2 * (1 - np.clip(traces[:, index] / TRACE_UV, -1, 1))
        _curve(surface, theme.WARN if channel.faulty else theme.ACCENT, xs, ys)


def _draw_spectrum(surface: Surface, survey: Survey, area: Rect, unit: int) -> None:
    plot = Rect(area.x + 4 * unit, area.y + unit // 2, area.w - 5 * unit, area.h - 5 * unit // 2)
    low, high = SPECTRUM_DECADES
    for decade in range(low, high + 1):
        y = round(plot.bottom - plot.h * (decade - low) / (high - low))
        pygame.draw.line(surface, theme.TRACK, (plot.x, y), (plot.right, y))
        _label(surface, f"{10.0**decade:g}", Rect(area.x, y - unit, 4 * unit, 2 * unit), unit)
    for freq_hz in range(10, SPECTRUM_HZ, 10):
        x = round(plot.x + plot.w * freq_hz / SPECTRUM_HZ)
        pygame.draw.line(surface, theme.TRACK, (x, plot.y), (x, plot.bottom))
        tick = Rect(x - 3 * unit, plot.bottom, 6 * unit, 2 * unit)
        draw_text(surface, f"{freq_hz} Hz", tick, round(1.25 * unit), theme.FAINT_INK)
    freqs_hz, uv = survey.spectra()
    shown = (freqs_hz > 0) & (freqs_hz <= SPECTRUM_HZ)
    heights = (np.log10(np.clip(uv[shown], 10.0**low, 10.0**high)) - low) / (high - low)
    for index, channel in sorted(enumerate(survey.channels), key=lambda pair: pair[1].faulty):
        xs, ys = plot.x + plot.w * freqs_hz[shown] / SPECTRUM_HZ, plot.bottom - plot.h * heights[:, index]
        _curve(surface, theme.WARN if channel.faulty else theme.ACCENT, xs, ys)


def _curve(surface: Surface, ink: Colour, xs: Floats, ys: Floats) -> None:
    if len(xs) >= 2:
        pygame.draw.aalines(surface, ink, False, np.column_stack([xs, ys]).tolist())
