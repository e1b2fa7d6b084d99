"""The real drivers on the emulators, on a clock of their own."""

import json
import os
from dataclasses import replace

import pytest

from steadyspell import priority
from steadyspell.cli.main import main
from steadyspell.selftest import computer
from steadyspell.selftest.bedside import BEDSIDE
from steadyspell.selftest.board import BOARD
from steadyspell.selftest.emulated import FAULTS, EmulatedRig
from steadyspell.selftest.emulated_screen import PANEL_LAG_S, REFRESH_HZ
from steadyspell.selftest.leds import LEDS
from steadyspell.selftest.light import LIGHT
from steadyspell.selftest.person import Person
from steadyspell.selftest.rig import Rig
from steadyspell.selftest.screen import SCREEN
from steadyspell.storage.settings import Settings
from steadyspell.storage.settings_file import load_settings
from steadyspell_device.ads1299 import registers
from steadyspell_device.ads1299.driver import Ads1299
from steadyspell_device.ads1299.settings import SpiSettings
from steadyspell_device.emulators.ads1299 import Ads1299Emulator
from steadyspell_device.emulators.led_keyboard import emulated_keyboard
from steadyspell_device.emulators.scalp import synthetic_scalp

SPEAKER, RELAY, BUTTONS = BEDSIDE
SUPPLY, DISK, PERMISSIONS, PROCESSOR = computer.COMPUTER
YES = Person(allows_all=True)

# The checks that each fault fails, and words that the advice of the first must hold.
OWN_CHECKS = {
    "no-board": (BOARD, ["chip ID"], "board"),
    "dead-channel": (BOARD, ["dead channels", "shorted-input noise"], "Dead channel 3"),
    "noisy-channel": (BOARD, ["shorted-input noise"], "Noisy channel 4"),
    "wrong-gain": (BOARD, ["test signal size"], "Wrong gain on channel 2"),
    "slow-clock": (BOARD, ["sample rate"], "slow clock"),
    "packet-loss": (BOARD, ["lost packets"], "Packet loss"),
    "loose-electrode": (BOARD, ["electrode impedance"], "Loose electrode on channel 1"),
    "mains": (BOARD, ["mains pick-up"], "Mains hum"),
    "led-clock": (LEDS, ["LED clock"], "LED clock is 0.50% fast"),
    "no-vsync": (SCREEN, ["vsync"], "No vsync"),
    "undervoltage": (SUPPLY, ["under-voltage"], "Undervoltage"),
}


class Answering(Person):
    present = True

    def __init__(self, answer):
        super().__init__()
        self.answer, self.asked = answer, []

    def ask(self, question):
        self.asked.append(question)
        return self.answer(question) if callable(self.answer) else self.answer


def rig_of(fault=None, light_sensor=None, **settings):
    return EmulatedRig(Settings(**{"source": "spi", **settings}), light_sensor, fault)


def statuses(group, rig, person=YES):
    return {result.name: result.status for result in group.run(rig, person)}


def test_a_healthy_rig_passes_and_what_needs_a_person_is_skipped(cli, tmp_path):
    done = cli("selftest", "--emulated", "--json", "--html", tmp_path / "report.html")
    checks = json.loads(done.stdout)["checks"]
    assert done.returncode == 0
    assert all(set(check) == {"name", "status", "measured", "limit", "advice"} for check in checks)
    assert all(check["measured"] and check["limit"] for check in checks)
    assert all(bool(check["advice"]) == (check["status"] != "pass") for check in checks)
    assert {check["name"] for check in checks if check["status"] == "skip"} == {
        *("screen driver", "flicker frequencies", "light-to-sample delay", "LED lamp walk"),
        *("speaker", "relay", "buttons", "permissions"),
    }
    page = (tmp_path / "report.html").read_text()
    assert page.count("<svg") == 4
    assert "emulated" in page


def test_a_failure_sets_the_exit_status_and_its_advice_is_printed(capsys):
    assert main(["selftest", "--emulated", "--fault", "no-board"]) == 1
    assert "chip ID: No EEG board answers" in capsys.readouterr().out
    assert main(["selftest", "--fault", "mains"]) == 2


@pytest.mark.parametrize(
    ("fault", "source"),
    [*((fault, "spi") for fault in FAULTS), ("no-board", "cyton"), ("packet-loss", "cyton")],
)
def test_each_fault_fails_its_own_check_and_is_named(fault, source):
    group, names, words = OWN_CHECKS[fault]
    failed = [result for result in group.run(rig_of(fault, source=source), YES) if result.status == "fail"]
    assert [result.name for result in failed] == names
    assert words in failed[0].advice


