import numpy as np
import pygame
import pytest

from steadyspell.eeg import EegFormat
from steadyspell.layouts.contract import View
from steadyspell.quality.advice import MOST_LOST, SOME_LOST
from steadyspell.quality.attachment import ElectrodeWatch
from steadyspell.quality.monitor import QualityMonitor
from steadyspell.quality.picture import draw_survey
from steadyspell.quality.positions import head_map
from steadyspell.quality.survey import Survey
from steadyspell.recordings.catalog import open_recording
from steadyspell.screen import theme
from steadyspell.screen.scene import Scene
from steadyspell.sources.contract import Block, Connected, Disconnected
from tests.boards.rig import RESTING, Rig

EEG = EegFormat(250.0, ("O1", "Oz", "O2", "ch4"))
TIMES_S = np.arange(2500) / 250
HUM = np.sin(2 * np.pi * 60 * TIMES_S)
HISS = np.random.default_rng(0).standard_normal((2500, 4))


def resting():
    return RESTING.uv_at(TIMES_S)[:, :4]


def judged(uv):
    monitor = QualityMonitor(EEG, (187_500.0,) * 4)
    monitor.feed(uv)
    return monitor.quality


def history(uv):
    monitor, states = QualityMonitor(EEG), []
    for part in np.split(uv, 50):
        monitor.feed(part)
        states.append(monitor.quality.channels[1].state)
    return [state for at, state in enumerate(states) if states[at - 1 : at] != [state]]


@pytest.mark.parametrize(
    ("trace", "state", "words"),
    [
        (0 * HUM, "off", "no signal"),
        (np.nan * HUM, "off", "no signal"),
        (resting()[:, 0], "off", "of its own"),
        (np.cumsum(HISS[:, 0]) * 500, "off", "no signal"),
        (np.minimum(187_500, 187_400 + 300 * HUM), "railed", "lost contact"),
        (900 * HUM, "mains", "loose"),
        (150 * HISS[:, 0], "muscle", "Support the head"),
    ],
    ids=["flat", "missing", "a copy", "floating", "railed", "mains", "muscle"],
)
def test_one_bad_electrode_is_named_and_dropped(trace, state, words):
    uv = resting()
    uv[:, 1] = trace
    quality = judged(uv)
    assert [channel.state for channel in quality.channels] == ["good", state, "good", "good"]
    assert [channel.usable for channel in quality.channels] == [True, False, True, True]
    assert quality.advice.startswith("Electrode Oz ")
    assert words in quality.advice


@pytest.mark.parametrize(("noise", "words"), [(900 * HUM[:, None], "ear clips"), (150 * HISS, "jaw")])
def test_noise_on_every_electrode_gets_advice_but_drops_none(noise, words):
    quality = judged(resting() + noise)
    assert all(channel.usable and channel.faulty for channel in quality.channels)
    assert words in quality.advice


def test_several_electrodes_are_named_in_one_sentence():
    uv = resting()
    uv[:, [0, 2, 3]] = 0
    assert judged(uv).advice.startswith("Electrodes O1, O2 and 4 give no signal")


def test_a_swallow_raises_no_alarm():
    uv = resting()
    uv[1000:1250, 1] += 400 * HISS[:250, 0]
    assert history(uv) == ["checking", "good"]


def test_a_level_at_the_limit_does_not_flap():
    uv = resting()
    uv[:, 1] += np.sqrt(2) * HUM * np.where(TIMES_S < 4, 300, 250 + 50 * np.sin(TIMES_S))
    assert history(uv) == ["checking", "mains"]


def test_lost_samples_are_not_blamed_on_electrodes():
    uv = resting() + 50_000
    uv[::9] = uv[1000:2000] = np.nan
    assert history(uv) == ["checking", "good"]


