"""Carries the pump's messages to the communicator, and never keeps the pump from its next sample."""

import pickle
import select
from collections import deque
from collections.abc import Iterable
from multiprocessing.connection import Connection

from steadyspell.acquisition.pump import Message
from steadyspell_device.board import Chunk

MOST_CHUNKS = 10_000  # 40 s or more; past that the oldest become a gap
PARCEL_BYTES = 16_384  # far less than a writable pipe has room for, so sending does not wait


class Backlog:
    """Each message is pickled as it comes, so that catching up after a busy spell is only a copy."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe = pipe
        self._waiting: deque[tuple[bytes, bool]] = deque()  # the pickle, and whether it may be dropped
        self._overtaken: deque[tuple[bytes, bool]] = deque()  # news from among the dropped chunks

    def pass_on(self, messages: list[Message]) -> None:
        """While samples flow, the next is about to be due, so only one parcel is sent."""
        self._waiting.extend((pickle.dumps(message), isinstance(message, Chunk)) for message in messages)
        while len(self._waiting) > MOST_CHUNKS:
            if not (oldest := self._waiting.popleft())[1]:
                self._overtaken.append(oldest)
        streaming = bool(messages) and isinstance(messages[-1], Chunk)
        while self._waiting and select.select([], [self._pipe], [], 0)[1]:
            self._pipe.send(self._parcel())
            if streaming:
                break

    def _parcel(self) -> list[bytes]:
        parcel, size = [], 0
        while size < PARCEL_BYTES and (queue := self._overtaken or self._waiting):
            parcel.append(queue.popleft()[0])
            size += len(parcel[-1])
        return parcel


def arrivals(pipe: Connection) -> Iterable[Message]:
    """What has come at the other end, without waiting."""
    while select.select([pipe], [], [], 0)[0]:
        yield from map(pickle.loads, pipe.recv())