def test_a_healthy_cyton_passes_and_inputs_that_are_off_are_not_dead():
    assert set(statuses(BOARD, rig_of(source="cyton:names=O1/-/O2")).values()) == {"pass"}


def test_a_cap_that_nobody_wears_is_not_tested():
    rig = rig_of()
    rig.faults.railed = tuple(range(8))
    found = statuses(BOARD, rig)
    assert found["mains pick-up"] == found["electrode impedance"] == "skip"


class WatchedRig(EmulatedRig):
    """Looks at the chip's registers whenever time passes."""

    def __init__(self, interrupt_when=lambda chip: False):
        super().__init__(Settings(source="spi"))
        self.emulator = Ads1299Emulator(self.clock, synthetic_scalp(), self.faults)
        self.emulator.converter.registers[registers.CH1SET] = 0x20  # as another program left it
        self.found, self.current_flowed, sleep = bytes(self.chip), False, self.clock.sleep

        def watch(seconds):
            self.current_flowed |= bool(self.chip[registers.LOFF_SENSP])
            if interrupt_when(self.chip):
                self.clock.sleep = sleep
                raise KeyboardInterrupt
            sleep(seconds)

        self.clock.sleep = watch

    @property
    def chip(self):
        return self.emulator.converter.registers

    def open_board(self, every_input=False):
        return Ads1299(self.emulator.wires, SpiSettings(), self.clock)


@pytest.mark.parametrize("answer", [None, False, True])
def test_current_flows_only_after_a_yes_and_the_board_is_left_as_found(answer):
    rig = WatchedRig()
    assert statuses(BOARD, rig, Answering(answer))["electrode impedance"] == ("pass" if answer else "skip")
    assert rig.current_flowed == bool(answer)
    assert rig.chip == rig.found


@pytest.mark.parametrize(("register", "bits"), [(registers.CONFIG2, 0x10), (registers.LOFF_SENSP, 0xFF)])
def test_the_board_is_left_as_found_after_ctrl_c(register, bits):
    rig = WatchedRig(lambda chip: chip[register] & bits)
    with pytest.raises(KeyboardInterrupt):
        BOARD.run(rig, YES)
    assert rig.chip == rig.found


def test_a_board_that_stops_part_way_fails_and_the_rest_is_skipped():
    rig = WatchedRig(lambda chip: setattr(rig.faults, "stalled", chip[registers.CH1SET] & 7 == 1))
    found = list(statuses(BOARD, rig).values())
    assert found == ["pass"] * 5 + ["fail"] + ["skip"] * 4


def test_the_true_refresh_rate_is_found_and_judged_against_the_keys():
    assert f"{REFRESH_HZ:.2f} Hz" in SCREEN.run(rig_of(), YES)[2].measured
    assert statuses(SCREEN, rig_of(band="28-40"))["refresh rate"] == "fail"


@pytest.mark.parametrize(("led_port", "delay_s"), [("", PANEL_LAG_S + 0.5 / REFRESH_HZ), ("emulated", 0)])
def test_a_light_sensor_finds_the_frequencies_and_saves_the_delay(led_port, delay_s):
    rig = rig_of("mains", light_sensor=7, layout="yesno", led_port=led_port)
    rig.emulated = False  # an emulated delay is never saved
    frequencies, delay = LIGHT.run(rig, YES)
    assert (frequencies.status, delay.status) == ("pass", "pass")
    assert delay.measured.endswith("saved")
    assert load_settings()[0].light_delay_s == pytest.approx(delay_s, abs=0.003)


def test_a_sensor_that_sees_nothing_fails_and_saves_nothing():
    rig = rig_of("dead-channel", light_sensor=2, layout="yesno", led_port="emulated")
    rig.emulated = False
    frequencies, delay = LIGHT.run(rig, YES)
    assert (frequencies.status, delay.status, load_settings()[0].light_delay_s) == ("fail", "skip", 0)
    assert "sees no flicker" in frequencies.advice


def test_a_bad_cable_to_the_keyboard_is_found_and_each_lamp_is_walked():
    rig, lit = rig_of(), []
    keyboard, cable = emulated_keyboard(rig.clock)
    hold, cable.garbled_share = keyboard.hold, 0.003
    keyboard.hold = lambda seconds: (hold(seconds), lit.append(cable.lit()))
    rig.open_keyboard = lambda: keyboard
    found = statuses(LEDS, rig, Answering(True))
    assert (found["LED link errors"], found["LED lamp walk"]) == ("fail", "pass")
    assert lit[1:] == [{output} for output in range(31)]