@pytest.mark.parametrize("kind", ["spi", "cyton"])
def test_lasting_loss_is_told_and_so_is_its_end(kind):
    rig, survey = Rig(kind), Survey()
    for drop, headline in [(0.02, ""), (0.2, SOME_LOST), (0.7, MOST_LOST), (0.2, SOME_LOST), (0, "")]:
        rig.faults.drop = drop
        for event in rig.run(16):
            survey.hear(event)
        assert survey.headline == (headline or "All electrodes are good.")
        assert survey.all_good == (not headline)


@pytest.mark.parametrize(("every_s", "told"), [(20, {""}), (4, {"", SOME_LOST})])
def test_one_break_is_not_worth_a_notice_but_many_are(every_s, told):
    times_s = np.arange(15_000) / 250
    uv, monitor = RESTING.uv_at(times_s)[:, :4], QualityMonitor(EEG)
    uv[(times_s - 0.5) % every_s < 1.9] = np.nan
    assert {monitor.feed(part) or monitor.quality.advice for part in np.split(uv, 120)} == told


def test_no_real_recording_loses_a_channel_that_can_be_typed_from(shared):
    for path in sorted(shared.glob("eeg/*/*.bdf")):
        recording = open_recording(path)
        uv = recording.read(0, min(recording.samples, round(30 * recording.eeg.rate_hz)))
        monitor = QualityMonitor(recording.eeg)
        frozen = []  # in some of these the amplifier hung, and every channel stands still
        for part in np.array_split(uv, 60):
            monitor.feed(part)
            frozen.append(not np.ptp(part, axis=0).any())
            assert any(frozen[-8:]) or not monitor.quality.advice, path


def test_the_attachment_posts_each_change_and_fills_the_scene():
    rig, posted = Rig("spi", railed=(2,)), []
    watch = ElectrodeWatch(posted.append)
    for event in rig.run(4):
        watch.hear(event)
    scene = watch.decorate(Scene(View(())))
    assert [electrode.good for electrode in scene.electrodes] == [True, True, False, *[True] * 5]
    assert scene.notices[0].text.startswith("Electrode 3 has lost contact")
    assert [quality.channels[2].state for quality in posted] == ["checking", "checking", "railed"]
    watch.hear(Disconnected("gone"))
    assert posted[-1].channels == ()
    assert watch.decorate(Scene(View(()))) == Scene(View(()))


def test_electrodes_are_drawn_where_their_names_say():
    back = head_map(["O1", "Oz", "O2", "POz", "PO7", "A1"])
    (left, _), (middle, low), (right, _), (_, high), (far_left, _), ear = back.places
    assert back.from_behind
    assert far_left < left < middle == pytest.approx(0) == left + right
    assert (high < low, ear) == (True, None)
    assert not head_map(["Fp1", "EEG Oz-Ref"]).from_behind
    assert head_map(["ch1", "ch2"]).suggested


@pytest.mark.parametrize(("size", "channels"), [((1280, 720), 8), ((320, 240), 32), ((480, 800), 1)])
def test_the_picture_is_amber_only_when_something_is_wrong(size, channels):
    pygame.font.init()
    survey, surface = Survey(), pygame.Surface(size)

    def has_amber(*events):
        for event in events:
            survey.hear(event)
        draw_survey(surface, survey)
        return pygame.mask.from_threshold(surface, theme.WARN, (30, 30, 30)).count() > 0

    uv = 5 * np.random.default_rng(0).standard_normal((1000, channels))
    assert has_amber()
    assert not has_amber(
        Connected(EegFormat(250.0, tuple(f"ch{n}" for n in range(channels)))), Block(uv, 0, 250)
    )
    assert has_amber(*[Block(np.where(np.arange(1000)[:, None] % 5, uv, np.nan), 4, 250)] * 4)
    assert not has_amber(*[Block(uv, 4, 250)] * 4)
    assert has_amber(Block(uv * (np.arange(channels) > 0), 4, 250))
    assert has_amber(Disconnected("gone"))
