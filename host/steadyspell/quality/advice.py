"""What to tell a carer, in plain words. When every electrode fails, the cause is one that they share."""

import re
from collections import Counter
from collections.abc import Sequence

from steadyspell.quality.contract import ChannelQuality, Losses, State

MOST_NAMED = 4

# For one electrode, for several, and for all.
_ADVICE: dict[State, tuple[str, str, str]] = {
    "off": (
        "Electrode {} gives no signal of its own. Check its lead, and press it onto the scalp.",
        "Electrodes {} give no signal of their own. Check their leads, and press them onto the scalp.",
        "No electrode gives a signal. Put the cap on, and check the ear clips (reference and ground).",
    ),
    "railed": (
        "Electrode {} has lost contact. Part the hair, add gel and press it down.",
        "Electrodes {} have lost contact. Part the hair, add gel and press them down.",
        "No electrode has contact. Put the cap on, and check the ear clips (reference and ground).",
    ),
    "mains": (
        "Electrode {} picks up mains hum, so it is probably loose. Add gel and press it down.",
        "Electrodes {} pick up mains hum, so they are probably loose. Add gel and press them down.",
        "Every electrode picks up mains hum. Check the ear clips, and move power cables away.",
    ),
    "muscle": (
        "Electrode {} picks up muscle or movement. Support the head, and keep the lead still.",
        "Electrodes {} pick up muscle or movement. Support the head, and keep the leads still.",
        "Every electrode picks up muscle or movement. Support the head, so that neck and jaw can relax.",
    ),
}
MOST_LOST = "Most of the EEG is lost. Check the board's battery, and its radio link or cable."
SOME_LOST = "Some EEG is lost, which slows typing. Check the board's battery, and its radio link or cable."


def spoken_name(channel: str) -> str:
    """A carer knows "ch3" as 3, the number by its socket."""
    return re.sub(r"^ch(?=\d+$)", "", channel)


def advice_for(name: str, state: State) -> str:
    return _ADVICE[state][0].format(spoken_name(name)) if state in _ADVICE else ""


def first_advice(channels: Sequence[ChannelQuality], losses: Losses) -> str:
    if losses == "most":  # too little is left to judge the electrodes by
        return MOST_LOST
    faults = Counter(channel.state for channel in channels if channel.faulty)
    if not faults:
        return SOME_LOST if losses == "some" else ""
    if len(channels) > 1 and faults.total() == len(channels):
        return _ADVICE[faults.most_common(1)[0][0]][2]
    gravest = next(state for state in _ADVICE if state in faults)
    *names, last = (spoken_name(channel.name) for channel in channels if channel.state == gravest)
    if not names:
        return _ADVICE[gravest][0].format(last)
    if len(names) >= MOST_NAMED:
        names, last = names[: MOST_NAMED - 1], "others"
    return _ADVICE[gravest][1].format(f"{', '.join(names)} and {last}")