@pytest.mark.parametrize(
    ("person", "status", "closings"), [(Person(), "skip", 0), (YES, "skip", 1), (Answering(True), "pass", 1)]
)
def test_the_relay_closes_only_when_allowed_and_passes_only_when_heard(person, status, closings):
    rig = rig_of()
    assert statuses(RELAY, rig, person) == {"relay": status}
    assert list(rig.gpio.driven).count((17, 1)) == closings
    assert rig.gpio.level(17) == 0


def test_a_shorted_relay_and_a_stuck_button_fail_with_nobody_there():
    rig = rig_of()
    rig.gpio.grounded = {17, 22}
    assert statuses(RELAY, rig) == {"relay": "fail"}
    assert "call (GPIO 22)" in BUTTONS.run(rig, YES)[0].measured


@pytest.mark.parametrize(("wired_to", "status"), [(22, "pass"), (5, "fail")])
def test_a_button_passes_when_its_press_is_seen(wired_to, status):
    rig = rig_of()
    person = Answering(lambda question: "call" in question and not rig.gpio.grounded.add(wired_to))
    assert statuses(BUTTONS, rig, person) == {"buttons": status}


@pytest.mark.parametrize(("heard", "status"), [(True, "pass"), (False, "fail"), (None, "skip")])
def test_the_speaker_is_judged_by_ear(heard, status):
    rig = Rig(Settings())
    rig.clock = rig_of().clock
    assert statuses(SPEAKER, rig, Answering(heard)) == {"speaker": status}


def test_a_full_disk_and_a_barred_device_fail(monkeypatch, tmp_path):
    usage = computer.shutil.disk_usage(tmp_path)._replace(free=10_000_000)
    monkeypatch.setattr(computer.shutil, "disk_usage", lambda path: usage)
    assert statuses(DISK, rig_of()) == {"disk space": "fail"}
    rig = Rig(Settings(led_port=str(tmp_path)))
    assert statuses(PERMISSIONS, rig) == {"permissions": "pass"}
    monkeypatch.setattr(computer.os, "access", lambda path, mode: False)
    assert "usermod -aG" in PERMISSIONS.run(rig, YES)[0].advice


def test_a_processor_that_cannot_keep_up_fails(monkeypatch):
    times_s = iter([0, 2 * computer.DECODED_S])
    monkeypatch.setattr(computer.time, "thread_time", lambda: next(times_s))
    assert statuses(PROCESSOR, rig_of(detector="cca")) == {"detector speed": "fail"}


def test_what_is_not_connected_is_skipped_and_what_is_named_but_absent_fails(monkeypatch, tmp_path):
    monkeypatch.setattr("steadyspell.selftest.rig.has_display", lambda: False)
    for group in (BOARD, SCREEN, LIGHT, LEDS):
        assert set(statuses(group, Rig(Settings())).values()) == {"skip"}
    absent = Rig(replace(Settings(), source=f"cyton:{tmp_path}/none", led_port=f"{tmp_path}/none"))
    assert statuses(BOARD, absent)["chip ID"] == statuses(LEDS, absent)["LED firmware"] == "fail"


def test_a_chip_id_that_the_firmware_does_not_give_is_skipped(monkeypatch):
    rig = rig_of()
    board = rig.open_board()
    board.chips = replace(board.chips, ids=())
    monkeypatch.setattr(rig, "open_board", lambda: board)
    assert next(BOARD.measure(rig, YES)).status == "skip"


@pytest.mark.parametrize(
    ("source", "allowed", "status"), [("spi", True, "pass"), ("spi", False, "warn"), ("cyton", False, "pass")]
)
def test_losses_on_spi_are_counted_at_the_readers_priority(monkeypatch, source, allowed, status):
    asked = []

    def set_scheduler(_, policy, parameter):
        if not allowed:
            raise PermissionError
        asked.append((policy, parameter.sched_priority))

    monkeypatch.setattr(os, "sched_setscheduler", set_scheduler)
    monkeypatch.setattr(EmulatedRig, "reading_first", Rig.reading_first)
    [result] = (r for r in BOARD.run(rig_of(source=source), YES) if r.name == "lost packets")
    assert (result.status, "rtprio" in result.advice) == (status, status == "warn")
    assert asked == [(os.SCHED_RR, priority.READER), (os.sched_getscheduler(0), 0)] * allowed
