"""The EEG board by itself, and then with its electrodes."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing

import numpy as np

from steadyspell import priority
from steadyspell.acquisition.capture import Capture, capture
from steadyspell.eeg import EegFormat, Floats, Samples
from steadyspell.quality.levels import bridged, detrended
from steadyspell.report.page import figure
from steadyspell.report.plots import Series, line_plot
from steadyspell.selftest import electrodes
from steadyspell.selftest.channels import Channels
from steadyspell.selftest.check import Check, Group, Result, graded
from steadyspell.selftest.person import Person
from steadyspell.selftest.rig import Rig
from steadyspell_device.ads1299.registers import CHANNELS_BY_ID, NOISE_UV_RMS, TEST_HZ, TEST_UV
from steadyspell_device.board import Board

TEST_S, SHORTED_S, ELECTRODES_S = 4.0, 2.0, 6.0
# Each pair is what passes, and what only warns. The first of each is the data sheet's, where it gives one.
TEST_ERROR = (0.02, 0.05)
NOISE_TIMES = (2.5, 7.0)
RATE_ERROR = (0.005, 0.025)
LOST_SHARE = (0.001, 0.01)

CHIP_ID = Check("chip ID", "an ADS1299: ends in 1C, 1D or 1E")
REGISTERS = Check("register read-back", "every one as written")
DEAD = Check("dead channels", "none")
TEST_SIZE = Check("test signal size", f"±{TEST_UV:.0f} µV within {TEST_ERROR[0]:.0%}")
TEST_FREQUENCY = Check("test signal frequency", f"{TEST_HZ:.3f} Hz within {TEST_ERROR[0]:.0%}")
NOISE = Check("shorted-input noise", f"above 0, at most {NOISE_TIMES[0]:g} × typical")
RATE = Check("sample rate", f"within {RATE_ERROR[0]:.1%}")
LOSS = Check("lost packets", f"at most {LOST_SHARE[0]:.1%}")


def _measure(rig: Rig, person: Person) -> Iterator[Result]:
    with closing(rig.open_board()) as board:
        channels = Channels(rig, rig.switched_on(len(board.info.channels)))
        rig.eeg = EegFormat(board.info.rate_hz, tuple(board.info.channels[n] for n in channels.numbers))
        yield _chip_id(board)
        yield _registers(board)
        square = capture(board, "test", TEST_S).uv
        live = channels.where(np.ptp(bridged(square), axis=0) > 0)
        yield _dead(channels, live)
        yield from _test_signal(square, board.info.rate_hz, live)
        yield _noise(capture(board, "shorted", SHORTED_S).uv, board, channels)
        with rig.reading_first() as first:
            eeg = capture(board, "electrodes", ELECTRODES_S)
        yield _rate(eeg, board.info.rate_hz)
        yield _loss(eeg, rig.kind, first)
        wired = live.where(np.arange(len(board.info.channels)) != rig.light_sensor)
        yield electrodes.mains(eeg, board, wired)
        yield electrodes.impedance(board, wired, person)


BOARD = Group(
    "EEG board",
    (CHIP_ID, REGISTERS, DEAD, TEST_SIZE, TEST_FREQUENCY, NOISE, RATE, LOSS, *electrodes.CHECKS),
    _measure,
)


def _chip_id(board: Board) -> Result:
    if not board.chips.ids:
        return CHIP_ID.skipped("This board's firmware does not report its chip's ID.")
    ids = " and ".join(f"{chip_id:02X}" for chip_id in board.chips.ids)
    known = all(chip_id & 0x1F in CHANNELS_BY_ID for chip_id in board.chips.ids)
    facts = (
        ids,
        f"{len(board.info.channels)} channels",
        board.chips.firmware,
        "emulated" * board.info.synthetic,
    )
    measured = ", ".join(filter(None, facts))
    return CHIP_ID.result("pass" if known else "fail", measured, "Reseat the board, and check its battery.")


def _registers(board: Board) -> Result:
    registers = board.registers()
    if not registers:
        return REGISTERS.skipped("This board's firmware does not report its registers.")
    wrong = [f"{r.name} is {r.found:02X}, not {r.expected:02X}" for r in registers if r.found != r.expected]
    measured = f"{len(registers) - len(wrong)} of {len(registers)} as written"
    advice = f"{'; '.join(wrong)}. Reseat the board and switch it off and on; on SPI, try a lower speed."
    return REGISTERS.result("fail" if wrong else "pass", measured, advice)


def _dead(channels: Channels, live: Channels) -> Result:
    dead = channels.without(live)
    return DEAD.result("fail" if dead else "pass", f"{len(dead)} of {len(channels)}", _dead_advice(dead))


def _dead_advice(dead: Channels) -> str:
    return f"Dead {dead}: the value never changes. Reseat the board; if it stays so, use another input."


def _test_signal(uv: Samples, rate_hz: float, live: Channels) -> Iterator[Result]:
    if not live:
        yield from (check.skipped("Every channel is dead.") for check in (TEST_SIZE, TEST_FREQUENCY))
        return
    low_uv, high_uv = np.nanpercentile(uv, [20, 80], axis=0)  # the swing, since each input has an offset
    centred = bridged(uv) - (high_uv + low_uv) / 2
    sizes_uv = (high_uv - low_uv) / 2
    errors = abs(sizes_uv / TEST_UV - 1)
    plot = line_plot(_traces(centred, rate_hz, live), "s", "µV", y_marks=(-TEST_UV, TEST_UV))
    yield TEST_SIZE.result(
        graded(live.worst(errors), *TEST_ERROR),
        f"±{live.span(sizes_uv, '.0f')} µV",
        f"Wrong gain on {live.where(errors > TEST_ERROR[0])}: microvolts from there are false. "
        "Charge the battery and switch the board off and on; if it stays so, use another input.",
        figure(plot, "The chip's own square wave on each channel. The dashed lines are its true size."),
    )
    freqs_hz = np.array([_square_hz(trace, rate_hz) for trace in centred.T])
    errors = abs(freqs_hz / TEST_HZ - 1)
    yield TEST_FREQUENCY.result(
        graded(live.worst(errors), *TEST_ERROR),
        f"{live.span(freqs_hz, '.3f')} Hz",
        f"The square wave on {live.where(~(errors <= TEST_ERROR[0]))} is garbled, or the board converts "
        "at another rate than it was set to. Reseat it, and switch it off and on.",
    )


def _square_hz(centred: Floats, rate_hz: float) -> float:
    """In the time that the samples count, which a wrong clock does not change."""
    edges = np.flatnonzero(np.diff(centred > 0))
    return float(rate_hz / 2 / np.diff(edges).mean()) if len(edges) > 2 else math.nan


def _noise(uv: Samples, board: Board, channels: Channels) -> Result:
    quiet = detrended(bridged(uv))
    noise_uv = np.where(np.ptp(bridged(uv), axis=0) > 0, quiet.std(axis=0), 0.0)
    typical_uv = np.array([NOISE_UV_RMS[gain] for gain in board.chips.gains])
    typical_uv *= math.sqrt(board.chips.conversion_hz / 250)
    times = noise_uv / typical_uv
    status = graded(channels.worst(times), *NOISE_TIMES)
    advice = (
        f"Noisy {channels.where(times > NOISE_TIMES[0])}, though shorted inside the chip, so the noise is "
        "the board's own. Run it from a battery, away from chargers; if it stays so, use another input."
    )
    if silent := channels.where(noise_uv == 0):
        status, advice = "fail", f"No real input has exactly zero noise. {_dead_advice(silent)}"
    measured = f"{channels.span(noise_uv, '.2f')} µV rms; {typical_uv[0]:.2f} is typical"
    plot = channels.plot(noise_uv, "µV rms", [NOISE_TIMES[0] * typical_uv[0]])
    return NOISE.result(
        status, measured, advice, figure(plot, "Noise with the inputs shorted, and its limit.")
    )


def _rate(eeg: Capture, nominal_hz: float) -> Result:
    error = eeg.rate_hz / nominal_hz - 1
    return RATE.result(
        graded(abs(error), *RATE_ERROR),
        f"{eeg.rate_hz:.2f} Hz, {error:+z.2%} from {nominal_hz:g}",
        f"The board has a {'slow' if error < 0 else 'fast'} clock. Charge its battery and let it reach room "
        "temperature; if the sample rate stays so, replace the board.",
    )


def _loss(eeg: Capture, kind: str, read_first: bool) -> Result:
    cure = (
        "Bring the dongle nearer on an extension lead, away from Wi-Fi, or change its radio channel."
        if kind == "cyton"
        else "Reseat the board, stop other programs, and try a lower SPI speed."
    )
    share = eeg.lost / len(eeg.uv)
    status, measured = graded(share, *LOST_SHARE), f"{eeg.lost} of {len(eeg.uv)}, {share:.1%}"
    if read_first:
        return LOSS.result(status, measured, f"Packet loss. {cure}")
    return LOSS.result(
        "warn" if status == "pass" else status,
        f"{measured}; no real-time priority",
        "The reader is refused real-time priority, so it loses samples when the computer is busy. "
        f"The service has it. Give this user an rtprio of {priority.READER} in /etc/security/limits.conf.",
    )


def _traces(uv: Samples, rate_hz: float, channels: Channels) -> Sequence[Series]:
    step = max(1, round(rate_hz / 125))
    return [
        Series(f"ch{n + 1}", np.arange(len(uv))[::step] / rate_hz, uv[::step, n]) for n in channels.numbers
    ]
