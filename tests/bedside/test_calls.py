import numpy as np
import pytest

from steadyspell.bedside import switches, tones
from steadyspell.bedside.probe import Probe
from steadyspell.communicator.contract import Acknowledge, AlarmsChanged
from steadyspell.engine.lights import LightsLost
from steadyspell.quality.advice import MOST_LOST, SOME_LOST
from steadyspell_device.emulators.gpio import EmulatedGpio
from steadyspell_device.emulators.power import HEALTHY, PAST_UNDERVOLTAGE, UNDERVOLTAGE, emulated_vcgencmd
from steadyspell_device.errors import DeviceError
from steadyspell_device.gpio import Switch
from tests.bedside.bed import Bed
from tests.boards.rig import Rig
from tests.engine.fakes import PromptLights

BUTTON, CALL_SWITCH, UNDO_SWITCH = 27, 22, 23


def sounds(bed, tone):
    return bed.speaker.siren is not None and np.array_equal(bed.speaker.siren.samples, tone.samples)


@pytest.mark.parametrize(
    ("acknowledge", "by"),
    [
        (lambda bed: bed.push(BUTTON), "someone at the bedside"),
        (lambda bed: bed.press("key:a"), "someone at the bedside"),
        (lambda bed: bed.press(bed.scene.buttons[0].name), "someone at the bedside"),
        (lambda bed: bed.communicator.post(Acknowledge("Sam")), "Sam"),
    ],
)
def test_a_call_sounds_and_closes_the_relay_until_it_is_acknowledged_across_a_restart(start, acknowledge, by):
    bed = start()
    for label in ("Menu", "Call"):
        assert bed.look(label)
    assert bed.relays == (0, 0)
    assert bed.look("Yes, call")
    assert bed.relays == (1, 0)

    bed = start().run(5)
    assert [change for change in bed.gpio.driven if change[0] == 17] == [(17, 1)]
    assert sounds(bed, tones.call_alarm())
    assert bed.notices("alarm") == "Calling the carer"

    acknowledge(bed)
    bed.run(5)
    assert (bed.relays, bed.speaker.siren, bed.notices("alarm")) == ((0, 0), None, "")
    assert bed.notices("good") == bed.scene.incoming == f"Your call was acknowledged by {by}."
    assert start().relays == (0, 0)


def test_a_call_that_is_not_confirmed_lapses(start):
    bed = start()
    bed.touch("Menu", "Call")
    assert "Yes, call" in bed.run(30).labels
    assert "Yes, call" not in bed.run(15).labels
    assert bed.relays == (0, 0)


def test_an_active_low_relay_is_never_clicked_by_starting(start):
    bed = start(relay_active_low=True)
    assert sorted(bed.gpio.driven) == [(17, 1), (24, 1)]
    bed.push(CALL_SWITCH)
    assert bed.relays == (0, 1)


def test_a_relay_that_fails_is_named_and_is_closed_once_it_works():
    bed = Bed()
    bed.gpio.busy.add(17)
    bed.press("key:c")
    assert "relay does not work: GPIO 17" in bed.notices("alarm")
    assert sounds(bed, tones.call_alarm())
    bed.gpio.busy.clear()
    assert (bed.run(6).relays, bed.notices("alarm")) == ((1, 0), "Calling the carer")
    bed.gpio.grounded.add(17)
    assert "does not follow" in bed.run(6).notices("alarm")
    bed.stop()


def test_switches_undo(start):
    bed = start(layout="qwerty30")
    bed.type("abc")
    bed.push(UNDO_SWITCH)
    bed.press("key:backspace")
    assert bed.text == "A"


def test_a_bouncing_contact_is_one_press_and_a_spike_or_a_stuck_one_is_none():
    def presses(levels):
        gpio = EmulatedGpio()
        gpio.grounded = {5} if levels[0] == "_" else set()
        switch, count = Switch(gpio, 5), 0
        for tick, level in enumerate(levels):
            gpio.grounded = {5} if level == "_" else set()
            count += switch.pressed(tick * 0.02)
        return count

    assert [presses(levels) for levels in ("--_-_-______-_-_-----", "---_------", "__________")] == [1, 0, 0]


