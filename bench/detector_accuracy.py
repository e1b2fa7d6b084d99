"""What `auto` does on real EEG beyond the scorer's tests: caution, troubles, rest, and another rig.

python -m bench.detector_accuracy [--shared FOLDER]
"""

import argparse
from functools import partial
from pathlib import Path

import numpy as np

from steadyspell.engine.playback import Playback
from steadyspell.recordings.labels import looks, stimulus_beside
from tests.auto import scenes

SHARED = Path(__file__).resolve().parents[2] / "shared"


def typing_line(results: list[scenes.Typing]) -> str:
    right, made, _, bits = np.array(results).T
    each = " ".join(f"{value:.0f}" for value in bits)
    return f"{bits.mean():5.1f} bit/min, {100 * right.sum() / made.sum():5.1f}% right; each: {each}"


def caution_curve(shared: Path) -> None:
    typists, resters = scenes.people(shared, "keypad12"), scenes.people(shared, "rest")
    hours = sum(rester.duration_s for rester in resters) / 3600
    print(f"Caution: false selections an hour in {60 * hours:.0f} min of rest, fresh and after typing")
    for caution in (0, 0.25, 0.5, 0.75, 1):
        typing = [scenes.paced(typist, scenes.decoder_for(typist, caution=caution)) for typist in typists]
        fresh = sum(len(scenes.Live(r, scenes.decoder_for(r, caution=caution)).selections()) for r in resters)
        after = sum(
            len(scenes.false_after_typing(typists[index % len(typists)], rester, caution=caution))
            for index, rester in enumerate(resters)
        )
        print(f"  {caution:4}  {fresh / hours:5.1f} {after / hours:5.1f}  {typing_line(typing)}", flush=True)


def troubles(shared: Path) -> None:
    print("Troubles added to keypad12")
    for name, trouble in scenes.TROUBLES.items():
        typing = [
            scenes.paced(scenes.troubled(typist, trouble)) for typist in scenes.people(shared, "keypad12")
        ]
        print(f"  {name:30} {typing_line(typing)}", flush=True)
    found, wrong, count = scenes.found_pure_looks(scenes.people(shared, "rest"))
    print(f"Looks with no harmonics, added to real rest: {found} of {count} found, {wrong} wrong")
    found, wrong = np.transpose(
        [scenes.found_free_running(typist, scenes.KEYPAD) for typist in scenes.people(shared, "keypad12")]
    )
    print(f"keypad12 with neither onsets nor phases, of 60 looks each: {found} found, {wrong} wrong")


def losses(shared: Path) -> None:
    typists, resters = scenes.people(shared, "keypad12"), scenes.people(shared, "rest")
    print("Lost samples: their share, how many in a row, and false selections in all the rest")
    for share in (0.05, 0.2, 0.5):
        for in_a_row in (1, 12):
            trouble = partial(scenes.lost_samples, share=share, in_a_row=in_a_row)
            typing = typing_line([scenes.paced(scenes.troubled(typist, trouble)) for typist in typists])
            print(
                f"  {share:4.0%} {in_a_row:3} {scenes.false_under(trouble, resters):3}  {typing}", flush=True
            )


def screen6(shared: Path) -> None:
    stimulus = stimulus_beside(shared / "eeg/screen6/run1.bdf")
    runs = scenes.people(shared, "screen6")
    right, made, count, _ = np.sum([scenes.paced(run, stimulus=stimulus) for run in runs], axis=0)
    found, wrong = np.sum([scenes.found_free_running(run, stimulus) for run in runs], axis=0)
    forced = 0
    for run in runs:
        playback = Playback(run, scenes.decoder_for(run, stimulus, window_s=4), stimulus)
        forced += sum(playback.force(look, 4).target == look.target for look in looks(run))
    print(f"screen6, {count:.0f} looks, each run from nothing")
    print(f"  a window of 4 s: {forced} right")
    print(f"  self-paced with onsets: {right:.0f} found, {made - right:.0f} wrong")
    print(f"  self-paced without: {found} found, {wrong} wrong")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", type=Path, default=SHARED, help="the folder that holds eeg/")
    shared = parser.parse_args().shared
    if not (shared / "eeg").is_dir():
        print(f"There is no real EEG in {shared}, so there is nothing to measure.")
        return
    for measure in (caution_curve, troubles, losses, screen6):
        measure(shared)


if __name__ == "__main__":
    main()
