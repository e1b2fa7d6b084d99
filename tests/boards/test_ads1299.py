import json
import sys
from types import SimpleNamespace

import gpiod
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from steadyspell.acquisition.capture import capture
from steadyspell_device.ads1299 import frames, wires
from steadyspell_device.ads1299.driver import Ads1299
from steadyspell_device.ads1299.settings import SpiSettings
from steadyspell_device.emulators.ads1299 import Ads1299Emulator
from steadyspell_device.emulators.board_faults import Faults
from steadyspell_device.errors import DeviceError
from steadyspell_device.timebase import VirtualClock
from tests.boards.rig import RESTING, Rig, blocks_in


def open_chip(channels=8, wiring="srb1", **settings):
    clock = VirtualClock()
    chip = Ads1299Emulator(clock, RESTING, Faults(), channels, wiring)
    return Ads1299(chip.wires, SpiSettings(**settings), clock), chip, clock


@pytest.mark.parametrize(
    ("channels", "rate_hz", "reference"), [(4, 1000, "srb2"), (6, 500, "pairs"), (8, 250, "srb1")]
)
def test_every_size_rate_and_wiring_gives_eeg(channels, rate_hz, reference):
    board, _, _ = open_chip(channels, reference, rate_hz=rate_hz, reference=reference)
    found = capture(board, "electrodes", 1)
    assert found.uv.shape == (rate_hz, channels)
    assert found.lost == 0
    assert found.uv.std(axis=0) == pytest.approx(10, abs=5)


def test_the_registers_are_those_of_the_data_sheet():
    _, chip, _ = open_chip(rate_hz=500, gain=24, lead_off=True)
    assert chip.converter.registers.hex(" ") == f"3e 95 c0 ec 00 {'60 ' * 8}ff ff ff 00 00 00 00 0f 20 00 02"


def test_the_emulator_drops_writes_until_it_is_taken_out_of_continuous_mode():
    clock = VirtualClock()
    chip = Ads1299Emulator(clock, RESTING, Faults())
    clock.sleep(1)
    chip.xfer2([0x41, 0, 0x95], 1_000_000, 0)
    assert chip.xfer2([0x21, 0, 0], 1_000_000, 0)[2] == 0
    chip.xfer2([0x11], 1_000_000, 0)
    assert chip.xfer2([0x21, 0, 0], 1_000_000, 0)[2] == 0x96


def test_the_wrong_reference_rails_every_channel():
    board, _, _ = open_chip(wiring="srb2", reference="srb1")
    assert capture(board, "electrodes", 0.1).uv == pytest.approx(-375_000, rel=1e-6)


def test_a_board_that_answers_only_zeros_is_no_board():
    with pytest.raises(DeviceError, match="No EEG board answers"):
        Rig("spi", absent=True).open()


def test_another_chip_is_refused_by_its_id_and_not_written_to():
    rig = Rig("spi")
    rig.emulator.converter.registers[0] = 0x92  # an ADS1298
    found = bytes(rig.emulator.converter.registers)
    with pytest.raises(DeviceError, match="ID 92"):
        rig.open()
    assert rig.emulator.converter.registers == found


def test_a_reader_that_oversleeps_knows_how_many_samples_it_missed():
    board, _, clock = open_chip()
    board.start()
    last = board.read(0.1).numbers[-1]
    clock.sleep(0.041)
    assert board.read(0.1).numbers[0] == last + 10


def test_a_read_that_runs_into_the_next_conversion_is_thrown_away(monkeypatch):
    board, chip, clock = open_chip()
    board.start()
    transfer = chip.xfer2
    monkeypatch.setattr(chip, "xfer2", lambda *arguments: clock.sleep(0.0041) or transfer(*arguments))
    assert board.read(0.1) is None


def test_a_transfer_takes_as_long_as_its_bits():
    _, chip, clock = open_chip()
    began_s = clock.now_s()
    chip.xfer2([0] * 27, 2_000_000, 3)
    assert clock.now_s() - began_s == pytest.approx(111e-6)


def test_a_slow_emulator_does_not_make_the_reader_late(monkeypatch):
    board, chip, clock = open_chip(rate_hz=500)
    convert = chip.converter.counts
    monkeypatch.setattr(chip.converter, "counts", lambda *times: clock.sleep(0.0025) or convert(*times))
    assert capture(board, "electrodes", 1).lost == 0


def test_lead_off_comes_from_the_status_word():
    rig = Rig("spi", settings=SpiSettings(lead_off=True), railed=(1, 6))
    board = rig.open()
    board.start()
    assert board.read(0.1).lead_off == (1, 6)
    board.close()
    assert blocks_in(rig.run(3))[-1].unusable == (1, 6)