def test_a_brief_loss_raises_nothing_and_a_lasting_one_a_technical_alert_that_ends_with_it(start):
    bed = start().run(2)
    changes = bed.heard(AlarmsChanged)
    for _ in range(3):
        bed.plug.pulled = True
        bed.run(20)
        bed.plug.pulled = False
        bed.run(12)
    assert changes == []

    bed.plug.pulled = True
    assert "No EEG is arriving" in bed.run(35).notices("alarm")
    assert [alarm.kind for alarm in changes[-1].sounding] == ["technical"]
    assert bed.relays == (0, 1)
    assert sounds(bed, tones.technical_alarm())
    bed.plug.pulled = False
    assert (bed.run(12).relays, bed.speaker.siren) == ((0, 0), None)
    assert "Working again" in bed.notices()


def test_losing_some_samples_is_a_notice_and_losing_most_an_alert(start):
    rig = Rig("cyton", drop=0.2)
    bed = start(rig, alert_after_s=10).run(25)
    assert (SOME_LOST in bed.notices("warn"), bed.relays) == (True, (0, 0))
    rig.faults.drop = 0.7
    assert MOST_LOST in bed.run(25).notices("alarm")
    assert bed.relays == (0, 1)
    rig.faults.drop = 0
    assert bed.run(25).relays == (0, 0)


def test_a_contact_that_keeps_dropping_out_adds_up_to_an_alert(start):
    bed = start(alert_after_s=10).run(2)
    for _ in range(4):
        bed.plug.pulled = True
        bed.run(6)
        bed.plug.pulled = False
        bed.run(1)
    assert bed.relays == (0, 1)


def test_an_acknowledged_fault_stays_quiet_across_restarts_until_it_is_mended_and_comes_again(start):
    def dead_electrodes(bed):
        bed.plug.source.noise_uv = 0
        return bed.run(7)

    bed = dead_electrodes(start(alert_after_s=5))
    assert "No electrode has a signal" in bed.notices("alarm")
    assert start().relays == (0, 1)
    bed = start()
    bed.push(BUTTON)

    bed = dead_electrodes(start(alert_after_s=5))
    assert (bed.relays, bed.notices("alarm")) == ((0, 0), "")
    assert "No electrode has a signal" in bed.notices("warn")
    bed.plug.source.noise_uv = 1
    assert dead_electrodes(bed.run(12)).relays == (0, 1)


def test_a_dead_screen_or_keyboard_raises_the_alert_on_the_call_relay_if_told_to(start):
    bed = start(alert_after_s=5, alert_pin=17)
    bed.screen.frozen = True
    assert "screen has stopped" in bed.run(8).notices("alarm")
    assert bed.relays == (1, 0)
    bed.screen.frozen = False
    bed.run(11)

    lamps = PromptLights()
    bed = start(alert_after_s=5, lamps=lamps)
    lamps.queued.append(LightsLost("The LED keyboard is unplugged."))
    assert bed.run(6).notices("alarm") == "Technical alert: The LED keyboard is unplugged."


def test_low_voltage_raises_the_alert_and_a_past_dip_does_not(start, tmp_path):
    probe = Probe(emulated_vcgencmd(tmp_path, PAST_UNDERVOLTAGE), tmp_path)
    bed = start(alert_after_s=5, probe=probe)
    for bits, relays in ((PAST_UNDERVOLTAGE, (0, 0)), (UNDERVOLTAGE, (0, 1)), (HEALTHY, (0, 0))):
        emulated_vcgencmd(tmp_path, bits)
        probe.look()
        assert bed.run(11).relays == relays


def test_an_unplugged_monitor_raises_the_alert(start, tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    (tmp_path / "card1-HDMI-A-1").mkdir()
    probe = Probe("no-such-program", tmp_path)
    bed = start(alert_after_s=5, probe=probe)
    for status, relays in (("connected\n", (0, 0)), ("disconnected\n", (0, 1))):
        (tmp_path / "card1-HDMI-A-1/status").write_text(status)
        probe.look()
        assert bed.run(6).relays == relays


@pytest.mark.parametrize(("model", "lasts"), [(b"Raspberry Pi Zero 2 W\0", True), (b"A laptop", False)])
def test_a_pi_that_cannot_drive_its_relay_keeps_saying_so(start, tmp_path, monkeypatch, model, lasts):
    def no_library():
        raise DeviceError("no GPIO library")

    monkeypatch.setattr("steadyspell_device.gpio.MODEL_FILE", tmp_path / "model")
    (tmp_path / "model").write_bytes(model)
    bed = start()
    switches.Pins(bed.bedside, no_library)
    assert "No call relay" in bed.run().notices()
    assert ("No call relay" in bed.run(30).notices("warn")) == lasts
