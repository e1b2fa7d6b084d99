"""On real EEG, `auto` slows down under trouble; it does not turn wrong or noisy."""

from functools import partial

import numpy as np
import pytest

from steadyspell.recordings.labels import Look, looks
from tests.auto import scenes

LEAST_BITS_PER_MINUTE = {"1 channel": 38, "3 channels": 53, "the same with drift and mains": 73}
USUAL_LEAST = 86
HOUR_S = 3600


@pytest.fixture
def typists(shared):
    return scenes.people(shared, "keypad12")


@pytest.fixture
def resters(shared):
    """Last come the five who were recorded on a laboratory amplifier, with a minute of closed eyes each."""
    return scenes.people(shared, "rest")


@pytest.mark.parametrize("name", scenes.TROUBLES)
def test_trouble_costs_only_some_speed(typists, name):
    weakest_and_best = typists[0], typists[3]
    results = [scenes.paced(scenes.troubled(typist, scenes.TROUBLES[name])) for typist in weakest_and_best]
    right, made, _, bits_per_minute = np.sum(results, axis=0)
    assert right >= 0.97 * made
    assert bits_per_minute / 2 >= LEAST_BITS_PER_MINUTE.get(name, USUAL_LEAST)


def test_a_look_from_the_first_second_is_found(typists):
    firsts = [scenes.paced(typist, spans=looks(typist)[:2]) for typist in typists]
    assert sum(first.right for first in firsts) == sum(first.made for first in firsts) >= 5


def test_a_response_in_the_alpha_band_with_no_harmonics_is_found(resters):
    found, wrong, count = scenes.found_pure_looks(resters[::2])
    assert found >= 0.8 * count
    assert wrong <= 0.03 * count


def test_real_looks_in_the_alpha_band_are_found_with_neither_onsets_nor_phases(typists):
    found, wrong = np.sum([scenes.found_free_running(typist, scenes.KEYPAD) for typist in typists], axis=0)
    assert found >= 240
    assert wrong <= 6


def test_rest_before_locked_lights_is_quiet_whatever_the_prior(resters):
    false = 0
    for rester in resters[::2] + resters[-4::2]:
        live = scenes.Live(rester)
        live.prior = np.where(np.isin(scenes.KEYPAD.freqs_hz, (10.25, 10.75)), 0.49, 0.002)
        false += len(live.selections())
    assert false == 0


def test_short_trials_at_rest_teach_next_to_nothing(resters):
    """Each is remembered in case it was a look, and thought about again when the noise has changed."""
    for rester in resters[8:15:3]:
        live = scenes.Live(rester)
        assert {live.trial(4) for _ in range(29)} == {None}
        assert live.decoder.export()["looks"][:, 1].sum() < 2


def test_rest_straight_after_typing_is_quiet(typists, resters):
    pairs = [(typists[index % 5], rester) for index, rester in enumerate(resters[-10:])]
    assert sum(len(scenes.false_after_typing(*pair)) for pair in pairs) <= 1


def test_channels_that_come_and_go_cause_no_selection(resters):
    for seed, rester in enumerate(resters[:6]):
        uv, rng, rate_hz = scenes.samples(rester), np.random.default_rng(seed), round(rester.eeg.rate_hz)
        uv = np.round(uv / 0.03) * 0.03  # so coarse for these tiny signals that channels keep going flat
        for start in rng.integers(0, len(uv), 10):
            uv[start : start + 2 * rate_hz, rng.integers(uv.shape[1])] = np.nan
        assert scenes.Live(scenes.recording_of(uv, rate_hz)).selections() == []


def test_rest_over_a_bad_radio_link_is_quiet(resters):
    assert scenes.false_under(partial(scenes.lost_samples, share=0.5, in_a_row=12), resters) <= 1


def test_a_call_stays_within_reach_over_a_bad_radio_link(typists):
    typist = scenes.troubled(typists[1], partial(scenes.lost_samples, share=0.4, in_a_row=12))
    live, found = scenes.Live(typist), 0
    for index, look in enumerate(looks(typist)):
        live.careful = index >= 20
        found += live.trial(look.duration_s) == look.target and live.careful
        live.wait(look.end_s - live.now_s)
    assert found >= 25


def test_an_hour_of_rest_teaches_nothing_and_the_first_looks_are_found(typists, resters):
    """Ten minutes of real rest, six times over: a new person, and closed eyes, every two minutes."""
    typist, rate_hz = typists[2], typists[2].eeg.rate_hz
    rests = [scenes.samples(scenes.rest_after_typing(typist, rester, 1)[0])[1024:] for rester in resters[-5:]]
    rest = np.vstack(rests * 7)[: round(HOUR_S * rate_hz)]
    live = scenes.Live(scenes.recording_of(np.vstack([rest, scenes.samples(typist)]), rate_hz))
    assert len(live.selections(until_s=HOUR_S)) <= 3
    assert live.decoder.export()["looks"][:, 1].sum() <= 3
    live.wait(HOUR_S - live.now_s)
    chosen = []
    for look in looks(typist)[:20]:
        chosen.append((live.trial(look.duration_s), look.target))
        live.wait(HOUR_S + look.end_s - live.now_s)
    assert all(key in (target, None) for key, target in chosen)
    assert sum(key == target for key, target in chosen) >= 17


def test_an_hour_on_three_keys_teaches_no_habit_that_harms_the_others(typists):
    typist, favourites = typists[1], (1, 6, 9)
    uv, span = scenes.samples(typist), round(4 * typist.eeg.rate_hz)
    used = [look for look in looks(typist) if look.target in favourites]
    order = [
        *np.random.default_rng(0).choice(used, HOUR_S // 4),
        *(k for k in looks(typist) if k not in used),
    ]
    uv = np.vstack([uv[round(look.onset_s / 4) * span :][:span] for look in order])
    live, right = scenes.Live(scenes.recording_of(uv, typist.eeg.rate_hz)), []
    for look in (Look(4 * index, 4, old.target) for index, old in enumerate(order)):
        key = live.trial(look.duration_s)
        right.append(None if key is None else key == look.target)
        live.wait(look.end_s - live.now_s)
    assert right[:-45].count(True) >= 0.98 * len(right[:-45])
    assert right[-45:].count(True) >= 42
    assert right[-45:].count(False) <= 1