def test_the_parser_reads_frames_from_a_real_pieeg(shared):
    text = (shared / "files/pieeg_spi_frames.txt").read_text()
    captured = [bytes(frame) for frame in json.loads(f"[{text.replace('][', '],[')}]")]
    assert sum(frames.is_frame(frame, 8) for frame in captured) == 2500
    uv = frames.unpack_counts([frame[3:] for frame in captured]) * frames.uv_per_count([1] * 8)
    assert uv[0, 0] == pytest.approx(69110.34, abs=0.02)


def test_negative_counts_stay_negative():
    assert frames.unpack_counts([bytes.fromhex("ffffff 800000 7fffff")]).tolist() == [
        [-1, -(2**23), 2**23 - 1]
    ]


@given(st.integers(1, 7), st.integers(0, 27), st.binary(max_size=40))
def test_cut_shifted_and_corrupted_frames_cost_only_themselves(bits, length, noise):
    board, chip, _ = open_chip()
    board.start()
    transfer = chip.xfer2
    harms = [
        lambda frame: frame[: min(length, 26)],
        lambda frame: (int.from_bytes(frame) >> bits).to_bytes(27),
        lambda frame: (int.from_bytes(frame) << bits & 2**216 - 1).to_bytes(27),
        lambda frame: bytes([frame[0] ^ 0x40]) + noise,
    ]
    chip.xfer2 = lambda *arguments: list((harms.pop() if harms else bytes)(bytes(transfer(*arguments))))
    assert board.read(0.1).numbers[0] == 4
    assert np.diff(board.read(0.1).numbers).tolist() == [1] * 5


@pytest.mark.parametrize(
    ("settings", "named"),
    [({"gain": 3}, "gain"), ({"rate_hz": 2000}, "rate"), ({"rate_hz": 1000, "speed_hz": 200_000}, "speed")],
)
def test_impossible_settings_are_refused(settings, named):
    with pytest.raises(DeviceError, match=named):
        SpiSettings(**settings)


@pytest.fixture
def pi(tmp_path, monkeypatch):
    """spidev and the kernel's side of gpiod, on a Pi 5 whose header is not the first chip."""
    labels = {"gpiochip0": "gpio-brcmstb@107d508500", "gpiochip15": "pinctrl-rp1"}
    pi = SimpleNamespace(opened=[], requests=[], failure=None)

    class Chip:
        def __init__(self, path):
            self.label = labels[path.rpartition("/")[2]]

        def __enter__(self):
            return SimpleNamespace(get_info=lambda: self)

        def __exit__(self, *_):
            pass

    def open_bus(*address):
        if pi.failure:
            raise pi.failure
        pi.opened.append(address)

    for name in labels:
        (tmp_path / name).touch()
    monkeypatch.setattr(wires, "DEVICES", tmp_path)
    monkeypatch.setattr(gpiod, "Chip", Chip)
    monkeypatch.setattr(gpiod, "request_lines", lambda path, config, **_: pi.requests.append((path, config)))
    bus = SimpleNamespace(open=open_bus, close=pi.opened.clear)
    monkeypatch.setitem(sys.modules, "spidev", SimpleNamespace(SpiDev=lambda: bus))
    return pi


def test_the_header_is_found_by_its_label_and_drdy_by_its_falling_edge(pi):
    bus = wires.open_wires(SpiSettings(reset_pin=5)).bus
    [(path, lines)] = pi.requests
    assert path.endswith("gpiochip15")
    assert lines[26].edge_detection == gpiod.line.Edge.FALLING
    assert lines[5].output_value == gpiod.line.Value.ACTIVE
    assert (pi.opened, bus.mode, bus.max_speed_hz) == ([(0, 0)], 1, 2_000_000)


@pytest.mark.parametrize(
    ("failure", "cure"), [(FileNotFoundError, "dtparam"), (PermissionError, "spi group")]
)
def test_a_bus_that_cannot_be_opened_names_the_cure(pi, failure, cure):
    pi.failure = failure
    with pytest.raises(DeviceError, match=cure):
        wires.open_wires(SpiSettings())


def test_the_old_gpiod_is_named_and_the_bus_is_let_go(pi, monkeypatch):
    monkeypatch.delattr(gpiod, "request_lines")
    with pytest.raises(DeviceError, match="gpiod 2"):
        wires.open_wires(SpiSettings())
    assert not pi.opened
